def estimates(stock):
    plan = stocks[stock]
    validated = checkpoints.validate.get(stock=stock, digest=plan.fingerprint).output[0]
    return [stock + receipt for receipt in plan.estimates(validated)]


rule estimate:
    """One year. Its partition is named by its content, so an unchanged year is not estimated again."""
    input:
        ancient(stocks.receipt("partitions", "{year}-{digest}")),
    output:
        stocks.receipt("estimates", "{year}-{digest}"),
    log:
        "{stock}logs/estimate/{year}-{digest}.log",
    threads: 1
    resources:
        mem_mb=stocks.memory(2000, per_input_mb=10),
    params:
        stock=stocks.label,
    message:
        "Estimating {wildcards.year}{params.stock}"
    run:
        workers.run("estimate", stocks[wildcards.stock], input, output, log, threads)


rule tables:
    """Put the years together."""
    input:
        stocks.receipt("validated"),
        lambda wildcards: estimates(wildcards.stock),
    output:
        stocks.receipt("tables"),
    log:
        "{stock}logs/tables/{digest}.log",
    threads: 4
    resources:
        mem_mb=2000,
    params:
        stock=stocks.label,
    message:
        "Writing the tables{params.stock}"
    run:
        workers.run("tables", stocks[wildcards.stock], input, output, log, threads)

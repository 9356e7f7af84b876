rule exports:
    """The tables in the formats of assessment models and of ICES."""
    input:
        stocks.made("validated", "tables"),
    output:
        stocks.receipt("exports"),
    log:
        "{stock}logs/exports/{digest}.log",
    threads: 1
    resources:
        mem_mb=2000,
    params:
        stock=stocks.label,
    message:
        "Writing the exports{params.stock}"
    run:
        workers.run("exports", stocks[wildcards.stock], input, output, log, threads)


rule report:
    """report.html and its figures."""
    input:
        stocks.made("validated", "tables"),
    output:
        stocks.receipt("report"),
    log:
        "{stock}logs/report/{digest}.log",
    threads: 4
    resources:
        mem_mb=2000,
    params:
        stock=stocks.label,
    message:
        "Drawing the report{params.stock}"
    run:
        workers.run("report", stocks[wildcards.stock], input, output, log, threads)


rule publish:
    """Write the manifest, and move everything into place."""
    input:
        stocks.made("validated", "tables", "exports", "report"),
    output:
        stocks.receipt("published"),
    log:
        "{stock}logs/publish/{digest}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
    params:
        stock=stocks.label,
    message:
        "Publishing{params.stock}"
    run:
        workers.run("publish", stocks[wildcards.stock], input, output, log, threads)

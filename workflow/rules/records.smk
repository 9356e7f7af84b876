# File names carry a digest of the inputs, the settings and the code, so that no change is missed and no timestamp
# is trusted. Each output is a receipt that lists the job's files. Only `publish` touches the results.


rule ingest:
    """Read the input files into typed Parquet tables."""
    output:
        stocks.receipt("ingested"),
    log:
        "{stock}logs/ingest/{digest}.log",
    threads: 2
    resources:
        mem_mb=stocks.memory(500, per_input_mb=25),
    params:
        stock=stocks.label,
    message:
        "Reading the input{params.stock}"
    run:
        workers.run("ingest", stocks[wildcards.stock], input, output, log, threads)


checkpoint validate:
    """List every fault, or else split the records by year."""
    input:
        stocks.receipt("ingested"),
    output:
        stocks.receipt("validated"),
    log:
        "{stock}logs/validate/{digest}.log",
    threads: 4
    resources:
        mem_mb=stocks.memory(1000, per_input_mb=25),
    params:
        stock=stocks.label,
    message:
        "Validating{params.stock}"
    run:
        workers.run("validate", stocks[wildcards.stock], input, output, log, threads)

# File names carry a digest of the inputs, the settings and the code, so that no change is missed and no timestamp
# is trusted. Each output is a receipt that lists the job's files. Only `publish` touches the results.


rule ingest:
    """Read the input files into typed Parquet tables."""
    output:
        plan.ingested,
    log:
        "logs/ingest.log",
    params:
        job=plan.job,
        settings=quoted(plan.config),
    message:
        "Reading the input"
    shell:
        "{params.job:q} ingest {params.settings:q} - {output:q} 2> {log:q}"


checkpoint validate:
    """List every fault, or else split the records by year."""
    input:
        plan.ingested,
    output:
        plan.validated,
    log:
        "logs/validate.log",
    params:
        job=plan.job,
    message:
        "Validating"
    shell:
        "{params.job:q} validate - {input:q} {output:q} 2> {log:q}"

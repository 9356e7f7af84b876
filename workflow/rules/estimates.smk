wildcard_constraints:
    year=r"\d{4}",
    digest="[0-9a-f]+",


def estimates_of_all_years(wildcards):
    return plan.estimates(checkpoints.validate.get().output[0])


rule estimate:
    """One year. Its partition is named by its content, so an unchanged year is not estimated again."""
    input:
        ancient(plan.partition),
    output:
        plan.estimate,
    log:
        "logs/estimate/{year}-{digest}.log",
    params:
        job=plan.job,
    message:
        "Estimating {wildcards.year}"
    shell:
        "{params.job:q} estimate - {input:q} {output:q} 2> {log:q}"


rule tables:
    """Put the years together."""
    input:
        validated=plan.validated,
        years=estimates_of_all_years,
    output:
        plan.tabled,
    log:
        "logs/tables.log",
    params:
        job=plan.job,
    message:
        "Writing the tables"
    shell:
        "{params.job:q} tables - {input.validated:q} {output:q} 2> {log:q}"

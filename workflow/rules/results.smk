if plan.exported:

    rule exports:
        """The tables in the formats of assessment models and of ICES."""
        input:
            validated=plan.validated,
            tables=plan.tabled,
        output:
            plan.exported,
        log:
            "logs/exports.log",
        params:
            job=plan.job,
            settings=quoted(plan.config),
        message:
            "Writing the exports"
        shell:
            "{params.job:q} exports {params.settings:q} {input.validated:q} {output:q} 2> {log:q}"


if plan.reported:

    rule report:
        """report.html and its figures."""
        input:
            validated=plan.validated,
            tables=plan.tabled,
        output:
            plan.reported,
        log:
            "logs/report.log",
        params:
            job=plan.job,
            settings=quoted(plan.config),
        message:
            "Drawing the report"
        shell:
            "{params.job:q} report {params.settings:q} {input.validated:q} {output:q} 2> {log:q}"


rule publish:
    """Write the manifest, and move everything into place."""
    input:
        validated=plan.validated,
        made=[plan.tabled, *plan.exported, *plan.reported],
    output:
        plan.published,
    log:
        "logs/publish.log",
    params:
        job=plan.job,
        settings=quoted(plan.config),
    message:
        "Publishing"
    shell:
        "{params.job:q} publish {params.settings:q} {input.validated:q} {output:q} 2> {log:q}"

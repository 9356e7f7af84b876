# Catch at age: ingest -> validate -> estimate (each year) -> tables.
#
# `snakemake --cores 2` runs config/config.yaml into results/.
# For other data add `--config settings=PATH out=DIR`, or use `catchage run`.

from catchage.pipeline.plan import Plan, quoted

plan = Plan.for_snakemake(config)


workdir: str(plan.out)


include: "workflow/rules/records.smk"
include: "workflow/rules/estimates.smk"


rule all:
    default_target: True
    input:
        plan.published,

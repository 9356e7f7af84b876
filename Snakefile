# Catch at age: ingest -> validate -> estimate (each year) -> tables -> exports, report -> publish.
#
# `snakemake --cores 2` runs config/config.yaml into results/.
# For other data add `--config settings=PATH out=DIR`, or use `catchage run`.

from catchage.pipeline.plan import Plan, quoted

plan = Plan.for_snakemake(config, workflow.is_main_process)


workdir: str(plan.out)


include: "workflow/rules/records.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/results.smk"


rule all:
    default_target: True
    input:
        plan.receipts,
        estimates_of_all_years,

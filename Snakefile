# Catch at age: ingest -> validate -> estimate (each year) -> tables -> exports, report -> publish.
#
# `snakemake --cores 2` runs config/config.yaml into results/.
# For other data add `--config settings=PATH out=DIR`, or use `catchage run`.

from catchage.pipeline import workers
from catchage.pipeline.stocks import Stocks

stocks = Stocks.for_snakemake(config, workflow.is_main_process)


workdir: str(stocks.workdir)


wildcard_constraints:
    stock=".*",  # the way from the working folder to a stock's results
    year=r"\d{4}",
    digest="[0-9a-f]+",


include: "workflow/rules/records.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/results.smk"


rule all:
    default_target: True
    input:
        stocks.receipts,
        [lambda _, stock=stock: estimates(stock) for stock in stocks],

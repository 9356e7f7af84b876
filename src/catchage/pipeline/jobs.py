"""What the rules run: ``python -m catchage.pipeline.jobs JOB INPUT OUTPUT``, inside the results folder.

Each job imports only what it needs, since starting up is most of its time.
"""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from catchage.findings import Refusal, write_findings
from catchage.pipeline import storage
from catchage.pipeline.plan import FINDINGS, Plan, code_digest, input_digests, unquoted
from catchage.pipeline.receipts import digest, read_json, withdraw_if_broken, write_json, write_receipt


def ingest(config: Path, receipt: Path) -> None:
    from catchage import readers
    from catchage.settings import load_settings

    for stage in ("ingested", "validated"):
        for earlier in (receipt.parents[2] / stage).glob("*"):
            if earlier.name != receipt.parent.name:
                shutil.rmtree(earlier)
    settings = load_settings(unquoted(config))
    storage.save(readers.ingest(settings), receipt, inputs=input_digests(settings))


def validate(ingested: Path, receipt: Path) -> None:
    from catchage import validation
    from catchage.tables import check_estimable, split_years
    from catchage.tables.writing import write_csv
    from catchage.validation.rows import count_rows

    findings = []
    try:
        records = validation.validate(storage.load(ingested))
        findings = check_estimable(records)
    except Refusal as fault:
        findings = fault.findings
        raise
    finally:
        write_json(receipt.with_name("findings.json"), findings)
        write_findings(findings, Path(FINDINGS))

    settings = records.settings.model_dump(mode="json", by_alias=True)
    deciding = {
        key: value for key, value in settings.items() if key not in ("input", "stock", "years", "exports", "recode")
    }
    years, files = {}, []
    for year, of_year in split_years(records).items():
        content = {name: storage.content_digest(table) for name, table in of_year.tables.items()}
        years[year] = digest(code_digest(), deciding, settings["input"]["format"], content)
        partition = Path(Plan.partition.format(year=year, digest=years[year]))
        withdraw_if_broken(partition, Path())
        if not partition.exists():
            storage.save(of_year, partition, year=year)
        files += [partition, *map(Path, read_json(partition)["files"])]
        for name, table in of_year.tables.items():
            stored = table.drop(columns=table.filter(regex=r"^source_(part$|.*\.)").columns).assign(year=year)
            files.append(storage.write_parquet(stored, receipt.parent / "store" / name / f"{year}.parquet"))
    write_csv(count_rows(records), receipt.with_name("rows.csv"))
    write_receipt(
        receipt,
        [*files, receipt.with_name("rows.csv")],
        years=years,
        settings=settings,
        inputs=read_json(ingested)["inputs"],
    )


def estimate(partition: Path, receipt: Path) -> None:
    from catchage.tables.year import year_tables

    tables = year_tables(storage.load(partition), read_json(partition)["year"])
    paths = [storage.write_parquet(table, receipt.with_name(f"{name}.parquet")) for name, table in tables.items()]
    write_receipt(receipt, paths)


def tables(validated: Path, receipt: Path) -> None:
    from catchage.pipeline.publishing import publish

    publish(validated, receipt)


JOBS: dict[str, Callable[[Path, Path], None]] = {job.__name__: job for job in (ingest, validate, estimate, tables)}

if __name__ == "__main__":
    try:
        JOBS[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3]))
    except Refusal as refused:
        report = f"{refused}\nRefused. All findings are in {Path(FINDINGS).absolute()}\n"
        sys.stdout.buffer.write(report.encode(errors="replace"))
        sys.exit(1)

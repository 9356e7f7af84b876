"""What the rules run: ``python -m catchage.pipeline.jobs JOB CONFIG INPUT OUTPUT``, inside the results folder.

Each job imports only what it needs, since starting up is most of its time.
"""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from catchage.bundle import versions
from catchage.digests import digest
from catchage.findings import Finding, Refusal, refusal
from catchage.lineage.layout import FINDINGS, ROWS, WORK, write_later_findings
from catchage.output import read_json, write_json
from catchage.pipeline.locks import lock
from catchage.pipeline.plan import Plan, unquoted
from catchage.pipeline.receipts import empty_folder, withdraw_if_broken, write_receipt
from catchage.settings import Settings, load_settings
from catchage.settings.model import PRESENTATION
from catchage.settings.paths import input_digests

if TYPE_CHECKING:
    from catchage.results import Results


def ingest(config: Path, _: Path, receipt: Path) -> None:
    from catchage import readers
    from catchage.pipeline import storage

    for stage in ("ingested", "validated"):
        for earlier in Path(WORK, stage).glob("*"):
            if earlier.name != receipt.parent.name:
                shutil.rmtree(earlier, ignore_errors=True)
    settings = load_settings(config)
    records = readers.ingest(
        settings.model_copy(update={key: Settings.model_fields[key].default for key in PRESENTATION})
    )
    inputs = input_digests(settings)
    _plan(settings, inputs, receipt)
    storage.save(records, receipt, inputs=inputs)


def validate(_: Path, ingested: Path, receipt: Path) -> None:
    from catchage import validation
    from catchage.pipeline import storage
    from catchage.tables import check_estimable, split_years
    from catchage.tables.readings import reading_tables
    from catchage.tables.writing import write_csv
    from catchage.validation.rows import count_rows
    from catchage.year_loans.years import of_years

    records = validation.validate(storage.load(ingested))
    findings, folder = check_estimable(records), empty_folder(receipt)
    settings = records.settings.model_dump(mode="json", by_alias=True)
    # What the other settings do shows in the records.
    shown = ("input", "years", "recode", "case_sensitive", "invalid_rows")
    deciding = {key: value for key, value in settings.items() if key not in shown}
    files = [
        storage.write_parquet(table, receipt.with_name(f"{name}.parquet"))
        for name, table in reading_tables(records).items()
    ]
    years, rows, donors = {}, {}, {}
    for year, of_year in split_years(records).items():
        own = of_years(of_year, [year]).tables
        # Readings reach an estimate only through the matrix in the settings.
        of_year.tables.pop("readings", None)
        content = {name: storage.content_digest(table) for name, table in of_year.tables.items()}
        years[year] = digest(versions(), year, deciding, settings["input"]["format"], content)
        partition = Path(Plan.partition.format(year=year, digest=years[year]))
        withdraw_if_broken(partition, Path())
        if not partition.exists():
            storage.save(of_year, partition, year=year)
        files += [partition, *map(Path, read_json(partition)["files"])]
        storage.write_store(own, year, folder / "store")
        rows[year] = {name: len(table) for name, table in own.items()}
        donors[year] = sorted(set(map(int, of_year.tables["samples"]["year"].unique())) - {year})
    write_csv(counts := count_rows(records), folder / ROWS)
    facts = {
        "rows": rows,
        "donors": donors,
        "rows_of_files": counts.set_index("file").to_dict("index"),
        "findings": findings,
    }
    write_receipt(receipt, files, years=years, settings=settings, inputs=read_json(ingested)["inputs"], **facts)


def estimate(_: Path, partition: Path, receipt: Path) -> None:
    from catchage.pipeline import storage
    from catchage.tables.year import year_tables

    tables = year_tables(storage.load(partition), read_json(partition)["year"])
    paths = [storage.write_parquet(table, receipt.with_name(f"{name}.parquet")) for name, table in tables.items()]
    write_receipt(receipt, paths, rows={name: len(table) for name, table in tables.items()})


def tables(_: Path, validated: Path, receipt: Path) -> None:
    from catchage.tables.writing import join_years

    years = [Path(path).parent for path in Plan.estimates(validated)]
    join_years(years, validated.parent, empty_folder(receipt) / "tables")
    write_receipt(receipt)


def exports(config: Path, validated: Path, receipt: Path) -> None:
    from catchage.exports import export

    results = _results(config, validated, receipt)
    earlier = len(results.findings)
    export(results, empty_folder(receipt) / "exports")
    write_receipt(receipt, findings=results.findings[earlier:])


def report(config: Path, validated: Path, receipt: Path) -> None:
    from catchage.lineage.folder import Stored
    from catchage.lineage.manifest import with_relative_paths
    from catchage.report import report

    results, facts = _results(config, validated, receipt), read_json(validated)
    settings = with_relative_paths(facts["settings"], config.parent)
    stored = Stored(results, validated.with_name("out") / "store", versions(), settings)
    report(results, facts["inputs"], empty_folder(receipt), stored)
    write_receipt(receipt)


def publish(config: Path, validated: Path, receipt: Path) -> None:
    from catchage.pipeline.publishing import publish

    settings = load_settings(config)
    publish(_plan(settings, read_json(validated)["inputs"], receipt), settings)


def _plan(settings: Settings, inputs: dict[str, str | None], receipt: Path) -> Plan:
    """A file that is edited during the run must not be stored under the name of what it was."""
    plan = Plan.of(settings, Path.cwd(), inputs)
    if receipt.as_posix() not in plan.receipts:
        message = "The settings or the input files changed during the run. Run the same command again."
        raise refusal("changed_during_run", message, settings._path.name)
    return plan


def _results(config: Path, validated: Path, receipt: Path) -> "Results":
    from catchage.results import Results

    current, facts = load_settings(config), read_json(validated)
    folder = Path(_plan(current, facts["inputs"], receipt).tabled).with_name("out") / "tables"
    resolved = Settings.model_validate(facts["settings"])
    settings = current.model_copy(update={key: value for key, value in resolved if key not in PRESENTATION})
    return Results(folder, settings, [Finding(*finding) for finding in facts["findings"]])


JOBS: dict[str, Callable[[Path, Path, Path], None]] = {
    job.__name__: job for job in (ingest, validate, estimate, tables, exports, report, publish)
}


def main(job: str, config: str, source: str, receipt: str) -> None:
    try:
        with lock(Path(), job + Path(receipt).parent.name[:4] * (job == "estimate")):
            JOBS[job](unquoted(config), Path(source), Path(receipt))
    except Refusal as refused:
        write_json(Path(WORK, "refusals", f"{job}.json"), refused.findings)
        write_later_findings(refused.findings, Path())
        text = f"{refused}\nRefused. All findings are in {Path(FINDINGS).absolute()}\n"
        sys.stdout.buffer.write(text.encode(errors="replace"))
        sys.exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])

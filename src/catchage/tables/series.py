"""The result tables: estimated year by year, and put together."""

from collections.abc import Iterable

import pandas as pd
import pyarrow as pa

from catchage.findings import Finding, Refusal, errors, ordered
from catchage.records import Records
from catchage.tables.conforming import as_frame
from catchage.tables.readings import reading_tables
from catchage.tables.year import rehearse, year_tables
from catchage.years import aged_years, donor_years, of_years


def estimate(records: Records, years: Iterable[int] | None = None) -> dict[str, pd.DataFrame]:
    """Estimate all years of validated ``records``, or the given ones. Returns the result tables by name.

    Warnings that arise are added to ``records.findings``. Raises :class:`catchage.Refusal` if some
    fish or landings can get no estimate.
    """
    if not records._validated:
        raise ValueError("Pass the records through catchage.validate first.")
    by_year = split_years(records)
    chosen = sorted(by_year if years is None else set(years))
    if not chosen or set(chosen) - set(by_year):
        raise ValueError(f"Choose among the years of the records: {sorted(by_year)}.")
    parts = [year_tables(by_year[year], year) for year in chosen]
    records.findings = ordered([*records.findings, *(f for year in chosen for f in by_year[year].findings)])
    tables = {name: pa.concat_tables(part[name] for part in parts) for name in parts[0]} | reading_tables(records)
    return {name: as_frame(table) for name, table in tables.items()}


def check_estimable(records: Records) -> list[Finding]:
    """All findings, with those of every year's point estimates. Raises if any year would be refused."""
    findings = list(records.findings)
    for year, of_year in split_years(records).items():
        try:
            rehearse(of_year, year)
            findings += of_year.findings
        except Refusal as fault:
            findings += fault.findings
    if errors(findings):
        raise Refusal(findings)
    return ordered(findings)


def split_years(records: Records) -> dict[int, Records]:
    """Each sampled year's own records, with those of the years that it borrows from."""
    aged, years = aged_years(records), sorted(map(int, records.tables["samples"]["year"].unique()))
    return {year: of_years(records, [year, *donor_years(records.settings, year, aged)]) for year in years}

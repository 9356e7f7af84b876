"""The input tables, with the file and row that each record came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from catchage.findings import Finding, Severity
from catchage.settings import Settings


class Origin(NamedTuple):
    """Where the values of a column came from."""

    name: str  # the column as the user's file has it
    join: int = 0  # which join brought it; 0 is the table's own file
    factor: float = 1.0  # the unit conversion that was applied

    @property
    def file(self) -> str:
        """The column that holds the file of each value."""
        return f"source_file.{self.join}" if self.join else "source_file"

    @property
    def row(self) -> str:
        return f"source_row.{self.join}" if self.join else "source_row"


@dataclass
class Records:
    """The input tables by name, the settings they were read with, and the findings so far."""

    settings: Settings
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    # One entry for each file read; a table's `source_part` column points into it.
    _origins: list[dict[str, Origin]] = field(default_factory=list, repr=False)
    # Tables that lost rows to a reading error. Links into them would only echo that error.
    _incomplete: set[str] = field(default_factory=set, repr=False)
    # Samples that the settings leave out. Their lengths and fish follow them, and are no orphans.
    _filtered: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    # For the count of rows: how many each file has, and the (file, row) of those that were set aside.
    _rows_read: dict[str, int] = field(default_factory=dict, repr=False)
    _set_aside: list[tuple[str, int]] = field(default_factory=list, repr=False)
    _validated: bool = field(default=False, repr=False)


def flag(
    records: Records, rows: pd.DataFrame, column: str, severity: Severity, rule: str, message: "str | pd.Series[str]"
) -> None:
    """Add a finding for each of ``rows``, in the terms of the file that it came from."""
    for part, group in rows.groupby("source_part") if len(rows) else ():
        origin = records._origins[int(str(part))].get(column, Origin(column))
        records.findings += on_rows(group, column, origin, severity, rule, message)


def on_rows(
    rows: pd.DataFrame, column: str, origin: Origin, severity: Severity, rule: str, message: "str | pd.Series[str]"
) -> list[Finding]:
    """A finding for each of ``rows``, on its value in ``column``."""
    if rows.empty:
        return []
    joined = rows[origin.row].notna()
    files = rows[origin.file].where(joined, rows["source_file"])
    numbers = rows[origin.row].where(joined, rows["source_row"])
    values = rows[column] if column in rows else [None] * len(rows)
    messages = [message] * len(rows) if isinstance(message, str) else message.loc[rows.index]
    return [
        Finding(severity, rule, text, file, int(number), origin.name, _as_written(value, origin.factor))
        for file, number, value, text in zip(files, numbers, values, messages, strict=True)
    ]


def _as_written(value: str | float | None, factor: float) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None or pd.isna(value) else f"{value / factor:.12g}"

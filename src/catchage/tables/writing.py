"""Result tables as files."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from catchage.output import as_text, replacing

PARQUET_ONLY = ("replicates", "replicates_total")


def write_tables(tables: Mapping[str, pd.DataFrame], folder: str | PathLike[str]) -> None:
    """Write each table as ``NAME.parquet`` and, except for the replicates, as ``NAME.csv``.

    The CSV files put an apostrophe before text that a spreadsheet would run as a formula. The Parquet
    files keep the exact text.
    """
    for name, table in tables.items():
        with replacing(Path(folder, f"{name}.parquet")) as path:
            table.to_parquet(path, index=False)
        if name not in PARQUET_ONLY:
            write_csv(table, Path(folder, f"{name}.csv"))


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with replacing(path) as partial:
        _safe(table).to_csv(partial, index=False, lineterminator="\n", encoding="utf-8")


def _safe(table: pd.DataFrame) -> pd.DataFrame:
    changed = {}
    for name, column in table.items():
        if pd.api.types.is_string_dtype(column):
            risky = {text: as_text(text) for text in column.dropna().unique() if as_text(text) != text}
            changed[str(name)] = column.replace(risky) if risky else column
    return table.assign(**changed)

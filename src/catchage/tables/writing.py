"""Result tables as files."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from catchage.output import as_text, replacing
from catchage.schema import schemas

PARQUET_ONLY = ("replicates", "replicates_total", "replicates_at_length")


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


def join_years(years: Sequence[Path], undated: Path, folder: Path) -> None:
    """From a folder of Parquet files for each year, and one for the tables that have no year.

    The large tables are in memory one year at a time.
    """
    for name, schema in schemas("output").items():
        parts = [source / f"{name}.parquet" for source in (years if "year" in schema.columns else [undated])]
        if name in PARQUET_ONLY:
            with (
                replacing(folder / f"{name}.parquet") as path,
                pq.ParquetWriter(path, pq.read_schema(parts[0])) as writer,
            ):
                for part in parts:
                    writer.write_table(pq.ParquetFile(part).read())
        else:
            write_tables({name: pd.concat(map(pd.read_parquet, parts), ignore_index=True)}, folder)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with replacing(path) as partial:
        _safe(table).to_csv(partial, index=False, lineterminator="\n", encoding="utf-8")


def csv_text(table: pd.DataFrame, missing: str) -> str:
    return _safe(table).to_csv(index=False, lineterminator="\n", na_rep=missing)


def _safe(table: pd.DataFrame) -> pd.DataFrame:
    changed = {}
    for name, column in table.items():
        if pd.api.types.is_string_dtype(column):
            risky = {text: as_text(text) for text in column.dropna().unique() if as_text(text) != text}
            changed[str(name)] = column.replace(risky) if risky else column
    return table.assign(**changed)

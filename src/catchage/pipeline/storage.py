"""Records as Parquet files, between jobs and in the store."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from catchage.findings import Finding
from catchage.output import read_json, replacing
from catchage.pipeline.receipts import write_receipt
from catchage.records import Origin, Records
from catchage.settings import Settings

_FILTERED = "filtered"


def write_parquet(table: pd.DataFrame, path: Path) -> Path:
    with replacing(path) as partial:
        table.to_parquet(partial, index=False)
    return path


def save(records: Records, receipt: Path, **facts: Any) -> None:
    tables = records.tables | ({_FILTERED: records._filtered} if len(records._filtered) else {})
    write_receipt(
        receipt,
        [write_parquet(table, receipt.with_name(f"{name}.parquet")) for name, table in tables.items()],
        tables=list(tables),
        config=records.settings._path.name,
        settings=records.settings.model_dump(mode="json", by_alias=True),
        findings=records.findings,
        origins=records._origins,
        incomplete=sorted(records._incomplete),
        rows_read=records._rows_read,
        validated=records._validated,
        **facts,
    )


def load(receipt: Path) -> Records:
    facts = read_json(receipt)
    settings = Settings.model_validate(facts["settings"])
    settings._path = Path(facts["config"])
    tables = {name: pd.read_parquet(receipt.with_name(f"{name}.parquet")) for name in facts["tables"]}
    filtered = tables.pop(_FILTERED, pd.DataFrame())
    return Records(
        settings,
        tables,
        [Finding(*finding) for finding in facts["findings"]],
        [{name: Origin(*origin) for name, origin in part.items()} for part in facts["origins"]],
        set(facts["incomplete"]),
        filtered,
        facts["rows_read"],
        _validated=facts["validated"],
    )


def write_store(tables: Mapping[str, pd.DataFrame], year: int, folder: Path) -> None:
    for name, table in tables.items():
        stored = table.drop(columns=table.filter(regex=r"^source_(part$|.*\.)").columns).assign(year=year)
        write_parquet(stored, folder / name / f"{year}.parquet")


def content_digest(table: pd.DataFrame) -> str:
    """The same for the same rows, in any order and from any file."""
    values = table[[name for name in table.columns if not name.startswith("source_")]]
    rows = np.sort(pd.util.hash_pandas_object(values, index=False).to_numpy())
    return hashlib.sha256(repr(list(values.columns)).encode() + rows.tobytes()).hexdigest()

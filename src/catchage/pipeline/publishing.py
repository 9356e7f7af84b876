"""The last job: the years' tables become the results folder."""

import contextlib
import shutil
from pathlib import Path, PurePosixPath

import pandas as pd
import pyarrow.parquet as pq

from catchage import __version__
from catchage.output import replacing
from catchage.pipeline.plan import FORMAT_VERSION, MANIFEST, ROWS, WORK, Plan, library_versions
from catchage.pipeline.receipts import read_json, sha256, write_json, write_receipt
from catchage.schema import schemas
from catchage.tables.writing import PARQUET_ONLY, write_tables


def publish(validated: Path, receipt: Path) -> None:
    """All files are made aside and then moved in, so that a failure leaves the earlier results as they were."""
    facts = read_json(validated)
    years = [Path(path).parent for path in Plan.estimates(validated)]
    staging = Path(WORK, "staging")
    shutil.rmtree(staging, ignore_errors=True)
    shutil.copytree(validated.with_name("store"), staging / "store")
    (staging / ROWS).parent.mkdir()
    shutil.copyfile(validated.with_name("rows.csv"), staging / ROWS)
    for name in schemas("output"):
        parts = [year / f"{name}.parquet" for year in years]
        if name in PARQUET_ONLY:
            _stream(parts, staging / "tables" / f"{name}.parquet")
        else:
            write_tables({name: pd.concat(map(pd.read_parquet, parts), ignore_index=True)}, staging / "tables")
    outputs = {path.relative_to(staging).as_posix(): sha256(path) for path in staging.rglob("*") if path.is_file()}
    manifest = {
        "format_version": FORMAT_VERSION,
        "complete": False,
        "versions": {"catchage": __version__, **library_versions()},
        "settings": facts["settings"],
        "inputs": facts["inputs"],
        "outputs": dict(sorted(outputs.items())),
    }
    earlier = read_json(Path(MANIFEST)).get("outputs", {}) if Path(MANIFEST).exists() else {}
    shutil.rmtree(receipt.parent, ignore_errors=True)
    write_json(Path(MANIFEST), manifest | {"outputs": earlier | outputs})
    for name in outputs:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        (staging / name).replace(name)
    for name in earlier.keys() - outputs.keys():
        _remove_ours(PurePosixPath(name))
    write_json(Path(MANIFEST), manifest | {"complete": True})
    shutil.rmtree(staging)
    _prune({year.name for year in years})
    write_receipt(receipt, map(Path, [*outputs, MANIFEST]))


def _stream(parts: list[Path], path: Path) -> None:
    """One year in memory at a time."""
    with replacing(path) as partial, pq.ParquetWriter(partial, pq.read_schema(parts[0])) as writer:
        for part in parts:
            writer.write_table(pq.ParquetFile(part).read())


def _remove_ours(name: PurePosixPath) -> None:
    if name.parts[0] in ("tables", "store") and ".." not in name.parts and "\\" not in str(name):
        Path(name).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            Path(name).parent.rmdir()


def _prune(current: set[str]) -> None:
    for stage in ("partitions", "estimates"):
        for folder in Path(WORK, stage).iterdir():
            if folder.name not in current:
                shutil.rmtree(folder)
                Path("logs", "estimate", f"{folder.name}.log").unlink(missing_ok=True)

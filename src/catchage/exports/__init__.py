"""The result tables in the formats that assessment models and ICES read."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from catchage.exports import cef, flquant, intercatch, lowestoft, ss3, xlsx
from catchage.findings import Refusal, errors, ordered
from catchage.output import replacing
from catchage.records import Records
from catchage.results import Results
from catchage.settings.outputs import ExportName

# Each gives the contents of its files by name.
EXPORTS: dict[ExportName, Callable[[Results], Mapping[str, str | bytes]]] = {
    "lowestoft": lowestoft.files,
    "ss3": ss3.files,
    "intercatch": intercatch.files,
    "cef": cef.files,
    "flquant": flquant.files,
    "xlsx": xlsx.files,
}


def write_exports(tables: Mapping[str, pd.DataFrame], records: Records, folder: str | PathLike[str]) -> None:
    """Write each of the settings' ``exports`` into a folder of its name within ``folder``.

    ``tables`` is what :func:`catchage.estimate` made of ``records``. Warnings are added to ``records.findings``.
    Raises :class:`catchage.Refusal`, and writes nothing, if a format cannot hold the results.
    """
    results = Results(tables, records.settings, [])
    export(results, Path(folder))
    records.findings = ordered([*records.findings, *results.findings])


def export(results: Results, folder: Path) -> None:
    contents: dict[Path, str | bytes] = {}
    for name in dict.fromkeys(results.settings.exports):
        try:
            contents |= {folder / name / file: content for file, content in EXPORTS[name](results).items()}
        except Refusal as fault:
            results.findings += fault.findings
    if errors(results.findings):
        raise Refusal(results.findings)
    for path, content in contents.items():
        with replacing(path) as partial:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)

"""Receipts: small JSON files that say a job is done, and list the files that it wrote.

Paths in them are relative to the results folder.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from catchage.output import replacing


def write_json(path: Path, content: Any) -> None:
    with replacing(path) as partial:
        partial.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def write_receipt(path: Path, files: Iterable[Path], **facts: Any) -> None:
    write_json(path, {"files": sorted(file.as_posix() for file in files), **facts})


def withdraw_if_broken(receipt: Path, out: Path) -> None:
    """Remove a receipt whose files are not all there, so that its job runs again."""
    try:
        whole = all((out / name).is_file() for name in read_json(receipt)["files"])
    except (OSError, ValueError, KeyError):
        whole = False
    if not whole:
        receipt.unlink(missing_ok=True)


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def digest(*parts: Any) -> str:
    """A short name for JSON-like content."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:20]

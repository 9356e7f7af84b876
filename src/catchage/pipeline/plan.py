"""The names of the DAG's files for one configuration. Light to import: Snakemake loads it on every start."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote, unquote

from catchage.bundle import BUNDLE, PACKAGE
from catchage.findings import Refusal, refusal
from catchage.pipeline.receipts import digest, read_json, sha256, withdraw_if_broken
from catchage.settings import Settings, load_settings
from catchage.settings.paths import input_files

FORMAT_VERSION = 1  # of a results folder: its tables, store and manifest
WORK = ".catchage"  # intermediate files, which may be deleted at any time
FINDINGS = "validation/findings.csv"
ROWS = "validation/rows.csv"
MANIFEST = "manifest.json"
_QUOTED = "quoted:"


@dataclass(frozen=True)
class Plan:
    """Paths other than ``config`` and ``out`` are relative to ``out``."""

    config: Path
    out: Path
    fingerprint: str

    job = (sys.executable, "-P", "-m", "catchage.pipeline.jobs")
    partition = WORK + "/partitions/{year}-{digest}/receipt.json"
    estimate = WORK + "/estimates/{year}-{digest}/receipt.json"

    @classmethod
    def of(cls, settings: Settings, out: Path) -> Self:
        check_format(out)
        content = settings.model_dump(mode="json")
        return cls(settings._path, out, digest(code_digest(), content, settings._path.name, input_digests(settings)))

    @classmethod
    def for_snakemake(cls, config: Mapping[str, Any]) -> Self:
        """From Snakemake's ``--config settings=PATH out=DIR``. Receipts that no longer hold are withdrawn."""
        out = unquoted(config.get("out", "results")).absolute()
        try:
            plan = cls.of(load_settings(unquoted(config.get("settings", BUNDLE / "config" / "config.yaml"))), out)
        except Refusal as fault:
            raise SystemExit(str(fault)) from None
        estimates = (out / WORK / "estimates").glob("*/receipt.json")
        for receipt in (out / plan.ingested, out / plan.validated, out / plan.published, *estimates):
            withdraw_if_broken(receipt, out)
        return plan

    @property
    def ingested(self) -> str:
        return f"{WORK}/ingested/{self.fingerprint}/receipt.json"

    @property
    def validated(self) -> str:
        return f"{WORK}/validated/{self.fingerprint}/receipt.json"

    @property
    def published(self) -> str:
        return f"{WORK}/published/{self.fingerprint}.json"

    @property
    def findings(self) -> str:
        return f"{WORK}/validated/{self.fingerprint}/findings.json"

    @classmethod
    def estimates(cls, validated: str | Path) -> list[str]:
        years = read_json(Path(validated))["years"]
        return [cls.estimate.format(year=year, digest=name) for year, name in years.items()]


def quoted(path: Path) -> str:
    """A path in letters that neither Snakemake's YAML, its wildcards nor any shell will interpret."""
    return _QUOTED + quote(str(path), safe="", errors="surrogateescape").replace("%", "+")


def unquoted(path: object) -> Path:
    text = str(path)
    if text.startswith(_QUOTED):
        text = unquote(text.removeprefix(_QUOTED).replace("+", "%"), errors="surrogateescape")
    return Path(text)


def check_format(out: Path) -> None:
    """Refuse to write over what a later version, or another program, has stored."""
    if not (out / MANIFEST).exists():
        return
    try:
        stored = int(read_json(out / MANIFEST)["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        message = "Not a manifest that catchage wrote. Move it away, or choose another folder with --out."
        raise refusal("results_folder", message, str(out / MANIFEST)) from None
    if stored > FORMAT_VERSION:
        message = "These results are from a later catchage. Upgrade, or choose another folder with --out."
        raise refusal("results_folder", message, str(out / MANIFEST))


def input_digests(settings: Settings) -> dict[str, str | None]:
    def or_none(path: Path) -> str | None:
        try:
            return sha256(path)
        except OSError:
            return None  # the reader reports it

    return {name: or_none(path) for name, path in sorted(input_files(settings).items())}


def library_versions() -> dict[str, str]:
    return {name: version(name) for name in ("numpy", "pandas", "pyarrow", "scipy")}


@cache
def code_digest() -> str:
    files = [*sorted(PACKAGE.rglob("*.py")), *sorted((BUNDLE / "schemas").rglob("*.yaml"))]
    return digest([sha256(path) for path in files], library_versions())

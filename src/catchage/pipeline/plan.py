"""The names of the DAG's files for one configuration. Light to import: Snakemake loads it on every start."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote, unquote

from catchage.bundle import BUNDLE, versions
from catchage.digests import digest, sha256
from catchage.findings import Refusal
from catchage.lineage.layout import MANIFEST, WORK, check_writable, read_manifest
from catchage.output import read_json
from catchage.pipeline.locks import hold_for_snakemake
from catchage.pipeline.receipts import withdraw_if_broken
from catchage.settings import Settings, load_settings
from catchage.settings.model import PRESENTATION, about
from catchage.settings.paths import input_digests, previous_folder

_QUOTED = "quoted:"


@dataclass(frozen=True)
class Plan:
    """Paths other than ``config`` and ``out`` are relative to ``out``. A stage that is not wanted has no receipt."""

    config: Path
    out: Path
    fingerprint: str  # of all that decides the tables
    exported: list[str]
    reported: list[str]
    published: str

    job = (sys.executable, "-P", "-m", "catchage.pipeline.jobs")
    partition = WORK + "/partitions/{year}-{digest}/receipt.json"
    estimate = WORK + "/estimates/{year}-{digest}/receipt.json"

    @classmethod
    def of(cls, settings: Settings, out: Path, inputs: Mapping[str, str | None] | None = None) -> Self:
        check_writable(out)
        content = settings.model_dump(mode="json", exclude={"plan"})
        deciding = {key: value for key, value in content.items() if key not in PRESENTATION}
        fingerprint = digest(versions(), deciding, settings._path.name, inputs or input_digests(settings))
        of_report = [content.pop("report"), content.pop("previous"), _previous(settings, out), settings.stock]
        exported = [_receipt("exports", digest(fingerprint, content))] * bool(settings.exports)
        reported = [_receipt("report", digest(fingerprint, of_report))] * settings.report.write
        published = _receipt("published", digest(fingerprint, of_report, sha256(settings._path)))
        return cls(settings._path, out, fingerprint, exported, reported, published)

    @classmethod
    def for_snakemake(cls, config: Mapping[str, Any], is_main_process: bool) -> Self:
        """From Snakemake's ``--config settings=PATH out=DIR``. Receipts that no longer hold are withdrawn."""
        out = unquoted(config.get("out", "results")).absolute()
        try:
            plan = cls.of(load_settings(unquoted(config.get("settings", BUNDLE / "config" / "config.yaml"))), out)
            if is_main_process:
                hold_for_snakemake(out, launched="launched" in config)
        except Refusal as fault:
            raise SystemExit(str(fault)) from None
        estimates = (out / WORK / "estimates").glob("*/receipt.json")
        for receipt in [*(out / name for name in plan.receipts), *estimates] * is_main_process:
            withdraw_if_broken(receipt, out)
        return plan

    @property
    def ingested(self) -> str:
        return _receipt("ingested", self.fingerprint)

    @property
    def validated(self) -> str:
        return _receipt("validated", self.fingerprint)

    @property
    def tabled(self) -> str:
        return _receipt("tables", self.fingerprint)

    @property
    def receipts(self) -> list[str]:
        """All but the years'."""
        return [self.ingested, self.validated, self.tabled, *self.exported, *self.reported, self.published]

    @classmethod
    def estimates(cls, validated: str | Path) -> list[str]:
        years = read_json(Path(validated))["years"]
        return [cls.estimate.format(year=year, digest=name) for year, name in years.items()]


def _receipt(stage: str, name: str) -> str:
    return f"{WORK}/{stage}/{name}/receipt.json"


def _previous(settings: Settings, out: Path) -> str | None:
    if (folder := previous_folder(settings)) is None:
        return None
    if folder.resolve() == out.resolve():
        message = "This is the folder that the run writes to. Copy the old results elsewhere first, and name the copy."
        raise Refusal([about(settings, "previous", "setting", message)])
    try:
        read_manifest(folder)
    except Refusal as fault:
        raise Refusal([about(settings, "previous", "setting", str(fault))]) from None
    return sha256(folder / MANIFEST)


def quoted(path: Path) -> str:
    """A path in letters that neither Snakemake's YAML, its wildcards nor any shell will interpret."""
    return _QUOTED + quote(str(path), safe="", errors="surrogateescape").replace("%", "+")


def unquoted(path: object) -> Path:
    text = str(path)
    if text.startswith(_QUOTED):
        text = unquote(text.removeprefix(_QUOTED).replace("+", "%"), errors="surrogateescape")
    return Path(text)

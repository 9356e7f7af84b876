"""The manual against the product."""

import re
from typing import get_args

import pytest
import yaml
from pydantic import BaseModel

import catchage
from building import ROOT
from catchage.column_reference import page
from catchage.settings import inputs
from catchage.settings.outputs import ExportName
from catchage.settings.sources import Source

PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ELSEWHERE = {"mixture": "docs/otoliths.md", "ageing_error": "docs/otoliths.md", "plan": "docs/planning.md"}


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text(name), re.DOTALL)


def test_the_column_reference_is_current():
    assert text("docs/columns.md") == page(), "run: make docs"


def test_every_setting_and_public_name_is_described():
    for name, field in catchage.Settings.model_fields.items():
        inner = type(field.default).model_fields if isinstance(field.default, BaseModel) else None
        for key in [f"{name}.{part}" for part in inner] if inner else [name]:
            if name in get_args(ExportName):
                assert f"`{key.split('.')[1]}`" in text("docs/exports.md")
            else:
                assert f"`{key}`" in text(ELSEWHERE.get(name, "config/README.md"))
    for key in Source.model_fields:
        assert f"`{key}`" in text("docs/inputs.md")
    for model in (inputs.DatrasInput, inputs.RdbesInput, inputs.CostInput, inputs.NmdbioticInput):
        for key in model.model_fields.keys() - {"format", "readings"}:
            assert f"`{key}`" in text("docs/formats.md")
    for name in catchage.__all__:
        assert getattr(catchage, name).__doc__
        assert f"`{name}" in text("docs/python.md")


@pytest.mark.parametrize(
    "block",
    [
        b
        for name in ("inputs", "formats", "exports", "years", "otoliths", "planning")
        for b in blocks(f"docs/{name}.md", "yaml")
    ],
)
def test_the_configuration_examples_load(tmp_path, block):
    config = yaml.safe_load(block)
    if "format" not in config.setdefault("input", {}):
        config["input"].setdefault("fish", "fish.csv")
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    assert catchage.load_settings(tmp_path / "config.yaml").input.patterns()


def test_the_python_examples_run(demo, monkeypatch, capsys):
    monkeypatch.chdir(demo.parents[1])
    for block in (block for path in PAGES for block in blocks(path, "python")):
        exec(block, {})
    assert "number_se" in capsys.readouterr().out
    assert (demo.parent / "2024" / "catch_at_age.csv").is_file()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target in re.findall(r"\]\(([^)#]+)", path.read_text(encoding="utf-8")):
        assert (path.parent / target).exists(), target

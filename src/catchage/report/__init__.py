"""The report: one page that needs no other file, and its figures."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from catchage.lineage.diff import compare
from catchage.lineage.folder import Stored
from catchage.lineage.layout import FIGURES, REPORT
from catchage.output import replacing
from catchage.records import Records
from catchage.report import listings, otoliths, provenance, revisions
from catchage.report.attention import attention, headline
from catchage.report.figures import biology, cohorts, lengths, numbers, sampling
from catchage.report.figures import otoliths as otolith_figures
from catchage.report.figures.style import Drawing, styled
from catchage.report.listings import Listing
from catchage.report.methods import paragraph
from catchage.report.pages import Picture, Section, write_page
from catchage.report.view import Total, View
from catchage.results import Results
from catchage.settings.paths import input_digests, previous_folder


def write_report(tables: Mapping[str, pd.DataFrame], records: Records, folder: str | PathLike[str]) -> None:
    """Write ``report.html`` and ``figures/`` into ``folder``. ``tables`` is what ``estimate`` made of ``records``."""
    report(Results(tables, records.settings, records.findings), input_digests(records.settings), Path(folder))


def report(results: Results, inputs: Mapping[str, str | None], folder: Path, stored: Stored | None = None) -> None:
    """``inputs`` has the SHA-256 of each input file. The section on revisions needs the results as ``stored``."""
    view = View(results)
    previous = previous_folder(results.settings)
    changes = compare(Stored.open(previous), stored) if previous and stored else None
    with styled():
        sections = _sections(view, changes, folder / FIGURES)
    write_page(
        "report.html",
        folder / REPORT,
        stock=results.settings.stock,
        folder=f"{FIGURES}/",
        view=view,
        title=f"{'Survey numbers' if results.is_survey else 'Catch'} at age, {view.year}",
        headlines=[(total.suffix.removeprefix(", "), headline(total)) for total in view.totals],
        attention=attention(view, revisions.attention(changes) if changes else []),
        sections=sections,
        methods=paragraph(view),
        files=provenance.files(inputs),
        versions=provenance.software(),
        settings=provenance.settings_text(view),
    )


def _sections(view: View, changes: dict[str, Any] | None, folder: Path) -> list[Section]:
    kind = view.settings.report.figure_format

    def picture(drawing: Drawing | None, suffix: str = "") -> list[Picture | Listing]:
        if drawing is None:
            return []
        made, content = Picture.of(drawing, kind, suffix)
        with replacing(folder / made.name) as partial:
            partial.write_bytes(content)
        return [made]

    def each(draw: Callable[[Total], Drawing | None]) -> list[Picture | Listing]:
        several = len(view.totals) > 1
        return [part for n, total in enumerate(view.totals, 1) for part in picture(draw(total), f"_{n}" * several)]

    def tables(*parts: Listing) -> list[Picture | Listing]:
        return [part for part in parts if part.rows]

    by_cell = tables(listings.cells(view)) if len(view.cells) > 1 else []
    revised = []
    if changes:
        parts = picture(revisions.figure(view, changes)) + tables(*revisions.listings(view, changes))
        revised = [Section("revisions", "Revisions", parts, opening=revisions.summary(changes))]
    of_mixture = picture(otolith_figures.mixtures(view)) + picture(otolith_figures.separation(view))
    of_otoliths = [
        Section("mixture", "Otolith mixture", of_mixture + tables(otoliths.fits(view))),
        Section("ageing", "Ageing error", picture(otolith_figures.age_bias(view)) + tables(otoliths.agreement(view))),
    ]
    return [
        Section(
            "numbers",
            "Numbers at age",
            each(numbers.numbers_at_age) + tables(*map(listings.numbers, view.totals)) + each(numbers.precision),
        ),
        *revised,
        Section(
            "sampling", "Sampling", picture(sampling.against_landings(view)) + tables(listings.years(view)) + by_cell
        ),
        Section(
            "cohorts",
            "Year classes",
            each(cohorts.bubbles) + each(cohorts.consistency) + each(cohorts.catch_curves),
            "It takes more than one year to follow a year class.",
        ),
        Section(
            "weights",
            "Weight and maturity" if len(view.results.table("maturity_total")) else "Weight",
            each(biology.weight_at_age) + picture(biology.sum_of_products(view)) + each(biology.maturity),
            "No fish has a weight.",
        ),
        Section(
            "lengths",
            "Lengths and keys",
            picture(lengths.length_distributions(view)) + picture(lengths.keys(view)),
            f"No fish were caught in {view.year}.",
        ),
        *(section for section in of_otoliths if section.parts),
        Section(
            "borrowing",
            "Borrowing",
            picture(sampling.borrowed_by_year(view))
            + tables(listings.loans(view))
            + picture(sampling.cost_of_borrowing(view)),
            "No key and no length was borrowed.",
        ),
        Section(
            "estimators",
            "Estimators",
            each(numbers.estimators),
            f"Only {view.settings.estimator} was run. List others under compare to see them beside it.",
        ),
        Section("findings", "Findings", tables(listings.findings(view)), "The checks of the input found nothing."),
    ]

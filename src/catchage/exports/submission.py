"""What InterCatch and the Catch Estimates Format share: their strata, and the checks before writing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchage.arrays import Floats, ratio
from catchage.exports.codes import WHOLE_CATCH, catch_kinds, catch_weights, check_codes, coded, period_numbers, unfit
from catchage.exports.sums import CellSums
from catchage.findings import Refusal, listing
from catchage.output import as_text
from catchage.results import Results
from catchage.settings.model import CATEGORY, about
from catchage.settings.outputs import Code, Submission

_SOP_TOLERANCE = 0.2
_SEASONS = {"month": 12, "quarter": 4}


@dataclass(frozen=True)
class Stratum:
    """Arrays are by age. A variance that is not known is NaN."""

    year: int
    codes: dict[str, str]
    season_type: str
    season: int
    kind: str
    kg: float
    kg_variance: float
    has_ages: bool  # it has fish, and their sum of products is within bounds
    borrowed_share: float
    counts: dict[str, int]  # of its own samples: the columns of `psus`, and PSUs in all and with ages
    values: dict[str, Floats]  # number, mean_weight_kg, mean_length_cm
    variances: dict[str, Floats]


def strata(results: Results, name: str, options: Submission) -> Iterator[list[Stratum]]:
    """Each year's strata. Cells that the format cannot tell apart are added up."""
    codes = _checked_codes(results, name, options)
    period = next((column for column in _SEASONS if column in results.grouping.cells), None)
    cells = results.table("catch_at_age")
    if results.grouping.per_effort or (catch_kinds(cells, results) == WHOLE_CATCH).any():
        message = f"{name} takes landings and discards. Raise to landings, or put '{CATEGORY}' in 'cells' for 'design'."
        raise unfit(results, "exports", message)
    if period and (odd := period_numbers(cells[period], _SEASONS[period]).isna()).any():
        message = f"{name} needs each {period} as a number, not '{cells.loc[odd, period].iloc[0]}'. Use 'recode'."
        raise unfit(results, "cells", message)
    if absent := sorted(set(options.years or []) - set(results.years)):
        raise unfit(results, f"{name}.years", f"There are no results for {listing(absent)}. Choose other years.")

    def namer(rows: pd.DataFrame) -> pd.DataFrame:
        season = period_numbers(rows[period], _SEASONS[period]).fillna(0) if period else 0.0
        named = pd.DataFrame({key: coded(rows, code) for key, code in codes.items()})
        return named.assign(season=season, kind=catch_kinds(rows, results))

    faults = []
    for year in sorted(set(options.years or results.years)):
        of_year, failures = _of_year(CellSums(results, year, namer), results, year, period)
        for failure in failures:
            if options.sop_failure == "stop":
                remedy = f"Check its weights, or set {name}.sop_failure: leave_out to give its catch without ages."
                faults.append(about(results.settings, "exports", "sum_of_products", f"{name}, {failure} {remedy}"))
            else:
                results.warn("exports", "sum_of_products", f"{name}, {failure} It is written without ages.")
        yield of_year
    if faults:
        raise Refusal(faults)


def _checked_codes(results: Results, name: str, options: Submission) -> dict[str, Code]:
    """Neither format has a way to quote a field."""
    keys = [key for key in ("country", "area", "fleet", "metier") if hasattr(options, key)]
    codes = {key: code for key in keys if (code := options.code(key, results.settings.cells))}
    texts = [(key, text) for key, code in codes.items() for text in check_codes(results, f"{name}.{key}", code)]
    for key, text in (*texts, *((key, value) for key, value in options if isinstance(value, str))):
        if re.search(r'[,"]', text) or not text.isprintable() or as_text(text) != text:
            message = (
                f"{name} cannot hold {text!r}: a field has no comma, quote or line break, and starts no formula. "
                "Give it another code."
            )
            raise unfit(results, f"{name}.{key}", message)
    return codes


def _of_year(sums: CellSums, results: Results, year: int, period: str | None) -> tuple[list[Stratum], list[str]]:
    cells = catch_weights(results).query(f"year == {year}")
    products, kg, estimated = (
        np.bincount(sums.groups_of(cells), cells[n]) for n in ("estimated_kg", "kg", "estimated")
    )
    if np.isnan(products[sums.number.any(axis=1)]).any():
        raise unfit(results, "length_weight", f"{year}: ICES needs mean weights, and no fish has one. Set this.")
    sop = ratio(products, kg, 1.0)
    columns = ("n_length_samples", "n_age_samples", "n_measured", "n_aged")
    counts = {column: np.rint(sums.total("psus", column)).astype(int) for column in columns}
    counts |= {"n_psu": sums.n_psu(), "n_psu_aged": sums.n_psu("n_aged")}
    values = {"number": sums.number, "mean_weight_kg": sums.mean_kg, "mean_length_cm": sums.mean_cm}
    variances = {key: sums.number_variance if key == "number" else sums.variance_of_mean(key) for key in values}
    found, failures = [], []
    for at, row in enumerate(sums.names.to_dict("records")):
        kind, season = row.pop("kind"), int(row.pop("season"))
        if off := abs(sop[at] - 1) > _SOP_TOLERANCE:
            place = ", ".join([*row.values(), *[f"{period} {season}"] * bool(period), kind])
            failures.append(
                f"{year}, {place}: numbers times weights give {sop[at]:.0%} of the catch; ICES allows ±20%."
            )
        stratum = Stratum(
            year=year,
            codes={str(key): value for key, value in row.items()},
            season_type=(period or "year").capitalize(),
            season=season or year,
            kind=kind,
            kg=np.nan_to_num(kg[at]),
            kg_variance=sums.kg_variance[at] if estimated[at] else np.nan,
            has_ages=sums.number[at].any() and not off,
            borrowed_share=float(ratio(sums.borrowed[at].sum(), sums.number[at].sum())),
            counts={key: int(column[at]) for key, column in counts.items()},
            values={key: column[at] for key, column in values.items()},
            variances={key: column[at] for key, column in variances.items()},
        )
        found.append(stratum)
    return found, failures


def remark(stratum: Stratum) -> str:
    """For the format's free-text field."""
    share = stratum.borrowed_share
    return f"{'under 1%' if share < 0.005 else f'{share:.0%}'} of the fish rest on borrowed data" * (share > 0)

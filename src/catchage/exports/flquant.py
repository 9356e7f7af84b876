"""The long table that FLR's ``as.FLQuant`` reads: one file for each slot of a stock."""

import numpy as np
import pandas as pd

from catchage.arrays import Floats
from catchage.exports.codes import BELOW_MINIMUM, LANDINGS, WHOLE_CATCH, catch_kinds, check_codes, coded
from catchage.exports.series import by_year_and_age, totals
from catchage.exports.sums import CellSums
from catchage.results import Results
from catchage.settings.outputs import Code
from catchage.tables.writing import csv_text

_DIMENSIONS = {"unit": "unique", "season": "all", "area": "unique"}
_KEY = ["age", "year", *_DIMENSIONS, "iter"]


def files(results: Results) -> dict[str, str]:
    options, apart = results.settings.flquant, results.grouping.apart
    codes = {name: getattr(options, name) or Code(value=usual) for name, usual in _DIMENSIONS.items()}
    if apart and "quarter" not in (code.column for code in codes.values()):
        codes["season"] = Code(column="quarter")
    for name, code in codes.items():
        check_codes(results, f"flquant.{name}", code)
    whole = all(code.column in (None, *apart) for code in codes.values())
    kinds = set(_kinds(results.table("catch_at_age"), results))
    slots = [WHOLE_CATCH, *([] if WHOLE_CATCH in kinds else sorted(kinds))]
    unit, divisor = ("1", 1) if results.grouping.raise_to == "mean" else ("1000", 1000)
    written = {}
    for slot in slots:
        parts: dict[str, list[pd.DataFrame]] = {"n": [], "wt": [], "n.iter": []}

        def namer(rows: pd.DataFrame, slot: str = slot) -> pd.DataFrame:
            wanted = (_kinds(rows, results) == slot) | (slot == WHOLE_CATCH)
            return pd.DataFrame({name: coded(rows, code) for name, code in codes.items()}).assign(wanted=wanted)

        for year in results.years:
            sums = CellSums(results, year, namer)
            parts["n"].append(_long(results, sums, year, sums.number[..., None] / divisor))
            parts["wt"].append(_long(results, sums, year, sums.mean_kg[..., None]))
            if options.iterations and results.settings.bootstrap.replicates:
                replicates = _replicates(results, sums, year, of_total=whole and slot == WHOLE_CATCH)
                parts["n.iter"].append(_long(results, sums, year, replicates / divisor))
        stem = "index" if results.is_survey and slot == WHOLE_CATCH else slot
        for name, tables in parts.items():
            if tables:
                units = "kg" if name == "wt" else unit
                written[f"{stem}.{name}.csv"] = _text(results, pd.concat(tables), units, name != "wt")
    if whole and len(results.table("maturity_total")):
        written["mat.csv"] = _text(results, _maturity(results, codes), "", False)
    if results.grouping.raise_to == "mean" and not whole:
        message = (
            "Each cell is weighted by its share of the hauls, so the values are parts of the total, not own means."
        )
        results.warn("flquant", "parts_of_a_mean", message)
    if options.iterations and results.table("sampling_total")["flags"].str.contains("single_psu").any():
        message = "Cells of one PSU vary too little over the iterations. The tables' standard errors allow for that."
        results.warn("flquant.iterations", "single_psu", message)
    return written


def _kinds(rows: pd.DataFrame, results: Results) -> "pd.Series[str]":
    return catch_kinds(rows, results).replace({BELOW_MINIMUM: LANDINGS})


def _replicates(results: Results, sums: CellSums, year: int, of_total: bool) -> Floats:
    """In a mean over all hauls the cells' shares vary too, which only the total's own replicates have."""
    if of_total and not results.grouping.apart:
        return results.large("replicates_total", year, ["number"]).to_numpy(float).reshape(1, len(results.ages), -1)
    return sums.replicates(adjusted=False)


def _long(results: Results, sums: CellSums, year: int, values: Floats) -> pd.DataFrame:
    """From an array by (group, age, iteration)."""
    wanted = sums.names["wanted"].to_numpy(bool)
    group, age, iteration = np.indices(values[wanted].shape).reshape(3, -1)
    names = sums.names[wanted].drop(columns="wanted").take(group)
    return names.assign(year=year, age=results.ages[age], iter=iteration + 1, data=values[wanted].ravel())


def _maturity(results: Results, codes: dict[str, Code]) -> pd.DataFrame:
    parts = []
    for quarter, rows in totals(results, "maturity_total").items():
        table = by_year_and_age(results, rows, "proportion_mature").melt(ignore_index=False, value_name="data")
        table = table.rename_axis("year").reset_index().assign(quarter=quarter, iter=1)
        parts.append(table.assign(**{name: coded(table, code) for name, code in codes.items()}))
    return pd.concat(parts).astype({"age": int})


def _text(results: Results, table: pd.DataFrame, units: str, absent_is_zero: bool) -> str:
    """The full grid, since FLR orders ages as they first appear. A group without a cell in a year caught nothing."""
    levels = [range(1, table["iter"].max() + 1), *(sorted(set(table[name]), key=_natural) for name in _KEY[4:1:-1])]
    grid = pd.MultiIndex.from_product([*levels, results.span, results.ages.tolist()], names=_KEY[::-1])
    years = set(table["year"])
    table = table.set_index(_KEY[::-1])[["data"]].reindex(grid).reset_index()
    if absent_is_zero and not results.is_survey:
        table["data"] = table["data"].mask(table["data"].isna() & table["year"].isin(years), 0.0)
    return csv_text(table[[*_KEY, "data"]].assign(units=units), missing="NA")


def _natural(code: str) -> tuple[int, str]:
    return (len(code) if code.isdigit() else 99, code)

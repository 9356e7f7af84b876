"""The Catch Estimates Format of ICES, version 17: CN and DN records. One file for each year."""

from collections.abc import Iterator

import numpy as np

from catchage.exports.codes import BELOW_MINIMUM, DISCARDS, LANDINGS, unfit
from catchage.exports.submission import Stratum, remark, strata
from catchage.results import Results

_CATEGORIES = {LANDINGS: "Lan", DISCARDS: "Dis", BELOW_MINIMUM: "BMS"}
# Values have three decimals, so the units are small ones.
_VARIABLES = {
    "number": ("Number", "N", "Total", 1),
    "mean_weight_kg": ("WeightLive", "g", "Mean", 1000),
    "mean_length_cm": ("LengthTotal", "mm", "Mean", 10),
}


def files(results: Results) -> dict[str, str]:
    options, written = results.settings.cef, {}
    if not str(options.species).isdigit():
        raise unfit(results, "cef.species", "This format takes the WoRMS AphiaID, such as 126436. Give that.")
    for of_year in strata(results, "cef", options):
        kinds: dict[str, set[str]] = {}
        for stratum in of_year:
            kinds.setdefault(_domain(stratum), set()).add(stratum.kind)
        records = [record for one in of_year for record in _records(results, one, kinds[_domain(one)])]
        records.sort(key=lambda record: record[0] == "DN")
        written[f"{of_year[0].year}_HNI.csv"] = "".join(",".join(map(str, record)) + "\n" for record in records)
    return written


def _domain(stratum: Stratum) -> str:
    """Codes hold underscores, and areas dots, so they are joined with a bar."""
    codes = stratum.codes
    parts = [str(stratum.season), codes["area"], codes["fleet"], codes["metier"]]
    return "|".join(part.replace("|", "||") for part in parts)


def _records(results: Results, stratum: Stratum, kinds_beside: set[str]) -> Iterator[list[object]]:
    options, codes, domain = results.settings.cef, stratum.codes, _domain(stratum)
    key = [codes["country"], stratum.year, options.working_group, options.stock, options.species]
    key += [_CATEGORIES[stratum.kind]]

    def sampling(count: str) -> list[object]:
        """Real samples only: the format marks a loan by 0."""
        return [options.psu, stratum.counts[count], stratum.counts[count] if options.psu == "FishingTrip" else ""]

    linked = [
        domain * (kind in kinds_beside and stratum.kind in (kind, LANDINGS)) for kind in (DISCARDS, BELOW_MINIMUM)
    ]
    yield [
        *("CN", *key, stratum.season_type, stratum.season, options.area_type, codes["area"], "", codes["metier"]),
        *(options.fleet_type, codes["fleet"], *linked, domain if stratum.has_ages else ""),
        *("WGEstimate", "WeightLive", "kg", _number(stratum.kg), _number(stratum.kg_variance)),
        *(["", "", ""] if stratum.kind == LANDINGS else sampling("n_psu")),
        remark(stratum),
    ]
    for at in np.flatnonzero(stratum.values["number"] * stratum.has_ages):
        for name, (variable, unit, value_type, factor) in _VARIABLES.items():
            yield [
                *("DN", *key, domain, "Age", options.age_unit, results.ages[at], results.ages[-1], "", ""),
                *(variable, unit, value_type, _number(stratum.values[name][at] * factor)),
                *(_number(stratum.variances[name][at] * factor**2), *sampling("n_psu_aged"), stratum.counts["n_aged"]),
            ]


def _number(value: float) -> str:
    """Something is never written as nothing."""
    return "" if np.isnan(value) else f"{max(value, 0.001) if value > 0 else 0:.3f}".rstrip("0").rstrip(".")

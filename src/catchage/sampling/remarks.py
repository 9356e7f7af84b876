"""Findings on a year's samples: what is left out, what contradicts itself, what breaks an assumption."""

import numpy as np
import pandas as pd

from catchage.arrays import Mask, ratio
from catchage.findings import Severity, listing
from catchage.records import Records, flag
from catchage.sampling.groups import complete, labels
from catchage.sampling.length_weight import class_width
from catchage.sampling.raising import Catches, Raised
from catchage.sampling.year import YearSample
from catchage.settings.model import about

_WEIGHT_TOLERANCE = 0.2
_NOT_RANDOM_Z = 3.5


def remark_on_catches(records: Records, samples: pd.DataFrame, catches: Catches, raised: Raised, partial: Mask) -> None:
    def warn(rows: Mask, column: str, rule: str, message: "str | pd.Series[str]") -> None:
        flag(records, samples[rows], column, "warning", rule, message)

    measured = catches.measured > 0
    message = (
        "The sample cannot be raised to its catch, and is left out. Give it catch_number, or catch_kg "
        "with sample_kg; or set 'length_weight: fit' to get the sample weight from the lengths."
    )
    warn(raised.unraisable & measured, "sample_id", "cannot_be_raised", message)
    message = "The catch has a weight but no lengths, so its number is unknown and it is left out. Give catch_number."
    warn(raised.unraisable & ~measured, "sample_id", "cannot_be_raised", message)
    warn(partial, "sample_id", "cannot_be_raised", "Left out, because another part of its haul cannot be raised.")
    message = (
        "No catch size, lengths or fish: taken as not observed, and left out. "
        "If nothing was caught, declare it with catch_number or catch_kg 0."
    )
    warn(raised.unobserved, "sample_id", "not_observed", message)
    message = "Taken as a zero catch, though the sample has fish or a weight. If its size is unknown, leave it empty."
    odd = raised.zero & (measured | catches.has_fish | (catches.catch_kg > 0))
    warn(odd & (catches.catch_number == 0), "catch_number", "zero_with_fish", message)
    warn(odd & (catches.catch_number != 0), "catch_kg", "zero_with_fish", message)
    message = "The sample is larger than its catch, so its counts are scaled down. Check both, and their units."
    shrunk = ~raised.zero & (raised.factor < 0.9)
    warn(shrunk & (catches.catch_number > 0), "catch_number", "sample_above_catch", message)
    warn(shrunk & ~(catches.catch_number > 0), "catch_kg", "sample_above_catch", message)

    of_fish = np.where(np.isnan(catches.weighed_kg), catches.predicted_kg, catches.weighed_kg)
    share = ratio(of_fish, catches.sample_kg * catches.live_factor, np.nan)
    # Few fish can stray far from weight at length.
    slack = np.where(np.isnan(catches.weighed_kg), 0.1 + ratio(0.5, np.sqrt(catches.measured)), 0)
    off = np.abs(share - 1) > _WEIGHT_TOLERANCE + slack
    text = "The measured fish weigh {:.0%} of this. Check its unit and live_factor, and that it is one species."
    warn(off, "sample_kg", "sample_weight", pd.Series(share, samples.index)[off].map(text.format))


def remark_on_design(records: Records, samples: pd.DataFrame, sample: YearSample) -> None:
    """``samples`` are the records behind ``sample.samples``, in the same order."""
    grouping, layout = sample.grouping, sample.layout
    counted = ~samples["_age_only"].to_numpy(bool)

    def note(rows: Mask, column: str, severity: Severity, rule: str, message: str) -> None:
        flag(records, samples[rows], column, severity, rule, message)

    message = "Other samples have a value here, so this one needs one too. Fill it in."
    note(counted & samples["design_weight"].isna().to_numpy(), "design_weight", "error", "empty", message)
    if grouping.per_effort:
        message = "Catches are divided by effort, so it must be above 0. Correct it, or leave the haul out."
        note(counted & ~(samples["effort"] > 0).to_numpy(), "effort", "error", "range", message)
        _remark_on_hauls(records, samples[counted], sample.samples["cell"][counted])
    for name in grouping.cells:
        lacking = counted & samples[name].isna().to_numpy()
        if grouping.raise_to == "design":
            note(lacking, name, "error", "empty", "With no cell, its fish would be in no total. Fill it in.")
        else:
            message = f"With no value here the sample is in no cell. It only lends, at the steps without '{name}'."
            note(lacking, name, "warning", "sample_without_cell", message)
    cell = sample.samples["cell"].to_numpy()
    outside = counted & ~layout.reported[cell] & complete(samples, grouping.cells)
    names = pd.Series(np.array(labels(layout.cells))[cell], samples.index)[outside].drop_duplicates()
    column = grouping.cells[0] if grouping.cells else "year"
    if grouping.raise_to == "area":
        message_by_cell = "The strata have no area for " + names + ". Add it, or leave the hauls out with 'where'."
        flag(records, samples.loc[names.index], column, "error", "no_stratum_area", message_by_cell)
    elif len(names):
        message_by_cell = "The cell " + names + " has no landings, so its samples only lend. Check the codes."
        flag(records, samples.loc[names.index], column, "warning", "cell_without_landings", message_by_cell)
    if len(single := np.flatnonzero(sample.strata.sizes == 1)):
        message = (
            f"{sample.year}: one PSU, and no stratum to merge it with, in "
            f"{listing([sample.strata.names[i] for i in single])}. Its sampling variance is in no standard error."
        )
        records.findings.append(about(records.settings, "design_strata", "single_psu", message, "warning"))


def _remark_on_hauls(records: Records, samples: pd.DataFrame, cell: "pd.Series[int]") -> None:
    hauls = samples.assign(_cell=cell).groupby("_haul")
    message = "The parts of this haul differ here. The haul counts in the mean with the smallest weight; check them."
    mixed = samples["design_weight"] > hauls["design_weight"].transform("min")
    flag(records, samples[mixed], "design_weight", "warning", "haul_weights", message)
    message = (
        "This haul has parts in several cells. A cell's mean is over the hauls that have a row in it, "
        "so give each haul a row, with a zero catch if need be, in every cell where it was observed."
    )
    spans = hauls["_cell"].transform("nunique")
    if len(spans) and spans.max() > spans.min():
        flag(records, samples[spans > 1].head(1), "haul_id", "warning", "haul_in_two_cells", message)


def remark_on_fish(records: Records, lengths: pd.DataFrame, fish: pd.DataFrame, sample: YearSample) -> None:
    settings = records.settings
    young = fish[fish["age"] < settings.ages.min]
    message = f"Younger than ages.min, and counted as age {settings.ages.min}. Lower ages.min to keep it apart."
    flag(records, young, "age", "warning", "below_min_age", message)
    width = class_width(lengths["length_cm"].to_numpy(float))
    if width and width > sample.bin_cm and width > (class_width(fish["length_cm"].to_numpy(float)) or width):
        message = (
            f"{sample.year}: the lengths are in {width:g} cm classes, so each takes the key of its lower edge "
            f"alone, which makes the fish too young. Set this to {width:g}."
        )
        records.findings.append(about(settings, "length_bin_cm", "coarse_lengths", message, "warning"))
    if sample.random_ages and _departure_from_random(sample) > _NOT_RANDOM_Z:
        message = (
            f"{sample.year}: the aged fish do not look like a random sample: their lengths differ from those of the "
            "fish measured with them. If otoliths were chosen by length, set this to length_stratified."
        )
        records.findings.append(about(settings, "ages.sampling", "ages_not_random", message, "warning"))


def _departure_from_random(sample: YearSample) -> float:
    """The larger z score, for location and for spread, of the aged fish's length ranks within their samples."""
    lengths, aged = sample.lengths, sample.aged
    # Fish of a sample without lengths are compared with all the lengths of their PSU.
    loose = ~aged["sample"].isin(lengths["sample"])
    frames = [(lengths, aged[~loose], "sample"), (lengths, aged[loose], "unit")]
    sums = np.zeros((2, 2))
    for measured, chosen, within in frames:
        table = measured.groupby([within, "bin"])[["count"]].sum()
        table["aged"] = chosen.groupby([within, "bin"])["count"].sum().reindex(table.index, fill_value=0)
        totals = table.groupby(within).transform("sum")
        share = table["count"] / totals["count"]
        rank = share.groupby(within).cumsum() - share / 2
        unsampled = (1 - totals["aged"] / totals["count"]).clip(lower=0.1)
        for i, score in enumerate((rank, (rank - 0.5).abs())):
            centred = score - (share * score).groupby(within).transform("sum")
            sums[i] += ((table["aged"] * centred).sum(), (totals["aged"] * unsampled * share * centred**2).sum())
    return float(np.max(ratio(np.abs(sums[:, 0]), np.sqrt(sums[:, 1]) + 1e-9)))

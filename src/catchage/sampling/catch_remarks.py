"""Findings on catches: what is left out, and what contradicts itself."""

import numpy as np
import pandas as pd

from catchage.arrays import Mask, ratio
from catchage.records import Records, flag
from catchage.sampling.raising import Catches, Raised
from catchage.settings.grouping import Grouping, is_discard
from catchage.settings.model import CATEGORY

_WEIGHT_TOLERANCE = 0.2


def remark_on_catches(
    records: Records, samples: pd.DataFrame, catches: Catches, raised: Raised, partial: Mask, grouping: Grouping
) -> None:
    def warn(rows: Mask, column: str, rule: str, message: "str | pd.Series[str]") -> None:
        flag(records, samples[rows], column, "warning", rule, message)

    measured = catches.measured > 0
    message = (
        "The sample cannot be raised to its catch, and is left out. Give it catch_number, or catch_kg "
        "with sample_kg; or set 'length_weight: fit' to get the sample weight from the lengths."
    )
    warn(raised.unraisable & measured, "sample_id", "cannot_be_raised", message)
    message = "The catch has a weight but no lengths, so its number is unknown and it is left out. Give catch_number."
    as_divisor = (grouping.discards_by == "landings") & ~is_discard(samples[CATEGORY]).to_numpy()
    warn(raised.unraisable & ~measured & ~as_divisor, "sample_id", "cannot_be_raised", message)
    warn(partial, "sample_id", "cannot_be_raised", "Left out, because another part of its haul cannot be raised.")
    message = (
        "No sample of this cell has catch_number or catch_kg, so each weighs as much as the fish measured in it, "
        "whatever its catch. If the catches are known, map them."
    )
    # Some programmes record no catch sizes at all. It is suspect where a part of what raising needs is there.
    suspect = (catches.sample_kg > 0).any() or ((raised.number > 0) & ~raised.as_counted).any()
    first = samples[raised.as_counted][~pd.Series(catches.cell[raised.as_counted]).duplicated().to_numpy()]
    flag(records, first, "catch_kg", "warning" if suspect else "info", "no_catch_size", message)
    lost = raised.unraisable & ~np.isin(catches.cell, catches.cell[(raised.number > 0) & ~partial])
    if grouping.raise_to != "landings":
        lost &= (grouping.raise_to == "design") | np.isin(catches.cell, catches.cell[raised.zero])
        message = "No catch of this cell can be raised, so it would seem to have caught nothing. Give catch_number."
        flag(records, samples[lost], "catch_kg", "error", "cannot_be_raised", message)
    else:
        message = "With neither a weight nor lengths, the catch adds nothing to the numbers per kg. Give catch_kg."
        warn((raised.number > 0) & ~measured & np.isnan(raised.live_kg), "catch_number", "no_catch_weight", message)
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
    # A catch that was counted strays from its sample's mean weight by chance, and the more the fewer were measured.
    by_weight = ratio(catches.measured * catches.catch_kg, catches.sample_kg, np.nan)
    apart = np.fmax(ratio(catches.catch_number, by_weight), ratio(by_weight, catches.catch_number))
    apart = (apart > 1 + _WEIGHT_TOLERANCE + ratio(0.5, np.sqrt(catches.measured))) & ~raised.zero
    text = "catch_kg over sample_kg makes it {:,.0f} fish. This number is the one that is used. Check all three."
    warn(apart, "catch_number", "catch_number", pd.Series(by_weight, samples.index)[apart].map(text.format))

    of_fish = np.where(np.isnan(catches.weighed_kg), catches.predicted_kg, catches.weighed_kg)
    share = ratio(of_fish, catches.sample_kg * catches.live_factor, np.nan)
    # Few fish can stray far from weight at length.
    slack = np.where(np.isnan(catches.weighed_kg), 0.1 + ratio(0.5, np.sqrt(catches.measured)), 0)
    off = np.abs(share - 1) > _WEIGHT_TOLERANCE + slack
    text = "The measured fish weigh {:.0%} of this. Check its unit and live_factor, and that it is one species."
    warn(off, "sample_kg", "sample_weight", pd.Series(share, samples.index)[off].map(text.format))

"""From the fish measured in a sample to the fish in its part of the catch."""

from dataclasses import dataclass

import numpy as np

from catchage.arrays import Floats, Ints, Mask, ratio


@dataclass(frozen=True)
class Catches:
    """What is recorded of each sample. NaN is unknown."""

    cell: Ints
    measured: Floats
    has_fish: Mask  # examined fish, which with a lengths table add nothing to `measured`
    catch_number: Floats
    catch_kg: Floats
    sample_kg: Floats
    live_factor: Floats
    weighed_kg: Floats  # the measured fish, where all were weighed
    predicted_kg: Floats  # the measured fish, from weight at length


@dataclass(frozen=True)
class Raised:
    factor: Floats  # on the counts
    number: Floats  # fish in this part of the catch; NaN if unknown
    live_kg: Floats
    zero: Mask
    as_counted: Mask  # no sample of its cell has a catch size
    unraisable: Mask  # has a catch, of unknown number
    unobserved: Mask
    predicted_number: Mask  # it rests on weight at length
    predicted_kg: Mask


def raise_samples(catches: Catches, by_predicted_weight: bool) -> Raised:
    """Raise by the first that a sample has: its catch number, its sample weight, the weight of its fish.

    Counts stand as they are in a cell where no sample has a positive catch size.
    """
    c = catches
    measured = c.measured > 0
    zero = (c.catch_number == 0) | ((c.catch_kg == 0) & np.isnan(c.catch_number))
    catch_kg = np.where(c.catch_kg > 0, c.catch_kg * c.live_factor, np.nan)
    sample_kg = np.where(c.sample_kg > 0, c.sample_kg * c.live_factor, np.nan)
    sized = ~zero & ((c.catch_number > 0) | (c.catch_kg > 0))
    counts_stand = ~np.isin(c.cell, c.cell[sized])
    factor = _first(
        np.where(zero, 0.0, np.nan),
        ratio(c.catch_number, c.measured, np.nan),
        catch_kg / sample_kg,
        ratio(catch_kg, c.weighed_kg, np.nan),
        ratio(catch_kg, c.predicted_kg if by_predicted_weight else np.nan, np.nan),
        np.where(counts_stand, 1.0, np.nan),
    )
    factor = np.where(measured | zero, factor, np.nan)
    number = _first(c.catch_number, factor * c.measured)
    live_kg = _first(np.where(zero, 0.0, catch_kg), factor * _first(sample_kg, c.weighed_kg, c.predicted_kg))
    unraisable = np.isnan(number) & (measured | sized)
    unobserved = np.isnan(number) & ~unraisable & ~c.has_fish
    unweighed = measured & ~zero & np.isnan(sample_kg) & np.isnan(c.weighed_kg)
    predicted_number = unweighed & sized & np.isnan(c.catch_number)
    return Raised(
        factor,
        number,
        live_kg,
        zero,
        counts_stand & measured & ~zero,
        unraisable,
        unobserved,
        predicted_number,
        unweighed & np.isnan(catch_kg),
    )


def _first(*choices: Floats) -> Floats:
    result = choices[0]
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result

"""Confidence intervals for numbers and proportions at age."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from catchage.arrays import Floats, ratio
from catchage.settings.model import IntervalName

Bounds = tuple[Floats, Floats]


@dataclass(frozen=True)
class Statistic:
    """Numbers or proportions by (group, age)."""

    is_proportion: bool
    estimate: Floats
    replicates: Floats  # NaN where a replicate caught nothing
    se: Floats
    freedom: Floats
    effective_n: Floats  # (group, 1): of the whole age composition
    n_aged: Floats  # (group, 1): the aged fish behind it, donors included


def quantiles(replicates: Floats, probability: Floats | float) -> Floats:
    """Along the last axis, without the NaNs. The probability may differ from one estimate to the next."""
    ordered = np.sort(replicates, axis=-1)
    last = np.maximum((~np.isnan(ordered)).sum(axis=-1) - 1, 0)
    position = np.clip(probability * (last + 2) - 1, 0, last)
    below = np.floor(position).astype(int)
    low, high = (np.take_along_axis(ordered, np.minimum(i, last)[..., None], -1)[..., 0] for i in (below, below + 1))
    return np.asarray(low + (high - low) * (position - below))


def percentile(statistic: Statistic, tail: float) -> Bounds:
    return quantiles(statistic.replicates, tail), quantiles(statistic.replicates, 1 - tail)


def auto(statistic: Statistic, tail: float) -> Bounds:
    """Korn-Graubard for proportions and gamma for numbers, from the standard error and a t quantile.

    Both stay within the possible range, lean towards the long tail, and give an age that no one
    saw an upper limit above zero.
    """
    s = statistic
    widening = (special.stdtrit(s.freedom, tail) / special.ndtri(tail)) ** 2
    variance = s.se**2 * widening
    size = s.effective_n / widening
    if s.is_proportion:
        p = np.clip(s.estimate, 0, 1)
        size = np.minimum(np.where(variance > 0, ratio(p * (1 - p), variance), size), s.n_aged)
        low = np.where(p > 0, special.betaincinv(size * p, size * (1 - p) + 1, tail), 0.0)
        high = np.where(p < 1, special.betaincinv(size * p + 1, size * (1 - p), 1 - tail), 1.0)
        return low, high
    # An estimate with this variance is like a count of fish that each stand for `unit`.
    unit = np.where(s.estimate > 0, ratio(variance, s.estimate), ratio(s.estimate.sum(axis=-1, keepdims=True), size))
    count = ratio(s.estimate, unit)
    low = np.where(count > 0, special.gammaincinv(count, tail), 0.0)
    return low * unit, np.asarray(special.gammaincinv(count + 1, 1 - tail) * unit)


INTERVALS: dict[IntervalName, Callable[[Statistic, float], Bounds]] = {"auto": auto, "percentile": percentile}

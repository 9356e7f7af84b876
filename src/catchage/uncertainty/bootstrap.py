"""Running an estimator on all replicates, in batches that bound memory."""

from dataclasses import dataclass

import numpy as np

from catchage.arrays import Floats, adding
from catchage.estimation.estimator import Batch, Estimator, borrowed_lengths
from catchage.keys.building import LENGTH
from catchage.sampling.year import YearSample
from catchage.settings.model import SEX
from catchage.uncertainty.draws import Draws

_VALUES_PER_BATCH = 400_000


@dataclass(frozen=True)
class Level:
    """Estimates for a list of groups: the cells (each split by sex if that is reported), or the totals."""

    at_age: Floats  # (trait, group, age)
    replicates: Floats  # (trait, group, age, replicate)
    at_length: Floats  # (group, bin)
    at_length_se: Floats


@dataclass(frozen=True)
class Bootstrapped:
    cells: Level
    totals: Level
    draws: Draws
    empty: Floats  # by cell: the share of replicates in which it lost its own samples
    kept: Floats  # and in which it fell back on its full-sample estimate


def n_reported_sexes(sample: YearSample) -> int:
    return len(sample.layout.sexes) if SEX in sample.grouping.reported else 1


def by_group(sample: YearSample, by_sex: Floats) -> Floats:
    """From (cell, sex, ...) to (group, ...)."""
    return by_sex.reshape(-1, *by_sex.shape[2:]) if SEX in sample.grouping.reported else by_sex.sum(axis=1)


def by_total(sample: YearSample, by_sex: Floats, share: Floats) -> Floats:
    """From (cell, sex, class, replicate) to (total, class, replicate)."""
    return adding(sample.layout.total_of_cell, len(sample.layout.totals))(by_sex.sum(axis=1) * share[:, None, :])


def bootstrap(estimator: Estimator, draws: Draws) -> Bootstrapped:
    sample, point = estimator.sample, estimator.point
    cells, totals = (_Gatherer(*arrays, draws.replicates) for arrays in _levels(sample, point))
    empty, kept = np.zeros((2, len(sample.layout.cells)))
    size = max(8, min(250, _VALUES_PER_BATCH // (point.keyed.size + sample.n_units)))
    for start in range(0, draws.replicates, size):
        replicates = slice(start, start + size)
        batch = estimator(draws.weights(replicates=replicates))
        for gatherer, arrays in zip((cells, totals), _levels(sample, batch), strict=True):
            gatherer.add(*arrays, replicates)
        empty += (borrowed_lengths(batch) & ~borrowed_lengths(point)).sum(axis=1)
        kept += batch.failed.sum(axis=1)
    replicates_or_nan = draws.replicates or np.nan
    return Bootstrapped(cells.level(), totals.level(), draws, empty / replicates_or_nan, kept / replicates_or_nan)


def _levels(sample: YearSample, batch: Batch) -> list[tuple[Floats, Floats]]:
    traits, share = batch.at_age[: LENGTH + 1], batch.catch.share
    return [
        (np.stack([by_group(sample, trait) for trait in traits]), by_group(sample, batch.at_length)),
        (np.stack([by_total(sample, trait, share) for trait in traits]), by_total(sample, batch.at_length, share)),
    ]


class _Gatherer:
    """Keeps the replicates at age. Those at length are many, so only their sums are kept."""

    def __init__(self, at_age: Floats, at_length: Floats, replicates: int) -> None:
        self._at_age, self._at_length = at_age[..., 0], at_length
        self._replicates = np.empty((*self._at_age.shape, replicates))
        self._sum, self._squares = np.zeros((2, *at_length.shape[:-1]))

    def add(self, at_age: Floats, at_length: Floats, replicates: slice) -> None:
        self._replicates[..., replicates] = at_age
        deviation = at_length - self._at_length
        self._sum += deviation.sum(axis=-1)
        self._squares += np.square(deviation).sum(axis=-1)

    def level(self) -> Level:
        n = self._replicates.shape[-1]
        variance = (self._squares - self._sum**2 / n) / (n - 1) if n > 1 else np.full_like(self._sum, np.nan)
        return Level(self._at_age, self._replicates, self._at_length[..., 0], np.sqrt(np.maximum(variance, 0)))

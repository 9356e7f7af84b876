"""The variance of a cell that has one PSU.

Raised by a ratio, such a cell comes out the same in every replicate that draws its PSU, and borrows in
the others. That carries about a quarter of its variance. For variances, it is instead given the term of
a collapsed stratum: its PSU's weight less one, times its difference from the mean of its neighbourhood.
"""

import numpy as np

from catchage.arrays import Floats, Ints
from catchage.estimation.estimator import Batch, Estimator
from catchage.keys.building import NUMBER
from catchage.sampling.year import YearSample


class SinglePsuCells:
    def __init__(self, estimator: Estimator, batch_size: int) -> None:
        sample, point = estimator.sample, estimator.point
        counted = sample.samples[sample.samples["counted"]]
        cell, psu = np.unique([counted["cell"], sample.psu_of_unit[counted["unit"]]], axis=1)
        n_psu = np.bincount(cell, minlength=len(sample.layout.cells))
        # Raised by design weights, a cell is a plain sum, and the merged stratum gives it its variance.
        single = (n_psu[cell] == 1) & (sample.layout.scale[cell] > 0) & (sample.grouping.raise_to != "design")
        self.cells, self._psus = cell[single], psu[single]
        self._own = [values[self.cells] for values in _numbers(point)]
        self._residuals = [np.zeros_like(values) for values in self._own]
        for start in range(0, len(self.cells), batch_size):
            part = slice(start, start + batch_size)
            cells, columns = self.cells[part], np.arange(len(self.cells[part]))
            weights = np.ones((len(sample.psu_ids), len(cells)))
            weights[self._psus[part], columns] = 0
            without = estimator(weights)
            donors = _donor_psus(sample, n_psu, cells, without.catch.total_from[cells, columns])
            shrink = (donors / (donors + 1))[:, None, None]
            for residuals, own, borrowed in zip(self._residuals, self._own, _numbers(without), strict=True):
                residuals[part, ..., 0] = shrink * (own[part, ..., 0] - borrowed[cells, ..., columns])

    def adjustments(self, batch: Batch, weights: Floats) -> list[Floats]:
        """What to add to the numbers at age and at length, each by (cell, sex, class, replicate)."""
        weight = weights[self._psus, None, None, :]
        changes = []
        for own, residuals, numbers in zip(self._own, self._residuals, _numbers(batch), strict=True):
            change = np.zeros_like(numbers)
            change[self.cells] = np.where(weight > 0, 0, own - numbers[self.cells]) + (weight - 1) * residuals
            changes.append(change)
        return changes


def _numbers(batch: Batch) -> tuple[Floats, Floats]:
    return batch.at_age[NUMBER], batch.at_length


def _donor_psus(sample: YearSample, n_psu: Ints, cells: Ints, steps: Ints) -> Floats:
    donors = np.zeros(len(cells))
    for number, step in enumerate(sample.layout.length_steps):
        for position in np.flatnonzero(steps == number):
            cell = cells[position]
            donors[position] = n_psu[
                step.donors[(step.donor_group == step.group_of[cell]) & (step.donors != cell)]
            ].sum()
    return donors

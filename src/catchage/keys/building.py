"""The ladders of a year: one for age at length, and one for sex at length."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchage.arrays import Floats, Ints
from catchage.keys.coverage import Weighting, caught, key_votes
from catchage.keys.ladder import Keys, Rung, Votes
from catchage.sampling.groups import Step
from catchage.sampling.year import YearSample

# What is carried along with the numbers at age.
NUMBER, WEIGHT, LENGTH, UNWEIGHED = range(4)


@dataclass(frozen=True)
class Ladder:
    """Each step offers its weighted key first, and then the plain counts of fish that carry no weight."""

    rungs: list[Rung]
    weighted: pd.DataFrame  # the votes: unit, and fish (a row of `examined`)
    plain: pd.DataFrame
    examined: pd.DataFrame
    bins_cm: Floats
    n_rows: int

    def keys(self, raised: Floats, plain: Floats) -> Keys:
        """From the weights of the units: times their cell's raising factor, and as they are."""
        return Keys(self.rungs, self.bins_cm, self.n_rows, raised, plain)


def traits(sample: YearSample, fish: Ints, n_traits: int) -> Floats:
    aged = sample.aged
    columns = [np.ones(len(aged)), aged["weight_kg"], aged["length_cm"], aged["unweighed"]]
    return np.array(columns[:n_traits], float)[:, fish]


def age_ladder(
    sample: YearSample, weighting: Weighting, n_traits: int, steps: list[tuple[Step, bool]] | None = None
) -> Ladder:
    weighted, plain = key_votes(sample, weighting)
    ages = sample.aged["age"].to_numpy()

    def as_votes(rows: pd.DataFrame) -> Votes:
        fish = rows["fish"].to_numpy()
        return _votes(sample, rows, rows["sex"].to_numpy(), ages[fish], traits(sample, fish, n_traits))

    rungs = _rungs(sample, steps or sample.layout.key_steps, as_votes(weighted), as_votes(plain), len(sample.ages))
    return Ladder(rungs, weighted, plain, sample.aged, sample.bins_cm, _n_rows(sample))


def sex_ladder(sample: YearSample) -> Ladder:
    """Sex ratios at length: from the sexed lengths, or else from the examined fish."""
    unsexed = len(sample.layout.sexes) - 1
    lengths = caught(sample)
    examined = pd.concat([lengths[lengths["sex"] < unsexed], sample.sexed], ignore_index=True)
    examined["fish"] = np.arange(len(examined))
    weighted = examined[examined["number"].notna()]
    plain = examined[examined["number"].isna()].assign(number=lambda rows: rows["count"])

    def as_votes(rows: pd.DataFrame) -> Votes:
        return _votes(sample, rows, np.full(len(rows), unsexed), rows["sex"].to_numpy(), np.ones((1, len(rows))))

    rungs = _rungs(sample, sample.layout.key_steps, as_votes(weighted), as_votes(plain), unsexed)
    return Ladder(rungs, weighted, plain, examined, sample.bins_cm, _n_rows(sample))


def _n_rows(sample: YearSample) -> int:
    return sample.layout.n_domains * len(sample.bins_cm)


def _votes(sample: YearSample, rows: pd.DataFrame, sex: Ints, klass: Ints, values: Floats) -> Votes:
    unit, number = rows["unit"].to_numpy(), rows["number"].to_numpy(float)
    return Votes(sample.site_of_unit[unit], sex, rows["bin"].to_numpy(), klass, unit, number, values, sample.n_units)


def _rungs(
    sample: YearSample, steps: list[tuple[Step, bool]], weighted: Votes, plain: Votes, n_classes: int
) -> list[Rung]:
    shape = (len(sample.layout.sexes), len(sample.bins_cm), n_classes)
    return [
        Rung(step, by_sex, votes, shape, borrowed=number > 0, weighted=votes is weighted)
        for number, (step, by_sex) in enumerate(steps)
        for votes in (weighted, plain)
        if len(votes.site)
    ]

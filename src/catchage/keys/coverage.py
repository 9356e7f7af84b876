"""Which aged fish speak for the measured fish of each sample and length bin.

Each function returns *votes*: rows of ``fish`` (a position in the aged fish), ``sex`` (of the key that
the vote goes to) and ``number`` (the raised fish that it stands for).
"""

from typing import Literal

import numpy as np
import pandas as pd

from catchage.sampling.year import YearSample

Weighting = Literal["raised", "equal", "counts"]


def cover(lengths: pd.DataFrame, aged: pd.DataFrame, within: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Share the raised number of each covered sample and bin among its aged fish (eq. 3).

    A sample is covered by its own aged fish or, failing those, by all those of its PSU in the cell.
    Returns the votes, and the rows of ``lengths`` that are left uncovered.
    """
    votes = []
    for owner in ("sample", "unit"):
        key = [owner, *within]
        numbers = lengths.groupby(key)["number"].sum()
        position = numbers.index.get_indexer(aged.set_index(key).index)
        voters, position = aged[position >= 0], position[position >= 0]
        counts = np.bincount(position, voters["count"], len(numbers))
        number = numbers.to_numpy()[position] * voters["count"] / counts[position]
        votes.append(voters[["fish", "unit", "sex", "bin"]].assign(number=number))
        lengths = lengths[counts[numbers.index.get_indexer(lengths.set_index(key).index)] == 0]
    return pd.concat(votes, ignore_index=True), lengths


def caught(sample: YearSample) -> pd.DataFrame:
    return sample.lengths[sample.lengths["number"] > 0]


def voters(sample: YearSample) -> pd.DataFrame:
    return sample.aged.assign(fish=np.arange(len(sample.aged)))


def by_key_sex(rows: pd.DataFrame, sample: YearSample) -> pd.DataFrame:
    """Sexed rows as they are, and all rows once more as unsexed: that key is the key of all sexes."""
    unsexed = len(sample.layout.sexes) - 1
    return pd.concat([rows[rows["sex"] < unsexed], rows.assign(sex=unsexed)], ignore_index=True)


def key_votes(sample: YearSample, weighting: Weighting) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The votes that carry weights (eq. 2), and the fish that count once each where there are none."""
    aged = by_key_sex(voters(sample), sample)
    plain = aged[["fish", "unit", "sex", "bin"]].assign(number=aged["count"])
    if weighting == "counts":
        return plain.iloc[:0], plain
    lengths = by_key_sex(caught(sample), sample)
    if sample.share_unsexed:
        lengths = pd.concat([lengths, _unsexed_as_sexed(sample)], ignore_index=True)
    votes = cover(lengths, aged, ["sex", "bin"])[0]
    if weighting == "equal":
        votes["number"] /= votes.groupby(["unit", "sex", "bin"])["number"].transform("sum")
    has_weight = plain.set_index(["fish", "sex"]).index.isin(votes.set_index(["fish", "sex"]).index)
    return votes, plain[~has_weight]


def _unsexed_as_sexed(sample: YearSample) -> pd.DataFrame:
    """Unsexed lengths split by their PSU's own sexed fish, so that they give weight to the keys by sex."""
    lengths = caught(sample)
    unsexed = lengths[lengths["sex"] == len(sample.layout.sexes) - 1].drop(columns="sex")
    sexed = sample.sexed.groupby(["unit", "bin", "sex"], as_index=False)[["count"]].sum()
    sexed["share"] = sexed["count"] / sexed.groupby(["unit", "bin"])["count"].transform("sum")
    split = unsexed.merge(sexed.drop(columns="count"), on=["unit", "bin"])
    return split.assign(number=split["number"] * split["share"]).drop(columns="share")


def own_votes(sample: YearSample, lengths: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Eq. 9 for the PSUs that have aged fish: votes for their covered lengths, and the lengths left over."""
    lengths = lengths[lengths["unit"].isin(sample.aged["unit"])]
    unsexed = len(sample.layout.sexes) - 1
    to_share = (lengths["sex"] == unsexed) & sample.share_unsexed
    if sample.random_ages:
        votes, rest = cover(lengths[~to_share], voters(sample), ["sex"])
    else:
        votes, rest = cover(lengths[~to_share], by_key_sex(voters(sample), sample), ["sex", "bin"])
    return votes, pd.concat([rest, lengths[to_share]])

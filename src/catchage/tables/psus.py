"""What each PSU gave: its counts in each cell, and its aged fish."""

import numpy as np
import pandas as pd

from catchage.estimation.estimator import Estimator
from catchage.sampling.year import YearSample
from catchage.settings.model import SEX


def psus_table(estimator: Estimator) -> pd.DataFrame:
    sample = estimator.sample
    samples, aged = sample.samples, sample.aged
    n_aged = np.bincount(aged["sample"], aged["count"], len(samples))
    rows = samples.assign(
        psu=sample.psu_of_unit[samples["unit"]],
        haul=samples["haul"].mask(samples["age_only"]),
        n_aged=n_aged,
        with_lengths=samples["measured"] > 0,
        with_ages=n_aged > 0,
    )
    counts = rows.groupby(["cell", "psu"], as_index=False).agg(
        n_hauls=("haul", "nunique"),
        n_length_samples=("with_lengths", "sum"),
        n_age_samples=("with_ages", "sum"),
        n_measured=("measured", "sum"),
        n_aged=("n_aged", "sum"),
    )
    return _named(sample, counts)


def aged_fish_table(sample: YearSample) -> pd.DataFrame:
    aged = sample.aged
    by_sex = SEX in sample.grouping.reported
    places = {"cell": sample.cell_of_unit[aged["unit"]], "psu": sample.psu_of_unit[aged["unit"]]}
    by = ["cell", "psu", *[SEX] * by_sex, "bin", "age"]
    counts = aged.assign(**places).groupby(by, as_index=False).agg(n_aged=("count", "sum"))
    if by_sex:
        counts[SEX] = np.array(sample.layout.sexes, object)[counts[SEX]]
    return _named(sample, counts.assign(length_cm=sample.bins_cm[counts["bin"]], age=sample.ages[counts["age"]]))


def _named(sample: YearSample, rows: pd.DataFrame) -> pd.DataFrame:
    cells = sample.layout.cells.take(rows["cell"].to_numpy()).reset_index(drop=True)
    return (
        rows.assign(psu_id=np.array(sample.psu_ids, object)[rows["psu"]]).drop(columns=["cell", "psu"]).assign(**cells)
    )

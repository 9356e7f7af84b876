"""The tables by age: catch at age, its covariances and its replicates."""

import numpy as np
import pandas as pd

from catchage.arrays import Floats, Mask, ratio
from catchage.estimation.estimator import Estimator
from catchage.estimation.ledger import Ledger
from catchage.keys.building import NUMBER, WEIGHT
from catchage.sampling.year import YearSample
from catchage.settings.model import Bootstrap
from catchage.tables.flags import joined, share_of
from catchage.tables.groups import Groups, shown_cells
from catchage.tables.standing import Standing, standings
from catchage.uncertainty.bootstrap import Bootstrapped, Level
from catchage.uncertainty.summary import proportions, summarise


def at_age_tables(
    estimator: Estimator, result: Bootstrapped, ledger: Ledger, settings: Bootstrap
) -> tuple[pd.DataFrame, pd.DataFrame]:
    sample = estimator.sample

    def table(level: Level, standing: Standing, shown: Mask | None) -> pd.DataFrame:
        numbers, groups = level.at_age[NUMBER], standing.groups
        return groups.frame(
            {
                "age": sample.ages,
                "plus_group": sample.ages == sample.ages[-1],
                **summarise(level, result.draws, standing.support, settings),
                "n_psu": groups.n_psu()[:, None],
                "n_aged": groups.add(sample.aged, "count", by="age"),
                "borrowed_share": share_of(standing.borrowed, numbers),
                "flags": joined(standing.flagged, numbers, standing.of_group),
            },
            shown,
        )

    cells, totals = standings(estimator, result, ledger)
    shown = shown_cells(sample, result.cells.at_age[NUMBER])
    return table(result.cells, cells, shown), table(result.totals, totals, None)


def covariance_table(sample: YearSample, result: Bootstrapped, total: pd.DataFrame) -> pd.DataFrame:
    """Between the ages of each total. Empty where ``total`` has no standard error."""
    numbers, n_ages = result.totals.replicates[NUMBER], len(sample.ages)
    columns: dict[str, Floats] = {}
    for name, replicates in (("number", numbers), ("proportion", proportions(numbers, -2))):
        matrices = np.array([_covariance(values) for values in replicates])
        known = np.where(total[f"{name}_se"].isna(), np.nan, 1.0).reshape(-1, n_ages)
        matrices *= known[:, :, None] * known[:, None, :]
        se = np.sqrt(np.diagonal(matrices, axis1=1, axis2=2))
        correlation = np.clip(ratio(matrices, se[:, :, None] * se[:, None, :], np.nan), -1, 1)
        columns[f"{name}_covariance"] = matrices.reshape(len(numbers), -1)
        columns[f"{name}_correlation"] = correlation.reshape(len(numbers), -1)
    ages = {"age": np.repeat(sample.ages, n_ages), "other_age": np.tile(sample.ages, n_ages)}
    return Groups.of_totals(sample).frame({**ages, **columns})


def _covariance(replicates: Floats) -> Floats:
    defined = replicates[:, ~np.isnan(replicates).any(axis=0)]
    if defined.shape[1] < 2:
        return np.full((len(replicates), len(replicates)), np.nan)
    return np.atleast_2d(np.cov(defined))


def replicate_tables(sample: YearSample, result: Bootstrapped) -> tuple[pd.DataFrame, pd.DataFrame]:
    n = result.draws.replicates
    index = {"age": np.repeat(sample.ages, n), "replicate": np.tile(np.arange(1, n + 1), len(sample.ages))}

    def flat(values: Floats) -> Floats:
        return values.reshape(len(values), len(sample.ages) * n)

    cells, totals = result.cells.replicates, result.totals.replicates
    shown = shown_cells(sample, result.cells.at_age[NUMBER])
    weights = ratio(np.where(totals[WEIGHT] > 0, totals[WEIGHT], np.nan), totals[NUMBER], np.nan)
    return (
        Groups.of_cells(sample).frame({**index, "number": flat(cells[NUMBER])}, shown),
        Groups.of_totals(sample).frame({**index, "number": flat(totals[NUMBER]), "mean_weight_kg": flat(weights)}),
    )

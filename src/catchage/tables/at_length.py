"""The tables of catch at length."""

import numpy as np
import pandas as pd

from catchage.arrays import Mask
from catchage.sampling.year import YearSample
from catchage.tables.groups import Groups
from catchage.tables.standing import without_variance
from catchage.uncertainty.bootstrap import Bootstrapped, Level, n_reported_sexes, proportions
from catchage.uncertainty.summary import honest


def at_length_tables(sample: YearSample, result: Bootstrapped) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Only bins with fish have a row."""

    def table(groups: Groups, level: Level, no_variance: Mask) -> pd.DataFrame:
        numbers = level.at_length
        return groups.frame(
            {
                "length_cm": sample.bins_cm,
                "number": numbers,
                "number_se": np.where(no_variance[:, None], np.nan, honest(level.at_length_se, numbers)),
                "proportion": proportions(numbers, -1),
                "n_measured": groups.add(sample.lengths, "count", by="bin"),
            },
            numbers > 0,
        )

    cells, totals = without_variance(sample, result)
    return (
        table(Groups.of_cells(sample), result.cells, np.repeat(cells, n_reported_sexes(sample))),
        table(Groups.of_totals(sample), result.totals, totals),
    )

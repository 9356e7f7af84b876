"""The tables of what was sampled, and how much it is worth."""

import numpy as np
import pandas as pd

from catchage.arrays import Floats, adding, ratio
from catchage.estimation.estimator import Estimator
from catchage.estimation.ledger import Ledger
from catchage.keys.building import NUMBER, WEIGHT
from catchage.keys.coverage import by_key_sex, caught, cover, voters
from catchage.sampling.year import YearSample
from catchage.tables.flags import joined
from catchage.tables.groups import Groups
from catchage.tables.standing import Standing, standings
from catchage.uncertainty.bootstrap import Bootstrapped, Level
from catchage.uncertainty.summary import effective_n


def sampling_tables(estimator: Estimator, result: Bootstrapped, ledger: Ledger) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By cell, whatever the sex, and by total."""
    sample, catch = estimator.sample, estimator.point.catch
    layout = sample.layout
    lengths = caught(sample)
    uncovered = cover(lengths, by_key_sex(voters(sample), sample), ["sex", "bin"])[1]
    landed = np.where(layout.reported & (sample.grouping.raise_to == "landings"), layout.scale, np.nan)
    in_total = adding(layout.total_of_cell, len(layout.totals))
    cells, totals = standings(estimator, result, ledger)

    def table(groups: Groups, level: Level, standing: Standing, landed: Floats, raising: Floats) -> pd.DataFrame:
        def over_sexes(values: Floats) -> Floats:
            return np.asarray(values.reshape(len(groups.names), standing.groups.n_sexes, *values.shape[1:]).sum(axis=1))

        def raised(rows: pd.DataFrame) -> pd.DataFrame:
            return rows.assign(number=rows["number"] * raising[rows["unit"].to_numpy()])

        numbers, n_aged = over_sexes(level.at_age[NUMBER]), groups.add(sample.aged, "count")
        size = effective_n(numbers, over_sexes(level.replicates[NUMBER]), n_aged)
        no_variance = over_sexes(standing.support.no_variance.astype(float)) > 0
        products = over_sexes(level.at_age[WEIGHT]).sum(axis=1) if sample.relation else np.nan
        total = numbers.sum(axis=1)
        flags = joined(
            {name: over_sexes(fish).sum(axis=1, keepdims=True) for name, fish in standing.flagged.items()},
            total[:, None],
            {name: over_sexes(mask.astype(float)) > 0 for name, mask in standing.of_group.items()},
        )
        columns = {
            "n_psu": groups.n_psu(),
            "n_psu_aged": groups.n_psu(sample.aged),
            "n_samples": groups.add(sample.samples, "named"),
            "n_measured": groups.add(sample.lengths, "count"),
            "n_aged": n_aged,
            "effective_n": np.where(no_variance | (n_aged == 0), np.nan, size),
            "largest_psu_share": largest_psu_share(sample, groups, raised(sample.samples)),
            "uncovered_share": ratio(
                groups.add(raised(uncovered), "number"), groups.add(raised(lengths), "number"), np.nan
            ),
            "landed_kg": landed,
            "sop_ratio": ratio(products, landed, np.nan),
            "number": total,
            "borrowed_share": np.minimum(ratio(over_sexes(standing.borrowed).sum(axis=1), total), 1),
            "flags": flags[:, 0],
        }
        return groups.names.assign(**columns)

    by_cell = table(Groups.of_cells(sample, by_sex=False), result.cells, cells, landed, np.ones(sample.n_units))
    by_cell["number"] = by_cell["number"].where(layout.reported)
    by_cell["empty_replicate_share"], by_cell["kept_replicate_share"] = result.empty, result.kept
    return by_cell, table(totals.groups, result.totals, totals, in_total(landed), catch.lending[:, 0])


def largest_psu_share(sample: YearSample, groups: Groups, samples: pd.DataFrame) -> Floats:
    unit = samples["unit"].to_numpy()
    by_psu = samples["number"].groupby([groups.of_cell[sample.cell_of_unit[unit]], sample.psu_of_unit[unit]]).sum()
    largest = by_psu.groupby(level=0).max().reindex(range(len(groups.names)))
    return ratio(largest, groups.add(samples, "number"), np.nan)

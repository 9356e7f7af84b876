"""What the cells and the totals of a year rest on: loans, flags, and whether they have a variance."""

from dataclasses import dataclass

import numpy as np

from catchage.arrays import Floats, Mask, adding
from catchage.estimation.estimator import Estimator, borrowed_lengths
from catchage.estimation.ledger import Ledger
from catchage.keys.building import NUMBER
from catchage.sampling.year import YearSample
from catchage.settings.model import Flags
from catchage.tables.groups import Groups
from catchage.uncertainty.bootstrap import Bootstrapped, by_group, by_total, n_reported_sexes
from catchage.uncertainty.summary import Support


@dataclass(frozen=True)
class Standing:
    groups: Groups
    support: Support
    borrowed: Floats  # fish by (group, age)
    flagged: dict[str, Floats]
    of_group: dict[str, Mask]  # flags that concern a group as a whole


def without_variance(sample: YearSample, result: Bootstrapped) -> tuple[Mask, Mask]:
    """Cells that have one PSU and nothing to compare it with, and the totals that they are part of."""
    layout, cells, numbers = sample.layout, result.stranded, result.cells.at_age[NUMBER]
    has_fish = numbers.reshape(len(layout.cells), -1).any(axis=1)
    totals = adding(layout.total_of_cell, len(layout.totals))((cells & has_fish).astype(float)) > 0
    if sample.grouping.raise_to == "mean":
        # The mean over all hauls needs no variance of its cells: a haul that is not drawn just drops out.
        totals &= (sample.strata.sizes == 1).any()
    return cells, totals


def standings(estimator: Estimator, result: Bootstrapped, ledger: Ledger, limits: Flags) -> tuple[Standing, Standing]:
    """For the cells, and for the totals."""
    sample, catch = estimator.sample, estimator.point.catch
    layout, n_sexes = sample.layout, n_reported_sexes(sample)
    cells, totals = Groups.of_cells(sample), Groups.of_totals(sample)
    no_variance = without_variance(sample, result)
    in_total = adding(layout.total_of_cell, len(layout.totals))

    def standing(
        groups: Groups, fish: dict[str, Floats], raising: Floats, blank: Mask, flags: dict[str, Mask]
    ) -> Standing:
        largest, kish = groups.concentration(raising)
        n_aged = groups.aged_behind(ledger.behind)
        has_fish = fish.pop("all").sum(axis=1) > 0
        flags["dominant_psu"] = (largest > limits.dominant_psu_share) & (groups.n_psu(groups.with_catches()) > 1)
        flags["few_ages"] = has_fish & (n_aged < limits.few_ages)
        return Standing(groups, Support(groups.freedom(), kish, n_aged, blank), fish.pop("borrowed"), fish, flags)

    single = cells.single_psu()
    borrowed_zero = (borrowed_lengths(estimator.point) & (catch.total == 0))[:, 0]
    fish = ledger.flagged | {"borrowed": ledger.borrowed, "all": estimator.point.at_age[NUMBER, ..., 0]}
    return (
        standing(
            cells,
            {name: by_group(sample, values) for name, values in fish.items()},
            np.ones(len(layout.cells)),
            np.repeat(no_variance[0], n_sexes),
            {"single_psu": single, "borrowed_lengths": np.repeat(borrowed_zero, n_sexes)},
        ),
        standing(
            totals,
            {name: by_total(sample, values[..., None], catch.share)[..., 0] for name, values in fish.items()},
            catch.raising[:, 0],
            no_variance[1],
            {
                "single_psu": in_total(single[::n_sexes].astype(float)) > 0,
                "borrowed_lengths": np.zeros(len(layout.totals), bool),
            },
        ),
    )

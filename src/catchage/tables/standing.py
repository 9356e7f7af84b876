"""What the cells and the totals of a year rest on: loans, flags, and whether they have a variance."""

from dataclasses import dataclass

import numpy as np

from catchage.arrays import Floats, Mask, adding
from catchage.estimation.estimator import Estimator
from catchage.estimation.ledger import Ledger
from catchage.keys.building import NUMBER
from catchage.sampling.year import YearSample
from catchage.tables.groups import Groups
from catchage.uncertainty.bootstrap import Bootstrapped, by_group, by_total, n_reported_sexes
from catchage.uncertainty.summary import Support, honest, standard_error


@dataclass(frozen=True)
class Standing:
    groups: Groups
    support: Support
    borrowed: Floats  # fish by (group, age)
    flagged: dict[str, Floats]
    of_group: dict[str, Mask]  # flags that concern a group as a whole


def without_variance(sample: YearSample, result: Bootstrapped) -> tuple[Mask, Mask]:
    """Cells that rest on one PSU and came out the same in every replicate, and the totals they are part of."""
    layout, level = sample.layout, result.cells
    numbers = level.at_age[NUMBER]
    se = honest(standard_error(level.replicates[NUMBER]), numbers)
    varies = ~np.isnan(se).reshape(len(layout.cells), -1).all(axis=1)
    cells = ~varies & (Groups.of_cells(sample, by_sex=False).n_psu(sample.samples[sample.samples["counted"]]) < 2)
    has_fish = numbers.reshape(len(layout.cells), -1).any(axis=1)
    totals = adding(layout.total_of_cell, len(layout.totals))((cells & has_fish).astype(float)) > 0
    if sample.grouping.raise_to == "mean":
        # The mean over all hauls needs no variance of its cells: a haul that is not drawn just drops out.
        totals &= (sample.strata.sizes == 1).any()
    return cells, totals


def standings(estimator: Estimator, result: Bootstrapped, ledger: Ledger) -> tuple[Standing, Standing]:
    """For the cells, and for the totals."""
    sample, share = estimator.sample, estimator.point.catch.share
    layout, n_sexes = sample.layout, n_reported_sexes(sample)
    cells, totals = Groups.of_cells(sample), Groups.of_totals(sample)
    no_variance = without_variance(sample, result)

    used = ledger.keys.drop_duplicates(["site", "rung", "slot"])
    in_keys = np.bincount(layout.cell_of_site[used["site"]], used["n_donor_fish"], len(layout.cells))
    own = Groups.of_cells(sample, by_sex=False).add(sample.aged, "count")
    n_aged = np.minimum(np.maximum(own, in_keys), sample.aged["count"].sum())
    single = cells.single_psu()
    in_total = adding(layout.total_of_cell, len(layout.totals))

    def total(fish: Floats) -> Floats:
        return by_total(sample, fish[..., None], share)[..., 0]

    return (
        Standing(
            cells,
            Support(cells.freedom(), np.repeat(n_aged, n_sexes), np.repeat(no_variance[0], n_sexes)),
            by_group(sample, ledger.borrowed),
            {name: by_group(sample, fish) for name, fish in ledger.flagged.items()},
            {"single_psu": single},
        ),
        Standing(
            totals,
            Support(totals.freedom(), totals.add(sample.aged, "count"), no_variance[1]),
            total(ledger.borrowed),
            {name: total(fish) for name, fish in ledger.flagged.items()},
            {"single_psu": in_total(single[::n_sexes].astype(float)) > 0},
        ),
    )

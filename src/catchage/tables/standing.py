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
    se = honest(standard_error(level.varying[0]), numbers)
    varies = ~np.isnan(se).reshape(len(layout.cells), -1).all(axis=1)
    cells = ~varies & (Groups.of_cells(sample, by_sex=False).n_psu(sample.samples[sample.samples["counted"]]) < 2)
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
        groups: Groups, fish: dict[str, Floats], raising: Floats, n_aged: Floats, blank: Mask, flags: dict[str, Mask]
    ) -> Standing:
        largest, kish = groups.concentration(raising)
        has_fish = fish.pop("all").sum(axis=1) > 0
        flags["dominant_psu"] = (largest > limits.dominant_psu_share) & (groups.n_psu(groups.with_catches()) > 1)
        flags["few_ages"] = has_fish & (n_aged < limits.few_ages)
        return Standing(groups, Support(groups.freedom(), kish, n_aged, blank), fish.pop("borrowed"), fish, flags)

    used = ledger.keys.drop_duplicates(["site", "rung", "slot"])
    group = layout.cell_of_site[used["site"]] * n_sexes + (used["sex"].to_numpy() if n_sexes > 1 else 0)
    in_keys = np.bincount(group, used["n_donor_fish"], len(cells.names))
    n_aged = np.minimum(np.maximum(cells.add(sample.aged, "count"), in_keys), sample.aged["count"].sum())
    single = cells.single_psu()
    borrowed_zero = (borrowed_lengths(estimator.point) & (catch.total == 0))[:, 0]
    fish = ledger.flagged | {"borrowed": ledger.borrowed, "all": estimator.point.at_age[NUMBER, ..., 0]}
    return (
        standing(
            cells,
            {name: by_group(sample, values) for name, values in fish.items()},
            np.ones(len(layout.cells)),
            n_aged,
            np.repeat(no_variance[0], n_sexes),
            {"single_psu": single, "borrowed_lengths": np.repeat(borrowed_zero, n_sexes)},
        ),
        standing(
            totals,
            {name: by_total(sample, values[..., None], catch.share)[..., 0] for name, values in fish.items()},
            catch.raising[:, 0],
            totals.add(sample.aged, "count"),
            no_variance[1],
            {
                "single_psu": in_total(single[::n_sexes].astype(float)) > 0,
                "borrowed_lengths": np.zeros(len(layout.totals), bool),
            },
        ),
    )

"""The keys that a length bin can turn to, in order, rebuilt for each batch of replicates.

A key is kept as its non-zero entries, so that time and memory follow the data and not the size of the
grid of cells, bins and ages. A *row* is a domain and a bin: ``domain * n_bins + bin``.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchage.arrays import Floats, Ints, Mask, Sums, adding, ratio
from catchage.sampling.groups import Step


@dataclass(frozen=True)
class Votes:
    """What keys are built from. Each vote gives ``number`` fish of one bin to one class: an age, or a sex."""

    site: Ints
    sex: Ints
    bin: Ints
    klass: Ints
    source: Ints  # the row of the replicate weights that the vote follows
    number: Floats
    traits: Floats  # (trait, vote): what is averaged within a class. The first is all ones
    n_sources: int


class Rung:
    """The keys of all groups at one step. A *slot* is a group, sex and bin that has votes."""

    def __init__(
        self, step: Step, by_sex: bool, votes: Votes, shape: tuple[int, int, int], *, borrowed: bool, weighted: bool
    ) -> None:
        n_sexes, n_bins, n_classes = shape
        self.name, self.borrowed, self.weighted = step.name, borrowed, weighted
        offered = pd.DataFrame({"site": votes.site, "vote": np.arange(len(votes.site))})
        offered = offered if by_sex else offered[votes.sex == n_sexes - 1]
        pairs = offered.merge(pd.DataFrame({"site": step.donors, "group": step.donor_group}), on="site")
        self.vote = vote = pairs["vote"].to_numpy()
        place = (pairs["group"].to_numpy() * n_sexes + votes.sex[vote]) * n_bins + votes.bin[vote]
        entries, entry_of_vote = np.unique(place * n_classes + votes.klass[vote], return_inverse=True)
        slots, self.slot_of_entry = np.unique(entries // n_classes, return_inverse=True)
        self.slot_of_vote = self.slot_of_entry[entry_of_vote]
        self.class_of_entry = entries % n_classes
        self._first_entry = np.searchsorted(self.slot_of_entry, np.arange(len(slots) + 1))

        sex = np.arange(n_sexes) if by_sex else np.full(n_sexes, n_sexes - 1)
        wanted = ((step.group_of[:, None] * n_sexes + sex)[..., None] * n_bins + np.arange(n_bins)).ravel()
        self.slot_of_row = pd.Index(slots).get_indexer(pd.Index(wanted))

        n_traits = len(votes.traits)
        self._sums = Sums(
            (np.arange(n_traits)[:, None] * len(entries) + entry_of_vote).ravel(),
            np.tile(votes.source[vote], n_traits),
            (votes.traits[:, vote] * votes.number[vote]).ravel(),
            (n_traits, len(entries)),
            votes.n_sources,
        )
        self._by_slot = adding(self.slot_of_entry, len(slots))

    def tally(self, weights: Floats) -> tuple[Floats, Floats]:
        """The votes by (trait, entry, replicate), and what divides them into proportions, by slot."""
        sums = self._sums(weights)
        return sums, self._by_slot(sums[0])

    def entries(self, slots: Ints) -> tuple[Ints, Ints]:
        """All entries of ``slots``, each with its position in ``slots``."""
        counts = self._first_entry[slots + 1] - self._first_entry[slots]
        owner = np.repeat(np.arange(len(slots)), counts)
        return owner, np.arange(len(owner)) + (self._first_entry[slots] - np.cumsum(counts) + counts)[owner]


@dataclass(frozen=True)
class Lookup:
    """Key entries for a list of (row, replicate) questions."""

    question: Ints
    klass: Ints
    values: Floats  # (trait, entry): the proportion, and the proportion times each mean trait


class Keys:
    """The ladder in one batch of replicates. A batch of one serves any batch as a fixed key."""

    def __init__(self, rungs: list[Rung], bins_cm: Floats, n_rows: int, weighted: Floats, plain: Floats) -> None:
        self.rungs, self._bins_cm = rungs, bins_cm
        self._tallies = [rung.tally(weighted if rung.weighted else plain) for rung in rungs]
        # The first rung with votes in each row and replicate, or -1.
        self.route = np.full((n_rows, plain.shape[1]), -1, np.int8)
        for number, rung in reversed(list(enumerate(rungs))):
            has = np.vstack([self._tallies[number][1] > 0, np.zeros(plain.shape[1], bool)])
            np.copyto(self.route, number, where=has[rung.slot_of_row])

    def nearest(self, rows: Ints, replicates: Ints) -> Ints:
        """The nearest row of the same domain that has a key (the shorter on a tie), or -1."""
        n_bins = len(self._bins_cm)
        domain, own = np.divmod(rows, n_bins)
        lines, line = np.unique(domain * self.route.shape[1] + self._column(replicates), return_inverse=True)
        domains, columns = np.divmod(lines, self.route.shape[1])
        has = self.route.reshape(-1, n_bins, self.route.shape[1])[domains, :, columns] >= 0
        index = np.arange(n_bins, dtype=np.int32)
        below = np.maximum.accumulate(np.where(has, index, -1), axis=1)[line, own]
        above = np.minimum.accumulate(np.where(has, index, n_bins)[:, ::-1], axis=1)[:, ::-1][line, own]
        edges = np.append(self._bins_cm, np.inf)
        downwards = (below >= 0) & (edges[own] - edges[below] <= edges[above] - edges[own] + 1e-9)
        chosen = np.where(downwards, below, above)
        return np.where(chosen < n_bins, domain * n_bins + chosen, -1)

    def look_up(self, rows: Ints, replicates: Ints) -> Lookup:
        """The keys of rows that have one."""
        columns = self._column(replicates)
        route = self.route[rows, columns]
        parts = []
        for number, (rung, (sums, totals)) in enumerate(zip(self.rungs, self._tallies, strict=True)):
            asked = np.flatnonzero(route == number)
            owner, entry = rung.entries(rung.slot_of_row[rows[asked]])
            column = columns[asked[owner]]
            values = sums[:, entry, column] / totals[rung.slot_of_entry[entry], column]
            parts.append((asked[owner], rung.class_of_entry[entry], values))
        return Lookup(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    def apply(self, numbers: Floats, n_classes: int, exponents: Floats, bin_cm: float) -> tuple[Floats, Mask]:
        """Eq. 1. From numbers by (row, replicate) to sums by (trait, domain, class, replicate).

        A bin with no key at any step takes the nearest one, with each trait scaled by the ratio of the
        two lengths to the power of its exponent. Also returns where a domain has fish but no key at all.
        """
        n_bins, batch = len(self._bins_cm), numbers.shape[1]
        n_domains = len(numbers) // n_bins
        result = np.zeros((len(exponents), n_domains * n_classes, batch))
        route = np.where(numbers > 0, self.route, np.int8(-2))
        for number, (rung, (sums, totals)) in enumerate(zip(self.rungs, self._tallies, strict=True)):
            taken = route == number
            rows = np.flatnonzero(taken.any(axis=1))
            slots = rung.slot_of_row[rows]
            owner, entry = rung.entries(slots)
            per_vote = ratio(numbers[rows] * taken[rows], totals[slots])[owner]
            gather = adding(rows[owner] // n_bins * n_classes + rung.class_of_entry[entry], result.shape[1])
            for trait in range(len(exponents)):
                result[trait] += gather(sums[trait, entry] * per_vote)

        keyless = np.zeros((n_domains, batch), bool)
        rows, replicates = np.nonzero(route == -1)
        if len(rows):
            source = self.nearest(rows, replicates)
            keyless[rows[source < 0] // n_bins, replicates[source < 0]] = True
            rows, replicates, source = (array[source >= 0] for array in (rows, replicates, source))
            found = self.look_up(source, replicates)
            middles = self._bins_cm + bin_cm / 2
            stretch = middles[rows % n_bins] / middles[source % n_bins]
            target = (rows[found.question] // n_bins * n_classes + found.klass) * batch + replicates[found.question]
            for trait, exponent in enumerate(exponents):
                moved = (numbers[rows, replicates] * stretch**exponent)[found.question] * found.values[trait]
                result[trait] += np.bincount(target, moved, result[trait].size).reshape(-1, batch)
        return result.reshape(len(exponents), n_domains, n_classes, batch), keyless

    def _column(self, replicates: Ints) -> Ints:
        return replicates if self.route.shape[1] > 1 else np.zeros_like(replicates)

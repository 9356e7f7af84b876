"""Replicate weights: n - 1 of a stratum's n PSUs, with replacement, times n / (n - 1) (Rao & Wu)."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from catchage.arrays import Floats
from catchage.sampling.strata import Strata

_DRAWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Draws:
    strata: Strata
    counts: NDArray[np.uint8]  # (PSU, replicate)
    scale: Floats  # by PSU

    @property
    def replicates(self) -> int:
        return int(self.counts.shape[1])

    def weights(self, psus: slice = slice(None), replicates: slice = slice(None)) -> Floats:
        return np.asarray(self.counts[psus, replicates] * self.scale[psus, None])


def generator(seed: int, year: int, name: str) -> np.random.Generator:
    """A stream that depends on nothing but its arguments, so other years and strata do not move it."""
    return np.random.default_rng([seed, year, int.from_bytes(hashlib.sha256(name.encode()).digest()[:16])])


def draw(strata: Strata, replicates: int, seed: int, year: int) -> Draws:
    """A PSU that is alone in its stratum keeps weight one."""
    counts = np.ones((len(strata.of_psu), replicates), np.uint8)
    order = np.argsort(strata.of_psu, kind="stable")
    for name, psus in zip(strata.names, np.split(order, np.cumsum(strata.sizes)[:-1]), strict=True):
        if (n := len(psus)) == 1:
            continue
        random = generator(seed, year, name)
        for start in range(0, replicates, step := max(1, _DRAWS_AT_ONCE // n)):
            size = min(step, replicates - start)
            drawn = random.integers(n, size=(size, n - 1)) + n * np.arange(size)[:, None]
            counts[psus, start : start + size] = np.bincount(drawn.ravel(), minlength=n * size).reshape(size, n).T
    sizes = strata.sizes[strata.of_psu]
    return Draws(strata, counts, sizes / np.maximum(sizes - 1, 1))

"""Replicate weights: n - 1 of a stratum's n PSUs, with replacement, times n / (n - 1) (Rao & Wu)."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from catchage.arrays import Floats
from catchage.sampling.strata import Strata

_DRAWS_AT_ONCE = 1_000_000
_MOST_PSUS_TO_INVERT = 1000


@dataclass(frozen=True)
class Draws:
    strata: Strata
    counts: NDArray[np.uint8]  # (PSU, replicate): how often it was drawn
    seed: int
    year: int

    @property
    def replicates(self) -> int:
        return int(self.counts.shape[1])

    @cached_property
    def rescaling(self) -> Floats:
        """By (PSU, 1): n / (n - 1)."""
        sizes = self.strata.sizes[self.strata.of_psu, None]
        return np.asarray(sizes / np.maximum(sizes - 1, 1))

    def weights(self, replicates: slice = slice(None)) -> Floats:
        """A sampling fraction f shrinks each weight towards 1 by the root of 1 - f."""
        spread = np.sqrt(1 - self.strata.fraction)[self.strata.of_psu, None]
        return np.asarray(self.counts[:, replicates] * (self.rescaling * spread) + (1 - spread))

    def standardised(self, psus: slice = slice(None)) -> Floats:
        """The counts, centred and scaled so that any contrast within a stratum has variance one."""
        rescaling = self.rescaling[psus]
        return np.asarray((self.counts[psus] - 1 / rescaling) * np.sqrt(rescaling))

    @cached_property
    def inverse_gram(self) -> Floats | None:
        """For least squares on the standardised draws, if there are replicates enough."""
        if len(self.counts) > min(_MOST_PSUS_TO_INVERT, self.replicates / 2):
            return None
        draws = self.standardised()
        draws -= draws.mean(axis=1, keepdims=True)
        # A stratum's draws have a fixed sum. The ridge makes its influence values add up to zero.
        return np.asarray(np.linalg.inv(draws @ draws.T + 1e-6 * self.replicates * np.eye(len(draws))), np.float64)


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
    return Draws(strata, counts, seed, year)

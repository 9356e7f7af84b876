"""Keys that a model fitted to other years gives, for a year without ages."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchage.arrays import Floats, Ints, Mask
from catchage.keys.ladder import Lookup


@dataclass(frozen=True)
class FittedKeys:
    """A batch of one replicate serves any batch as a fixed key."""

    keys: Floats  # (group, replicate, bin, age)
    filled: Mask  # (group, replicate, bin)
    converged: Mask  # (group, replicate)
    traits: Floats  # (trait, bin): the same for every age
    group_of_domain: Ints  # -1 for a cell that only lends
    lenders: pd.DataFrame  # by group: step, donors, n_donor_psu, n_donor_fish, freedom

    def apply(self, numbers: Floats, n_traits: int) -> tuple[Floats, Mask]:
        """As :meth:`catchage.keys.ladder.Keys.apply`."""
        numbers = numbers.reshape(len(self.group_of_domain), -1, numbers.shape[1]).transpose(2, 0, 1)
        result = np.zeros((n_traits, *numbers.shape[:2], self.keys.shape[-1]))
        for group, keys in enumerate(self.keys):
            own = self.group_of_domain == group
            result[:, :, own] = (numbers[:, own] * self.traits[:n_traits, None, None]) @ keys
        return result.transpose(0, 2, 3, 1), np.zeros(numbers.shape[1::-1], bool)

    def fill(self, rows: Ints, replicates: Ints) -> Lookup:
        domain, length = np.divmod(rows, self.traits.shape[1])
        keys = self.keys[self.group_of_domain[domain], replicates, length]
        question, age = np.nonzero(keys)
        return Lookup(question, age, keys[question, age] * self.traits[:, length[question]])

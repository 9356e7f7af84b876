"""How much of an estimate's variance is due to each PSU and stratum, read off the replicates."""

from dataclasses import dataclass

import numpy as np

from catchage.arrays import Floats, adding, ratio
from catchage.uncertainty.draws import Draws

_PSUS_AT_ONCE = 1024


@dataclass(frozen=True)
class Influence:
    values: Floats  # (PSU, ...): the change in the estimate per unit of the PSU's weight
    noise: Floats  # (...): the Monte Carlo variance of each of those


def influence(draws: Draws, replicates: Floats) -> Influence:
    """Regress the replicates on the PSU weights, whose covariance is known: n / (n - 1) within a stratum."""
    flat = replicates.reshape(-1, draws.replicates)
    known = ~np.isnan(flat)
    centred = np.where(known, flat - ratio(np.nansum(flat, axis=1), known.sum(axis=1))[:, None], 0.0)
    n_psu = len(draws.scale)
    blocks = [
        draws.weights(slice(start, start + _PSUS_AT_ONCE)) @ centred.T for start in range(0, n_psu, _PSUS_AT_ONCE)
    ]
    values = np.concatenate(blocks) / draws.replicates / draws.scale[:, None]
    noise = np.mean(centred**2, axis=1) / draws.replicates
    return Influence(values.reshape(n_psu, *replicates.shape[:-1]), noise.reshape(replicates.shape[:-1]))


def satterthwaite(draws: Draws, effect: Influence) -> Floats:
    """The degrees of freedom of a variance that is a sum over strata, each with its PSUs less one."""
    strata = draws.strata
    expand = (slice(None), *[None] * effect.noise.ndim)
    parts = draws.scale[expand] * effect.values**2 - effect.noise
    variances = np.maximum(adding(strata.of_psu, len(strata.names))(parts), 0)
    freedom = np.maximum(strata.sizes - 1, 1)[expand]
    most = max(1, len(strata.of_psu) - len(strata.names))
    return np.clip(ratio(variances.sum(axis=0) ** 2, (variances**2 / freedom).sum(axis=0), most), 1, most)

"""Array types, and the two operations that all estimators are made of. Replicates are the last axis."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Sums:
    """Weighted sums for a batch of replicates, as one sparse matrix product.

    Entry i adds ``values[i]`` times the weight in row ``sources[i]`` to position ``targets[i]`` of the result.
    """

    def __init__(
        self, targets: ArrayLike, sources: ArrayLike, values: ArrayLike, shape: tuple[int, ...], n_sources: int
    ) -> None:
        rows, columns = np.asarray(targets, np.intp), np.asarray(sources, np.intp)
        data = np.broadcast_to(np.asarray(values, np.float64), rows.shape)
        self._matrix = csr_array((data, (rows, columns)), shape=(int(np.prod(shape)), n_sources))
        self._shape = shape

    def __call__(self, weights: Floats) -> Floats:
        columns = int(np.prod(weights.shape[1:]))
        product = self._matrix @ weights.reshape(len(weights), columns)
        return np.asarray(product).reshape(*self._shape, *weights.shape[1:])


def adding(groups: ArrayLike, n_groups: int) -> Sums:
    """Adds up the rows of each group. Rows of group -1 are left out."""
    groups = np.asarray(groups)
    rows = np.flatnonzero(groups >= 0)
    return Sums(groups[rows], rows, 1.0, (n_groups,), len(groups))


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """``top / bottom`` where ``bottom`` is positive."""
    top, bottom = np.asarray(top, np.float64), np.asarray(bottom, np.float64)
    result = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise, np.float64)
    return np.asarray(np.divide(top, bottom, out=result, where=bottom > 0))

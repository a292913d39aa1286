"""The permutation test of some columns of a linear model, given the others.

The data are a matrix G of scalar products, of which an orthonormal basis Q explains tr Q'GQ
(McArdle and Anderson 2001). What the tested columns add to the others is permuted, and fitted
beside them again (Dekker, Krackhardt and Snijders 2007). The data stay where they are, so whole
subjects can exchange their values whatever their sizes.
"""

import numpy as np

from ...engine.arrays import Array
from ...engine.linear_model import ALIASED, added_basis, residual_products, unit_columns
from .design import Scheme, indicators
from .permanova import pair_sums

_CELLS = 2**21  # of the permuted bases that are held at once


def subject_basis(subjects: Array) -> Array:
    """Orthonormal. It turns the objects' values into each subject's mean times √size."""
    return unit_columns(indicators(subjects))


class PartialTest:
    """The tested columns are each column of `moving` times each column of `staying`.

    `moving` has a row for each unit that is permuted, and `units` gives each row of the data its
    unit. `others` is an orthonormal basis, and `spent` counts any degrees of freedom beside it.
    """

    def __init__(
        self,
        products: Array,
        others: Array,
        moving: Array,
        staying: Array,
        units: Array | None = None,
        spent: int = 0,
    ) -> None:
        residual = residual_products(products, others)
        self._total, self._diagonal = np.trace(residual), residual.diagonal().copy()
        self._lower = np.tril(residual, -1)
        self._others, self._free = others, len(products) - others.shape[1] - spent
        self._moving, self._staying = moving / np.abs(moving).max(), unit_columns(staying)
        self._units = np.arange(len(products)) if units is None else units

    def shares(self, orders: Array) -> Array:
        """F / (1 + F), for which rounding has one size."""
        step = max(_CELLS // (self._staying.size * self._moving.shape[1]), 1)
        pieces = [self._shares(orders[low : low + step]) for low in range(0, len(orders), step)]
        return np.concatenate(pieces)

    def _shares(self, orders: Array) -> Array:
        count, rows = len(self._units), np.argsort(orders, axis=1)[:, self._units]
        moved = self._moving[rows].transpose(0, 2, 1)
        columns = (moved[:, :, None] * self._staying.T).reshape(-1, count)
        columns -= (columns @ self._others) @ self._others.T
        _, lengths, bases = np.linalg.svd(columns.reshape(len(orders), -1, count), False)
        kept = lengths > ALIASED  # a permutation may empty a cell of the design
        vectors = bases.reshape(-1, count)
        sums = 2 * pair_sums(self._lower, vectors) + vectors**2 @ self._diagonal
        explained, degrees = (sums.reshape(kept.shape) * kept).sum(axis=1), kept.sum(axis=1)
        above = explained / np.maximum(degrees, 1)
        below = (self._total - explained) / np.maximum(self._free - degrees, 1)
        return above / np.maximum(np.abs(above) + np.abs(below), 1e-300)


def between_subjects(products: Array, columns: Array, scheme: Scheme) -> PartialTest:
    """Of columns that are constant within subjects. `products` are in the subjects' basis."""
    roots = np.sqrt(np.bincount(scheme.units))[:, None]
    constant = unit_columns(np.ones_like(roots))
    tested = added_basis(constant, unit_columns(columns[scheme.firsts]))
    return PartialTest(products, unit_columns(roots), tested, roots)

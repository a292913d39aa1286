"""The sets of pairs that share one transformation: all of them, each source's, or each row's."""

from functools import cached_property

import numpy as np

from ..arrays import Array
from ..pairs import Pairs

_NEGLIGIBLE = 1e-100


class Groups:
    """Shows a packed vector as a table with one group to a row, and sums along the rows."""

    def __init__(self, pairs: Pairs, weights: Array | None, conditional: bool) -> None:
        self._pairs, self._conditional = pairs, conditional
        self._by_row = conditional and pairs.rows > 0
        self.count = (pairs.rows or pairs.sources) if conditional else 1
        self._length = pairs.count // self.count
        self.weights = None if weights is None else self.table(weights)

    def reweighted(self, weights: Array) -> "Groups":
        return Groups(self._pairs, weights, self._conditional)

    def table(self, packed: Array) -> Array:
        if self._by_row:
            return np.ascontiguousarray(packed.reshape(-1, self.count).T)
        return packed.reshape(self.count, -1)

    def packed(self, table: Array) -> Array:
        return (table.T if self._by_row else table).ravel()

    @cached_property
    def total_weight(self) -> Array:
        """Σ w of each group. Like every sum here, it is a column that broadcasts over a table."""
        if self.weights is None:
            return np.full((self.count, 1), float(self._length))
        return self.weights.sum(axis=1, keepdims=True)

    @cached_property
    def positive_weights(self) -> Array | None:
        """As one vector. A pair without weight then gets a disparity, but moves no other."""
        if self.weights is None:
            return None
        weights = self.weights.ravel()
        return weights if weights.min() >= _NEGLIGIBLE else np.maximum(weights, _NEGLIGIBLE)

    def total(self, table: Array) -> Array:
        if self.weights is None:
            return np.add.reduce(table, axis=1, keepdims=True, dtype=float)
        return np.vecdot(table, self.weights)[:, None]

    def inner(self, one: Array, other: Array) -> Array:
        return np.vecdot(one if self.weights is None else one * self.weights, other)[:, None]

    def mean(self, table: Array) -> Array:
        return self.total(table) / self.total_weight

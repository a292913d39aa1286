"""Euclidean distances between rows of small whole numbers, such as pixels or genotypes.

Single precision halves the time of the matrix product, and loses nothing while its sums stay
below 2^24. So the product is taken over a few groups of columns that are sure to stay below it.
That takes about a fifth off a fit on landmarks, where the product is most of the work.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...engine.arrays import Array

_EXACT = 2.0**24
_FEWEST_COLUMNS = 64  # for each group; with fewer, adding up the groups costs what it saves


@dataclass(frozen=True, eq=False)
class WholeRows:
    """Rows less a whole centre."""

    values: Array  # in single precision
    centre: Array

    @classmethod
    def of(cls, rows: Array, centre: Array | None = None) -> "WholeRows | None":
        """None unless the rows are wide, and all their values small and whole."""
        if rows.shape[1] < _FEWEST_COLUMNS or not -4096 < rows.min() <= rows.max() < 4096:
            return None
        if rows.dtype.kind == "f" and (rows != np.rint(rows)).any():
            return None
        values = rows.astype(np.float32)
        centre = np.rint(values.mean(axis=0)) if centre is None else centre
        values -= centre
        return cls(values, centre)

    def distances_to(self, rows: Array) -> Array | None:
        """(rows, these rows); None where single precision would not be exact."""
        other = WholeRows.of(rows, self.centre)
        if other is None or (edges := self._groups(other)) is None:
            return None
        squares = other._sums[:, -1:] + self._sums[:, -1]
        for low, high in pairwise(edges):
            squares += (-2 * other.values[:, low:high]) @ self.values[:, low:high].T
        return np.sqrt(squares, out=squares)

    def _groups(self, other: "WholeRows") -> Array | None:
        """By Cauchy and Schwarz, no sum in a product exceeds the product of the two lengths."""
        pieces = len(self._edges) - 1
        for groups in range(1, pieces + 1):
            kept = np.linspace(0, pieces, groups + 1).round().astype(int)
            one, two = (np.diff(rows._sums[:, kept]).max(axis=0) for rows in (self, other))
            if (one * two).max() < _EXACT**2:
                return self._edges[kept]
        return None

    @cached_property
    def _edges(self) -> Array:
        width = self.values.shape[1]
        return np.linspace(0, width, min(width // _FEWEST_COLUMNS, 12) + 1).astype(int)

    @cached_property
    def _sums(self) -> Array:
        """Each row's sum of squares up to each edge."""
        pieces = np.add.reduceat(np.square(self.values, dtype=float), self._edges[:-1], axis=1)
        return np.pad(pieces.cumsum(axis=1), ((0, 0), (1, 0)))

"""The sums over features that the distances are made of, for many pairs of rows at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from .blocks import BLOCK_CELLS

# |a|² + |b|² − 2ab loses digits where it is small beside its terms; those pairs are done again.
CANCELLATION = 1e-3


@dataclass(frozen=True, eq=False)
class Sums:
    """For every row of `one` with every row of `other`, where neither has gaps."""

    one: Array
    other: Array
    categorical: tuple[int, ...] = ()

    @cached_property
    def shared(self) -> Array | int:
        """How many features both rows have."""
        return self.one.shape[1]

    def scaled_up(self, sums: Array) -> Array:
        """From the shared features to all."""
        return sums if np.isscalar(self.shared) else sums * (self.one.shape[1] / self.shared)

    def totals(self, power: int = 1) -> tuple[Array, Array]:
        return (self.one**power).sum(axis=1)[:, None], (self.other**power).sum(axis=1)

    def products(self) -> Array:
        return self.one @ self.other.T

    def squares(self) -> Array:
        """Σ (a − b)², and exactly 0 for equal rows."""
        one, other = self.one, self.other
        lengths, other_lengths = (np.einsum("ij,ij->i", rows, rows) for rows in (one, other))
        squares = (
            np.c_[-2 * one, lengths, np.ones(len(one))]
            @ np.c_[other, np.ones(len(other)), other_lengths].T
        )
        return self._refined(squares, lengths[:, None])

    def _refined(self, squares: Array, lengths: Array) -> Array:
        doubtful = np.flatnonzero(squares <= 2 * CANCELLATION * lengths)
        step = max(BLOCK_CELLS // self.one.shape[1], 1)
        for low in range(0, len(doubtful), step):
            rows, columns = np.divmod(doubtful[low : low + step], len(self.other))
            differences = self.one[rows] - self.other[columns]
            differences[np.isnan(differences)] = 0
            squares[rows, columns] = np.einsum("ij,ij->i", differences, differences)
        return squares

    def scipy(self, metric: str, columns: Array | slice = np.s_[:]) -> Array:
        """One of SciPy's metrics, on these columns."""
        from scipy.spatial.distance import cdist

        return cdist(self.one[:, columns], self.other[:, columns], metric)


class SumsWithGaps(Sums):
    """The same with NaN for gaps, but only `squares`, which matrix products can give."""

    @cached_property
    def _observed(self) -> tuple[Array, Array]:
        return 1.0 - np.isnan(self.one), 1.0 - np.isnan(self.other)

    @cached_property
    def shared(self) -> Array:
        return self._observed[0] @ self._observed[1].T

    def squares(self) -> Array:
        one, other = np.nan_to_num(self.one), np.nan_to_num(self.other)
        lengths = np.square(one) @ self._observed[1].T
        squares = lengths + self._observed[0] @ np.square(other).T - 2 * one @ other.T
        return self._refined(squares, lengths)


@dataclass(frozen=True, eq=False)
class PairedSums(Sums):
    """For row k of `one` with row k of `other`. Both hold 0 for a feature that either lacks."""

    counts: Array | int = 0

    @cached_property
    def shared(self) -> Array | int:
        return self.counts

    def totals(self, power: int = 1) -> tuple[Array, Array]:
        return (self.one**power).sum(axis=1), (self.other**power).sum(axis=1)

    def products(self) -> Array:
        return np.einsum("ij,ij->i", self.one, self.other)

    def squares(self) -> Array:
        return np.square(self.one - self.other).sum(axis=1)

    def scipy(self, metric: str, columns: Array | slice = np.s_[:]) -> Array:
        one, other = self.one[:, columns], self.other[:, columns]
        if metric == "hamming":
            return np.count_nonzero(one != other, axis=1) / one.shape[1]
        differences = np.abs(one - other)
        formulas = {
            "cityblock": lambda: differences.sum(axis=1),
            "chebyshev": lambda: differences.max(axis=1),
            "canberra": lambda: np.nansum(differences / (np.abs(one) + np.abs(other)), axis=1),
            "braycurtis": lambda: differences.sum(axis=1) / np.abs(one + other).sum(axis=1),
        }
        return formulas[metric]()

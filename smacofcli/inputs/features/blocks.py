"""Passes over a table that may be sparse or mapped from a file, and so is never copied whole."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ...engine.arrays import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Values: TypeAlias = "Array | csr_array"  # one object a row; a sparse table has no gaps

BLOCK_CELLS = 2**20
_MEDIAN_ROWS, _MEDIAN_CELLS = 4096, 2**23
_WIDE_FEATURES, _WIDE_CELLS = 2000, 2**22


def is_wide(table: Values) -> bool:
    """Large enough that its zeros are worth skipping."""
    rows, columns = table.shape
    return columns >= _WIDE_FEATURES and rows * columns > _WIDE_CELLS


def dense(rows: Values) -> Array:
    return rows if isinstance(rows, np.ndarray) else rows.toarray()


def stored_values(table: Values) -> Array:
    return table if isinstance(table, np.ndarray) else table.data


def dense_blocks(table: Values) -> Iterator[tuple[slice, Array]]:
    """A few rows at a time, in double precision."""
    step = max(BLOCK_CELLS // table.shape[1], 1)
    for low in range(0, table.shape[0], step):
        part = slice(low, low + step)
        yield part, np.asarray(dense(table[part]), float)


class ColumnScaling(NamedTuple):
    """(x − shift) / scale. An infinite scale silences a column that does not vary."""

    shift: Array
    scale: Array

    @classmethod
    def of(cls, shift: Array, scale: Array) -> "ColumnScaling":
        return cls(np.nan_to_num(shift), np.where(scale > 0, scale, np.inf))

    def __call__(self, rows: Array) -> Array:
        return (rows - self.shift) / self.scale


@dataclass(frozen=True, eq=False)
class ColumnStatistics:
    """Of the observed values of `transform(table)`. Each is computed when it is first asked for."""

    table: Values
    transform: Callable[[Array], Array]

    def _blocks(self) -> Iterator[Array]:
        return (self.transform(block) for _, block in dense_blocks(self.table))

    @cached_property
    def extremes(self) -> tuple[Array, Array]:
        least, most = np.full((2, self.table.shape[1]), np.nan)
        for block in self._blocks():
            least, most = (
                np.fmin(least, np.fmin.reduce(block)),
                np.fmax(most, np.fmax.reduce(block)),
            )
        return least, most

    @cached_property
    def median(self) -> Array:
        """One of the column's own values, from a sample of the rows if there are many."""
        objects, width = self.table.shape
        rows = max(BLOCK_CELLS // width, min(_MEDIAN_ROWS, _MEDIAN_CELLS // width), 1)
        sample = np.sort(self.transform(dense(self.table[:: objects // rows + 1])), axis=0)
        middle = np.count_nonzero(~np.isnan(sample), axis=0) // 2
        return np.nan_to_num(sample[middle, np.arange(sample.shape[1])])

    @cached_property
    def _offset(self) -> tuple[Array, Array]:
        """The mean less the median, which is exactly 0 for a constant column; and the count."""
        sums, counts = np.zeros((2, self.table.shape[1]))
        for block in self._blocks():
            sums += np.nansum(block - self.median, axis=0)
            counts += np.count_nonzero(~np.isnan(block), axis=0)
        return sums / counts, counts

    @property
    def mean(self) -> Array:
        return self.median + self._offset[0]

    @cached_property
    def deviation(self) -> Array:
        """The standard deviation, with n − 1."""
        offset, counts = self._offset
        unit = power_of_two(np.fmax(*np.abs(np.array(self.extremes) - self.median)))
        squares = sum(
            np.nansum(np.square((block - self.median - offset) / unit), axis=0)
            for block in self._blocks()
        )
        return unit * np.sqrt(squares / (counts - 1))


def power_of_two(size: Array) -> Array:
    """One near this size. Dividing by it is exact, and keeps squares from overflowing."""
    return 2.0 ** (np.frexp(size)[1] - 1)

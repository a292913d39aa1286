"""Proximities among one set of objects, held as packed triangles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isqrt
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..engine import FitWarning
from ..engine.arrays import Array
from ..engine.pairs import objects_in
from .limits import require_memory, require_objects
from .reading import Reading, Shape

_PANEL = 128


@dataclass(frozen=True, eq=False)
class Matrix:
    """`lower` holds the cells (i, j) with i > j, row by row, and `upper` their mirror images.

    Either may be the caller's own memory, so nothing writes to them.
    """

    origin: str
    lower: Array
    upper: Array | None = None  # None: the same as `lower`
    diagonal: Array | None = None
    labels: tuple[str, ...] | None = None
    reading: Reading = field(default_factory=Reading)
    line: Callable[[int, int], int | None] | None = None  # of the cell (i, j) in the file
    name: str = ""  # of the source
    warnings: tuple[FitWarning, ...] = ()
    similarities: bool = False  # by the kind of file
    similarity_heading: str = ""  # the heading of a pair list's values, if it says similarities
    censored: "Matrix | None" = None  # a mask of the same shape: -1 for <10, 1 for >10, else 0

    @property
    def objects(self) -> int:
        return objects_in(len(self.lower))

    def read_as(self, **decisions: Any) -> "Matrix":
        """With these fields of its reading."""
        return replace(self, reading=replace(self.reading, **decisions))

    def noted(self, *remarks: str) -> "Matrix":
        return replace(self, reading=self.reading.noted(*remarks))

    def cell(self, slot: int) -> tuple[int, int]:
        return pair_at(slot)

    def place(self, slot: int, upper: bool = False) -> str:
        """The file, the line and the objects of one cell, to start a message."""
        row, column = self.cell(slot)[:: -1 if upper else 1]
        number = self.line and self.line(row, column)
        line = f", line {number}" if number else ""
        names = [self.labels[k] if self.labels else f"object {k + 1}" for k in (row, column)]
        return f"{self.origin}{line}, between {names[0]} and {names[1]}"

    def in_order(self, order: Array) -> "Matrix":
        """`rearranged`, for this way of holding the pairs."""
        return _triangle_in_order(self, order)

    def mapped(self, change: Callable[[Array], Array]) -> "Matrix":
        upper, diagonal = (
            part if part is None else change(part) for part in (self.upper, self.diagonal)
        )
        return replace(self, lower=change(self.lower), upper=upper, diagonal=diagonal)


def pairs_of(objects: int) -> int:
    return objects * (objects - 1) // 2


def pair_at(slot: int) -> tuple[int, int]:
    row = (1 + isqrt(1 + 8 * slot)) // 2
    return row, slot - pairs_of(row)


def triangle_rows(objects: int) -> Iterator[tuple[int, slice]]:
    return ((row, slice(pairs_of(row), pairs_of(row + 1))) for row in range(1, objects))


def new_triangle(objects: int, origin: str) -> Array:
    require_objects(objects, origin)
    require_memory(8 * pairs_of(objects), origin, f"holding the pairs of {objects:,} objects")
    return np.empty(pairs_of(objects))


def from_square(
    square: Array, origin: str, labels: Sequence[str] | None = None, censored: Array | None = None
) -> Matrix:
    """Packs a few rows at a time, and the upper half only if it differs."""
    if censored is not None:
        sides = from_square(np.where(np.isnan(square), np.nan, censored), origin)
        return replace(from_square(square, origin, labels), censored=sides)
    objects = len(square)
    lower, upper = new_triangle(objects, origin), None
    for low in range(0, objects, _PANEL):
        high = min(low + _PANEL, objects)
        inside = np.tri(high - low, high, low - 1, dtype=bool)
        part = slice(pairs_of(low), pairs_of(high))
        lower[part] = square[low:high, :high][inside]
        mirror = np.ascontiguousarray(square[:high, low:high]).T[inside]
        if upper is None and not _same(lower[part], mirror):
            upper = new_triangle(objects, origin)
            upper[: part.start] = lower[: part.start]
        if upper is not None:
            upper[part] = mirror
    shape = Shape.SQUARE
    if upper is not None and np.isnan(upper).all():
        upper, shape = None, Shape.LOWER
    elif upper is not None and np.isnan(lower).all():
        lower, upper, shape = upper, None, Shape.UPPER
    diagonal = np.array(square.diagonal(), float)
    return Matrix(
        origin, lower, upper, diagonal, None if labels is None else tuple(labels), Reading(shape)
    )


def _same(one: Array, other: Array) -> bool:
    return bool((one == other).all()) or np.array_equal(one, other, equal_nan=True)


def from_condensed(values: Array, origin: str) -> Array:
    """From SciPy's and R's order, which is the upper triangle row by row."""
    objects = objects_in(len(values))
    lower = new_triangle(objects, origin)
    starts = np.arange(objects) * (2 * objects - np.arange(objects) - 3) // 2 - 1
    for low in range(0, objects, 32):
        # Neighbouring rows lie side by side there, so 32 of them are fetched from memory at once.
        rows = range(low, min(low + 32, objects))
        block = sliding_window_view(values, len(rows) if low else 0)[starts[:low] + low]
        for row in rows:
            own = lower[pairs_of(row) : pairs_of(row + 1)]
            own[:low] = block[:, row - low] if low else 0
            own[low:] = values[starts[low:row] + row]
    return lower


def rearranged(matrix: Matrix, order: Array) -> Matrix:
    """Object k becomes the old object `order[k]`, or one without data where that is -1."""
    if len(order) == matrix.objects and (order == np.arange(len(order))).all():
        return matrix
    return matrix.in_order(order)


def _triangle_in_order(matrix: Matrix, order: Array) -> Matrix:
    halves = [matrix.lower] if matrix.upper is None else [matrix.lower, matrix.upper]
    moved = [new_triangle(len(order), matrix.origin) for _ in halves]
    for row, part in triangle_rows(len(order)):
        later, earlier = np.maximum(order[row], order[:row]), np.minimum(order[row], order[:row])
        slots = np.where(earlier < 0, 0, later * (later - 1) // 2 + earlier)
        for new, same, other in zip(moved, halves, halves[::-1], strict=True):
            values = np.where(order[row] > order[:row], same[slots], other[slots])
            new[part] = np.where(earlier < 0, np.nan, values)
    line, labels = matrix.line, matrix.labels
    return replace(
        matrix,
        lower=moved[0],
        upper=moved[1] if moved[1:] else None,
        diagonal=None,
        labels=labels and tuple(labels[old] for old in order),
        line=(lambda i, j: line(order[i], order[j])) if line and order.min() >= 0 else None,
    )

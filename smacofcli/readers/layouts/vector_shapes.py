"""The shapes that a run of numbers can have, and the signs by which one shows itself."""

from dataclasses import dataclass
from math import isqrt

import numpy as np

from ...engine.arrays import Array
from ...engine.pairs import objects_in
from ..hints import Hints
from ..matrix import Matrix, from_condensed, from_square, pairs_of
from ..reading import Reading, Shape

_LAYOUTS = {"lower": ("lower",), "condensed": ("upper",), "square": ("square",)}


@dataclass(frozen=True)
class VectorShape:
    half: str  # lower, upper or square
    diagonal: bool
    objects: int

    @property
    def lengths(self) -> Array:
        if self.half == "square":
            return np.full(self.objects, self.objects)
        return np.arange(1, self.objects + self.diagonal)[:: 1 if self.half == "lower" else -1]

    @property
    def count(self) -> int:
        return self.objects**2 if self.half == "square" else pairs_of(self.objects + self.diagonal)

    @property
    def diagonal_slots(self) -> Array:
        ends = np.cumsum(self.lengths)
        if self.half == "square":
            return np.arange(self.objects) * (self.objects + 1)
        return ends - 1 if self.half == "lower" else ends - self.lengths

    def position(self, row: int, column: int) -> int:
        if self.half != "square":
            row, column = sorted((row, column), reverse=self.half == "lower")
        if self.half == "lower":
            return pairs_of(row + self.diagonal) + column
        first = row + 1 - self.diagonal if self.half == "upper" else 0
        return int(self.lengths[:row].sum()) + column - first

    def matrix(self, values: Array, origin: str) -> Matrix:
        if self.half == "square":
            return from_square(values.reshape(self.objects, -1), origin)
        diagonal = np.array(values[self.diagonal_slots], float) if self.diagonal else None
        values = np.delete(values, self.diagonal_slots) if self.diagonal else values
        lower = from_condensed(values, origin) if self.half == "upper" else values
        reading = Reading(Shape[self.half.upper()], with_diagonal=self.diagonal)
        return Matrix(origin, np.ascontiguousarray(lower, float), None, diagonal, reading=reading)


def is_diagonal(diagonal: Array, values: Array, hints: Hints) -> bool:
    """Whether these entries compare objects with themselves: all zero, or all the largest."""
    filled = diagonal[~np.isnan(diagonal)]
    if not len(filled):
        return len(diagonal) > 1
    top, bottom = np.fmax.reduce(values), np.fmin.reduce(values)
    if top == bottom:
        return False
    with np.errstate(all="ignore"):
        if (np.abs(filled) <= 1e-6 * abs(top)).all() and np.isfinite(top):
            return len(diagonal) > 1
        largest = top - 1e-6 * abs(top)
        if hints.similarities is False or not (filled >= largest).all():
            return False
        if hints.similarities:
            return len(diagonal) > 1
        # Ratings and Jaccard's distance reach their top anywhere.
        return len(diagonal) > 2 and (values >= largest).sum() <= len(filled) + len(values) / 20


def shapes_of(count: int, hints: Hints) -> list[VectorShape]:
    objects = objects_in(count)
    shapes = [VectorShape("square", True, isqrt(count))] + [
        VectorShape(half, diagonal, objects - diagonal)
        for diagonal in (True, False)
        for half in ("lower", "upper")
    ]
    return [
        shape
        for shape in shapes
        if shape.count == count
        and shape.objects >= 2
        and hints.objects in (None, shape.objects)
        and shape.half in _LAYOUTS.get(hints.layout, (shape.half,))
    ]


def follows_lines(shape: VectorShape, ends: Array | None) -> bool:
    """Whether each of the shape's rows ends where a line does, and that is no accident."""
    if ends is None or len(ends) == shape.count > 1:
        return False
    return bool(np.isin(np.cumsum(shape.lengths), ends).all())


def has_evident_diagonal(shape: VectorShape, values: Array, hints: Hints) -> bool:
    if not shape.diagonal:
        return False
    if shape.half == "square":
        square = values.reshape(shape.objects, -1)[:200, :200]
        if np.allclose(square, square.T, 1e-4, 0, equal_nan=True) and square.min() != square.max():
            return True
    return is_diagonal(values[shape.diagonal_slots], values, hints)

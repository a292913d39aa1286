"""The five forms of a matrix's rows, and the signs by which one shows itself."""

from dataclasses import dataclass, replace
from math import isqrt

import numpy as np

from ...engine.arrays import Array
from ...engine.pairs import objects_in
from ..grid import Grid
from ..hints import Hints
from ..matrix import Matrix, from_condensed, from_square, pairs_of
from ..reading import Reading, Shape

SAMPLE = 200  # rows that are enough to judge the values by
_ROUNDING = 1e-6  # of the largest value
_SHARING_THE_TOP = 1 / 20  # of the pairs may be as alike as an object and itself
_OF_LAYOUT = {"lower": Shape.LOWER, "condensed": Shape.UPPER, "square": Shape.SQUARE}


@dataclass(frozen=True)
class Form:
    """A square, or either triangle with or without its diagonal."""

    shape: Shape
    diagonal: bool
    objects: int

    @property
    def indents(self) -> Array:
        """The column of each row's first value."""
        if self.shape is Shape.UPPER:
            return np.arange(self.objects) + 1 - self.diagonal
        return np.zeros(self.objects, int)

    @property
    def lengths(self) -> Array:
        if self.shape is Shape.LOWER:
            return np.arange(self.objects) + self.diagonal
        return self.objects - self.indents

    @property
    def filled(self) -> Array:
        """The lengths without that of an empty row, which bare numbers cannot show."""
        return self.lengths[self.lengths > 0]

    @property
    def count(self) -> int:
        if self.shape is Shape.SQUARE:
            return self.objects**2
        return pairs_of(self.objects + self.diagonal)

    @property
    def diagonal_slots(self) -> Array:
        return np.cumsum(self.lengths) - self.lengths + np.arange(self.objects) - self.indents

    def position(self, row: int, column: int) -> int:
        if self.shape is not Shape.SQUARE:
            row, column = sorted((row, column), reverse=self.shape is Shape.LOWER)
        return int(self.lengths[:row].sum() + column - self.indents[row])

    def matrix(self, values: Array, origin: str, censored: Array | None = None) -> Matrix:
        if censored is not None:
            return replace(self.matrix(values, origin), censored=self.matrix(censored, origin))
        if self.shape is Shape.SQUARE:
            return from_square(values.reshape(self.objects, -1), origin)
        diagonal = None
        if self.diagonal:
            diagonal = np.array(values[self.diagonal_slots], float)
            values = np.delete(values, self.diagonal_slots)
        lower = from_condensed(values, origin) if self.shape is Shape.UPPER else values
        reading = Reading(self.shape, with_diagonal=self.diagonal, objects=self.objects)
        return Matrix(origin, np.ascontiguousarray(lower, float), None, diagonal, reading=reading)

    def follows(self, ends: Array | None) -> bool:
        """Whether each row ends where a line does, and that is no accident.

        `ends` counts the numbers up to each line's end.
        """
        if ends is None or len(ends) == self.count > 1:
            return False
        return bool(np.isin(np.cumsum(self.filled), ends).all())

    def is_evident(self, values: Array, hints: Hints) -> bool:
        """Whether the values show this form, by its diagonal or by its symmetry."""
        if self.shape is Shape.SQUARE:
            square = values.reshape(self.objects, -1)[:SAMPLE, :SAMPLE]
            if np.allclose(square, square.T, 1e-4, 0, True) and square.min() != square.max():
                return True
        return self.diagonal and is_diagonal(values[self.diagonal_slots], values, hints)


def forms_of(objects: int) -> list[Form]:
    triangles = [(shape, own) for shape in (Shape.LOWER, Shape.UPPER) for own in (True, False)]
    return [Form(*each, objects) for each in ((Shape.SQUARE, True), *triangles)]


def forms_with(count: int, hints: Hints) -> list[Form]:
    """Those that have so many values, and that the keys allow. Those with a diagonal come first."""
    objects = objects_in(count)
    forms = [Form(Shape.SQUARE, True, isqrt(count))] + [
        Form(shape, diagonal, objects - diagonal)
        for diagonal in (True, False)
        for shape in (Shape.LOWER, Shape.UPPER)
    ]
    return [
        form
        for form in forms
        if form.count == count
        and form.objects >= 2
        and hints.objects in (None, form.objects)
        and form.shape is _OF_LAYOUT.get(hints.layout, form.shape)
    ]


def is_diagonal(diagonal: Array, values: Array, hints: Hints) -> bool:
    """Whether these entries compare objects with themselves: all zero, or all the largest."""
    filled = diagonal[~np.isnan(diagonal)]
    if len(diagonal) < 2 or not len(filled):
        return len(diagonal) > 1
    top, bottom = np.fmax.reduce(values), np.fmin.reduce(values)
    if top == bottom:
        return False
    if (np.abs(filled) <= _ROUNDING * abs(top)).all() and np.isfinite(top):
        return True
    largest = top - _ROUNDING * abs(top)
    if hints.similarities is False or not (filled >= largest).all():
        return False
    # Ratings and Jaccard's distance reach their top anywhere.
    others = (values >= largest).sum() - len(filled)
    return bool(
        hints.similarities or (len(diagonal) > 2 and others <= _SHARING_THE_TOP * len(values))
    )


def has_diagonal(body: Grid, hints: Hints) -> bool:
    """Whether the rows are a square or a triangle in which the diagonal shows itself."""
    if not body.lengths.all() or body.lengths.max() != len(body):
        return False
    packed_upper = body.lengths[-1] == 1 < body.lengths[0] == len(body)
    diagonal = body.column(0) if packed_upper else body.diagonal()
    return not np.isnan(diagonal).all() and is_diagonal(diagonal, body[:SAMPLE].run(), hints)

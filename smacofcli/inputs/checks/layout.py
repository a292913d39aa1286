"""Warnings for data that can be fitted, but whose numbers seem to be out of place."""

from functools import lru_cache

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...parameters import Parameters
from ...readers import Matrix, Shape
from ...readers.text.numbers import is_empty

_TRIPLES = 3000


def diagonal_warnings(matrix: Matrix) -> tuple[FitWarning, ...]:
    """A value too many or too few shifts a row, and may leave no other trace in a triangle."""
    diagonal = matrix.diagonal
    if diagonal is None:
        return ()
    rounding = 1e-3 * np.nanmax(np.abs(np.append(matrix.lower[:10000], 0)))
    zero, blank = np.abs(diagonal) <= rounding, np.isnan(diagonal)
    odd = ~zero & ~blank
    if zero.sum() > blank.sum() and matrix.reading.shape is not Shape.SQUARE:
        odd |= is_empty(diagonal)
    if not 0 < odd.sum() <= len(odd) / 3:
        return ()
    first = int(np.argmax(odd))
    line = matrix.line and matrix.line(first, first)
    message = (
        f"{matrix.origin}{f', line {line}' if line else ''}: the diagonal of "
        f"{matrix.labels[first] if matrix.labels else f'object {first + 1}'} is "
        f"{'empty' if blank[first] else f'{diagonal[first]:g}'}, unlike most others. The diagonal "
        "is not fitted, but check that this row has not lost or gained a value."
    )
    return (FitWarning("diagonal", message),)


def margin_warnings(matrix: Matrix, keys: Parameters) -> tuple[FitWarning, ...]:
    """Numbers as labels, with 0 in the corner, make a perfect square with one object more."""
    if (
        matrix.labels
        or matrix.reading.shape is not Shape.SQUARE
        or matrix.reading.format == "array"
    ):
        return ()
    rows = np.arange(1, min(matrix.objects, 200))
    edge = matrix.lower[rows * (rows - 1) // 2]
    if len(rows) < 4 or keys.header is not None or keys.nobj:
        return ()
    if not ((np.diff(edge) > 0).all() and (edge == edge.round()).all()):
        return ()
    neighbours = matrix.lower[rows[1:] * (rows[1:] + 1) // 2 - 1]
    if _triangle_violations(np.array([edge[1:], edge[:-1], neighbours])) < len(neighbours) / 4:
        return ()
    message = (
        f"{matrix.origin}: the first row and column, {edge[0]:g}, {edge[1]:g}, {edge[2]:g}, …, "
        "look like labels, but count as an object. Set header 1 and rownames 1, or else header 0."
    )
    return (FitWarning("layout", message),)


def order_warnings(matrix: Matrix) -> tuple[FitWarning, ...]:
    """Distances in the wrong order break the triangle inequality, which few data do often."""
    objects = matrix.objects
    if not matrix.reading.order_assumed or objects < 6:
        return ()
    low, middle, high = _triples(objects)
    sides = [(high, middle), (high, low), (middle, low)]
    broken = _triangle_violations(np.array([matrix.lower[i * (i - 1) // 2 + j] for i, j in sides]))
    if broken < 4:
        return ()
    if matrix.reading.shape is Shape.LOWER_VECTOR:
        layout, other = "lower", "condensed"
        slots = [_condensed_slot(i, j, objects) for i, j in sides]
    else:  # the value that stood at a lower triangle's slot, wherever it is held now
        layout, other = "condensed", "lower"
        slots = [_held_at(i * (i - 1) // 2 + j, objects) for i, j in sides]
    otherwise = _triangle_violations(matrix.lower[np.array(slots)])
    if otherwise > broken / (10 if broken < 40 else 3):
        return ()
    message = (
        f"{matrix.origin}: read as layout {layout}, {broken} of {len(low)} triples of "
        f"objects break the triangle inequality, but only {otherwise} would as layout {other}. "
        "R's dist and SciPy's pdist are condensed; smacofAC's files are lower. Set layout."
    )
    return (FitWarning("layout", message),)


@lru_cache(maxsize=4)
def _triples(objects: int) -> Array:
    """Spread evenly by the multiples of irrational numbers; all of them if there are few."""
    steps = np.sqrt([[2], [3], [5]]) * np.arange(_TRIPLES) % 1
    triples = np.sort((steps * objects).astype(int), axis=0)
    triples = triples[:, (np.diff(triples, axis=0) > 0).all(axis=0)]
    shape = (objects,) * 3
    return np.array(np.unravel_index(np.unique(np.ravel_multi_index(triples, shape)), shape))


def _condensed_slot(later: Array, earlier: Array, objects: int) -> Array:
    return earlier * (2 * objects - earlier - 3) // 2 + later - 1


def _held_at(positions: Array, objects: int) -> Array:
    firsts = _condensed_slot(np.arange(1, objects), np.arange(objects - 1), objects)
    earlier = np.searchsorted(firsts, positions, "right") - 1
    later = positions - firsts[earlier] + earlier + 1
    return later * (later - 1) // 2 + earlier


def _triangle_violations(sides: Array) -> int:
    short, middle, long = np.sort(sides, axis=0)
    return int(np.count_nonzero(long * 0.99 - middle > short))

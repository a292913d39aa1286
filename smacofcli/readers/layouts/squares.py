"""A block of numbers whose rows and columns should name the same objects."""

from collections.abc import Sequence

import numpy as np

from ...engine.arrays import Array
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..matrix import Matrix, from_square
from .errors import OTHER_SHAPES, LayoutError


def columns_matched(
    square: Array,
    origin: str,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    hints: Hints,
) -> Matrix:
    """The matrix, with its columns put in the order of its rows."""
    if rows is None or columns is None:
        return from_square(square, origin, rows or columns)
    order = positions(rows, columns)
    if (order == np.arange(len(order))).all():
        return from_square(square, origin, rows)
    if order.min() >= 0:
        matrix = from_square(square[:, order], origin, rows)
        return matrix.noted("columns matched by label")
    # The names differ: abbreviated, mistyped or made up. Only the numbers can vouch for the order.
    matrix = from_square(
        square, origin, columns if are_serial(rows) and not are_serial(columns) else rows
    )
    in_place = (order < 0) | (order == np.arange(len(order)))
    agree = in_place.all() and 2 * (order >= 0).sum() > len(order)
    hollow = not np.nan_to_num(square.diagonal()).any()
    symmetric = matrix.upper is None or np.allclose(matrix.lower, matrix.upper, 1e-3, 0, True)
    if symmetric or hollow or agree or hints.layout == "square":
        return matrix
    raise LayoutError(
        f"{origin}: the row {rows[int(np.argmin(order))]} has no column of that name, and the "
        f"matrix is not symmetric. {OTHER_SHAPES} If rows and columns are the same objects in "
        "the same order, set layout square."
    )

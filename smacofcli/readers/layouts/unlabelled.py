"""Rows of numbers that have no labels."""

import numpy as np

from ...engine.arrays import Array
from ..grid import Grid
from ..hints import Hints
from ..matrix import Matrix
from ..text.numbers import is_empty
from .errors import LayoutError
from .vectors import from_vector


def is_plainly_unlabelled(grid: Grid, hints: Hints) -> bool:
    """A triangle, a square or a vector in which no number could be a count or a label."""
    told = hints.header or hints.row_names or hints.column or hints.layout == "pairs"
    if told or hints.stacked or grid.comment or grid.words.any() or '"' in grid.written(0):
        return False
    count, first = len(grid), grid.row(0)[0]
    if count > 3 and (grid.lengths == count).all():
        return not grid.diagonal().any()
    rising = (grid.lengths == np.arange(1, count + 1)).all()
    return bool(
        (rising or count == 1 or grid.lengths.max() == 1) and abs(first - np.round(first)) > 0
    )


def unlabelled_matrices(grid: Grid, hints: Hints) -> list[Matrix]:
    if grid.words.any():
        row = int(np.argmax(grid.words > 0))
        raise LayoutError(
            f"{grid.origin}, line {grid.lines[row]}: {grid.word(row)[:40]!r} is not a number. "
            "Correct it, write NA if the value is missing, or start a remark with #.",
            faults=np.count_nonzero(grid.words) + (0.1 if grid.numbers[0] else 0.6),
        )
    grid = grid.with_missing(hints)
    values, lengths = _by_position(grid) or (grid.run(), grid.lengths)
    return from_vector(values, hints, grid.origin, "lower", lengths, grid.lines)


def _by_position(grid: Grid) -> tuple[Array, Array] | None:
    """In a sheet, an empty cell is missing inside the matrix's shape and padding outside it."""
    side = int(grid.lengths.max())
    if grid.spaced or side < 2 or (grid.numbers == side).all():
        return None
    if len(grid) == side + 1 and (grid.widths > side).all() and grid.lengths[0] > 1:
        side += 1  # a square whose last column is empty
    if len(grid) % side:
        return None
    place, columns = np.arange(len(grid)) % side, np.arange(side)
    block = grid.block(side)
    if (grid.lengths <= place + 1).all() and (grid.widths > place).all():
        return block[columns <= place[:, None]], place + 1
    if (grid.widths < side - (place == side - 1)).any():
        return None
    if is_empty(block[columns < place[:, None]]).all():
        return block[columns >= place[:, None]], side - place
    if (grid.lengths <= side - place).all():
        return block[columns < side - place[:, None]], side - place
    return block.ravel(), np.full(len(grid), side)

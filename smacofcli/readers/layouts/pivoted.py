"""A pair list that was pivoted, so that its rows and its columns are different objects."""

import numpy as np

from ...engine.arrays import Array
from ..grid import Grid
from ..hints import Hints
from ..label_matching import coded
from ..matrix import Matrix
from ..pairs import LabelledPairs
from ..reading import Shape
from ..text.numbers import is_empty, is_word
from .sections import first_full_row


def pivoted_pairs(grid: Grid, hints: Hints) -> Matrix | None:
    """None unless each pair has one cell at most, and no object is paired with itself."""
    grid = grid[first_full_row(grid) :].without_margin()
    if len(grid) < 3 or len(grid) > 4 * grid.lengths[0]:
        return None
    if is_empty(grid.row(0))[0] and is_word(grid[1:].column(1)).all():
        grid = grid.without_columns(1)  # R's and pandas' row numbers
    cornered = grid.widths[0] >= grid[1:].widths.min()
    names, labels = grid.cells(0)[int(cornered) :], grid[1:].texts(0)
    body = grid[1:].without_columns(1)
    if not 0 < body.lengths.max() <= len(names):
        return None
    if not _overlap(labels, names) or body.words.any() or (body.widths < len(names)).any():
        return None
    block = body.with_missing(hints).block(len(names))
    objects, codes = coded([*labels, *names])
    filled = _filled(block, codes[: len(labels), None] == codes[len(labels) :])
    if not (filled.any(axis=0).all() and filled.any(axis=1).all()) or _is_misspelt(
        labels, names, block
    ):
        return None
    rows, columns = np.nonzero(filled)
    first, second = codes[rows], codes[len(labels) + columns]
    pairs = np.maximum(first, second) * len(objects) + np.minimum(first, second)
    if (first == second).any() or len(np.unique(pairs)) < len(pairs):
        return None
    # The list's first object is first in most pairs, and its last in none.
    order = np.argsort(-np.bincount(first, minlength=len(objects)), kind="stable")
    place, ordered = np.argsort(order), tuple(objects[k] for k in order)
    values, lines = block[rows, columns], body.lines[rows]
    listed = LabelledPairs(grid.origin, ordered, place[first], place[second], values, lines)
    return listed.matrix(hints.blank).read_as(shape=Shape.PIVOTED)


def _overlap(labels: list[str], names: list[str]) -> bool:
    rows, columns = set(labels), set(names)
    distinct = len(rows) == len(labels) and len(columns) == len(names) and "" not in rows | columns
    return distinct and rows != columns and 2 * len(rows & columns) >= min(len(rows), len(columns))


def _filled(block: Array, own: Array) -> Array:
    """A pivot table may have been told to write 0 where the list has no pair."""
    filled = ~np.isnan(block)
    padded = filled.all() and not block[own].any() and (block == 0).mean() > 0.2
    return block != 0 if padded else filled


def _is_misspelt(labels: list[str], names: list[str], block: Array) -> bool:
    """A row and a column of different names that meet in an empty diagonal are one object."""
    return len(labels) == len(names) and not np.nan_to_num(block.diagonal()).any()

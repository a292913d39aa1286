"""The parts of a file: titles above a matrix, notes below it, and where a stack divides."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from ...engine.arrays import Array
from ..grid import Grid
from ..label_matching import positions
from ..text.numbers import is_word

_MOST_TITLES, _MOST_NOTES = 30, 10


def _is_text_row(grid: Grid) -> Array:
    return (grid.words > 0) & (grid.words >= grid.numbers)


def without_titles_and_notes(grid: Grid) -> Iterator[tuple[Grid, Grid]]:
    """(titles, the rest without its notes), first without what stands apart, then less and less."""
    titles = _most_titles(grid)
    notes = _most_notes(grid)
    cuts = product(range(titles + 1), range(notes + 1))
    noted = next((k for k in range(1, notes + 1) if grid.lines[-k] > grid.lines[-k - 1] + 1), 0)
    gaps = np.flatnonzero(np.diff(grid.lines[: titles + 1]) > 1)
    apart = gaps[-1] + 1 if len(gaps) and not _double_spaced(grid) else 0
    for above, below in sorted(cuts, key=lambda cut: (cut[0] < apart, cut[1] < noted, sum(cut))):
        kept = len(grid) - above - below
        numbered = np.count_nonzero(grid.numbers[:above]) + np.count_nonzero(
            grid.numbers[above + kept :]
        )
        ample = above + below < 4 or grid.numbers[above : above + kept].sum() > 2
        if kept > 0 and ample and numbered <= kept:  # else the data have been taken for titles
            yield grid[:above], grid[above : len(grid) - below].without_margin()


def _most_titles(grid: Grid) -> int:
    """The most rows that could be titles. A header never is: it may be all that shows a fault."""
    prose, width = (
        _is_text_row(grid),
        (grid.lengths * (~_is_text_row(grid) | _is_text_row(grid).all())).max(),
    )
    for row in range(min(_MOST_TITLES, len(grid) - 1)):
        apart = grid.lines[row + 1] > grid.lines[row] + 1 and not _double_spaced(grid)
        if not (prose[row] or (apart and grid.words[row] and grid.lengths[row] < width)):
            return row
        if grid.lengths[row] > 1 and _may_be_header(grid[row:], width, apart):
            return row
    return min(_MOST_TITLES, len(grid) - 1)


def _may_be_header(grid: Grid, width: int, apart: bool) -> bool:
    count = grid.lengths[0]
    if grid.spaced and apart and _names_bare_rows(grid, width):
        return True
    if not apart and not grid.words[1:].any() and (grid.lengths == width).all():
        return True
    if count < 3:
        return False
    if not grid.spaced and count >= width - (not apart) and not _is_text_row(grid)[1]:
        return True
    below = grid[1:200].without_margin()
    labels = below.texts(0)
    named = is_word(below.column(0)) & (positions(labels, grid.cells(0)) >= 0)
    return named.sum() > max(len(labels) / 2, 2)


def _names_bare_rows(grid: Grid, width: int) -> bool:
    """Whether a line that stands apart has one name for each unlabelled row below it."""
    count = grid.lengths[0]
    if count not in (width, width + 1) or width >= len(grid):
        return False
    bare = not grid.words[1 : width + 1].any() and grid.words[width + 1 :].all()
    zero_diagonal = count > width or not np.nan_to_num(grid.row(1)[0])
    sentence = re.search(r'^[^"]*[:,] ', grid.written(0))
    return bool(bare and zero_diagonal and not sentence)


def _most_notes(grid: Grid) -> int:
    """A note stands apart or is a sentence; a last row that was cut short is neither."""
    prose, most, sentences = _is_text_row(grid), 0, True
    values = grid.lengths - grid.words if grid.spaced else grid.numbers
    for count in range(1, min(_MOST_NOTES, len(grid) - 1) + 1):
        row = len(grid) - count
        apart = grid.lines[row] > grid.lines[row - 1] + 1 and not _double_spaced(grid)
        if not prose[row] or (values[row] > 1 and abs(values[row] - values[row - 1]) <= 1):
            break
        known = [*grid[:row][-2000:].texts(0), *grid.cells(0)[-count - 1 :]]
        if grid.numbers[row] and grid.cells(row, 1)[0] in known:
            break
        words = grid.words[row] if grid.spaced else len(" ".join(grid.cells(row)).split())
        sentences = sentences and words > grid.numbers[row] + 1
        if apart or sentences:
            most = count
    return most


def _double_spaced(grid: Grid) -> bool:
    return len(grid) > 3 and bool((np.diff(grid.lines) > 1).all())


def stack_divisions(grid: Grid) -> Iterator[list[Grid]]:
    """The ways in which the rows could be a stack of matrices."""
    yield from _under_one_header(grid)
    lead = next((row for row in range(len(grid)) if grid.numbers[row] > grid.words[row]), 0)
    seen, most = set(), len(grid) if grid.lengths.min() > 2 else len(grid) / 2
    for starts in _matrix_starts(grid, lead):
        edges = tuple(np.union1d(starts[starts > 0], [0, len(grid)]).tolist())
        if 2 < len(edges) <= most + 1 and edges not in seen:
            seen.add(edges)
            yield [grid[low:high] for low, high in pairwise(edges)]


def _matrix_starts(grid: Grid, lead: int) -> Iterator[Array]:
    """`lead` is the first row that is mostly numbers."""
    data = grid.numbers > grid.words if grid.numbers.any() else grid.words == 0
    before = np.cumsum(data) - data

    def with_data_between(starts: Array) -> Array:
        """Titles stay with the matrix below them, and the last notes with that above."""
        starts = starts[(before[starts] > 0) & (before[starts] < data.sum())]
        return starts[np.unique(before[starts], return_index=True)[1]]

    yield with_data_between(np.flatnonzero(np.diff(grid.lines) > 1) + 1)
    if len(grid) > 2 * grid.lengths.max() and not grid.words.any() and grid.lengths.max() < 3:
        return
    firsts = np.array(grid.texts(0), object)
    last = len(grid) - 1 - _most_notes(grid)
    yield np.flatnonzero(firsts[:last] == firsts[last]) + 1
    for row in range(min(lead, 3) + 1):
        yield np.flatnonzero(firsts == firsts[row])[1:] - row
    wordy = (grid.words > 0) if 2 * np.count_nonzero(grid.words) < len(grid) else _is_text_row(grid)
    yield with_data_between(np.flatnonzero(wordy))
    for size in range(2, min(grid.lengths.max() + 4, len(grid) // 2 + 1)):
        if len(grid) % size == 0 and set(firsts[1:size]) <= set(firsts[size : 2 * size]):
            yield np.arange(0, len(grid), size)


def _under_one_header(grid: Grid) -> Iterator[list[Grid]]:
    """One header for all the sources, whose names may fill a column of their own."""
    grid = grid[_most_titles(grid) :]
    if (
        len(grid) < 5
        or grid.lengths[0] < 3
        or ((grid.words[1:] > 2) & _is_text_row(grid)[1:]).any()
    ):
        return
    for column in (0, 1):
        texts = np.array(grid[1:].texts(column), object)
        runs = np.flatnonzero(texts[1:] != texts[:-1]) + 1
        starts = runs if len(runs) < len(texts) / 2 else np.flatnonzero(texts == texts[0])[1:]
        if 0 < len(starts) < len(texts) / 2:
            edges = pairwise([0, *starts, len(texts)])
            yield [grid[np.r_[0, low + 1 : high + 1]] for low, high in edges]

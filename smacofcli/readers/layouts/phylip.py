"""A matrix whose first line counts its objects, and whose rows may run over several lines.

PHYLIP gives a name ten columns, in which it may hold spaces or touch the first number. Most
other programs write names of any length, without spaces.
"""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..grid import Grid
from ..hints import Hints
from ..matrix import Matrix
from ..text.numbers import is_word
from .errors import Misfit
from .forms import forms_of
from .labelled_rows import matrix_from_rows
from .margins import labels_only
from .row_labels import labelled_rows
from .vectors import bare_matrices

_NAME_COLUMNS = 10
_ODD_NAMES = 1 / 4  # if more names than this share seem to hold values, they are narrower
_NUMBERS_IN_NAME = re.compile(r"^\S.*?\s(-?\d*\.\d*\S.|\d+ \d+ |[-\d.]{2,}$)")


def phylip(grid: Grid, hints: Hints) -> list[Matrix] | None:
    """None if the first line is no count."""
    count, rest = _count(grid), grid[1:]
    if count < 2 or (rest.lengths.max() < 2 and not rest.words.any()):
        return None
    joined = _joined_by_count(rest, count)
    if is_word(rest.column(0)).any():
        header_follows = grid.lengths[0] > 1 and np.count_nonzero(rest.words > 1) == 1
        return None if header_follows else [_named_rows(rest, joined, count, hints)]
    if joined is None:
        square = len(rest) == count and (rest.lengths == count).all()
        return bare_matrices(rest, replace(hints, stacked=False)) if square else None
    triangle = (rest.lengths == np.arange(len(rest)) + 2).all()  # which could be a bare one
    if triangle and joined.without_columns(1).diagonal().any():
        return None
    return [_named_rows(rest, joined, count, hints)]


def wrapped_rows(grid: Grid, hints: Hints) -> list[Matrix] | None:
    """Named rows that run over several lines, with no count above them."""
    if grid.spaced and 2 < np.count_nonzero(grid.words) < len(grid):
        with suppress(Misfit):
            matrices = labels_only(_joined_by_labels(grid), replace(hints, row_names=True))
            return matrices and [matrix.read_as(row_names=None) for matrix in matrices]
    return None


def _count(grid: Grid) -> int:
    said = grid.cells(0)[-1] if grid.lengths[0] < 3 and len(grid) > 2 else ""
    alone = grid.numbers[0] == 1 and not grid.words[0]
    return int(said) if alone and said.isdecimal() and len(said) < 8 else 0


def _named_rows(rest: Grid, joined: Grid | None, count: int, hints: Hints) -> Matrix:
    try:
        return _matrix(joined or _joined_by_labels(rest), count, hints)
    except Misfit:
        if rest.spaced and (strict := _with_ten_column_names(rest)):
            with suppress(Misfit):
                return _matrix(strict, count, hints)
        raise


def _matrix(rows: Grid, count: int, hints: Hints) -> Matrix:
    if len(rows) != count:
        raise Misfit(
            f"{rows.origin}: the count above line {rows.lines[0]} says {count} objects, but "
            f"{len(rows)} rows follow. Correct it, or check that the file is whole."
        )
    matrix = matrix_from_rows(labelled_rows(rows, None), None, replace(hints, objects=count))
    return matrix.read_as(format="PHYLIP")


def _joined_by_count(rest: Grid, count: int) -> Grid | None:
    """Rows whose names are one cell each, and could be numbers."""
    if len(rest) < count:
        return None
    ends = np.cumsum(rest.lengths)
    for form in forms_of(count):
        wanted = np.cumsum(form.lengths + 1)
        if wanted[-1] == ends[-1] and np.isin(wanted, ends).all():
            return rest.joined(np.searchsorted(ends, wanted - form.lengths - 1, "right"))
    return None


def _joined_by_labels(grid: Grid) -> Grid:
    """A line without a word goes on with the row above it."""
    return grid.joined(np.union1d([0], np.flatnonzero(grid.words > 0)))


def _with_ten_column_names(rest: Grid) -> Grid | None:
    rows: list[list[str]] = []
    lines, spoilt = [], 0
    for record, line, words in zip(rest.records, rest.lines, rest.words, strict=True):
        if rows and not words and record[0].isspace():
            rows[-1] += record.split()
        else:
            spoilt += bool(_NUMBERS_IN_NAME.search(record[: _NAME_COLUMNS + 1]))
            rows.append([record[:_NAME_COLUMNS].strip(), *record[_NAME_COLUMNS:].split()])
            lines.append(line)
    return None if spoilt > _ODD_NAMES * len(rows) else rest.rebuilt(rows, np.array(lines))

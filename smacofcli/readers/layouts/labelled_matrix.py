"""One matrix with names above it, beside it, or both."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..matrix import Matrix
from ..reading import Shape
from ..text.numbers import is_empty, is_word
from .errors import LayoutError, most_likely, not_square
from .header import comment_cells
from .labelled_rows import has_diagonal, matrix_from_rows
from .matrix_header import are_row_names, is_fraction, is_header, mostly_among
from .row_labels import LabelledRows, header_names, labelled_rows
from .unlabelled import unlabelled_matrices
from .vector_shapes import is_diagonal


def labelled_matrices(grid: Grid, hints: Hints) -> list[Matrix]:
    """Several only if the rows are bare, and `hints.stacked`."""
    errors = []
    for headed, labelled in _label_positions(grid, hints):
        try:
            if labelled:
                return _labelled(grid, hints, headed)
            if headed:
                return _under_names(grid[1:], grid.cells(0), hints, _has_words(grid))
            return _named_by_comment(unlabelled_matrices(grid, hints), grid, hints)
        except LayoutError as error:
            errors.append(error)
    raise most_likely(errors)


def _has_words(grid: Grid) -> bool:
    return bool(grid.words[0] > 0 and grid.words[0] >= grid.numbers[0])


def _label_positions(grid: Grid, hints: Hints) -> Iterator[tuple[bool, bool]]:
    """(whether the first row holds names, whether the first column does), the likeliest first."""
    one_column = grid.lengths.max() < 2 or len(grid) < 2
    headers = [False] if len(grid) < 2 else _either(hints.header)
    for headed in headers:
        lone_cell = headed and grid.lengths[0] < 2 < len(grid)
        for labelled in [False] if one_column or lone_cell else _either(hints.row_names):
            yield headed, labelled


def _either(told: bool | None) -> list[bool]:
    return [True, False] if told is None else [told]


def _unlikely(grid: Grid) -> LayoutError:
    """Stands in for a reading that nothing speaks for."""
    message = "no matrix is found here. Check the file, and the keys header and rownames."
    return LayoutError(f"{grid.origin}: {message}", np.inf)


def _labelled(grid: Grid, hints: Hints, headed: bool) -> list[Matrix]:
    body, header = (grid[1:], grid.cells(0)) if headed else (grid, None)
    worded = bool(hints.row_names or is_word(body.column(0)).any())
    evident = headed and (_has_words(grid) or is_empty(grid.row(0))[0])
    if not (worded or evident) and len(body) > body.lengths.max() + 1:
        raise _unlikely(grid)  # a long vector, whose first column need not be looked at
    if not headed and (cells := _header_in_comment(grid, hints)):
        return [matrix_from_rows(labelled_rows(grid, cells), cells, hints)]
    if header is not None and is_word(grid.row(0)[1:4]).any():
        body, header = _without_annotation(body, header)
    rows = labelled_rows(body, header)
    if (headed or worded) and _is_numbered_vector(rows):
        return unlabelled_matrices(rows.body, hints)
    return [_from_rows(grid, rows, header and header_names(header, rows), hints)]


def _header_in_comment(grid: Grid, hints: Hints) -> list[str]:
    """Mash starts its header with #query."""
    cells = comment_cells(grid) if grid.comment and hints.header is None else []
    named = len(cells) >= len(grid) and positions(grid.texts(0), cells).min() >= 0
    return cells if named else []


def _is_numbered_vector(rows: LabelledRows) -> bool:
    """As R and pandas write one."""
    one_column = rows.body.lengths.max() == 1 < len(rows.body) - 1
    return one_column and not rows.body.words.any() and are_serial(rows.labels)


def _from_rows(grid: Grid, rows: LabelledRows, names: list[str] | None, hints: Hints) -> Matrix:
    body, headed = rows.whole, names is not None
    agreed = names is not None and mostly_among(names, rows.labels)
    open_question = not hints.header and body.skipped == grid.skipped
    if names is not None and open_question and not is_header(grid, names, rows, hints, agreed):
        raise _unlikely(grid)
    corner = names[0] if names and len(names) > len(body) else None
    confirmed = agreed or corner == "" or are_row_names(rows, hints)
    if not (hints.row_names or (confirmed and rows.labels.count("") <= headed)):
        raise _unlikely(grid)
    try:
        matrix = matrix_from_rows(rows, names, hints)
    except LayoutError as error:
        header_ignored = not headed and grid.words[0] > 2 > grid.words[1:].max(initial=0)
        error.faults += 0.25 * (headed and not agreed) + 0.5 * header_ignored
        raise
    source = _source_name(grid[1:], body.skipped) or (matrix.objects == len(body) and corner)
    return replace(matrix, name=source or "")


def _without_annotation(body: Grid, header: list[str]) -> tuple[Grid, list[str]]:
    """Columns before the labels: a row number, a source, or SPSS's ROWTYPE_ before VARNAME_."""
    upper = [cell.upper() for cell in header[:6]]
    if "ROWTYPE_" in upper and "VARNAME_" in upper:
        types = np.char.upper(body.texts(upper.index("ROWTYPE_")))
        kept = np.isin(types, ("PROX", "CORR", "COV", "MAT"))
        column = upper.index("VARNAME_")
        return (body[kept] if kept.any() else body).without_columns(column), header[column:]
    short = int(body.lengths.max() == len(header) + 1)
    column = len(header) + short - len(body) - 1
    # In a symmetric matrix without a header, any column agrees with the first row.
    corner = 0 < column < 4 and np.isnan(body.notation.number(header[column - short]))
    if corner and positions(header[-len(body) :], body.texts(column)).min() >= 0:
        return body.without_columns(column), header[column - short :]
    return body, header


def _source_name(body: Grid, skipped: int) -> str:
    if skipped == body.skipped:
        return ""
    texts = set(body.texts(0))
    return texts.pop() if len(texts) == 1 and not texts & {"PROX", "CORR"} else ""


def _under_names(body: Grid, names: list[str], hints: Hints, worded: bool) -> list[Matrix]:
    """Names above the columns only."""
    if len(names) < 2 and hints.header:
        return unlabelled_matrices(body, hints)
    count, body = len(names), body.without_margin()
    if count < 2 or not (worded or hints.header or _numbers_name_columns(body, names, hints)):
        raise _unlikely(body)
    even = len(body) > 1 and (body.lengths == count).all() and not body.words.any()
    if even and len(body) != count and not (hints.stacked and len(body) % count == 0):
        raise not_square(body.origin, len(body), count)
    if body.lengths.max() < count - 1 and not hints.header:
        raise _unlikely(body)  # a title over a vector
    try:
        matrices = unlabelled_matrices(
            body, replace(hints, objects=count, counted_by="the header names")
        )
    except LayoutError as error:
        error.faults += 0.25
        raise
    rows = len(body) / len(matrices)
    lined = rows in (count - 1, count) and body.lengths.max() == rows
    if body.spaced and not (lined or hints.header):
        raise _unlikely(body)  # a title that happens to have as many words
    _refuse_lost_name(matrices[0], body, hints)
    return [replace(matrix, labels=tuple(names)) for matrix in matrices]


def _numbers_name_columns(body: Grid, names: list[str], hints: Hints) -> bool:
    distinct = len(body) == len(set(names) - {""}) == len(names)
    return distinct and not any(map(is_fraction, names)) and has_diagonal(body, hints)


def _refuse_lost_name(matrix: Matrix, body: Grid, hints: Hints) -> None:
    count, diagonal = matrix.objects, matrix.diagonal
    unsure = matrix.reading.shape is not Shape.SQUARE and hints.objects != count
    if unsure and diagonal is not None and not is_diagonal(diagonal, body[:200].run(), hints):
        raise LayoutError(
            f"{body.origin}: the header names {count} objects, but the triangle has no "
            f"diagonal, and so {count + 1}. Add the last name, or set nobj {count}.",
            faults=0.5,
        )


def _named_by_comment(matrices: list[Matrix], grid: Grid, hints: Hints) -> list[Matrix]:
    """numpy.savetxt writes its header as a comment. Between spaces, that could be any remark."""
    names = comment_cells(grid)
    if grid.spaced or hints.header is False or len(names) != matrices[0].objects or "" in names:
        return matrices
    if len(names) < 3 or any(len(name.split()) > 3 for name in names):
        return matrices
    return [replace(matrix, labels=tuple(names)) for matrix in matrices]

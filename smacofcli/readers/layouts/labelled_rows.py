"""Labelled rows as a matrix: which form they have, and which column each value is in."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Array
from ..column_names import is_total
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..limits import require_memory
from ..matrix import Matrix, from_square
from ..reading import Shape
from ..text.numbers import EMPTY, is_empty, is_word
from .errors import OTHER_SHAPES, Fault, Misfit, not_square
from .forms import SAMPLE, Form, forms_of, has_diagonal, is_diagonal
from .row_labels import LabelledRows

_EVEN = 0.7  # of the rows have one length, in a table that is no triangle with a fault
_HIGH = 0.7  # the quantile of the similarities above which reliabilities on a diagonal lie


class Placement(NamedTuple):
    """Where the rows of a file lie in the square."""

    objects: int
    indents: Array  # the column of each row's first value
    down: int = 0  # rows above the first that were not printed

    def block(self, body: Grid) -> Array:
        if len(body) == self.objects and not self.indents.any():
            return body.block(self.objects)
        require_memory(8 * self.objects**2, body.origin, f"a matrix of {self.objects:,} objects")
        block = np.full((self.objects,) * 2, EMPTY)
        for row, indent in enumerate(self.indents):
            block[row + self.down, indent : indent + body.lengths[row]] = body.row(row)
        return block

    def censored(self, body: Grid) -> Array | None:
        sides = body.sides()
        return None if sides is None else self.block(sides)


def matrix_from_rows(rows: LabelledRows, header: list[str] | None, hints: Hints) -> Matrix:
    rows = replace(rows, body=rows.body.with_missing(hints))
    body, count = rows.body, len(rows.labels)
    if header and (matrix := _trimmed_triangle(rows, header, hints)):
        return matrix
    if header and len(header) > count + 1 and set(rows.labels) < set(header):
        _column_names(header, rows)  # rather a lost row than a rectangle
    placement = Placement(count, _form(rows).indents)
    block, names = placement.block(body), header and _column_names(header, rows)
    if hints.half != "both":  # the other half may hold anything, such as stars for p-values
        below = np.tri(count, k=-1, dtype=bool)
        unused = below.T if hints.half == "lower" else below
        block = np.where(is_word(block) & unused, np.nan, block)
    _refuse_words(rows, block, placement, names or rows.labels)
    matrix = square_matrix(block, body.origin, rows.labels, names, hints, placement.censored(body))
    order = positions(rows.labels, names or rows.labels)
    if not names or (order.max() < 0 and not are_serial(names)):
        _refuse_lost_row(matrix, rows, block, hints)
    return _with_lines(matrix, body, placement, order if order.min() >= 0 else np.arange(count))


def square_matrix(
    square: Array,
    origin: str,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    hints: Hints,
    censored: Array | None = None,
) -> Matrix:
    """With its columns put in the order of its rows."""
    if rows is None or columns is None:
        return from_square(square, origin, rows or columns, censored)
    order = positions(rows, columns)
    in_place = order == np.arange(len(order))
    if in_place.all():
        return from_square(square, origin, rows, censored)
    if order.min() >= 0:
        censored = None if censored is None else censored[:, order]
        matrix = from_square(square[:, order], origin, rows, censored)
        return matrix.noted("columns matched by label")
    # The names differ: abbreviated, mistyped or made up. Only the numbers can vouch for the order.
    labels = columns if are_serial(rows) and not are_serial(columns) else rows
    matrix = from_square(square, origin, labels, censored)
    agree = (in_place | (order < 0)).all() and 2 * in_place.sum() > len(order)
    hollow = not np.nan_to_num(square.diagonal()).any()
    symmetric = matrix.upper is None or np.allclose(matrix.lower, matrix.upper, 1e-3, 0, True)
    if symmetric or hollow or agree or hints.layout == "square":
        return matrix
    raise Misfit(
        f"{origin}: the row {rows[int(np.argmin(order))]} has no column of that name, and the "
        f"matrix is not symmetric. {OTHER_SHAPES} If rows and columns are the same objects in "
        "the same order, set layout square."
    )


def _column_names(header: list[str], rows: LabelledRows) -> list[str]:
    """One for each row."""
    count, body = len(rows.labels), rows.body
    if not header[0] or len(header) == count + 1:
        named = header[0] and positions(header[:1], rows.labels)[0] >= 0
        if not named or positions(rows.labels, header[1:]).min() >= 0:
            header = header[1:]  # the corner
    if len(header) == count:
        return header
    lower = (body.lengths <= np.arange(count)).all() and not is_total(rows.labels[-1])
    if len(header) == count - 1 and lower:
        return [*header, rows.labels[-1]]  # a lower triangle's last column is empty
    if body.spaced and count > 1 and positions(rows.labels, header[-count:]).min() >= 0:
        return header[-count:]  # a corner of several words
    rowless = np.flatnonzero(positions(header, rows.labels) < 0)
    detail = f" (there is no row for {header[rowless[-1]]})" if len(header) > count else ""
    raise Misfit(
        f"{body.origin}: the header names {len(header)} objects, but {count} rows follow{detail}. "
        "Check that the file is whole, and put quotes round names that hold the separator. "
        + OTHER_SHAPES,
        Fault.ROW,
    )


def _form(rows: LabelledRows) -> Form:
    """That of the cells. A triangle whose values stand in their own columns counts as a square."""
    body, count = rows.body, len(rows.body)
    forms = forms_of(count)
    fitting = [form for form in forms if not _wrong_rows(body, form).any()]
    if count < 2 or not fitting or (forms[0] in fitting and body.lengths.max() < count - 1):
        raise _misfit(rows)
    shrinking = (body.lengths <= count - np.arange(count)).all() and body.lengths[
        -1
    ] < body.lengths[0]
    if shrinking and not is_empty(body.column(0)[1:-1]).all():  # an upper triangle, pushed left
        fitting = [form for form in fitting[::-1] if form.shape is not Shape.SQUARE]
    if not fitting:
        raise _misfit(rows)
    return fitting[0]


def _wrong_rows(body: Grid, form: Form) -> Array:
    if body.spaced:
        return body.lengths != form.lengths
    # A row may stop short of a blank diagonal, and the last row of an upper half has no cells.
    place = np.arange(len(body))
    needed = form.lengths - (form.lengths == place + 1)
    blank = (body.lengths == 0) & (place == len(body) - 1) & (body.lengths[0] > 1)
    return (body.lengths > form.lengths) | ((body.widths < needed) & ~blank)


def _misfit(rows: LabelledRows) -> Misfit:
    """Names the first row that spoils the form which most rows have."""
    body = rows.body
    count, width = len(body), int(np.median(body.lengths))
    if (body.lengths == width).mean() > _EVEN and width != count:
        return not_square(body.origin, count, width)
    form = min(forms_of(count), key=lambda each: _wrong_rows(body, each).sum())
    wrong = _wrong_rows(body, form)
    row = int(np.argmax(wrong))
    found = max(body.lengths[row], min(body.widths[row], form.lengths[row]))
    return Misfit(
        f"{body.origin}, line {body.lines[row]}: the row {rows.labels[row][:60]} has {found} "
        f"values, but needs {form.lengths[row]} in a {form.shape.value} of {count} objects. Write "
        "NA for a missing value, and put quotes round a label that holds the separator.",
        Fault.ROW if wrong.sum() <= 1 else Fault.SHAPE,
    )


def _trimmed_triangle(rows: LabelledRows, header: list[str], hints: Hints) -> Matrix | None:
    """A triangle printed without its empty row, and perhaps without its empty column."""
    body = rows.body
    cornered = not header[0] or (not body.spaced and len(header) > len(body))
    for names in [header[1:]] if cornered else [header[1:], header]:
        # Rows numbered from 1 under columns numbered from 0 only look staggered.
        regular = len(names) == len(body) and are_serial(names) and has_diagonal(body, hints)
        if regular or not names or not names[0] or body.lengths.max() > len(names):
            continue
        found = _trimmed_objects(rows.labels, body, names, hints)
        if found and (matrix := _one_half(rows, *found, hints)):
            return matrix
    return None


def _trimmed_objects(
    labels: list[str], body: Grid, names: list[str], hints: Hints
) -> tuple[list[str], int, int] | None:
    """All the objects, and how many rows above and columns to the left were not printed."""

    def in_order(one: list[str], other: list[str]) -> bool:
        return len(one) == len(other) and (positions(one, other) == np.arange(len(one))).all()

    count = len(labels)
    if in_order(names[1:], labels[:-1]) or in_order(names[1:], labels):
        own = has_diagonal(body, hints) or np.isnan(body.diagonal()).all()
        corner = len(names) > count and (own or hints.objects == count)
        return None if names[0] in labels or corner else ([names[0], *labels], 1, 0)
    if in_order(names[:-1], labels[1:]) and labels[0] not in names:
        return [labels[0], *names], 0, 1
    if in_order(names[:-1], labels):
        return names, 0, 0
    if in_order(names, labels[1:]) and body.lengths[0] == count - 1:
        return labels, 0, 1
    return None


def _one_half(
    rows: LabelledRows, objects: list[str], down: int, right: int, hints: Hints
) -> Matrix | None:
    """The lower half if a row above was not printed, or else the upper. None if both are filled."""
    body, side = rows.body, len(objects)
    place, indents = np.arange(len(body)), np.full(len(body), right)
    if not down and not is_empty(body.column(0)[1:2]).all():  # the rows may be pushed to the left
        for form in forms_of(side)[3:]:
            if (body.lengths == form.lengths[: len(body)]).all():
                indents = form.indents[: len(body)]
    if (down and (body.widths <= place).any()) or (indents + body.lengths > side).any():
        return None
    placement, below = Placement(side, indents, down), np.tri(side, k=-1, dtype=bool)
    block, unused = np.array(placement.block(body)), below.T if down else below
    if np.nan_to_num(block[unused]).any():
        return None
    block[unused] = EMPTY
    np.fill_diagonal(block, np.where(is_empty(block.diagonal()), np.nan, block.diagonal()))
    _refuse_words(rows, block, placement, objects)
    matrix = from_square(block, body.origin, objects, placement.censored(body))
    return _with_lines(matrix, body, placement, np.arange(side) - right)


def _refuse_words(rows: LabelledRows, block: Array, placement: Placement, names: list[str]) -> None:
    """Any mark may stand on the diagonal."""
    if not rows.body.words.any():
        return
    words = is_word(block)
    np.fill_diagonal(words, False)
    words = words[placement.down :][: len(rows.labels)]
    if not words.any():
        return
    row, column = map(int, np.argwhere(words)[0])
    text = rows.text(row, column - placement.indents[row])[:40]
    message = (
        f"{rows.body.origin}, line {rows.body.line(row, column)}, between {rows.labels[row]} and "
        f"{names[column]}: {text!r} is not a number. Correct it or write NA; if it stands for a "
        "missing value, set missing to it."
    )
    if words.sum() > 2:
        message += " If one half of a square holds something else, set half."
    if 2 * words.any(axis=1).sum() < len(words) and 2 * words[0].sum() <= len(names):
        raise Misfit(message, Fault.CELL)
    raise Misfit(message, Fault.SHAPE if words[1:].any() else Fault.TEXT)  # else a header


def _refuse_lost_row(matrix: Matrix, rows: LabelledRows, block: Array, hints: Hints) -> None:
    """Without a header, a triangle could have gained a title as a row, or lost its empty row."""
    if matrix.reading.shape is Shape.SQUARE or hints.objects == len(block):
        return
    body, diagonal, lower = rows.body, block.diagonal(), matrix.reading.shape is Shape.LOWER
    edge, beside = (0, block.diagonal(-1)) if lower else (-1, block.diagonal(1))
    sample = body[:SAMPLE].run()
    if np.isnan(diagonal).all():
        if 2 * is_empty(beside).sum() <= len(beside) and not is_diagonal(beside, sample, hints):
            return
        advice = f"{rows.labels[edge]!r} is no object, since the rest has a diagonal. Remove it"
    else:
        high = np.median(diagonal) > np.sort(sample)[int(_HIGH * len(sample))]
        if is_diagonal(diagonal, sample, hints) or (hints.similarities and high):
            return
        advice = (
            "the triangle's diagonal holds ordinary values, so an object seems to lack its row. "
            f"Add its name on a line of its own {'above' if lower else 'below'} this one"
        )
    raise Misfit(f"{body.origin}, line {body.lines[edge]}: {advice}, or set nobj {len(block)}.")


def _with_lines(matrix: Matrix, body: Grid, placement: Placement, columns: Array) -> Matrix:
    """`columns` say where each object stands in a row."""
    mirrored, lines, shifts = matrix.reading.shape is Shape.UPPER, body.lines, body.shifts

    def line(row: int, column: int) -> int:
        row, column = (column, row) if mirrored else (row, column)
        shift = 0 if shifts is None else shifts[np.clip(columns[column], 0, len(shifts) - 1)]
        return lines[np.clip(row - placement.down, 0, len(lines) - 1)] + shift

    return replace(matrix, line=line)

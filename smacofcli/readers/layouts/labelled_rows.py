"""Labelled rows as a matrix: which shape they have, and which column each value is in."""

from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ..column_names import is_total
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..limits import require_memory
from ..matrix import Matrix
from ..reading import Shape
from ..text.numbers import EMPTY, is_empty, is_word
from .errors import OTHER_SHAPES, LayoutError, not_square
from .row_labels import LabelledRows, row_lengths
from .squares import columns_matched
from .vector_shapes import is_diagonal


def has_diagonal(body: Grid, hints: Hints) -> bool:
    """Whether the rows are a square or a triangle in which the diagonal shows itself."""
    if not body.lengths.all() or body.lengths.max() != len(body):
        return False
    packed_upper = body.lengths[-1] < body.lengths[0] == len(body) and body.lengths[-1] == 1
    diagonal = body.column(0) if packed_upper else body.diagonal()
    return not np.isnan(diagonal).all() and is_diagonal(diagonal, body[:200].run(), hints)


def matrix_from_rows(rows: LabelledRows, header: list[str] | None, hints: Hints) -> Matrix:
    body, count = rows.body.with_missing(hints), len(rows.labels)
    for listed in _column_names(header, body):
        # Rows numbered from 1 under columns numbered from 0 only look staggered.
        regular = len(listed) == count and are_serial(listed) and has_diagonal(body, hints)
        if not regular and (matrix := _trimmed_triangle(rows, body, listed, hints)):
            return matrix
    if header and len(header) > count + 1 and set(rows.labels) < set(header):
        _names_for_rows(header, rows)  # rather a lost row than a rectangle
    block, indents = _square_block(rows, body)
    names = _names_for_rows(header, rows)
    if hints.half != "both":  # such as stars for p-values
        below = np.tri(count, k=-1, dtype=bool)
        block = np.where(
            is_word(block) & (below.T if hints.half == "lower" else below), np.nan, block
        )
    _refuse_words(rows, block, indents, names or rows.labels, np.arange(count))
    matrix = columns_matched(block, body.origin, rows.labels, names, hints)
    order = np.arange(count) if names is None else positions(rows.labels, names)
    if names is None or (order.max() < 0 and not are_serial(names)):
        _refuse_lost_row(matrix, rows, block, hints)
    order = order if order.min() >= 0 else np.arange(count)
    return _with_lines(matrix, body, np.arange(count), order)


def _column_names(header: list[str] | None, body: Grid) -> list[list[str]]:
    """With a corner cell above the labels, and without one."""
    if header is None:
        return []
    cornered = not header[0] or (not body.spaced and len(header) > len(body))
    return [header[1:]] if cornered else [header[1:], header]


def _names_for_rows(header: list[str] | None, rows: LabelledRows) -> list[str] | None:
    if header is None:
        return None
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
    absent = [
        name for name, at in zip(header, positions(header, rows.labels), strict=True) if at < 0
    ]
    detail = f" (there is no row for {absent[-1]})" if len(header) > count else ""
    raise LayoutError(
        f"{body.origin}: the header names {len(header)} objects, but {count} rows follow{detail}. "
        "Check that the file is whole, and put quotes round names that hold the separator. "
        + OTHER_SHAPES,
        faults=1,
    )


def _square_block(rows: LabelledRows, body: Grid) -> tuple[Array, Array]:
    """The square, and the column in which each row's first value stands."""
    count, place = len(body), np.arange(len(body))
    square, lower_whole, lower, upper_whole, upper = row_lengths(count)
    if count < 2 or (_fits(body, square) and body.lengths.max() < count - 1):
        raise _wrong_row(rows, body)
    packed = (body.lengths <= upper_whole).all() and body.lengths[-1] < body.lengths[0]
    pushed_left = packed and not is_empty(body.column(0)[1:-1]).all()
    if (_fits(body, square) and not pushed_left) or _fits(body, lower_whole) or _fits(body, lower):
        return body.block(count), np.zeros(count, int)
    for lengths, indents in ((upper, place + 1), (upper_whole, place)):
        if _fits(body, lengths):
            return _indented_block(body, indents, count), indents
    raise _wrong_row(rows, body)


def _wrong_lengths(body: Grid, lengths: Array) -> Array:
    if body.spaced:
        return body.lengths != lengths
    # A row may stop short of a blank diagonal, and the last row of an upper half has no cells.
    place = np.arange(len(body))
    needed = lengths - (lengths == place + 1)
    blank = (body.lengths == 0) & (place == len(body) - 1) & (body.lengths[0] > 1)
    return (body.lengths > lengths) | ((body.widths < needed) & ~blank)


def _fits(body: Grid, lengths: Array) -> bool:
    return not _wrong_lengths(body, lengths).any()


def _wrong_row(rows: LabelledRows, body: Grid) -> LayoutError:
    """The first row that spoils the shape which most rows have."""
    count, width = len(body), int(np.median(body.lengths))
    if (body.lengths == width).mean() > 0.7 and width != count:
        return not_square(body.origin, count, width)
    shapes = row_lengths(count)
    lengths = min(shapes, key=lambda each: _wrong_lengths(body, each).sum())
    faults = _wrong_lengths(body, lengths)
    row = int(np.argmax(faults))
    found = max(body.lengths[row], min(body.widths[row], lengths[row]))
    shape = "square" if lengths is shapes[0] else "triangle"
    return LayoutError(
        f"{body.origin}, line {body.lines[row]}: the row {rows.labels[row][:60]} has {found} "
        f"values, but needs {lengths[row]} in a {shape} of {count} objects. Write NA for a "
        "missing value, and put quotes round a label that holds the separator.",
        faults=max(faults.sum(), 1),
    )


def _indented_block(body: Grid, indents: Array, side: int, down: int = 0) -> Array:
    require_memory(8 * side**2, body.origin, f"a matrix of {side:,} objects")
    block = np.full((side, side), EMPTY)
    for row, indent in enumerate(indents):
        block[row + down, indent : indent + body.lengths[row]] = body.row(row)
    return block


def _in_order(one: list[str], other: list[str]) -> bool:
    return len(one) == len(other) and (positions(one, other) == np.arange(len(one))).all()


def _trimmed_objects(
    labels: list[str], body: Grid, names: list[str], hints: Hints
) -> tuple[list[str], int, int] | None:
    """All the objects, and how many rows above and columns to the left were not printed."""
    count = len(labels)
    if _in_order(names[1:], labels[:-1]) or _in_order(names[1:], labels):
        own = has_diagonal(body, hints) or np.isnan(body.diagonal()).all()
        corner = len(names) > count and (own or hints.objects == count)
        return None if names[0] in labels or corner else ([names[0], *labels], 1, 0)
    if _in_order(names[:-1], labels[1:]) and labels[0] not in names:
        return [labels[0], *names], 0, 1
    if _in_order(names[:-1], labels):
        return names, 0, 0
    if _in_order(names, labels[1:]) and body.lengths[0] == count - 1:
        return labels, 0, 1
    return None


def _upper_indents(body: Grid, side: int, right: int) -> Array:
    """The rows of an upper triangle may be pushed to the left."""
    place = np.arange(len(body))
    for diagonal in () if is_empty(body.column(0)[1:2]).all() else (0, 1):
        if (body.lengths == side - 1 - place + diagonal).all():
            return place + 1 - diagonal
    return np.full(len(body), right)


def _trimmed_triangle(
    rows: LabelledRows, body: Grid, names: list[str], hints: Hints
) -> Matrix | None:
    """A triangle printed without its empty row, and perhaps without its empty column."""
    count, place = len(body), np.arange(len(body))
    if not names or not names[0] or body.lengths.max() > len(names):
        return None
    if (found := _trimmed_objects(rows.labels, body, names, hints)) is None:
        return None
    objects, down, right = found
    side = len(objects)
    indents = np.full(count, right) if down else _upper_indents(body, side, right)
    if (down and (body.widths <= place).any()) or (indents + body.lengths > side).any():
        return None
    block = _indented_block(body, indents, side, down)
    unused = np.tri(side, k=-1, dtype=bool)
    if np.nan_to_num(block[unused.T if down else unused]).any():
        return None
    block[unused.T if down else unused] = EMPTY
    np.fill_diagonal(block, np.where(is_empty(block.diagonal()), np.nan, block.diagonal()))
    _refuse_words(rows, block[down : down + count], indents, objects, place + down)
    matrix = columns_matched(block, body.origin, objects, None, hints)
    return _with_lines(matrix, body, np.arange(side) - down, np.arange(side) - right)


def _refuse_words(
    rows: LabelledRows, block: Array, indents: Array, names: list[str], own: Array
) -> None:
    """Any mark may stand on the diagonal."""
    if not rows.body.words.any():
        return
    words = is_word(block)
    words[np.arange(len(own)), own] = False
    if words.any():
        row, column = map(int, np.argwhere(words)[0])
        text = rows.text(row, column - indents[row])[:40]
        raise LayoutError(
            f"{rows.body.origin}, line {rows.body.line(row, column)}, between {rows.labels[row]} "
            f"and {names[column]}: {text!r} is not a number. Correct it or write NA; if it "
            "stands for a missing value, set missing to it."
            + " If one half of a square holds something else, set half."
            * int(words.sum() > 2),
            faults=words.any(axis=1).sum() / len(own) + (words[0].mean() > 0.5),
        )


def _refuse_lost_row(matrix: Matrix, rows: LabelledRows, block: Array, hints: Hints) -> None:
    """Without a header, a triangle could have gained a title as a row, or lost its empty row."""
    if matrix.reading.shape is Shape.SQUARE or hints.objects == len(block):
        return
    body, diagonal = rows.body, block.diagonal()
    lower = matrix.reading.shape is Shape.LOWER
    edge, beside = (0, block.diagonal(-1)) if lower else (-1, block.diagonal(1))
    sample = body[:200].run()
    if np.isnan(diagonal).all():
        blank = is_empty(beside).mean() > 0.5
        if not (blank or (len(beside) > 1 and is_diagonal(beside, sample, hints))):
            return
        advice = f"{rows.labels[edge]!r} is no object, since the rest has a diagonal. Remove it"
    else:
        high = np.median(diagonal) > np.sort(sample)[len(sample) * 7 // 10]  # as reliabilities are
        if is_diagonal(diagonal, sample, hints) or (hints.similarities and high):
            return
        advice = (
            "the triangle's diagonal holds ordinary values, so an object seems to lack its row. "
            f"Add its name on a line of its own {'above' if lower else 'below'} this one"
        )
    raise LayoutError(
        f"{body.origin}, line {body.lines[edge]}: {advice}, or set nobj {len(block)}.", faults=1
    )


def _with_lines(matrix: Matrix, body: Grid, rows: Array, columns: Array) -> Matrix:
    """`rows` and `columns` say where each object stands in the body."""
    mirrored, lines, shifts = matrix.reading.shape is Shape.UPPER, body.lines, body.shifts

    def line(row: int, column: int) -> int:
        row, column = (column, row) if mirrored else (row, column)
        shift = 0 if shifts is None else shifts[np.clip(columns[column], 0, len(shifts) - 1)]
        return lines[np.clip(rows[row], 0, len(lines) - 1)] + shift

    return replace(matrix, line=line)

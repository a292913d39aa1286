"""What people add to a matrix with a header: further columns, a row of units, and totals.

The rules for tables are imported where they are needed, to keep a short run short.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..column_names import TOTALS, is_total
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..matrix import Matrix, from_square
from ..text.numbers import is_empty, is_word
from .header import is_unit_row

_MOST_LEADING = 5  # columns before a matrix's own
_SPSS_MATRICES = ("PROX", "CORR", "COV", "MAT")


def without_extras(grid: Grid) -> Grid:
    """Its reading names what was left out."""
    if len(grid) < 3 or grid.lengths[0] < 3:
        return grid
    if columns := _before_numbered_columns(grid):
        reading = grid.reading.without("annotations", [grid.cells(0)[k] for k in columns])
        return replace(grid.without_columns_at(columns), reading=reading)
    if columns := _empty_columns(grid):
        grid = grid.without_columns_at(columns)
    if len(grid) < 3 or grid.words[0] < max(grid.numbers[0], 1):
        return grid
    cells = grid.cells(1) if not grid.numbers[1] else []
    if len(cells) > 2 and cells[0] not in filter(None, grid.cells(0)[1:]) and is_unit_row(cells):
        reading = grid.reading.without("row of units", [f"line {grid.lines[1]}"], columns=False)
        grid = replace(grid, reading=reading)[np.delete(np.arange(len(grid)), 1)]
    return _without_totals(grid)


def _before_numbered_columns(grid: Grid) -> list[int]:
    """A journal's table has columns such as M and SD, and then one for each row: 1, 2, 3, …"""
    first = int(np.argmax(~np.isnan(grid.row(0))))
    if not 1 < first <= _MOST_LEADING or grid.spaced:
        return []
    numbers = [cell.strip(".()") for cell in grid.cells(0)[first:]]
    rows = np.count_nonzero(grid.lengths[1:] > 1)
    if not (are_serial(numbers) and len(numbers) in (rows - 1, rows)):
        return []
    text = [k for k in range(first) if is_word(grid[1 : rows + 1].column(k)).all()]
    labels = max(text, key=lambda k: len(set(grid.texts(k))), default=0)
    return [k for k in range(first) if k != labels]


def _empty_columns(grid: Grid) -> list[int]:
    """Those between other columns that have no name, or that keep the rows from being a square."""
    gaps = np.flatnonzero(is_empty(grid.row(0)))[:20].tolist()
    empty = [k for k in gaps if is_empty(grid.column(k)).all()]
    inside = [k for place, k in enumerate(empty) if k > place]
    headed = grid.words[0] > max(grid.numbers[0], 1)
    even = (grid.lengths == len(grid) + len(empty) + bool(grid.words[-1])).all()
    return inside if headed or even else []


def _without_totals(grid: Grid) -> Grid:
    """An object may be called Total, but then it has a row and a column, and sums up nothing."""
    label, heading = grid.cells(len(grid) - 1, 1)[0], grid.cells(0)[-1]
    has_row, has_column = (bool(name) and name in TOTALS for name in (label, heading))
    if not (has_row or has_column):
        return grid
    from ..tables.totals import is_sum

    block, reading = grid[1:].block(int(grid.lengths.max()))[:, 1:], grid.reading
    summed = has_row and any(
        is_sum(block[-1, :-1], block[:-1, :-1], mean) for mean in (False, True)
    )
    has_column = has_column and (summed or heading not in grid[1:].texts(0))
    if summed or (is_total(label) and label not in grid.cells(0)):
        grid, reading = grid[:-1], reading.without("row of totals", [label], columns=False)
    if has_column:
        grid = grid.without_last_cells(grid.lengths >= grid.lengths[0])
        reading = reading.without("column of totals", [heading])
    return replace(grid, reading=reading)


def without_leading_columns(body: Grid, header: list[str]) -> tuple[Grid, list[str], str]:
    """Before the labels may stand a row number, SPSS's ROWTYPE_, or the name of a source."""
    upper = [cell.upper() for cell in header[: _MOST_LEADING + 1]]
    if "ROWTYPE_" in upper and "VARNAME_" in upper:
        kept = np.isin(np.char.upper(body.texts(upper.index("ROWTYPE_"))), _SPSS_MATRICES)
        rest, column = body[kept] if kept.any() else body, upper.index("VARNAME_")
        return rest.without_columns(column), header[column:], _source(body)
    short = int(body.lengths.max() == len(header) + 1)  # the header has no corner
    column = len(header) + short - len(body) - 1
    # In a symmetric matrix without a header, any column agrees with the first row.
    worded = any(map(body.notation.is_word, header[1:4]))
    cornered = worded and 0 < column < 4 and np.isnan(body.notation.number(header[column - short]))
    if cornered and positions(header[-len(body) :], body.texts(column)).min() >= 0:
        return body.without_columns(column), header[column - short :], _source(body)
    if not header[0] and is_word(body.column(1)).all() and are_serial(body.texts(0)):
        return body.without_columns(1), header[1:], ""
    return body, header, ""


def _source(body: Grid) -> str:
    texts = set(body.texts(0))
    return texts.pop() if len(texts) == 1 and texts.isdisjoint(_SPSS_MATRICES) else ""


def square_among_columns(grid: Grid, hints: Hints) -> list[Matrix] | None:
    """A square in a table that also has groups or remarks, or its labels in a later column."""
    if not grid.words.any() or len(grid) > 2 * grid.lengths.max():
        return None
    from ..tables.roles import has_annotation_name, type_roles
    from .tabular import to_table

    with suppress(InputError):
        table = to_table(grid, hints)
        labels, names = table.row_labels or (), table.column_names or ()
        order = positions(labels, names).tolist()
        rest = sorted(set(range(len(names))) - set(order))
        # Any other column of numbers could be that of an object whose row is lost.
        numeric = set(rest) - set(type_roles(table, Hints()))
        if (
            len(order) > 1
            and min(order) >= 0
            and all(has_annotation_name(names[k]) for k in numeric)
        ):
            square, reading = table.columns(order), table.reading
            if rest:
                kind = "text" if rest == table.text_columns() else "annotations"
                reading = reading.without(kind, [names[k] for k in rest])
            matrix = from_square(square.matrix(), grid.origin, labels, square.censored)
            return [matrix.noted(*reading.remarks).read_as(left_out=reading.left_out)]
    return None

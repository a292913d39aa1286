"""What people add to a matrix: empty columns, means, a row of units, and totals."""

import numpy as np

from ..column_names import TOTALS, is_total
from ..grid import Grid
from ..label_matching import are_serial
from ..table import some
from ..tables.totals import is_sum
from ..text.numbers import is_empty, is_word
from .header import is_unit_row
from .sections import first_full_row


def without_extras(grid: Grid) -> tuple[Grid, list[str]]:
    """The grid, and notes of what was left out. Only a matrix with a header shows such things."""
    top = first_full_row(grid)
    if len(grid) < top + 3 or grid.lengths[top] < 3:
        return grid, []
    if columns := _before_numbered_columns(grid[top:]):
        names = some([grid.cells(top)[k] for k in columns])
        return grid[top:].without_columns_at(columns), [f"annotations left out ({names})"]
    if columns := _empty_columns(grid[top:]):
        return _without_rows(grid[top:].without_columns_at(columns), 0)
    return _without_rows(grid, top)


def _without_rows(grid: Grid, top: int) -> tuple[Grid, list[str]]:
    if len(grid) < top + 3 or not grid.words[top] >= max(grid.numbers[top], 1):
        return grid, []
    notes = []
    if _is_unit_row(grid, top + 1):
        notes.append(f"row of units left out (line {grid.lines[top + 1]})")
        grid = grid[np.delete(np.arange(len(grid)), top + 1)]
    grid, totals = _without_totals(grid, top)
    return grid, notes + totals


def _before_numbered_columns(grid: Grid) -> list[int]:
    """A journal's table has columns such as M and SD, and then one for each row: 1, 2, 3, …"""
    first = int(np.argmax(~np.isnan(grid.row(0))))
    if not 1 < first < 6 or grid.spaced:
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


def _is_unit_row(grid: Grid, row: int) -> bool:
    cells = grid.cells(row)
    own = cells[0] and cells[0] in grid.cells(row - 1)[1:]
    return not grid.numbers[row] and len(cells) > 2 and not own and is_unit_row(cells)


def _without_totals(grid: Grid, top: int) -> tuple[Grid, list[str]]:
    """An object may be called Total, but then it has a row and a column, and sums up nothing."""
    margin = grid[top:].without_margin()
    label, heading = margin.cells(len(margin) - 1, 1)[0], margin.cells(0)[-1]
    has_row, has_column = (bool(name) and name in TOTALS for name in (label, heading))
    if not (has_row or has_column):
        return grid, []
    block = margin[1:].block(int(margin.lengths.max()))[:, 1:]
    summed = has_row and any(
        is_sum(block[-1, :-1], block[:-1, :-1], mean) for mean in (False, True)
    )
    has_row = summed or (is_total(label) and label not in margin.cells(0))
    has_column = has_column and (summed or heading not in margin[1:].texts(0))
    notes = [f"row of totals left out ({label})"] * bool(has_row)
    grid = grid[:-1] if has_row else grid
    if has_column:
        notes.append(f"column of totals left out ({heading})")
        last = np.arange(len(grid)) >= top
        grid = grid.without_last_cells(last & (grid.lengths >= grid.lengths[top]))
    return grid, notes

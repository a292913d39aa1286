"""An unfolding's rectangle, from a table or from a bare run of numbers."""

from dataclasses import replace

from ...engine.arrays import Array
from ...errors import InputError
from ..arrays import array_table
from ..grid import Grid
from ..hints import Hints
from ..table import Table
from .pair_lists import pair_rectangle
from .tabular import to_table


def grid_rectangle(grid: Grid, hints: Hints, rows: int | None, columns: int | None) -> Table:
    """`rows` and `columns` are the counts that the user gave, which cut a bare vector."""
    if hints.layout in ("auto", "pairs") and (listed := pair_rectangle(grid, hints)):
        return listed
    even = len(grid) > 1 and (grid.widths == grid.widths[0]).all() and grid.lengths.max() > 1
    if not grid.words.any() and (rows or columns):
        as_lines = even and rows in (None, len(grid)) and columns in (None, grid.lengths.max())
        count = int(grid.lengths.sum())
        if not as_lines and (not even or (rows and columns and rows * columns == count)):
            values = grid.run()
            return replace(
                cut_vector(values, grid.origin, hints, rows, columns), reading=grid.reading
            )
        if as_lines and rows and columns:
            hints = replace(hints, header=False, row_names=False)
    table = to_table(grid, hints)
    if 1 in table.shape and not grid.words.any() and not (rows or columns):
        return cut_vector(table.values.ravel(), grid.origin, hints, rows, columns)
    return table


def cut_vector(
    values: Array, origin: str, hints: Hints, rows: int | None, columns: int | None
) -> Table:
    count = len(values)
    if not (rows or columns):
        raise InputError(
            f"{origin}: nothing shows how these {count} numbers form rows. Set nrows and ncols."
        )
    shape = (rows or count // (columns or 1), columns or count // (rows or 1))
    if shape[0] * shape[1] != count:
        said = " and ".join(
            f"{key} {size}" for key, size in (("nrows", rows), ("ncols", columns)) if size
        )
        raise InputError(
            f"{origin}: {count} numbers do not make {said}. Correct the keys or the file."
        )
    return array_table(values.reshape(shape), origin, hints)

"""An unfolding's rectangle, from a table or from a bare run of numbers."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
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
            sides = grid.sides()
            censored = None if sides is None else sides.run()
            run = Table(grid.origin, grid.run(), reading=grid.reading, censored=censored)
            return cut_vector(run, hints, rows, columns)
        if as_lines and rows and columns:
            hints = replace(hints, header=False, row_names=False)
    table = to_table(grid, hints)
    if 1 in table.shape and not grid.words.any() and not (rows or columns):
        return cut_vector(table, hints, rows, columns)
    return table


def cut_vector(run: Table, hints: Hints, rows: int | None, columns: int | None) -> Table:
    count, origin = run.values.size, run.origin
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
    censored = None if run.censored is None else np.nan_to_num(run.censored).reshape(shape)
    values = hints.with_gaps(run.values).reshape(shape)
    reading = replace(run.reading, header=None, row_names=None)
    return Table(origin, values, reading=reading, censored=censored)

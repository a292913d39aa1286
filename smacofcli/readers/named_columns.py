"""A table whose header is certain, from a data frame or a typed file, as proximities.

A square of numbers is taken as it is. Any other shape is laid out as cells, so that the rules for
text decide it: a pair list, a stack, or a matrix among remarks.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from ..errors import InputError
from .arrays import block_matrices
from .grid import Grid
from .hints import Hints
from .label_matching import are_serial
from .layouts.matrices import grid_matrices
from .layouts.pair_lists import pair_matrices, pair_rectangle
from .matrix import Matrix
from .table import Table
from .tables.label_column import with_labels_found
from .text.numbers import Notation, is_word

_NARROW = 8  # a table of numbers alone is tried as a pair list up to this many columns


def table_matrices(table: Table, hints: Hints) -> list[Matrix]:
    if table.oriented:
        raise InputError(
            f"{table.origin}: this is a {table.reading.format}, which describes objects by their "
            "features. Choose a distance, such as --set distance=braycurtis or euclidean."
        )
    headed = replace(hints, header=True)
    named = with_labels_found(table, None)
    rows, columns = named.shape
    if _told_pairs(hints) or is_word(named.values).any() or _is_pivoted(named):
        return grid_matrices(_grid(table, hints), headed)
    maybe_pairs = rows != columns and table.shape[1] <= _NARROW and hints.layout == "auto"
    if maybe_pairs and (matrices := pair_matrices(_grid(table, hints), headed)):
        return matrices
    if columns == rows + 1 > 2 and not hints.stacked:  # the labels may be numbers
        return grid_matrices(_grid(table, hints), headed)
    return block_matrices(
        named.values, table.origin, named.row_labels, named.column_names, hints, named.censored
    )


def table_rectangle(table: Table, hints: Hints) -> Table | None:
    """The rectangle of a table that lists row, column and value; None for any other."""
    narrow = table.shape[1] <= _NARROW and hints.layout == "auto" and not table.oriented
    if not (narrow or _told_pairs(hints)):
        return None
    return pair_rectangle(_grid(table, hints), replace(hints, header=True))


def _told_pairs(hints: Hints) -> bool:
    return hints.layout == "pairs" or hints.column is not None


def _has_default_index(table: Table) -> bool:
    labels = table.row_labels
    return not labels or (not table.label_name and labels[0] == "0" and are_serial(labels))


def _is_pivoted(table: Table) -> bool:
    """Rows and columns name the same objects, but not all of them, as after `pivot`."""
    rows, columns = set(table.row_labels or ()), set(table.column_names or ())
    return not _has_default_index(table) and rows != columns and bool(rows & columns)


def _grid(table: Table, hints: Hints) -> Grid:
    """With the header as its first row, and any labels as its first column."""
    notation = Notation(missing=hints.missing_words)
    names = [table.column_name(k) for k in range(table.shape[1])]
    values, labels = table.values, list(table.row_labels or ())
    labelled = not _has_default_index(table)
    if labelled:
        names = [table.label_name, *names]
        values = np.column_stack([notation.numbers(labels), values])

    @cache
    def column(k: int) -> list[str]:
        return [names[k], *(labels if labelled and not k else table.written(k - labelled))]

    def text(row: int, k: int) -> str:
        return column(k)[row] if row else names[k]

    cells = np.concatenate([notation.numbers(names), values.ravel()])
    lines = np.arange(len(values) + 1) if table.lines is None else np.r_[0, table.lines]
    grid = Grid.typed(table.origin, cells, np.full(len(lines), len(names)), text, lines, notation)
    if table.censored is not None:
        grid = replace(grid, censored=np.pad(table.censored, ((1, 0), (int(labelled), 0))).ravel())
    return replace(grid, reading=table.reading)[grid.lengths > 0]

"""The edges of a graph: a list of pairs that has no values, so that each has length 1."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..table import Table
from .pair_columns import PairColumns


def edge_columns(grid: Grid, hints: Hints) -> PairColumns | None:
    """Of a file with two cells a line. A first line that shares no object is its header."""
    if not hints.edges or hints.column or len(grid) < 2 or grid.lengths.max() != 2:
        return None
    if np.count_nonzero(grid.lengths == 2) <= max(len(grid) / 2, 1):
        return None  # a triangle of three objects
    if (short := grid.lengths < 2).any():
        message = "this line has one cell, but an edge names two objects. Correct or remove it."
        raise grid.refuse(int(np.argmax(short)), message)
    one, other = (np.array(grid.texts(column), object) for column in (0, 1))
    unrelated = not any(
        (ends[1:] == name).any() for name in (one[0], other[0]) for ends in (one, other)
    )
    first = int(unrelated if hints.header is None else hints.header)
    table = Table(grid.origin, np.empty((len(grid) - first, 2)), lines=grid.lines[first:])
    return with_unit_lengths(PairColumns(table, (0, 1), (one[first:], other[first:])))


def with_unit_lengths(found: PairColumns) -> PairColumns:
    table = found.table
    reading = table.reading.noted("every length 1")
    lengths = Table(table.origin, np.ones((table.shape[0], 3)), lines=table.lines, reading=reading)
    return replace(found, table=lengths, ends=(0, 1))


def refuse_edges_without_paths(grid: Grid, hints: Hints) -> None:
    """For a file that is no matrix, and has two cells a line that name the same things."""
    if hints.companion or len(grid) < 5 or not (grid.lengths == 2).all():
        return
    if len(set(grid.texts(0)) & set(grid.texts(1))) > 1:
        raise InputError(
            f"{grid.origin}: these lines seem to be pairs without values. If they are the edges "
            "of a graph, set paths 1. Otherwise add a column of values; or, if each row describes "
            "an object by two features, set layout features."
        )

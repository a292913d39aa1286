"""SciPy's sparse matrices, from Python or from a file, as pairs or as a table."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from .hints import Hints
from .layouts.errors import not_square
from .limits import require_memory
from .matrix import Matrix
from .pairs import LabelledPairs
from .reading import Reading, Shape
from .table import Table

_READING = Reading(Shape.SPARSE)


def _entries(sparse: Any, origin: str) -> tuple[Array, Array, Array]:
    """Rows, columns and values. A stored zero is a value; repeated entries add up, as in SciPy."""
    if sparse.ndim != 2 or sparse.dtype.kind not in "biuf" or not min(sparse.shape):
        raise InputError(
            f"{origin}: this is not a matrix of real numbers ({sparse.dtype}, shape "
            f"{sparse.shape}). Pass one."
        )
    entries = sparse.tocoo(copy=True).astype(float, copy=False)
    entries.sum_duplicates()
    if sparse.format == "bsr":  # its blocks are padded with zeros that nobody stored
        entries.eliminate_zeros()
    return entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data


def dense(sparse: Any, absent: float, origin: str) -> Array:
    rows, columns = sparse.shape
    require_memory(8 * rows * columns, origin, f"a table of {rows:,} by {columns:,}")
    down, across, values = _entries(sparse, origin)
    block = np.full(sparse.shape, float(absent))
    block[down, across] = values
    return block


def _blank(hints: Hints) -> float | None:
    return 0 if hints.companion == "weights" else hints.blank


def sparse_table(sparse: Any, absent: float, origin: str, hints: Hints) -> Table:
    """`absent` is the value of an entry that is not stored, unless the key blank gives one."""
    blank = _blank(hints)
    values = dense(sparse, absent if blank is None else blank, origin)
    return Table(origin, hints.with_gaps(values), reading=_READING)


def sparse_matrix(sparse: Any, origin: str, hints: Hints) -> Matrix:
    """An entry that is not stored is a pair that is not listed."""
    first, second, values = _entries(sparse, origin)
    if sparse.shape[0] != sparse.shape[1]:
        raise not_square(origin, *sparse.shape)
    require_memory(64 * sparse.shape[0], origin, f"naming {sparse.shape[0]:,} objects")
    numbers = tuple(map(str, range(1, sparse.shape[0] + 1)))
    matrix = LabelledPairs(origin, numbers, first, second, hints.with_gaps(values)).matrix(
        _blank(hints), hints.sparse
    )
    return replace(matrix, labels=None, line=None, reading=_READING)

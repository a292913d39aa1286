"""Matrices that list only some of their entries, as pairs or as a table."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..engine import FitWarning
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


class Entries(NamedTuple):
    """Each place is listed once."""

    rows: Array
    columns: Array
    values: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, sparse: Any, origin: str) -> "Entries":
        """Of SciPy's matrix. A stored zero is a value; repeated entries add up, as in SciPy."""
        if sparse.ndim != 2 or sparse.dtype.kind not in "biuf" or not min(sparse.shape):
            raise InputError(
                f"{origin}: this is not a matrix of real numbers ({sparse.dtype}, shape "
                f"{sparse.shape}). Pass one."
            )
        if sparse.format == "dia":  # whose own conversion drops the zeros
            numbers = 1 + np.arange(sparse.data.size).reshape(sparse.data.shape)
            entries = type(sparse)((numbers, sparse.offsets), shape=sparse.shape).tocoo()
            entries.data = sparse.data.ravel()[entries.data - 1].astype(float)
        else:
            entries = sparse.tocoo(copy=True)
            entries.data = entries.data.astype(float, copy=False)
            entries.sum_duplicates()
        rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
        return cls(rows, columns, entries.data, sparse.shape)

    def dense(self, absent: float, origin: str) -> Array:
        rows, columns = self.shape
        require_memory(8 * rows * columns, origin, f"a table of {rows:,} by {columns:,}")
        block = np.full(self.shape, float(absent))
        block[self.rows, self.columns] = self.values
        return block

    def table_values(self, absent: float, origin: str, hints: Hints) -> Any:
        """For `Table.values`. `absent` is the value of the other places, unless `blank` is set."""
        if (blank := _blank(hints)) is not None:
            absent = blank
        entries = self._replace(values=hints.with_gaps(self.values))
        absent = float(hints.with_gaps(np.array([absent]))[0])
        fitting = hints.features and not (hints.text_features or hints.fitted_features)
        if not (
            hints.keep_sparse and fitting and absent == 0 and np.isfinite(entries.values).all()
        ):
            return entries.dense(absent, origin)
        from scipy.sparse import csr_array

        values = csr_array((entries.values, (self.rows, self.columns)), self.shape)
        values.eliminate_zeros()
        return values


def _blank(hints: Hints) -> float | None:
    return 0 if hints.companion == "weights" else hints.blank


def sparse_table(sparse: Any, absent: float, origin: str, hints: Hints) -> Table:
    """`absent` is the value of an entry that is not stored, unless the key blank gives one."""
    entries = Entries.of(sparse, origin)
    warnings = _padding_warnings(sparse, entries.values == 0, origin, hints) if absent else ()
    values = entries.table_values(absent, origin, hints)
    return Table(origin, values, reading=_READING, warnings=warnings)


def sparse_matrix(sparse: Any, origin: str, hints: Hints) -> Matrix:
    """An entry that is not stored is a pair that is not listed."""
    first, second, values, (size, columns) = Entries.of(sparse, origin)
    if size != columns:
        raise not_square(origin, size, columns)
    require_memory(64 * size, origin, f"naming {size:,} objects")
    if _is_padded(sparse):  # a zero whose mirror image has a value is certainly padding
        pairs = np.minimum(first, second) * size + np.maximum(first, second)
        kept = (values != 0) | ~np.isin(pairs, pairs[values != 0])
        first, second, values = first[kept], second[kept], values[kept]
    warnings = _padding_warnings(sparse, (values == 0) & (first != second), origin, hints)
    numbers = tuple(map(str, range(1, size + 1)))
    matrix = LabelledPairs(origin, numbers, first, second, hints.with_gaps(values)).matrix(
        _blank(hints), hints.sparse
    )
    warnings = (*matrix.warnings, *warnings)
    return replace(matrix, labels=None, line=None, reading=_READING, warnings=warnings)


def _is_padded(sparse: Any) -> bool:
    """Whether the format stores whole diagonals or blocks, and fills them up with zeros."""
    return sparse.format == "dia" or (sparse.format == "bsr" and sparse.blocksize != (1, 1))


def _padding_warnings(
    sparse: Any, zeros: Array, origin: str, hints: Hints
) -> tuple[FitWarning, ...]:
    settled = _blank(hints) == 0 or 0 in hints.missing_numbers()
    if settled or not _is_padded(sparse) or not zeros.any():
        return ()
    message = (
        f"{origin}: the stored zeros ({zeros.sum():,}) count as values, but the format "
        f"{sparse.format.upper()} also stores zeros as padding. If they are no values, set "
        "missing = 0; or else pass the matrix as COO or CSR."
    )
    return (FitWarning("layout", message),)

"""Arrays, nested lists and scikit-bio's matrices, from Python or from a file."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..engine.pairs import objects_in
from ..errors import InputError
from .grid import Grid
from .hints import Hints
from .layouts.errors import not_square
from .layouts.labelled_rows import square_matrix
from .layouts.vectors import Vector, vector_matrices
from .matrix import Matrix, pairs_of
from .reading import Reading, Shape
from .table import Table
from .text.numbers import Notation, censored_cells
from .text.parsing import sheet_grid

_FEWEST_CELLS = 1 << 22
_SAMPLE = 4000  # rows that are enough to show whether every column is a feature


def _labels(value: Any) -> tuple[str, ...] | None:
    """Of a scikit-bio matrix, which is known by its attributes so that we need not import it."""
    ids = getattr(value, "ids", None)
    return None if ids is None or callable(ids) else tuple(map(str, ids))


def _as_array(value: Any, origin: str) -> Array:
    if np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(float), np.nan)
    try:
        array = np.asarray(value.redundant_form() if hasattr(value, "redundant_form") else value)
    except (ValueError, TypeError):
        raise InputError(
            f"{origin}: the rows differ in length. Pass a rectangular array."
        ) from None
    if array.dtype.kind not in "biufOUS" or not array.size or not array.ndim:
        raise InputError(
            f"{origin}: this is not an array of real numbers ({type(value).__name__} of "
            f"{array.dtype}, shape {array.shape}). Pass one, or the name of a file."
        )
    return array


def _floats(array: Array, hints: Hints) -> tuple[Array, Array | None]:
    """The values, and the mask of the censored ones if there are any."""
    if array.dtype.kind not in "OUS":
        return hints.with_gaps(array), None
    notation, cells = Notation(missing=hints.missing_words), array.ravel()
    numbers = (c if isinstance(c, Real | np.bool_) else notation.number(str(c)) for c in cells)
    values, sides = hints.with_gaps(np.fromiter(numbers, float, array.size)), None
    if hints.censored:
        values, sides = censored_cells(values, lambda k: str(cells[k]), notation)
    return values.reshape(array.shape), None if sides is None else sides.reshape(array.shape)


def array_table(value: Any, origin: str, hints: Hints) -> Table:
    array = _as_array(value, origin)
    if array.ndim > 2:
        raise InputError(f"{origin}: a table has rows and columns, not the shape {array.shape}.")
    array = array.reshape(len(array), -1)
    values, censored = _floats(array, hints)
    values = np.asarray(values, float)
    texts = (lambda column: list(map(str, array[:, column]))) if array.dtype.kind in "OUS" else None
    labels = _labels(value)
    return Table(
        origin,
        values,
        labels,
        labels,
        reading=Reading(format="array"),
        read_texts=texts,
        censored=censored,
    )


def uncopied_table(data: Any, hints: Hints, read: Callable[[Any], Table]) -> Table | None:
    """A large array of features as it lies, in its file or in the caller's memory.

    None unless `read`, tried on the first rows, takes them just as they are.
    """
    if type(data) not in (np.ndarray, np.memmap) or data.ndim != 2 or data.dtype.kind not in "biuf":
        return None
    if data.size < _FEWEST_CELLS or len(data) <= _SAMPLE or not _reads_plainly(hints):
        return None
    sample = read(data[:_SAMPLE])
    if sample.shape != (_SAMPLE, data.shape[1]) or sample.row_labels or sample.categorical:
        return None
    return replace(sample, values=data, unlabelled=None)


def _reads_plainly(hints: Hints) -> bool:
    changes = hints.missing or hints.transpose or hints.exclude or hints.blank is not None
    return hints.features and hints.layout == "features" and not changes


def array_grid(value: Any, origin: str, hints: Hints) -> Grid:
    """As a file would hold it, for shapes whose columns are not all numbers."""
    array = _as_array(value, origin)
    rows = array.reshape(len(array), -1).tolist()
    grid = sheet_grid(rows, origin, replace(hints, decimal="point"))
    return grid.with_censored() if hints.censored else grid


def array_matrices(value: Any, origin: str, hints: Hints) -> list[Matrix]:
    array, labels = _as_array(value, origin), _labels(value)
    values, censored = _floats(array, hints)
    return block_matrices(values, origin, labels, labels, hints, censored)


def block_matrices(
    array: Array,
    origin: str,
    rows: tuple[str, ...] | None,
    columns: tuple[str, ...] | None,
    hints: Hints,
    censored: Array | None = None,
) -> list[Matrix]:
    if array.ndim == 1 or (array.ndim == 2 and 1 in array.shape and not hints.stacked):
        sides = None if censored is None else censored.ravel()
        return _condensed(Vector(origin, array.ravel(), Shape.UPPER, censored=sides), hints)
    square = array.ndim == 2 and array.shape[0] == array.shape[1]
    if square and hints.layout in ("auto", "square") and (hints.sources or 1) == 1:
        return [square_matrix(array, origin, rows or columns, columns, hints, censored)]
    if hints.stacked and array.ndim in (2, 3):
        single, matrices = replace(hints, stacked=False, sources=None), []
        for k, part in enumerate(array):
            sides = None if censored is None else censored[k]
            matrix = block_matrices(part, f"{origin}, source {k + 1}", None, None, single, sides)[0]
            matrices.append(replace(matrix, name=rows[k] if rows else ""))
        return matrices
    if array.ndim == 2 and not square:
        raise not_square(origin, *array.shape)
    remedy = "Remove the key layout." if square else "A stack of matrices needs model indiff."
    raise InputError(f"{origin}: an array of shape {array.shape} does not fit. {remedy}")


def _condensed(vector: Vector, hints: Hints) -> list[Matrix]:
    """An array has no lines, and zeros in it are data: if its count allows, it has no diagonal."""
    size = len(vector.values) // (hints.sources or 1)
    stacked = hints.stacked and bool(hints.objects or hints.sources)
    if not hints.objects and hints.layout != "square" and size == pairs_of(objects_in(size)):
        hints = replace(hints, objects=objects_in(size))
    return vector_matrices(vector, replace(hints, stacked=stacked))

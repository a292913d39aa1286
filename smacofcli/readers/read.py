"""The ways in: a path or a Python object, read as a table, a rectangle or matrices.

Each imports its own stages, so that a short run on a bare triangle loads few of them.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .formats import plink
from .grid import Grid
from .hints import Hints
from .layouts.matrices import grid_matrices
from .layouts.napping import napping_matrices
from .matrix import Matrix
from .opening import open_data
from .reading import Reading
from .table import Table
from .text.unpacking import shown_path

_NO_HINTS = Hints()


def read_table(
    source: Any,
    hints: Hints = _NO_HINTS,
    known: Sequence[str] | None = None,
    name: str = "the table",
) -> Table:
    """A Path, an array or a data frame, one object a row.

    `known` are the labels of the objects that the table describes, if they are known: they tell
    a column of labels from a factor or a variable. `name` stands for an array in messages.
    """
    from .arrays import uncopied_table
    from .layouts.tabular import to_table
    from .tables.arranging import arranged
    from .tables.label_column import with_labels_found

    if _is_long_series(source) and hints.features:
        hints = replace(hints, layout="long")
    data, origin = opened(source, hints, name, pairs=hints.layout == "long")
    if isinstance(data, Grid):
        return arranged(to_table(data, hints, known), hints)

    def read(data: Any) -> Table:
        return arranged(with_labels_found(_typed_table(data, origin, hints, 0), known), hints)

    return uncopied_table(data, hints, read) or read(data)


def read_rectangle(
    source: Any, hints: Hints, rows: int | None, columns: int | None, name: str
) -> Table:
    from .arrays import array_grid
    from .layouts.rectangles import cut_vector, grid_rectangle
    from .named_columns import table_rectangle
    from .tables.arranging import arranged
    from .tables.label_column import with_labels_found

    if hints.transpose:  # the counts are those of the fit
        rows, columns = columns, rows
    if _is_long_series(source) and hints.layout == "auto":
        hints = replace(hints, layout="pairs")
    data, origin = opened(source, hints, name, pairs=hints.layout in ("pairs", "long"))
    if hints.layout == "pairs" and _is_array(data):
        data = array_grid(data, origin, hints)
    if isinstance(data, Grid):
        return arranged(grid_rectangle(data, hints, rows, columns), hints)
    if isinstance(data, Table) and (listed := table_rectangle(data, hints)):
        return arranged(listed, hints)
    table = _typed_table(data, origin, hints, np.nan)
    if _is_array(data) and np.ndim(data) == 1:
        return arranged(cut_vector(table, hints, rows, columns), hints)
    return arranged(with_labels_found(table, None), hints)


@np.errstate(all="ignore")  # infinite cells are refused later, by name
def read_matrices(source: Any, hints: Hints = _NO_HINTS, name: str = "the matrix") -> list[Matrix]:
    """One matrix, or with `hints.stacked` one for each source in the file."""
    if hints.layout == "napping":
        return napping_matrices(read_table(source, _as_positions(hints), name=name))
    if not isinstance(source, Path):
        if _is_long_series(source) and hints.layout == "auto":
            hints = replace(hints, layout="pairs")
        oblong = len(set(getattr(source, "shape", ()))) > 1
        data, _ = opened(source, hints, name, pairs=oblong or hints.layout == "pairs")
        return _matrices(data, name, hints)
    labels = plink.sample_labels(source)
    if labels:
        hints = replace(hints, objects=len(labels), counted_by="the .id file beside it lists")
    matrices = _matrices(open_data(source, hints, matrix=True), shown_path(source), hints)
    return [plink.described(matrix, source, labels) for matrix in matrices]


def _as_positions(hints: Hints) -> Hints:
    """Every column of numbers is a coordinate, unless the keys say otherwise."""
    return replace(
        hints, features=True, include=hints.include or ("*",), transpose=False, censored=False
    )


def opened(source: Any, hints: Hints, name: str, pairs: bool) -> tuple[Any, str]:
    """`pairs`: if a frame's index has several levels, they are columns of a list."""
    if isinstance(source, Path):
        return open_data(source, hints), shown_path(source)
    from .dataframes import frame_table, index_levels, is_frame

    if is_frame(source):
        _refuse_keys({"sheet": hints.sheet}, name, "a data frame")
        return frame_table(source, name, hints, pairs and index_levels(source) > 1), name
    return source, name


def _is_long_series(source: Any) -> bool:
    """One value for each combination in an index of several levels."""
    levels = getattr(getattr(source, "index", None), "nlevels", 0)
    return levels > 1 and source.shape[1:] in ((), (1,))


def _has_two_columns(data: Any) -> bool:
    return hasattr(data, "__len__") and len(data) > 2 and np.shape(data[:1]) == (1, 2)


def _is_sparse(data: Any) -> bool:
    return hasattr(data, "tocoo")


def _is_matrices(data: Any) -> bool:
    return isinstance(data, list) and bool(data) and isinstance(data[0], Matrix)


def _is_array(data: Any) -> bool:
    return not (isinstance(data, Grid | Table) or _is_sparse(data) or _is_matrices(data))


def _refuse_keys(given: dict[str, Any], origin: str, kind: str) -> None:
    for key, value in given.items():
        if value is not None:
            raise InputError(f"{origin}: the key {key} has no meaning for {kind}. Remove it.")


def _refuse_cell_keys(data: Any, hints: Hints, origin: str, pairs: bool = False) -> None:
    """`pairs`: a table may be a pair list, and so have a column of values."""
    given: dict[str, Any] = {"separator": None if hints.separator == "auto" else hints.separator}
    if isinstance(data, Table):
        given |= {"column": None if pairs else hints.column}
        given |= {"separator": None} if data.lines is not None else {}  # it was text
        return _refuse_keys(given, origin, f"a {data.reading.format}")
    given |= {"sheet": None if _is_matrices(data) else hints.sheet, "column": hints.column}
    given |= {"header": hints.header or None, "rownames": hints.row_names or None}
    return _refuse_keys(given, origin, "this format" if _is_matrices(data) else "an array")


def _typed_table(data: Any, origin: str, hints: Hints, absent: float) -> Table:
    """`absent` is the value of an entry that a sparse matrix does not store."""
    from .arrays import array_table

    if _is_matrices(data):
        raise InputError(
            f"{origin}: this file holds the distances between objects, but a table with one "
            "object a row is needed here. Remove the keys distance and layout, or name a table."
        )
    _refuse_cell_keys(data, hints, origin, pairs=hints.features)
    if _is_sparse(data):
        from .sparse import sparse_table

        return sparse_table(data, absent, origin, hints)
    return data if isinstance(data, Table) else array_table(data, origin, hints)


def _matrices(data: Any, origin: str, hints: Hints) -> list[Matrix]:
    if isinstance(data, Grid):
        return _from_source(grid_matrices(data, hints), data.reading)
    if _is_array(data):
        return _from_source(_array_matrices(data, origin, hints), Reading(format="array"))
    _refuse_cell_keys(data, hints, origin, pairs=True)
    if isinstance(data, Table):
        from .named_columns import table_matrices

        return _from_source(table_matrices(data, hints), data.reading)
    if _is_sparse(data):
        from .sparse import sparse_matrix

        return [sparse_matrix(data, origin, hints)]
    if data[1:] and not hints.stacked:
        raise InputError(
            f"{origin}: the file holds {len(data)} matrices. Use model indiff, or give each matrix "
            "its own file."
        )
    return data


def _array_matrices(data: Any, origin: str, hints: Hints) -> list[Matrix]:
    from .arrays import array_grid, array_matrices

    if hints.layout == "pairs" or (hints.edges and _has_two_columns(data)):
        return grid_matrices(array_grid(data, origin, hints), hints)
    _refuse_cell_keys(data, hints, origin)
    return array_matrices(data, origin, hints)


def _from_source(matrices: list[Matrix], source: Reading) -> list[Matrix]:
    """With what was decided about the file before any layout saw its cells."""
    return [
        matrix.read_as(
            format=matrix.reading.format or source.format,
            wrappings=source.wrappings,
            encoding=source.encoding,
            sheet=source.sheet,
            separator=source.separator,
            decimal=source.decimal,
            remarks=tuple(dict.fromkeys((*source.remarks, *matrix.reading.remarks))),
        )
        for matrix in matrices
    ]

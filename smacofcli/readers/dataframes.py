"""Data frames of pandas, polars and Arrow as tables. They are known by their attributes, so that
none of these libraries is ever imported.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from .hints import Hints
from .label_matching import are_serial
from .reading import Reading
from .table import Table
from .text.numbers import EMPTY, WORD, Notation, is_word

Column = tuple[str, Array, bool]  # its name, its cells, and whether they are declared categories


def is_frame(value: Any) -> bool:
    """A Series counts if its index holds labels; otherwise it is a vector."""
    labelled = index_levels(value) > 0 and value.index.dtype.kind not in "iu"
    return labelled or (hasattr(value, "columns") and not isinstance(value, Table))


def index_levels(value: Any) -> int:
    return getattr(getattr(value, "index", None), "nlevels", 0)


def frame_table(frame: Any, origin: str, hints: Hints, pairs: bool = False) -> Table:
    """`pairs`: the levels of the index name the two objects, and so become columns."""
    if hasattr(frame, "column_names"):
        return arrow_table(frame, origin, hints)
    if not hasattr(frame, "iloc"):
        columns = [(str(name), np.asarray(frame[name]), False) for name in frame.columns]
        return _table(columns, None, origin, hints)
    if frame.ndim == 1:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    columns = list(_pandas_columns(frame))
    if pairs:
        index = frame.index
        names = [f"level {k + 1}" if name is None else name for k, name in enumerate(index.names)]
        levels = [
            (str(name), np.asarray(index.get_level_values(k)), True) for k, name in enumerate(names)
        ]
        return _table(levels + columns, None, origin, hints)
    name = "" if frame.index.name is None else str(frame.index.name)
    labels = np.fromiter(frame.index, object, len(frame))
    return _table(columns, (name, labels, False), origin, hints)


def _pandas_columns(frame: Any) -> Iterator[Column]:
    if all(kind == np.float64 for kind in frame.dtypes):  # a large square, without a Series each
        return (
            (str(name), cells, False)
            for name, cells in zip(frame.columns, frame.to_numpy().T, strict=True)
        )
    return (
        (str(name), np.asarray(cells), cells.dtype.name == "category")
        for name, cells in frame.items()
    )


def arrow_table(table: Any, origin: str, hints: Hints) -> Table:
    """pandas saves its index as the last columns, and names them in the schema."""
    described = table.schema.pandas_metadata or {}
    kinds = {each["field_name"]: each["pandas_type"] for each in described.get("columns", [])}
    columns = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        coded = hasattr(column.type, "index_type")
        plain = column.cast(column.type.value_type) if coded else column
        categories = coded or kinds.get(name) == "categorical"
        columns.append((name, plain.to_numpy(zero_copy_only=False), categories))
    indexed = described.get("index_columns", [])
    levels = [column for column in columns if column[0] in indexed]
    others = [column for column in columns if column[0] not in indexed]
    if len(levels) != 1:
        return _table(
            [(name, cells, True) for name, cells, _ in levels] + others, None, origin, hints
        )
    name, labels, _ = levels[0]
    return _table(others, (name * (name != "__index_level_0__"), labels, False), origin, hints)


def _table(columns: list[Column], index: Column | None, origin: str, hints: Hints) -> Table:
    columns = [part for column in columns for part in _spread(column)]
    if not columns or not len(columns[0][1]):
        raise InputError(f"{origin}: the table is empty. Check the step that made it.")
    typed = any(cells.dtype.kind in "biuf" for _, cells, _ in columns)
    values = np.empty((len(columns[0][1]), len(columns)), order="F")
    for k, column in enumerate(columns):
        values[:, k] = _values(column, typed, origin, hints)
    texts: Callable[[int], list[str]] = lambda k: _texts(columns[k][1])  # noqa: E731
    labels = None if index is None else tuple(_texts(index[1]))
    if index and labels and not index[0] and _only_numbers_rows(labels, values, texts):
        labels = None
    names, heading = tuple(name for name, _, _ in columns), index[0] if index else ""
    return Table(origin, values, labels, names, None, Reading(format="data frame"), texts, heading)


def _only_numbers_rows(
    labels: tuple[str, ...], values: Array, texts: Callable[[int], list[str]]
) -> bool:
    """After sorting or filtering, pandas' row numbers are still no names, if a column has some."""
    worded = np.flatnonzero(is_word(values[0])).tolist()
    numbers = all(map(str.isdigit, labels)) and not are_serial(labels)
    return numbers and any(len(set(texts(k))) == len(labels) for k in worded)


def _spread(column: Column) -> list[Column]:
    """A column of equally long vectors, such as embeddings, is as many columns."""
    name, cells, _ = column
    if cells.dtype == object and len(cells) and isinstance(cells[0], list | np.ndarray):
        shapes = {np.shape(cell) for cell in cells}
        cells = np.array(cells.tolist()) if shapes == {(len(cells[0]),)} else cells
    if cells.ndim == 2 and cells.dtype.kind in "biuf":
        return [(f"{name}_{k + 1}", part, False) for k, part in enumerate(cells.T)]
    return [column]


def _values(column: Column, typed: bool, origin: str, hints: Hints) -> Array:
    """A gap is an empty cell, as it would be in the CSV file of the same frame."""
    name, cells, categories = column
    if cells.dtype.kind == "c":
        raise InputError(f"{origin}: the column {name} is complex. Pass real numbers.")
    if cells.dtype.kind == "m":
        cells = cells / np.timedelta64(1, "h")
    if cells.dtype.kind in "biuf" and not categories:
        return hints.with_gaps(np.where(np.isnan(cells), EMPTY, cells.astype(float, copy=False)))
    texts = _texts(cells)
    # Beside columns of numbers, distinct digits that were kept as text are identifiers.
    names = typed and isinstance(cells[0], str) and all(map(str.isdigit, texts))
    if categories or (names and len(set(texts)) == len(texts)):
        return np.array([WORD if text else EMPTY for text in texts])
    flags = [isinstance(cell, bool | np.bool_) for cell in cells]
    values = Notation(missing=hints.missing_words).numbers(texts)
    values[flags] = cells[flags].astype(float)
    return hints.with_gaps(values)


def _texts(cells: Array) -> list[str]:
    return list(map(_text, cells if cells.dtype.kind in "mM" else cells.tolist()))


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    return "" if text in ("None", "nan", "<NA>", "NaT") else text.removesuffix(".0")

"""Data frames of pandas, polars and Arrow as tables, with the types that they declare.

They are known by their attributes, so that none of these libraries is ever imported.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from .hints import Hints
from .reading import Reading
from .table import ColumnType, Table
from .text.numbers import EMPTY, WORD, Notation, censored_cells, is_word


class Column(NamedTuple):
    name: str
    cells: Array
    categories: bool = False

    @property
    def holds_numbers(self) -> bool:
        return self.cells.dtype.kind in "biufm" and not self.categories

    def texts(self) -> list[str]:
        cells = self.cells if self.cells.dtype.kind in "mM" else self.cells.tolist()
        return list(map(_text, cells))


def is_frame(value: Any) -> bool:
    """A Series counts if its index holds labels; otherwise it is a vector."""
    labelled = index_levels(value) > 0 and value.index.dtype.kind not in "iu"
    return labelled or (hasattr(type(value), "columns") and not isinstance(value, Table))


def index_levels(value: Any) -> int:
    return getattr(getattr(value, "index", None), "nlevels", 0)


def frame_table(frame: Any, origin: str, hints: Hints, pairs: bool = False) -> Table:
    """`pairs`: the levels of the index name the two objects, and so become columns."""
    if hasattr(frame, "iloc"):
        return _pandas_table(frame, origin, hints, pairs)
    if hasattr(frame, "column_names"):
        return arrow_table(frame, origin, hints)
    if hasattr(frame, "collect"):
        raise InputError(f"{origin}: a lazy frame holds no data yet. Call its method collect.")
    return columns_table(
        [_polars_column(frame[name]) for name in frame.columns], None, origin, hints
    )


def _polars_column(series: Any) -> Column:
    categories = type(series.dtype).__name__ in ("Categorical", "Enum")
    return Column(series.name, np.asarray(series), categories)


def _pandas_table(frame: Any, origin: str, hints: Hints, pairs: bool) -> Table:
    if frame.ndim == 1:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    columns, index = list(_pandas_columns(frame)), frame.index
    if pairs:
        names = [f"level {k + 1}" if name is None else name for k, name in enumerate(index.names)]
        levels = [
            Column(str(name), np.asarray(index.get_level_values(k)), categories=True)
            for k, name in enumerate(names)
        ]
        return columns_table(levels + columns, None, origin, hints)
    numbered = index.dtype.kind in "iu" and not index.hasnans
    labels = np.asarray(index, np.int64) if numbered else np.fromiter(index, object, len(frame))
    name = "" if index.name is None else str(index.name)
    return columns_table(columns, Column(name, labels), origin, hints)


def _pandas_columns(frame: Any) -> Iterator[Column]:
    if all(kind == np.float64 for kind in frame.dtypes):  # a large square, without a Series each
        for name, cells in zip(frame.columns, frame.to_numpy().T, strict=True):
            yield Column(str(name), cells)
    else:
        for name, cells in frame.items():
            yield Column(str(name), np.asarray(cells), cells.dtype.name == "category")


def arrow_table(table: Any, origin: str, hints: Hints) -> Table:
    """pandas names its index in the schema: as columns, or as a range that is stored only there."""
    described = table.schema.pandas_metadata or {}
    kinds = {each["field_name"]: each["pandas_type"] for each in described.get("columns", [])}
    indexed = described.get("index_columns", [])
    levels, others = [], []
    for name, column in zip(table.column_names, table.columns, strict=True):
        coded = hasattr(column.type, "index_type")
        cells = (column.cast(column.type.value_type) if coded else column).to_numpy(False)
        if name in indexed:
            levels.append(Column(name, cells, categories=True))
        else:
            others.append(Column(name, cells, coded or kinds.get(name) == "categorical"))
    if len(levels) != 1:
        return columns_table(levels + others, _range_index(indexed, len(table)), origin, hints)
    name = "" if levels[0].name == "__index_level_0__" else levels[0].name
    return columns_table(others, Column(name, levels[0].cells), origin, hints)


def _range_index(indexed: Sequence[Any], rows: int) -> Column | None:
    """None for the default one, and for one that a filter in Arrow has left behind."""
    if len(indexed) != 1 or not isinstance(described := indexed[0], dict):
        return None
    labels = range(described["start"], described["stop"], described["step"])
    if len(labels) != rows or (labels == range(rows) and described["name"] is None):
        return None
    return Column("" if described["name"] is None else str(described["name"]), np.array(labels))


def columns_table(columns: list[Column], index: Column | None, origin: str, hints: Hints) -> Table:
    columns = [part for column in columns for part in _spread(column)]
    if not columns or not len(columns[0].cells):
        raise InputError(f"{origin}: the table is empty. Check the step that made it.")
    notation = Notation("," if hints.decimal == "comma" else ".", hints.missing_words)
    beside_numbers = any(column.holds_numbers for column in columns)
    values = np.empty((len(columns[0].cells), len(columns)), order="F")
    types, censored = [], None
    for k, column in enumerate(columns):
        if column.cells.dtype.kind == "c":
            raise InputError(f"{origin}: the column {column.name} is complex. Pass real numbers.")
        cells, declared = _values(column, notation, beside_numbers)
        cells = hints.with_gaps(cells)
        if hints.censored and declared is ColumnType.TEXT:
            cells, sides = censored_cells(cells, column.texts().__getitem__, notation)
            if sides is not None:
                censored = np.zeros(values.shape) if censored is None else censored
                censored[:, k] = sides
        values[:, k] = cells
        types.append(declared)
    return Table(
        origin,
        values,
        row_labels=tuple(index.texts()) if index else None,
        column_names=tuple(column.name for column in columns),
        reading=Reading(format="data frame"),
        read_texts=lambda k: columns[k].texts(),
        label_name=index.name if index else "",
        censored=censored,
        types=tuple(types),
        indexed=bool(index and not index.name and index.cells.dtype.kind in "iu"),
    )


def _spread(column: Column) -> list[Column]:
    """A column of equally long vectors, such as embeddings, is as many columns."""
    name, cells, _ = column
    if cells.dtype == object and len(cells) and isinstance(cells[0], list | np.ndarray):
        shapes = {np.shape(cell) for cell in cells}
        cells = np.array(cells.tolist()) if shapes == {(len(cells[0]),)} else cells
    if cells.ndim == 2 and cells.dtype.kind in "biuf":
        return [Column(f"{name}_{k + 1}", part) for k, part in enumerate(cells.T)]
    return [column]


def _values(column: Column, notation: Notation, beside_numbers: bool) -> tuple[Array, ColumnType]:
    """A gap is an empty cell, as it would be in the CSV file of the same frame."""
    cells = column.cells
    if column.holds_numbers:
        numbers = cells / np.timedelta64(1, "h") if cells.dtype.kind == "m" else cells.astype(float)
        return np.where(np.isnan(numbers), EMPTY, numbers), ColumnType.NUMBER
    if column.categories or cells.dtype.kind == "M":
        values = np.array([_word(text, notation) for text in column.texts()])
        return values, ColumnType.CATEGORY if column.categories else ColumnType.TEXT
    values = np.array([_value(cell, notation) for cell in cells.tolist()], float)
    if is_word(values).any():
        return values, ColumnType.TEXT
    digits = [cell for cell in cells.tolist() if isinstance(cell, str) and cell.isdecimal()]
    if not beside_numbers or not 0 < len(digits) == np.count_nonzero(~np.isnan(values)):
        return values, ColumnType.NUMBER
    if len(set(digits)) == len(cells):  # identifiers, such as 007
        return np.full(len(cells), WORD), ColumnType.TEXT
    return values, ColumnType.QUOTED


def _word(text: str, notation: Notation) -> float:
    if not text:
        return EMPTY
    return np.nan if text in notation.missing else WORD


def _value(cell: Any, notation: Notation) -> float:
    """In a column of mixed cells only the texts are parsed."""
    if isinstance(cell, Real | Decimal | np.bool_):
        return float(cell) if cell == cell else EMPTY
    return notation.number(_text(cell))


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    text = str(cell)
    return "" if text in ("None", "nan", "<NA>", "NaT") else text.removesuffix(".0")

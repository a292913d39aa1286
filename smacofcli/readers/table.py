"""A table with one object a row: features, predictors, a start, or an unfolding's rectangle."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from .limits import require_memory
from .reading import Reading
from .text.numbers import is_word

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_Item = TypeVar("_Item")


class ColumnType(Enum):
    """What the source itself says of a column."""

    UNKNOWN = auto()
    NUMBER = auto()
    TEXT = auto()
    CATEGORY = auto()  # its cells are words, even if they are digits
    QUOTED = auto()  # digits as text beside numbers, as R writes a factor; its cells are numbers


def _picked(items: tuple[_Item, ...], chosen: Iterable[int]) -> tuple[_Item, ...]:
    return tuple(items[k] for k in chosen) if items else ()


@dataclass(frozen=True)
class Margin:
    """What is known of each row, or of each column. It follows them through a transposition."""

    lineages: tuple[str, ...] = ()  # such as k__Bacteria;p__Firmicutes
    blocks: tuple[int, ...] = ()  # how many empty rows or columns of the file come before it

    def picked(self, chosen: Sequence[int] | Array) -> "Margin":
        return Margin(_picked(self.lineages, chosen), _picked(self.blocks, chosen))


@dataclass(frozen=True, eq=False)
class Table:
    """A column is named by its position from 0, or by its name."""

    origin: str
    # (rows, columns); NaN where a cell is missing or holds text. It is sparse only under
    # `Hints.keep_sparse`, and then has neither text nor gaps.
    values: "Array | csr_array"
    row_labels: tuple[str, ...] | None = None
    column_names: tuple[str, ...] | None = None
    lines: Array | None = None  # of each row in the file
    reading: Reading = field(default_factory=Reading)
    read_texts: Callable[[int], list[str]] | None = None
    label_name: str = ""  # the heading above the row labels
    annotations: tuple[str, ...] = ()  # the names of the columns that were left out as no data
    categorical: tuple[int, ...] = ()  # columns of text features, whose values are codes
    warnings: tuple[FitWarning, ...] = ()
    oriented: bool = False  # the format itself says that the rows are the objects
    ordered_axes: bool = False  # the first k columns are a map in k dimensions
    unlabelled: "Table | None" = None  # with the labels still as one of its columns
    censored: Array | None = None  # beside `values`: -1 for <10, 1 for >10, and otherwise 0
    types: tuple[ColumnType, ...] = ()
    indexed: bool = False  # the labels are a frame's row numbers, from before any sort or filter
    of_rows: Margin = Margin()
    of_columns: Margin = Margin()

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape

    @property
    def notes(self) -> tuple[str, ...]:
        return self.reading.notes()

    @property
    def lineages(self) -> tuple[str, ...] | None:
        return self.of_columns.lineages or None

    @property
    def is_sparse(self) -> bool:
        return not isinstance(self.values, np.ndarray)

    def dense(self) -> "Table":
        if not self.is_sparse:
            return self
        rows, columns = self.shape
        require_memory(8 * rows * columns, self.origin, f"a table of {rows:,} by {columns:,}")
        return replace(self, values=_dense(self.values))

    def declared(self, column: int) -> ColumnType:
        return self.types[column] if self.types else ColumnType.UNKNOWN

    def index(self, column: int | str) -> int:
        if not isinstance(column, str):
            return column
        names = self.column_names or tuple(str(k + 1) for k in range(self.shape[1]))
        for spelling in (str, str.casefold):
            if spelling(column) in (spelt := list(map(spelling, names))):
                return spelt.index(spelling(column))
        raise InputError(
            f"{self.origin}: there is no column {column!r}. Choose one of: {', '.join(names[:30])}."
        )

    def named_or_numbered(self, column: str) -> int:
        """The column that a key names, or numbers from 1."""
        by_number = column.isdecimal() and column not in (self.column_names or ())
        return (replace(self, column_names=None) if by_number else self).index(column)

    def column_name(self, column: int) -> str:
        return (self.column_names and self.column_names[column]) or str(column + 1)

    def names_of(self, columns: Iterable[int]) -> list[str]:
        return list(map(self.column_name, columns))

    def place(self, row: int, column: int | None = None) -> str:
        """The file, the line and the labels of a cell, to start a message."""
        line = "" if self.lines is None else f", line {self.lines[row]}"
        name = "" if column is None else f", column {self.column_name(column)}"
        return (
            f"{self.origin}{line}, row {self.row_labels[row] if self.row_labels else row + 1}{name}"
        )

    def has_text(self, column: int | str) -> bool:
        return not self.is_sparse and bool(is_word(self.values[:, self.index(column)]).any())

    def texts(self, column: int | str) -> list[str]:
        """A column as it was written, with "" for a missing cell."""
        values = self.values[:, self.index(column)]
        if self.read_texts is None:
            texts = [repr(value).removesuffix(".0") for value in values.tolist()]
        else:
            texts = self.read_texts(self.index(column))
        missing = np.isnan(values) & ~is_word(values)
        return ["" if gone else text for text, gone in zip(texts, missing, strict=True)]

    def written(self, column: int) -> list[str]:
        """A column as it was written, in which NA is a text like any other."""
        return self.read_texts(column) if self.read_texts else self.texts(column)

    def noted(self, note: str) -> "Table":
        return replace(self, reading=self.reading.noted(note))

    def warned(self, message: str) -> "Table":
        warning = FitWarning("layout", f"{self.origin}: {message}")
        return replace(self, warnings=(*self.warnings, warning))

    def sample(self, rows: int = 200) -> Array:
        """Rows spread over the table, so that a check costs little however long it is."""
        step = max(self.shape[0] // rows, 1)
        if step % 2 == 0:
            step += 1  # an even step would miss one of two alternating kinds
        return _dense(self.values[::step])

    def sample_of_columns(self, columns: int) -> Array:
        return _dense(self.values[:, :: max(self.shape[1] // columns, 1)])

    def numbers(self, column: int | str) -> Array:
        """A column with NaN for a missing cell. Text or infinity in it is an error."""
        return self.columns([self.index(column)]).matrix()[:, 0]

    def matrix(self) -> Array:
        """All the columns, with NaN for a missing cell. Text or infinity is an error."""
        if (wrong := is_word(self.values) | np.isinf(self.values)).any():
            row, column = map(int, np.argwhere(wrong)[0])
            raise InputError(
                f"{self.place(row, column)}: {self.texts(column)[row][:40]!r} is not a finite "
                "number. Correct the cell, write NA if it is missing, or remove the column."
            )
        return np.array(self.values, order="C")

    def columns(self, chosen: list[int]) -> "Table":
        read, names = self.read_texts, self.column_names
        adjacent = bool(chosen) and chosen == list(range(chosen[0], chosen[0] + len(chosen)))
        return replace(
            self,
            values=self.values[:, slice(chosen[0], chosen[-1] + 1) if adjacent else chosen],
            censored=None if self.censored is None else self.censored[:, chosen],
            column_names=names and tuple(names[column] for column in chosen),
            read_texts=(lambda column: read(chosen[column])) if read else None,
            categorical=tuple(np.flatnonzero(np.isin(chosen, self.categorical)).tolist()),
            types=_picked(self.types, chosen),
            of_columns=self.of_columns.picked(chosen),
            unlabelled=None,
        )

    def without_columns(self, columns: Iterable[int]) -> "Table":
        gone = set(columns)
        return self.columns([k for k in range(self.shape[1]) if k not in gone]) if gone else self

    def without_rows(self, rows: Iterable[int]) -> "Table":
        gone = list(rows)
        return self.rows(np.delete(np.arange(self.shape[0]), gone)) if gone else self

    def leaving_out(self, columns: Sequence[int], reason: str) -> "Table":
        """Without these columns, and the reading says so."""
        if not columns:
            return self
        names = self.names_of(columns)
        return replace(
            self.without_columns(columns),
            annotations=(*self.annotations, *names),
            reading=self.reading.without(reason, names),
        )

    def leaving_out_rows(
        self, rows: Sequence[int], reason: str, names: Sequence[str] = ()
    ) -> "Table":
        if not rows:
            return self
        labels = self.row_labels or ("",) * self.shape[0]
        names = names or [labels[row] or f"row {row + 1}" for row in rows]
        reading = self.reading.without(reason, names, columns=False)
        return replace(self.without_rows(rows), reading=reading)

    def labelled_by(self, *columns: int) -> "Table":
        """The same table with these columns, joined, as its row labels."""
        parts = zip(*map(self.written, columns), strict=True)
        names = [self.column_names[k] for k in columns] if self.column_names else []
        return replace(
            self.without_columns(columns),
            row_labels=tuple(" ".join(part).strip() for part in parts),
            label_name=" and ".join(filter(None, names)),
            reading=replace(
                self.reading,
                row_names=columns == (0,) and self.row_labels is None,
                label_columns=tuple(map(self.column_name, columns)),
            ),
            indexed=False,
            unlabelled=self,
        )

    def without_labels(self) -> "Table":
        """All the columns of the file, whichever of them was taken for the labels."""
        if self.unlabelled is None:
            return self
        reading = replace(self.reading, row_names=False, label_columns=())
        return replace(self.unlabelled, reading=reading, warnings=self.warnings)

    def text_columns(self) -> list[int]:
        """Those without a single number: names, groups or remarks."""
        if self.is_sparse:
            return []
        worded = np.flatnonzero(is_word(self.values).any(axis=0)).tolist()
        return [column for column in worded if np.isnan(self.values[:, column]).all()]

    def transposed(self) -> "Table":
        """Of the numbers alone, since a column of text would become no object."""
        table = self.without_columns(self.text_columns())
        return replace(
            self,
            reading=replace(self.reading, transposed=True).noted("one object a column"),
            values=table.matrix().T
            if isinstance(self.values, np.ndarray)
            else self.values.T.tocsr(),
            censored=None if table.censored is None else table.censored.T,
            row_labels=table.column_names,
            column_names=self.row_labels,
            lines=None,
            read_texts=None,
            label_name="",
            types=(),
            indexed=False,
            of_rows=table.of_columns,
            of_columns=table.of_rows,
            unlabelled=None,
        )

    def rows(self, chosen: Sequence[int] | Array) -> "Table":
        read, labels = self.read_texts, self.row_labels

        def texts(column: int) -> list[str]:
            return np.array(read(column) if read else [], object)[chosen].tolist()

        return replace(
            self,
            values=self.values[chosen],
            censored=None if self.censored is None else self.censored[chosen],
            row_labels=labels and tuple(labels[row] for row in chosen),
            lines=None if self.lines is None else self.lines[chosen],
            read_texts=texts if read else None,
            of_rows=self.of_rows.picked(chosen),
            unlabelled=None,
        )


def _dense(values: "Array | csr_array") -> Array:
    return np.asarray(values, float) if isinstance(values, np.ndarray) else values.toarray()

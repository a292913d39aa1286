"""A table with one object a row: features, predictors, a start, or an unfolding's rectangle."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from .reading import Reading
from .reading import some as some
from .text.numbers import is_word


@dataclass(frozen=True, eq=False)
class Table:
    """A column is named by its position from 0, or by its name."""

    origin: str
    values: Array  # (rows, columns); NaN where a cell is missing or holds text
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

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape

    @property
    def notes(self) -> tuple[str, ...]:
        return self.reading.notes()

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

    def place(self, row: int, column: int | None = None) -> str:
        """The file, the line and the labels of a cell, to start a message."""
        line = "" if self.lines is None else f", line {self.lines[row]}"
        name = "" if column is None else f", column {self.column_name(column)}"
        return (
            f"{self.origin}{line}, row {self.row_labels[row] if self.row_labels else row + 1}{name}"
        )

    def has_text(self, column: int | str) -> bool:
        return bool(is_word(self.values[:, self.index(column)]).any())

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
        step = max(len(self.values) // rows, 1)
        step += step > 1 and not step % 2  # an even step would miss one of two alternating kinds
        return np.asarray(self.values[::step], float)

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
            unlabelled=None,
        )

    def without_columns(self, columns: Iterable[int]) -> "Table":
        gone = set(columns)
        return self.columns([k for k in range(self.shape[1]) if k not in gone]) if gone else self

    def without_rows(self, rows: Iterable[int]) -> "Table":
        gone = list(rows)
        return self.rows(np.delete(np.arange(self.shape[0]), gone)) if gone else self

    def labelled_by(self, *columns: int) -> "Table":
        """The same table with these columns, joined, as its row labels."""
        parts = zip(*map(self.written, columns), strict=True)
        names = [self.column_names[k] for k in columns] if self.column_names else []
        return replace(
            self.without_columns(columns),
            row_labels=tuple(" ".join(part).strip() for part in parts),
            label_name=" and ".join(filter(None, names)),
            unlabelled=self,
        )

    def without_labels(self) -> "Table":
        """All the columns of the file, whichever of them was taken for the labels."""
        if self.unlabelled is None:
            return self
        return replace(self.unlabelled, reading=self.reading, warnings=self.warnings)

    def text_columns(self) -> list[int]:
        """Those without a single number: names, groups or remarks."""
        worded = np.flatnonzero(is_word(self.values).any(axis=0)).tolist()
        return [column for column in worded if np.isnan(self.values[:, column]).all()]

    def transposed(self) -> "Table":
        """Of the numbers alone, since a column of text would become no object."""
        table = self.without_columns(self.text_columns())
        return replace(
            self.noted("one object a column"),
            values=table.matrix().T,
            censored=None if table.censored is None else table.censored.T,
            row_labels=table.column_names,
            column_names=self.row_labels,
            lines=None,
            read_texts=None,
            label_name="",
            unlabelled=None,
        )

    def rows(self, chosen: Any) -> "Table":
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
            unlabelled=None,
        )

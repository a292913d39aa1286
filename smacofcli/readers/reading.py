"""What was decided about a file. Code asks its fields; the user's sentence is made from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

AS_TOLD, EMPTY_COLUMNS = "as told", "empty columns"  # reasons for leaving out that are no guess


class Shape(Enum):
    """How the values lie in the file."""

    SQUARE = "square"
    LOWER = "lower triangle"
    UPPER = "upper triangle"
    LOWER_VECTOR = "lower triangle vector"
    CONDENSED = "condensed vector"
    PAIRS = "pair list"
    PIVOTED = "pivoted pair list"
    SPARSE = "sparse matrix"
    NAPPING = "napping sheet"
    TRIPLETS = "triplets"
    ODD_ONE_OUT = "odd one out"


class Half(Enum):
    """Why only one half of a square is used."""

    CHOSEN = "half of a square"
    ZEROS = "triangle padded with zeros"


class LeftOut(NamedTuple):
    """Columns or rows of the file that are not data."""

    reason: str  # as the user reads it: "annotations", "row of totals"
    names: tuple[str, ...]
    columns: bool = True

    @property
    def guessed(self) -> bool:
        """Whether these columns could have been data, and the readers chose otherwise."""
        return self.columns and self.reason not in (AS_TOLD, EMPTY_COLUMNS)


@dataclass(frozen=True)
class Reading:
    """A field is None where the question does not arise, as the separator of a workbook."""

    shape: Shape | None = None  # None: a table with one object a row
    format: str = ""  # one that announces itself, or the kind of Python object; "" for plain text
    wrappings: tuple[str, ...] = ()  # gzip, zip, …, the outermost first
    encoding: str = ""  # how the text was decoded, if that is worth saying
    sheet: str | None = None
    separator: str | None = None  # this and `decimal` are values of the keys of those names
    decimal: str | None = None
    header: bool | None = None  # whether the first row names the columns
    row_names: bool | None = None  # whether the first column names the rows
    label_columns: tuple[str, ...] = ()  # the headings, or numbers from 1, of a table's labels
    column: str | None = None  # the heading or number of a list's values, if it has several
    transposed: bool | None = None
    with_diagonal: bool = False  # of a triangle of bare numbers
    objects: int | None = None  # of such a triangle, whose count of values allows two
    order_assumed: bool = False  # of a vector: only convention chose it
    half: Half | None = None  # the triangle in `shape` was taken from a square
    left_out: tuple[LeftOut, ...] = ()
    remarks: tuple[str, ...] = ()  # for the user alone: no code looks at them

    def noted(self, *remarks: str) -> "Reading":
        return replace(self, remarks=(*self.remarks, *remarks))

    def without(self, reason: str, names: Sequence[str], columns: bool = True) -> "Reading":
        return replace(self, left_out=(*self.left_out, LeftOut(reason, tuple(names), columns)))

    def notes(self) -> tuple[str, ...]:
        """The parts of the `read` line."""
        notes = [self._shape_in_words(), self.format]
        if self.separator:
            notes.append(f"{self.separator}s")
        if self.decimal == "comma":
            notes.append("decimal commas")
        notes += [self.encoding, *self.wrappings, *self.remarks]
        notes += [f"{each.reason} left out ({some(each.names)})" for each in self.left_out]
        return tuple(filter(None, notes))

    def _shape_in_words(self) -> str:
        if self.shape is None:
            return ""
        if self.half:
            return f"{self.shape.name.lower()} {self.half.value}"
        return f"{self.shape.value} with diagonal" if self.with_diagonal else self.shape.value


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, for a note or a message."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(name[:60] for name in names[:most]) + rest

"""The cells of a file, a sheet or a frame: rows of numbers, whose text can be had on request."""

import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from itertools import count

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..results.text import unguard
from .hints import Hints
from .limits import require_memory
from .reading import Reading
from .text.dialect import Dialect
from .text.numbers import EMPTY, Notation, censored_cells, is_empty, is_word

_FEW_COLUMNS = 40  # beyond so many, splitting each line once is cheaper than once for each column


@dataclass(frozen=True, eq=False)
class TypedCells:
    """Takes the place of a `Dialect` where no text has to be split. A record is a row's number."""

    text: Callable[[int, int], str]  # of a row and a column
    widths: Array
    notation: Notation

    def split(self, record: int) -> list[str]:
        return self.first(record, self.widths[record])

    def first(self, record: int, count: int) -> list[str]:
        return [self.text(record, column) for column in range(min(count, self.widths[record]))]

    def column(self, records: list[int], column: int) -> list[str]:
        inside = (self.widths > column).tolist()
        return [self.text(record, column) if inside[record] else "" for record in records]


@dataclass(frozen=True, eq=False)
class Grid:
    """Row r is `values[starts[r]:][:widths[r]]`. Comments and empty rows are gone."""

    origin: str
    source: Dialect | TypedCells  # gives the texts of a record
    values: Array  # a cell without a number is NaN, WORD or EMPTY
    records: Array  # each row's line of text, or its number among typed cells
    lines: Array
    starts: Array
    widths: Array
    lengths: Array  # without the empty cells at the end
    skipped: int = 0  # leading columns that are not part of the table
    comment: tuple[str, ...] = ()  # the cells of the last one before the data: perhaps a header
    reading: Reading = field(default_factory=Reading)
    shifts: Array | None = None  # from a row's line to that of each value, in joined panels
    censored: Array | None = None  # beside `values`: -1 for <10, 1 for >10, and otherwise 0

    @classmethod
    def of(
        cls,
        origin: str,
        source: Dialect | TypedCells,
        values: Array,
        widths: Array,
        records: Sequence[str] | Array,
        lines: Array,
    ) -> "Grid":
        starts, lengths = np.cumsum(widths) - widths, widths.copy()
        for row in np.flatnonzero(is_empty(values[starts + widths - 1])) if len(values) else ():
            lengths[row] = _filled_length(values[starts[row] : starts[row] + widths[row]])
        return cls(
            origin, source, values, np.array(records, object), lines, starts, widths, lengths
        )

    @classmethod
    def typed(
        cls,
        origin: str,
        values: Array,
        widths: Array,
        text: Callable[[int, int], str],
        lines: Array,
        notation: Notation,
    ) -> "Grid":
        """Of values that are known already, one row after another. Their text is never parsed."""
        source = TypedCells(text, widths, notation)
        return cls.of(origin, source, values, widths, np.arange(len(widths)), lines)

    def rebuilt(self, rows: list[list[str]], lines: Array) -> "Grid":
        """The same text, cut into other cells."""
        values = self.notation.numbers([cell for row in rows for cell in row])
        widths = np.array(list(map(len, rows)))
        grid = Grid.typed(
            self.origin, values, widths, lambda r, c: rows[r][c], lines, self.notation
        )
        grid = replace(grid, reading=self.reading)
        return grid if self.censored is None else grid.with_censored()

    def joined(self, firsts: Array) -> "Grid":
        """Wrapped lines as whole rows, which begin at these lines."""
        if len(firsts) == len(self):
            return self
        widths, lines = np.add.reduceat(self.lengths, firsts), self.lines[firsts]
        if isinstance(self.source, TypedCells):
            parts = np.split(np.arange(len(self)), firsts[1:])
            rows = [[cell for row in part for cell in self.cells(row)] for part in parts]
            grid = Grid.typed(
                self.origin, self.run(), widths, lambda r, c: rows[r][c], lines, self.notation
            )
        else:
            mark, parts = self.source.separator or " ", np.split(self.records, firsts[1:])
            records = [mark.join(record.strip(mark) for record in part) for part in parts]
            grid = Grid.of(self.origin, self.source, self.run(), widths, records, lines)
            grid = replace(grid, skipped=self.skipped)
        sides = self.sides()
        return replace(grid, reading=self.reading, censored=None if sides is None else sides.run())

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Array) -> "Grid":
        parts = ("records", "lines", "starts", "widths", "lengths")
        grid = replace(self, **{part: getattr(self, part)[rows] for part in parts})
        for kind in {"words", "numbers"} & vars(self).keys():  # counting takes a pass
            vars(grid)[kind] = getattr(self, kind)[rows]
        return grid

    @property
    def notation(self) -> Notation:
        return self.source.notation

    @property
    def spaced(self) -> bool:
        """Whether white space separates the cells, so that an empty one leaves no trace."""
        return isinstance(self.source, Dialect) and self.source.separator is None

    def written(self, row: int) -> str:
        """A row's line in the file. Typed cells have none."""
        return self.records[row] if isinstance(self.source, Dialect) else ""

    @cached_property
    def words(self) -> Array:
        """How many cells of each row hold text."""
        return self._count(is_word)

    @cached_property
    def numbers(self) -> Array:
        return self.lengths - self._count(np.isnan)

    def _count(self, test: Callable[[Array], Array]) -> Array:
        if not len(self):
            return self.lengths
        low, ends = self.starts[0], self.starts + self.lengths
        found = np.flatnonzero(test(self.values[low : ends[-1]])) + low
        return np.searchsorted(found, ends) - np.searchsorted(found, self.starts)

    def row(self, row: int) -> Array:
        return self.values[self.starts[row] : self.starts[row] + self.lengths[row]]

    def run(self) -> Array:
        """The rows' values, one row after another."""
        ends = self.starts + self.lengths
        if (ends[:-1] == self.starts[1:]).all():
            return self.values[self.starts[0] : ends[-1]]
        if (self.lengths == 1).all():
            return self.values[self.starts]
        return np.concatenate([self.row(row) for row in range(len(self))])

    def cells(self, row: int, count: int | None = None) -> list[str]:
        record, skipped = self.records[row], self.skipped
        cells = self.source.first(record, skipped + count) if count else self.source.split(record)
        return [_label(cell) for cell in cells[skipped:][: count or self.lengths[row]]]

    def word(self, row: int) -> str:
        """The first cell of a row that holds text."""
        return self.cells(row)[int(np.argmax(is_word(self.row(row))))]

    def line(self, row: int, column: int) -> int:
        shifts = [0] if self.shifts is None else self.shifts
        return self.lines[row] + shifts[min(column, len(shifts) - 1)]

    def diagonal(self) -> Array:
        return self.column(np.arange(len(self)))

    def column(self, column: int | Array) -> Array:
        inside = column < self.lengths
        return np.where(inside, self.values[np.where(inside, self.starts + column, 0)], EMPTY)

    def texts(self, column: int) -> list[str]:
        cells = self.source.column(self.records.tolist(), column + self.skipped)
        known = {cell: _label(cell) for cell in set(cells)}
        return [known[cell] for cell in cells]

    def column_reader(self) -> Callable[[int], list[str]]:
        """`texts`, but every line is split only once if many columns are asked for."""
        calls, rows = count(), cache(lambda: list(map(self.cells, range(len(self)))))

        @lru_cache(maxsize=4)
        def texts(column: int) -> list[str]:
            if next(calls) < _FEW_COLUMNS:
                return self.texts(column)
            return [cells[column] if column < len(cells) else "" for cells in rows()]

        return texts

    def quoted(self, row: int) -> list[bool]:
        """Which cells of a row stand in double quotes."""
        if isinstance(self.source, TypedCells) or '"' not in self.records[row]:
            return [False] * self.lengths[row]
        marks = self.source.quoted(self.records[row])[self.skipped :]
        return (marks + [False] * self.lengths[row])[: self.lengths[row]]

    def block(self, width: int) -> Array:
        """The rows as a rectangle, short ones padded. It is a view where the rows are even."""
        steps = np.diff(self.starts)
        if len(steps) and (steps == steps[0]).all() and (self.widths >= width).all():
            strides = (8 * int(steps[0]), 8)
            return np.lib.stride_tricks.as_strided(
                self.values[self.starts[0] :], (len(self), width), strides, writeable=False
            )
        require_memory(8 * len(self) * width, self.origin, f"a table of {len(self)} by {width}")
        block = np.full((len(self), width), EMPTY)
        for row in range(len(self)):
            block[row, : self.lengths[row]] = self.row(row)[:width]
        return block

    def with_missing(self, hints: Hints) -> "Grid":
        values = hints.with_gaps(self.values, self.notation.decimal)
        if values is self.values:
            return self
        if self.censored is not None:  # <10 is no gap, even if 10 is
            values = np.where(self.censored == 0, values, self.values)
        return replace(self, values=values)

    def with_censored(self) -> "Grid":
        """With each cell such as <10 at its limit, and marked. Without this step it is a word."""
        values, censored = self.values, None
        for row in np.flatnonzero(self.words).tolist():
            if isinstance(self.source, Dialect) and not self.source.may_be_censored(
                self.records[row]
            ):
                continue
            limits, sides = censored_cells(
                self.row(row), self.cells(row).__getitem__, self.notation
            )
            if sides is not None:
                if censored is None:
                    values, censored = values.copy(), np.zeros(len(values))
                own = slice(self.starts[row], self.starts[row] + len(limits))
                values[own], censored[own] = limits, sides
        return self if censored is None else replace(self, values=values, censored=censored)

    def sides(self) -> "Grid | None":
        """The mask `censored` as a grid of the same shape and gaps, to be laid out as this is."""
        if self.censored is None:
            return None
        values = np.where(np.isnan(self.values), self.values, self.censored)
        return replace(self, values=values, censored=None)

    def without_columns(self, count: int | Array) -> "Grid":
        """With a count for each row only the values move, and not the texts."""
        return replace(
            self,
            starts=self.starts + np.minimum(count, self.widths),
            widths=np.maximum(self.widths - count, 0),
            lengths=np.maximum(self.lengths - count, 0),
            skipped=self.skipped + (count if isinstance(count, int) else 0),
        )

    def without_columns_at(self, columns: Collection[int]) -> "Grid":
        kept = np.setdiff1d(np.arange(self.widths.max()), list(columns))
        widths = np.searchsorted(kept, self.widths)
        cells = np.concatenate([s + kept[:w] for s, w in zip(self.starts, widths, strict=True)])
        records = self.records.tolist()
        rows = cache(lambda row: self.source.split(records[row])[self.skipped :])
        grid = Grid.typed(
            self.origin,
            self.values[cells],
            widths,
            lambda row, column: rows(row)[kept[column]],
            self.lines,
            self.notation,
        )
        censored = None if self.censored is None else self.censored[cells]
        return replace(grid, reading=self.reading, censored=censored)[grid.lengths > 0]

    def without_last_cells(self, count: int | Array) -> "Grid":
        lengths = np.maximum(self.lengths - count, 0)
        return replace(self, lengths=lengths, widths=np.where(count, lengths, self.widths))

    def trimmed(self) -> "Grid":
        """With the empty cells at the end of each row no longer counted in its length."""
        lengths = [_filled_length(self.row(row)) for row in range(len(self))]
        return replace(self, lengths=np.array(lengths))

    def without_margin(self) -> "Grid":
        """A table need not start in a sheet's first column."""
        grid = self
        while grid.lengths.any() and is_empty(grid.column(0)).all():
            grid = grid.without_columns(1)
        return grid

    def refuse(self, row: int, message: str) -> InputError:
        return InputError(f"{self.origin}, line {self.lines[row]}: {message}")


def _filled_length(row: Array) -> int:
    filled = np.flatnonzero(~is_empty(row))
    return filled[-1] + 1 if len(filled) else 0


def _label(cell: str) -> str:
    return unguard(unicodedata.normalize("NFC", cell.strip()))  # macOS stores é as two characters

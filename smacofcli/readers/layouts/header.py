"""Which rows of a table are titles, its header, its data and the notes below it.

One rule decides. Each column has a type, number or text, which the lower half of the table shows.
A row of data agrees with those types. A header does not: it has text above numbers, or numbers
that are unlike those below them. A title or a note does not span the columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...engine.arrays import Array
from ..column_names import DESIGN, IDENTIFIERS, LABELS, UNIT_ROWS, is_unit
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial
from ..text.numbers import EMPTY, is_empty, is_word

_MOST_TITLES, _SAMPLE_ROWS, _SAMPLE_COLUMNS = 60, 200, 40
_ROWS_BELOW = 50  # against which a first row of numbers is judged
_LONG_RUN, _SURE_RUN = 5, 8  # numbers in order: rare by chance; and, if they count, never
_FEW = 0.2  # a share of the rows or of the cells
_AGREEING = 0.65  # of the steps between neighbouring columns; by chance at most a half agree
_DIFFERENT = 0.7  # of the cells differ, in a row that gives each question's wording
_YEARS = (1500, 2100)


@dataclass(frozen=True, eq=False)
class Sections:
    header: Grid | None  # one row
    body: Grid
    notes: tuple[str, ...] = ()


class ColumnTypes:
    """The types of a grid's columns, and how each of its first rows stands to them."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        sample = grid[len(grid) // 2 :][:_SAMPLE_ROWS]
        if 0 < 2 * np.count_nonzero(sample.numbers) <= len(sample) + 1 < 6:
            sample = sample[sample.numbers > 0]  # the titles reach into a short table's lower half
        self.sample = sample
        usual = sample.lengths[sample.numbers >= np.median(sample.numbers) - 1]
        least = int(np.sort(usual)[len(usual) // 8] if not sample.words.any() else usual.min())
        padded = int(np.sort(np.minimum(sample.widths, sample.lengths.max()))[len(sample) // 2])
        self.width = least if grid.spaced else padded
        self.values = np.array([self._aligned(sample, row) for row in range(len(sample))])
        numbers, words = (~np.isnan(self.values)).sum(axis=0), is_word(self.values).sum(axis=0)
        pure = (numbers > 0) & (words == 0)
        self.numeric = pure if pure.any() else (numbers > 0) & (numbers >= words)
        self.text = (words > 0) & ~self.numeric

    def _aligned(self, grid: Grid, row: int) -> Array:
        """Between spaces, a label of several words or a lacking corner shifts a row's start."""
        cells = grid.row(row)
        gap = np.full(max(self.width - len(cells), 0), EMPTY)
        if grid.spaced:
            return np.concatenate([gap, cells])[-self.width :]
        return np.concatenate([cells, gap])[: self.width]

    def row(self, row: int) -> Array:
        cells = self._aligned(self.grid, row)
        cornerless = self.grid.widths[row] == self.width - 1 and not self.grid.spaced
        return np.roll(cells, 1) if cornerless and not self.grid.numbers[row] else cells

    def counts(self, row: int) -> tuple[int, int]:
        """How many numbers and how many words a row has in the columns of numbers."""
        cells = self.row(row)[self.numeric]
        return int((~np.isnan(cells)).sum()), int(is_word(cells).sum())

    def stands_apart(self, row: int) -> bool:
        """Whether an empty line follows this row, or the paragraph of text that it is in."""
        part = self.grid[row : row + 6]
        gaps = np.diff(part.lines) > 1
        if len(gaps) > 2 and gaps.all():
            return False  # double spacing
        prose = (part.words > part.numbers) & (part.numbers < np.median(self.sample.numbers))
        return bool(gaps[: int(np.argmin(np.append(prose[1:], False))) + 1].any())

    def spans(self, row: int) -> bool:
        """Whether a row has a cell for each column, but perhaps for the corner."""
        length, apart = self.grid.lengths[row], self.stands_apart(row)
        if self.grid.spaced and apart:
            sentence = 0 < self.grid.numbers[row] < self.numeric.sum()
            return length == self.width and not sentence
        if self.grid.spaced:
            return length >= max(min(self.width - 1, self.numeric.sum()), min(self.width, 2))
        filled = np.count_nonzero(~is_empty(self.grid.row(row)))
        used = np.count_nonzero(self.numeric | self.text)
        least = used - (used > 4) if apart else min(used - 1, used / 2 + 0.5)
        return bool(filled >= least and length >= min(used, 2) and filled > (used > 2))

    def names_columns(self, row: int) -> bool:
        """Text above numbers; or, where only the labels are numbers, nothing above those."""
        numbers, words = self.counts(row)
        cornerless = not numbers and is_empty(self.row(row))[0] and not self.numeric[1:].any()
        return self.spans(row) and bool(words or cornerless)

    def is_data(self, row: int) -> bool:
        numbers, words = self.counts(row)
        if not self.numeric.any():
            return self.spans(row) and self._repeats_levels(
                row, self.text[:_SAMPLE_COLUMNS].sum() / 2
            )
        if words == 1 and self._repeats_levels(row, 2):
            return True  # a pair with a slip in its value
        return bool(numbers > words * (1 + self.stands_apart(row)) and self.spans(row))

    def is_sparse_data(self, row: int) -> bool:
        """A label and a few numbers or marks for missing values, with the other cells empty."""
        if self.stands_apart(row) or self.counts(row)[1]:
            return False
        if self.grid.spaced:
            return not self.grid.words[row] or self.grid.lengths[row] >= self.width
        filled = not is_empty(self.row(row)[self.numeric]).all()
        return filled and not self.grid.cells(row, 1)[0].endswith(":")

    def _repeats_levels(self, row: int, least: float) -> bool:
        """Whether so many of the row's cells in the columns of text recur further down."""
        columns = np.flatnonzero(self.text[:_SAMPLE_COLUMNS])
        if len(columns) < max(least, 1):
            return False
        cells = self.grid.cells(row, _SAMPLE_COLUMNS)
        below = self.grid[row + 1 :][:_SAMPLE_ROWS]
        levels = {cell for k in range(len(below)) for cell in below.cells(k, columns[-1] + 1)}
        return sum(cells[k] in levels - {""} for k in columns if k < len(cells)) >= max(least, 1)

    def header_signs(self, row: int) -> tuple[int, ...]:
        """Among several rows of text, the first of these signs in which they differ decides."""
        grid, cells = self.grid, self.grid.cells(row)
        commas = grid.reading.separator == "comma" and '"' not in grid.written(row)
        prose = commas and ", " in grid.written(row) and ", " not in self.sample.written(0)
        names = [cell for cell in cells[-max(self.width - 1, 1) :] if cell]
        return (
            not self.stands_apart(row),
            not is_unit_row(cells),
            not prose,
            len(set(names)),  # a header names each column, and each differently
            len(names),
            grid.spaced or len(cells) >= self.width,
            row if grid.spaced else -row,  # a title may have as many words as there are columns
        )


def is_unit_row(cells: list[str]) -> bool:
    """Single letters are more often names than units."""
    filled = [cell for cell in cells[1:200] if cell.strip("-–")]
    units = [cell for cell in filled if is_unit(cell)]
    telling = any(len(cell) > 1 or not cell.isalpha() for cell in units) or len(set(units)) == 1
    if not filled:  # a dash for each column that has no unit
        return not cells[0] and any(cells)
    return cells[0] in UNIT_ROWS or (telling and len(units) > len(filled) / 2)


def table_sections(grid: Grid, hints: Hints, known: Sequence[str] | None = None) -> Sections:
    """`known` are the objects' labels, where the table describes objects that we have met."""
    grid = without_footer(grid)
    if len(grid) == 1:
        return Sections(None, grid)
    types = ColumnTypes(grid)
    top = range(min(_MOST_TITLES, len(grid) - 1))
    if not types.numeric.any():  # without numbers, only its width tells a title from the rest
        return _by_first_row(
            grid[next(filter(types.spans, top), 0) :].without_margin(), hints, known
        )
    first = next(filter(types.is_data, top), len(top))
    named = list(filter(types.names_columns, range(first)))
    if not named:
        start = next(filter(types.is_sparse_data, range(first)), first)
        return _by_first_row(grid[start:].without_margin(), hints, known)
    row = max(named, key=types.header_signs)
    if hints.header is False:
        return Sections(None, grid[row:].without_margin())
    end = row + 1
    while end < first and _continues_header(types, end, row):
        end += 1
    notes = tuple(_left_out(grid, k) for k in range(row + 1, end) if grid.lengths[k] > 1)
    kept = (grid[np.r_[row, end : len(grid)]] if end > row + 1 else grid[row:]).without_margin()
    return Sections(kept[:1], kept[1:], notes)


def _continues_header(types: ColumnTypes, row: int, header: int) -> bool:
    """Units, groups or the questions in full; but not an object whose values are all words."""
    cells, (numbers, words) = types.grid.cells(row), types.counts(row)
    if numbers:
        return False
    if len(cells) == 1:  # pandas prints the index's name on a line of its own
        cornerless = types.grid.spaced or is_empty(types.row(header))[0]
        return bool(types.grid.words[row] and (cornerless or cells[0] in LABELS))
    wordings = words > 2 and len(set(cells)) > _DIFFERENT * len(cells) and " " in "".join(cells[1:])
    named = cells[0] in DESIGN or cells[0] in IDENTIFIERS or cells[0].startswith('{"')
    return is_unit_row(cells) or (words > 0 and (not cells[0] or named or wordings))


def _left_out(grid: Grid, row: int) -> str:
    kind = "row of units" if is_unit_row(grid.cells(row)) else "further header row"
    return f"{kind} left out (line {grid.lines[row]})"


def _by_first_row(grid: Grid, hints: Hints, known: Sequence[str] | None) -> Sections:
    """Where no row has text above the numbers, the first row's values must decide."""
    headed = hints.header
    if headed is None:
        headed = len(grid) > 1 and _is_header(grid, known)
    if not headed or len(grid) < 2:
        return Sections(None, grid)
    guessed = hints.header is None and grid.numbers[0] > 1 and not is_empty(grid.row(0))[0]
    return Sections(grid[:1], grid[1:], ("header of numbers",) * bool(guessed))


def _is_header(grid: Grid, known: Sequence[str] | None) -> bool:
    cells, body = grid.cells(0), grid[1:_ROWS_BELOW]
    if not grid.numbers.any():  # a table of factors: a heading is not one of its levels
        if known is not None:
            return len(grid) != len(known)
        return not ColumnTypes(grid).is_data(0)
    if known is not None and len(grid) == len(known) + 1 and cells[0] not in known:
        return bool(grid.words[0]) or are_serial(cells) or _has_corner(grid)
    if _has_corner(grid):
        return True
    several_words = grid.spaced and body.words.max() > 1
    return not several_words and _numbers_are_names(grid)


def _has_corner(grid: Grid) -> bool:
    """Whether the first cell is one that stands above labels: empty, absent, or a heading."""
    first, cells, body = grid.row(0), grid.cells(0), grid[1:_ROWS_BELOW]
    labels = body.texts(0)
    if (body.lengths == len(first) + 1).all() and grid.widths[0] < body.widths.min():
        return True
    if is_word(first)[0]:
        above_numbers = not is_word(body.column(0)).any()
        like_labels = any(label.startswith(cells[0]) for label in labels)  # Site 1, Site 2
        distinct = len(set(cells)) == len(cells) and not (first[~np.isnan(first)] % 1).any()
        named = cells[0] in IDENTIFIERS or (cells[0] in LABELS and distinct)
        return above_numbers or (named and not (like_labels and (grid.spaced or not distinct)))
    if not (is_empty(first)[0] and all(labels) and len(set(labels)) == len(labels)):
        return False
    whole = not (np.nan_to_num(np.append(first, body.column(0)), posinf=0, neginf=0) % 1).any()
    return bool(whole or are_serial(labels) or is_word(body.column(0)).any())


def _numbers_are_names(grid: Grid) -> bool:
    """Years, doses or 1, 2, 3: they run in order, which the rows below them do not."""
    first = grid.row(0)
    columns = np.flatnonzero(np.isfinite(first))
    names, below = first[columns], grid[1:_ROWS_BELOW].block(len(first))[:, columns]
    below, count = np.where(np.isfinite(below), below, np.nan), len(names)
    if count < 2 or _are_rankings(names, below):
        return False
    if not _in_order(names):  # numbered samples above counts
        sparse = (np.nan_to_num(below) == 0).mean() > _FEW
        return count >= _LONG_RUN and sparse and _are_identifiers(names, below)
    if count >= _LONG_RUN and _alone_in_order(names, below) and _outside(names, below).sum() > 1:
        return True
    whole, steps = not (names % 1).any(), np.diff(names)
    even = np.allclose(steps, steps[0]) and not np.allclose(np.diff(below[0]), np.diff(below[0])[0])
    fractions = 2 * np.count_nonzero(np.nan_to_num(below) % 1) > below.size
    if are_serial(grid.cells(0)[columns[0] :]):
        return bool(fractions or (even and count >= (_LONG_RUN if grid.words[0] else _SURE_RUN)))
    unlike = [whole and fractions, is_outlying(names, below)]
    if whole and _are_years(names).all() and 2 * _are_years(below).sum() < below.size:
        return count > 2 or any(unlike)
    if even and count > _LONG_RUN:
        return True
    if count > 3:
        return all(unlike) or (even and any(unlike))
    return count == 3 and even and all(unlike)


def may_be_names(row: Array, below: Array) -> bool:
    """Of a first row that was read as data: whether the user should be asked."""
    below = below[:_SAMPLE_ROWS]
    if len(row) < 3 or len(below) < 2 or _are_rankings(row, below):
        return False
    counting = row[0] in (0, 1) and (np.diff(row) == 1).all()
    telling = len(row) >= _LONG_RUN or counting or _outside(row, below).all()
    return _are_identifiers(row, below) or bool(telling and _alone_in_order(row, below))


def _in_order(row: Array) -> bool:
    steps = np.diff(row)
    return bool((steps > 0).all() or (steps < 0).all())


def _alone_in_order(row: Array, below: Array) -> bool:
    """Columns of different sizes, as in a spectrum, put the other rows nearly in order too."""
    agreeing = np.sign(np.diff(below)) == np.sign(np.diff(row))
    rarely = agreeing.all(axis=1).mean() < _FEW and agreeing.mean() < _AGREEING
    return bool(_in_order(row) and len(below) >= _LONG_RUN and rarely)


def _are_rankings(row: Array, below: Array) -> bool:
    return bool(2 * (np.sort(below, axis=1) == np.sort(row)).all(axis=1).sum() >= len(below))


def _are_years(values: Array) -> Array:
    return (values >= _YEARS[0]) & (values <= _YEARS[1])


def _are_identifiers(row: Array, below: Array) -> bool:
    """Different whole numbers of about one size, which are far from those below them."""
    distinct = len(set(row)) == len(row) > 2 and not (row % 1).any()
    return bool(distinct and row.max() < 10 * row.min() and is_outlying(row, below))


def _outside(row: Array, below: Array) -> Array:
    return (row > np.fmax.reduce(below)) | (row < np.fmin.reduce(below))


def is_outlying(row: Array, below: Array) -> bool:
    """Whether each value lies further from its column's range than that range is wide."""
    if len(below) < 2:
        return False
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    with np.errstate(all="ignore"):
        return bool(((row > 2 * high - low) | (row < 2 * low - high)).all())


def refuse_header_alone(grid: Grid) -> None:
    """Perhaps below titles, which are shorter."""
    longest = grid.lengths[-1] > max(grid.lengths[:-1].max(initial=0) + 1, 1)
    if longest and not grid.numbers[-1] and (grid.words > grid.numbers).all():
        raise grid.refuse(
            -1, "this is a header with no rows of data below it. Check that the file is whole."
        )


def without_footer(grid: Grid) -> Grid:
    end = len(grid)
    while end > 2 and _is_note(grid[:end]):
        end -= 1
    return grid[:end]


def _is_note(grid: Grid) -> bool:
    """Whether the last row is text that stands apart from the table, or is a sentence."""
    numbers, words = grid.numbers, grid.words
    if numbers[-1] >= words[-1] or not numbers[:-1].any():
        return False
    alone = grid.lengths[-1] == 1 < np.median(grid.lengths)
    if grid.lines[-1] > grid.lines[-2] + 1:
        return bool(alone or numbers[-1] < numbers[:-1].min() or words[-1] > words[-2] + 1)
    text = grid.cells(len(grid) - 1)[0]
    sentence = len(text.split()) > 3 or ": " in text or (grid.widths[-1] == 1 and " " in text)
    return bool(alone and sentence)

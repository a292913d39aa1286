"""Whether a table is a list of pairs, and what each of its columns is for."""

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, permutations

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..column_names import DISSIMILARITIES, SIMILARITIES, is_total
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, coded
from ..matrix import pairs_of
from ..table import Table
from ..text.numbers import is_empty, is_word
from .header import Sections, table_sections

_MOST_COLUMNS, _LABEL_COLUMNS = 400, 12
_WORDED = 0.3  # of a column's cells are words, if it holds labels of which some are numbers
_FEWEST_FOR_FULL = 8  # objects, for most of their pairs to occur once each and not by chance
_ENDS = re.compile(r"(?i)from to|i j|row col(umn)?|source target|origin destination")
_PAIR_HEADINGS = re.compile(rf"{_ENDS.pattern}|(?P<stem>\D+)[1ax] (?P=stem)[2by]")
_VALUES = re.compile(r"(?i)delta|d|dist(ance)?s?|diss(imilarity)?|sim(ilarity)?|value|rating")


@dataclass(frozen=True, eq=False)
class PairColumns:
    table: Table
    ends: tuple[int, int]  # the columns that name the two objects
    labels: tuple[Array, Array]  # their texts

    @property
    def others(self) -> list[int]:
        return [column for column in range(self.table.shape[1]) if column not in self.ends]

    def numeric(self) -> list[int]:
        """The columns that could hold the values, those after the labels first."""
        values = self.table.values
        found = [k for k in self.others if is_word(values[:, k]).mean() < 0.5]
        found = [k for k in found if not np.isnan(values[:, k]).all()] or found
        return [k for k in found if k > self.ends[1]] or found

    def value_column(self, hints: Hints, taken: int | None = None) -> int:
        table = self.table
        if hints.column is not None:
            column = table.named_or_numbered(hints.column)
            if column in self.ends:
                raise InputError(
                    f"{table.origin}: column {hints.column} names the objects. Choose another."
                )
            return column
        numeric = [k for k in self.numeric() if k != taken] or self.others
        if len(numeric) == 1 or not table.column_names:
            return numeric[0]
        if named := self._named(numeric, hints):
            return named[0]
        raise InputError(
            f"{table.origin}: any of the columns {', '.join(map(table.column_name, numeric[:12]))} "
            "could hold the pairs' values. "
            + ("Keep only one." if hints.companion else "Name one with the key column.")
        )

    def _named(self, numeric: list[int], hints: Hints) -> list[int]:
        names = {k: self.table.column_name(k) for k in numeric}
        stem = hints.companion.removesuffix("s")
        own = [k for k in numeric if stem and names[k].casefold().startswith(stem)]
        usual = [k for k in numeric if _VALUES.fullmatch(names[k])]
        measures = [k for k in numeric if names[k] in DISSIMILARITIES or names[k] in SIMILARITIES]
        return own or usual or measures * (len(measures) == 1)


def pair_columns(grid: Grid, hints: Hints, two_sets: bool = False) -> PairColumns | None:
    """`two_sets`: the rows and the columns of a rectangle, which need not share any label."""
    told = hints.layout == "pairs"
    table, found = _table(grid, hints, told), None
    if table is not None:
        found = _two_sets(table, told) if two_sets else _one_set(table, told)
        if found is None and not two_sets:
            _refuse_two_sets(table)
    if found is None and told:
        raise InputError(
            f"{grid.origin}: layout pairs needs two labels and a value on every line. Check the "
            "file, or remove the key layout."
        )
    return found


def _table(grid: Grid, hints: Hints, told: bool) -> Table | None:
    if not 3 <= grid.lengths.max() <= _MOST_COLUMNS:
        return None
    sections = _with_header(table_sections(grid, hints), hints)
    body = _without_units_and_total(sections.body)
    width = int(np.median(body.lengths[len(body) // 2 :]))
    if not body.spaced:
        width = max(width, 3, int(sections.header.lengths[0]) if sections.header else 0)
        width = max(width, min(int(body.lengths.max()), int(np.median(body.widths))))
    uneven = (body.lengths > width) | (body.widths < width)
    if width < 3 or 2 * uneven.sum() >= len(body) or (not told and _is_matrix(sections)):
        return None
    even = body[~uneven] if uneven.any() else body
    values, names = even.with_missing(hints).block(width), _names(sections, width, hints)
    headed = bool(sections.header) if sections.header or not names else None  # else in a comment
    reading = replace(grid.reading, header=headed).noted(*sections.notes)
    table = Table(grid.origin, values, None, names, even.lines, reading, even.texts)
    if (sides := even.sides()) is not None:
        table = replace(table, censored=np.nan_to_num(sides.block(width)))
    if not uneven.any():
        return table
    if told or _one_set(table, told):
        row = int(np.argmax(uneven))
        raise body.refuse(
            row,
            f"this line has {body.lengths[row]} cells, but the other pairs have {width}. Write NA "
            "for a missing value, and put quotes round a label that holds the separator.",
        )
    return None


def _with_header(sections: Sections, hints: Hints) -> Sections:
    """pandas heads the values of a stacked matrix 0, and a bare list's columns 0, 1, 2."""
    body = sections.body
    if sections.header or hints.header is not None or len(body) < 4:
        return sections
    cells, below = body.cells(0), body[1:2000]
    worded = [k for k in range(min(len(cells), 4)) if is_word(below.column(k)).any()]
    labels = {text for k in worded for text in below.texts(k)}
    strangers = len(worded) > 1 and not labels.intersection(cells) and cells[-1] == "0"
    numbered = len(cells) - 2 in worded and are_serial(cells[-3:])
    if strangers or numbered or is_empty(body.row(0))[0]:
        return Sections(body[:1], body[1:])
    return sections


def _without_units_and_total(body: Grid) -> Grid:
    if len(body) > 3 and not "".join(body.cells(0)).strip("-–"):  # units, where no column has one
        body = body[1:]
    last = body.cells(len(body) - 1, 2)
    return body[:-1] if len(body) > 3 and is_total(last[0]) and not any(last[1:]) else body


def _is_matrix(sections: Sections) -> bool:
    """No taller than wide, and with numbers in its second column or its labels in its header."""
    body, header = sections.body, sections.header
    if max(len(body) + bool(header), 4) > max(
        body.lengths.max(), header.lengths[0] if header else 0
    ):
        return False
    if header and len({*header.cells(0)} & {*body.texts(0)}) > 1:
        return True
    return not (body[1:].words > 1).any() and not is_word(body[1:].column(1)).any()


def _names(sections: Sections, width: int, hints: Hints) -> tuple[str, ...] | None:
    if sections.header is None:
        comment = sections.body.comment
        return comment if len(comment) == width and hints.header is None else None
    cells = sections.header.cells(0)
    cornerless = len(cells) == width - 1 and (sections.header.widths[0] < width or width == 4)
    return tuple(([""] * bool(cornerless) + cells + [""] * width)[:width])


def _candidates(table: Table) -> tuple[list[int], list[int]]:
    """The columns that could hold labels, and those of them that hold words."""
    columns = list(range(min(table.shape[1], _LABEL_COLUMNS)))
    if table.shape[1] > 3 and _numbers_rows(table):
        columns.pop(0)
    columns = [k for k in columns if not is_empty(table.values[:, k]).all()]
    return columns, [k for k in columns if is_word(table.values[:, k]).mean() > _WORDED]


def _paired(table: Table, *ends: int) -> PairColumns:
    one, other = (np.array(table.written(column), object) for column in ends)
    return PairColumns(table, (ends[0], ends[1]), (one, other))


def _two_sets(table: Table, told: bool) -> PairColumns | None:
    columns, worded = _candidates(table)
    if len(columns) < 3 or not (told or (len(columns) == 3 and worded[-1:] == columns[1:2])):
        return None
    found = _paired(table, *columns[:2])
    return found if told or all(len(set(each)) < len(each) for each in found.labels) else None


def _one_set(table: Table, told: bool) -> PairColumns | None:
    table = replace(table, read_texts=cache(table.written))
    columns, worded = _candidates(table)
    shared = [each for ends in combinations(worded, 2) if _overlap(each := _paired(table, *ends))]
    if shared and table.shape[0] > 2 - told and shared[0].others:
        return max(shared, key=_different_pairs) if shared[1:] else shared[0]
    if found := _numbered(table, columns, worded):
        return found
    if told and len(columns) > 1:
        whole = [k for k in columns if _are_whole(table.values[:, k])]
        return _paired(table, *next(each for each in (worded, whole, columns) if each[1:])[:2])
    return _paired(table, 0, 1) if worded[:2] == [0, 1] and table.shape[0] == 1 else None


def _numbered(table: Table, columns: list[int], worded: list[int]) -> PairColumns | None:
    whole = [k for k in columns if k not in worded and _are_whole(table.values[:, k])]
    if table.shape[1] == 3 and table.column_names:  # the columns may stand in any order
        for one, other in permutations(whole, 2):
            headings = f"{table.column_name(one)} {table.column_name(other)}"
            if _ENDS.fullmatch(headings) and _overlap(
                found := _paired(table, *sorted((one, other)))
            ):
                return found
    firsts = (
        [k for k in whole if k + 1 in whole] if table.shape[1] < 7 or table.column_names else []
    )
    for one in firsts or columns[:1] * (len(columns) == 3 == table.shape[1] - columns[0]):
        if _are_numbered_pairs(found := _paired(table, one, one + 1), one in firsts):
            return found
    return None


def _refuse_two_sets(table: Table) -> None:
    rows, width = table.shape
    if _candidates(table)[1][:2] == [0, 1] and width in (3, 5) and rows > 3:  # Mash writes five
        raise InputError(
            f"{table.origin}: no label of the first column occurs in the second, so these are "
            "not the pairs of one set of objects. For two sets use model unfolding; for a table "
            "of features, layout features; for rows of object, feature and value, layout long; "
            "else set layout pairs."
        )


def _are_whole(values: Array) -> bool:
    numbers = values[~is_word(values)]
    return bool(np.isfinite(numbers).all() and (numbers == numbers.round()).all())


def _numbers_rows(table: Table) -> bool:
    first = table.values[:, 0]
    unnamed = table.column_names is not None and not table.column_names[0]
    return unnamed or (len(first) > 3 and bool((np.diff(first) == 1).all()))


def _overlap(found: PairColumns) -> int:
    """How many labels stand in both columns."""
    if (found.labels[0] == found.labels[1]).all():  # a family of one, named after its member
        return 0
    return len((set(found.labels[0]) & set(found.labels[1])) - {""})


def _different_pairs(found: PairColumns) -> tuple[int, int]:
    """The objects' groups overlap as well as the objects do, but make fewer different pairs."""
    return len(set(zip(*found.labels, strict=True))), _overlap(found)


def _are_numbered_pairs(found: PairColumns, whole: bool) -> bool:
    """Two columns of numbers name objects if their headings or their pattern say so."""
    table, (first, second) = found.table, found.ends
    if second + 1 == table.shape[1] and first != 1:
        return False
    (one, other), values = found.labels, table.values[:, (second + 1) % table.shape[1]]
    names, last = table.column_names, table.shape[1] in (second + 2, 3)
    named = names and _PAIR_HEADINGS.fullmatch(f"{names[first]} {names[second]}")
    if named and table.shape[1] < min(second + 4, len(one)) and _overlap(found):
        return True
    objects, codes = coded([*one, *other])
    low, high = np.sort(codes.reshape(2, -1), axis=0)
    counts = np.unique((high * len(objects) + low)[low != high], return_counts=True)[1]
    if not len(counts):
        return False
    # Measurements repeat some pairs of values by chance; a list that is this full never does.
    full = 2 * len(counts) > pairs_of(len(objects)) >= pairs_of(_FEWEST_FOR_FULL)
    if whole and last and full and counts.min() == counts.max() <= 2:
        return True
    if len(np.unique(values[one == other])) > 1:
        return False
    if len(counts) == pairs_of(len(objects)) > 2 and counts.min() == counts.max():
        return len(objects) > 3 or (len(one) in (3, 6, 9) and last)
    fractions = 2 * np.count_nonzero(np.nan_to_num(values, posinf=0, neginf=0) % 1) > len(values)
    sparse = len(counts) > max(len(objects), 4) and counts.max() <= 2
    return all((whole, not names, sparse, fractions, last)) and _overlap(found) ** 2 > len(objects)

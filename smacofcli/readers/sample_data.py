"""Sample data: a table that describes objects which are already known, matched to them by label."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..results import Result
from .column_names import LABELS, ROW_NAMES
from .hints import Hints
from .label_matching import (
    Basis,
    Labels,
    Match,
    Naming,
    are_serial,
    find_match,
    match_labels,
    nearest_name,
)
from .read import read_table
from .reading import some
from .table import Table
from .text.numbers import WORD, Notation, is_word
from .variables import INSDC_TERMS, Variable, holds_groups, read_variable, with_gaps_marked

_NO_HINTS = Hints()


@dataclass(frozen=True, eq=False)
class SampleData:
    table: Table  # the rows that describe objects, in the objects' order
    objects: Array  # the number of each row's object
    count: int  # of all the objects, also those without a row
    match: Match
    warnings: tuple[FitWarning, ...] = ()  # about the match; each variable has its own

    @property
    def origin(self) -> str:
        return self.table.origin

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Of the columns beside the labels."""
        return tuple(map(self.table.column_name, range(self.table.shape[1])))

    def index(self, name: str) -> int:
        """The column of this name, in any case. If there is none, the error names the nearest."""
        for spelling in (str, str.casefold):
            spelt = list(map(spelling, self.names))
            if spelt.count(spelling(name)) > 1:
                raise InputError(f"{self.origin}: several columns are named {name}. Rename them.")
            if spelling(name) in spelt:
                return spelt.index(spelling(name))
        if name and name.casefold() == self.table.label_name.casefold():
            raise InputError(
                f"{self.origin}: the column {name} holds the objects' labels, so it is no "
                f"variable. Choose one of: {some(self.names, 30)}."
            )
        near = nearest_name(name, self.names)
        guess = "" if near is None else f" Did you mean {near!r}?"
        raise InputError(
            f"{self.origin}: there is no column {name!r}.{guess} "
            f"Choose one of: {some(self.names, 30)}."
        )

    def holds_groups(self, column: int | str) -> bool:
        return holds_groups(self.table, self._number(column))

    def variable(self, column: int | str, groups: bool = False) -> Variable:
        """A column with a value for every object. With `groups` even its numbers are groups."""
        found = read_variable(self.table, self._number(column), groups)
        values = np.full(self.count, np.nan)
        values[self.objects] = found.values
        return replace(found, values=values)

    def _number(self, column: int | str) -> int:
        return self.index(column) if isinstance(column, str) else column


def read_sample_data(
    source: object,
    objects: Labels,
    hints: Hints = _NO_HINTS,
    name: str = "the table",
    partial: bool = True,
) -> SampleData:
    """From a path, a frame, an array, a Series, a list of values, or a mapping.

    `name` stands in messages for what is not a file. Unless the match may be `partial`, an object
    without a row is an error and not a warning.
    """
    return _matched(_read(source, objects, hints, name), objects, hints, partial)


def sample_data_for(
    source: object, result: Result, hints: Hints = _NO_HINTS, name: str = "the table"
) -> SampleData:
    """For the objects of a result. Of an unfolding it may describe the rows, or the columns."""
    everything = Labels.of_result(result)
    table = _read(source, everything, hints, name)
    if "nrows" not in result.summary:
        return _matched(table, everything, hints)
    sets = [
        (Labels.of_result(result, slice(result.nrows)), 0),
        (Labels.of_result(result, slice(result.nrows, None)), result.nrows),
    ]
    both = Labels.of(result.labels)
    if table.shape[0] == both.count:
        return _matched(table, both, hints)
    found = [_labelled(table, own)[1] for own, _ in sets]
    by_label = [match.found if match and match.basis is Basis.LABEL else 0 for match in found]
    shared = not set(sets[0][0].shown).isdisjoint(sets[1][0].shown)
    if all(by_label) and not shared:
        return _matched(table, both, hints)
    best = max((0, 1), key=lambda k: (by_label[k], sets[k][0].count == table.shape[0]))
    own, first = sets[best]
    data = _matched(table, own, hints)
    return replace(data, objects=data.objects + first, count=both.count)


def _read(source: object, objects: Labels, hints: Hints, name: str) -> Table:
    if isinstance(source, str | os.PathLike):
        source = Path(source)
        if not source.exists() and str(source) != "-":
            raise InputError(f"{source}: there is no such file. Check the name.")
    elif hasattr(source, "to_frame"):  # a Series
        source = source.to_frame(str(getattr(source, "name", None) or name))
    elif isinstance(source, Mapping) or _is_vector(source):
        return _python_table(source, hints, name)
    hints = replace(hints, missing=(*hints.missing, *INSDC_TERMS), sample_data=True)
    table = read_table(source, hints, objects.shown, name)
    if isinstance(source, Path) and hints.header is None and _hides_header(table, objects):
        table = read_table(source, replace(hints, header=True), objects.shown, name)
    return table


def _hides_header(table: Table, objects: Labels) -> bool:
    """A header above columns of text looks like any other row, but it names no object."""
    if table.column_names is not None or table.shape[0] < 2:
        return False
    match = _labelled(table, objects)[1]
    by_label = match is not None and match.basis is Basis.LABEL and 0 not in match.rows
    return by_label and bool(is_word(table.values[0]).all())


def _is_vector(source: object) -> bool:
    if isinstance(source, Sequence) and not isinstance(source, str):
        return all(np.ndim(cell) == 0 for cell in source)
    return getattr(source, "ndim", None) == 1


def _python_table(source: object, hints: Hints, name: str) -> Table:
    """A value for each object in order, or by label, or a mapping of names to such lists."""
    labels, columns = None, {name: source}
    if isinstance(source, Mapping) and all(map(_is_vector, source.values())):
        columns = {str(key): cells for key, cells in source.items()}
    elif isinstance(source, Mapping):
        labels, columns = tuple(map(str, source)), {name: list(source.values())}
    texts = [list(map(_text, np.array(cells, object))) for cells in columns.values()]
    if not texts or not texts[0] or len(set(map(len, texts))) > 1:
        raise InputError(f"{name} must have one value for each object, in every column.")
    notation = Notation(missing=hints.missing_words)
    values = hints.with_gaps(np.column_stack([notation.numbers(cells) for cells in texts]))
    for column, cells in enumerate(columns.values()):
        if str(getattr(cells, "dtype", "")) == "category":
            values[~np.isnan(values[:, column]), column] = WORD
    return Table(name, values, labels, tuple(columns), read_texts=texts.__getitem__)


def _text(cell: object) -> str:
    gap = cell is None or (not isinstance(cell, str) and str(cell) in ("nan", "<NA>", "NaT"))
    return "" if gap else str(cell)


def _matched(table: Table, objects: Labels, hints: Hints, partial: bool = True) -> SampleData:
    table, _, doubts = _labelled(table, objects)
    match = match_labels(objects, Labels.of_rows(table), table.origin, partial)
    _refuse_repeated_labels(table, match)
    if match.doubt:
        doubts.append(match.doubt)
    if match.basis is Basis.ORDER and _order_is_doubtful(table, objects):
        doubts.append(
            "no column holds the objects' labels, so the rows are taken in the objects' order "
            f"({some(objects.shown, 4)}). Put the labels in the first column to be sure."
        )
    if absent := [objects.shown[k] for k in np.flatnonzero(match.rows < 0).tolist()]:
        doubts.append(f"there is no row for {some(absent)}.")
    warnings = tuple(FitWarning("unmatched", f"{table.origin}: {doubt}") for doubt in doubts)
    present = np.flatnonzero(match.rows >= 0)
    table = with_gaps_marked(table.rows(match.rows[present]), hints)
    return SampleData(table, present, objects.count, match, warnings)


def _order_is_doubtful(table: Table, objects: Labels) -> bool:
    """Not where neither side has names, nor for a bare list of values."""
    if table.row_labels is None and table.lines is None and table.shape[1] == 1:
        return False
    unnamed = objects.made_up or (objects.naming is Naming.INDEX and are_serial(objects.shown))
    return not (unnamed and (table.row_labels is None or table.indexed))


def _refuse_repeated_labels(table: Table, match: Match) -> None:
    labels = table.row_labels
    if match.basis is Basis.ORDER or labels is None:
        return
    used = {labels[row] for row in match.rows[match.rows >= 0].tolist()}
    for row in np.flatnonzero(match.objects(len(labels)) < 0).tolist():
        if labels[row] in used:
            raise InputError(f"{table.place(row)}: this label has a row already. Keep one.")


def _labelled(table: Table, objects: Labels) -> tuple[Table, Match | None, list[str]]:
    """The table labelled by the column that names most objects, its match, and any doubt."""
    whole = table
    while whole.unlabelled is not None:
        whole = whole.without_labels()
    found = []
    for labelled in _labellings(whole, objects):
        match = find_match(objects, Labels.of_rows(labelled))
        most = min(objects.count, table.shape[0])
        if match and match.basis is Basis.LABEL and 2 * match.found > most:
            found.append((labelled, match))
    if not found:
        return table, find_match(objects, Labels.of_rows(table)), []
    # Of labels that match equally well, an index belongs with an index, and a name with a name.
    by_index = objects.naming is Naming.INDEX
    found.sort(key=lambda each: (-each[1].found, _numbers_rows(each[0]) != by_index))
    (best, match), rivals = found[0], found[1:]
    doubts = [
        f"{_label_source(best)} is taken for the objects' labels, but {_label_source(rival)} would "
        "match them too, in another order. Remove the one that holds no labels."
        for rival, other in rivals
        if other.found == match.found
        and not np.array_equal(other.rows, match.rows)
        and (objects.made_up or not (_from_frame(best) or _from_frame(rival)))
    ]
    if not best.indexed and best.column_names and best.column_names[0] in ROW_NAMES:
        best = best.without_columns([0])  # the numbers that R or pandas gave the rows
    return best, match, doubts[:1]


def _labellings(table: Table, objects: Labels) -> Iterator[Table]:
    """The table's own labels, and each column that could hold some."""
    if table.row_labels is not None:
        yield table
    if table.shape[1] < 2 and (table.row_labels is None or table.indexed):
        return
    # Any ranks look like the numbers 1 to n, so for those the heading or the place must agree.
    counting = are_serial(sorted(objects.shown, key=lambda label: (len(label), label)))
    bare = table.lines is None and table.column_names is None  # an array
    for column in range(table.shape[1]):
        name = table.column_name(column)
        leading = column == 0 and table.row_labels is None and not bare
        headed = name in LABELS or name in ROW_NAMES
        if table.has_text(column) or headed or leading or (column == 0 and not counting):
            repeats = Counter(filter(None, table.written(column)))
            if len(repeats) > 0.8 * repeats.total():
                yield replace(table, column_names=_names(table)).labelled_by(column)


def _names(table: Table) -> tuple[str, ...]:
    """Columns without a heading keep their numbers when the labels are taken from among them."""
    return table.column_names or tuple(map(table.column_name, range(table.shape[1])))


def _numbers_rows(table: Table) -> bool:
    return table.label_name in ROW_NAMES


def _from_frame(table: Table) -> bool:
    """Whether its labels are pandas' row numbers, in memory or in a file."""
    return table.indexed or (_numbers_rows(table) and "0" in (table.row_labels or ()))


def _label_source(table: Table) -> str:
    if table.indexed:
        return "the index"
    return f"the column {table.label_name}" if table.label_name else "the unnamed column"

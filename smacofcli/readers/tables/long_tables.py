"""Rows of object, feature and value, as a table with one object a row."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..column_names import DESIGN, FEATURES, IDENTIFIERS, LABELS, REMARKS, SAMPLES, VALUES, is_total
from ..hints import Hints
from ..label_matching import coded, positions
from ..reading import some
from ..sparse import Entries
from ..table import Margin, Table
from ..text.numbers import is_empty, is_word
from .lineages import row_lineages
from .majority import FEW, are_whole
from .text_features import FIRST_CODE, with_text_coded

MOST_COLUMNS = 40
REPEATS = 1.3  # the rows for each object, and for each feature, at least
DISTINCT_PAIRS = 0.8  # of the rows; a few repeats are then refused as slips
NUMBERED_REPEATS, FEWEST_NUMBERED = 3, 20  # as REPEATS, and the rows, where the keys are numbers


@dataclass(frozen=True)
class LongColumns:
    objects: list[int]  # a site and a year may name an object together
    feature: int
    value: int | None  # None: each row says that the feature is present


class _Keys:
    """The columns that may name objects and features, each with its levels and their codes."""

    def __init__(self, table: Table, columns: list[int]) -> None:
        self.table, self.columns = table, columns

    @cached_property
    def coded(self) -> dict[int, tuple[list[str], Array]]:
        return {k: coded(self.table.written(k)) for k in self.columns}

    def codes(self, *columns: int) -> Array:
        """A number for each combination, in no order."""
        joint = self.coded[columns[0]][1]
        for column in columns[1:]:
            levels, codes = self.coded[column]
            joint = np.unique(joint * len(levels) + codes, return_inverse=True)[1]
        return joint

    def count(self, *columns: int) -> int:
        return int(self.codes(*columns).max()) + 1


def widened(table: Table, hints: Hints) -> Table | None:
    """None if the table is not long."""
    told, whole = hints.layout == "long", table.without_labels()
    if not told and (hints.row_names or not _may_be_long(whole)):
        return None
    if whole.column_names and not whole.column_names[0] and whole.shape[1] > 3:
        whole = whole.without_columns([0])  # R's and pandas' row numbers
    whole = whole.dense()
    text = is_word(whole.sample()).mean(axis=0) > 0.5
    filled = [k for k in range(whole.shape[1]) if text[k] or not np.isnan(whole.values[:, k]).all()]
    value = _value_column(whole, filled, text, hints)
    keys = _Keys(whole, [k for k in filled if k != value and whole.column_name(k) not in REMARKS])
    found = None
    if value is not None or (told and len(filled) == 2):
        found = _long_columns(keys, value, text, hints)
    if found and (told or _is_evident(keys, found, hints)):
        return _pivoted(keys, found, hints)
    if told:
        raise InputError(
            f"{table.origin}: layout long needs an object, a feature and a value on every line. "
            "Check the file, or set layout features."
        )
    return None


def _may_be_long(table: Table) -> bool:
    """A quick test, which an ordinary table of numbers fails."""
    if table.is_sparse or table.shape[0] <= 3 or not 3 <= table.shape[1] <= MOST_COLUMNS:
        return False
    named = any(name in IDENTIFIERS for name in table.column_names or ())
    return named or bool(is_word(table.sample()).any())


def _is_key_name(name: str) -> bool:
    return name in LABELS or name in DESIGN


def _is_bare_triple(table: Table) -> bool:
    """Three columns without a header, where only their order tells the keys from the values."""
    return table.column_names is None and table.shape[1] == 3 and _has_two_keys(table)


def _value_column(table: Table, filled: list[int], text: Array, hints: Hints) -> int | None:
    if hints.column is not None:
        return table.named_or_numbered(hints.column)
    if hints.text_features and len(filled) == 3 and text[filled[-1]]:
        return filled[-1]  # such as the pile on which a participant put a card
    numeric = [k for k in filled if not text[k]]
    plain = [k for k in numeric if not _is_key_name(table.column_name(k))]
    named = [k for k in plain if table.column_name(k) in VALUES]
    if len(named) == 1 or len(plain) == 1:
        return (named or plain)[0]
    if not numeric or table.shape[1] < 3 or not (hints.layout == "long" or _is_bare_triple(table)):
        return None
    if table.shape[1] == 3:
        return numeric[-1]
    raise InputError(
        f"{table.origin}: any of the columns {some(table.names_of(named or plain or numeric), 12)} "
        "could hold the values. Name one with the key column."
    )


def _long_columns(keys: _Keys, value: int | None, text: Array, hints: Hints) -> LongColumns | None:
    table, told = keys.table, hints.layout == "long"
    columns = keys.columns
    if not (told or _is_bare_triple(table)):
        columns = [k for k in columns if text[k] or _is_key_name(table.column_name(k))]
    if not told or len(columns) > 2:
        columns = [k for k in columns if 1 < keys.count(k) < table.shape[0]]
    if len(columns) < 2:
        return None
    if hints.label_column is None:
        feature = _feature_column(keys, columns)
        return LongColumns(_object_columns(keys, columns, feature), feature, value)
    labels = table.named_or_numbered(hints.label_column)
    if labels not in keys.columns:
        return None
    return LongColumns([labels], _feature_column(keys, [k for k in columns if k != labels]), value)


def _feature_column(keys: _Keys, columns: list[int]) -> int:
    """By its name, or else the later of the two columns that best tell the rows apart."""
    name = keys.table.column_name
    if named := [k for k in columns if name(k) in FEATURES]:
        return max(named, key=keys.count)
    columns, first = [k for k in columns if name(k) not in SAMPLES] or columns, keys.columns[0]
    return max(columns[::-1], key=lambda k: (keys.count(first, k), k != first))


def _object_columns(keys: _Keys, columns: list[int], feature: int) -> list[int]:
    """The column that best tells a feature's rows apart, and any others that are needed."""
    columns = [k for k in columns if k != feature]
    columns.sort(key=lambda k: (-keys.count(feature, k), keys.table.column_name(k) not in SAMPLES))
    chosen = columns[:1]
    for column in columns[1:]:
        if keys.count(feature, *chosen, column) > keys.count(feature, *chosen):
            chosen.append(column)
    return sorted(chosen)


def _is_evident(keys: _Keys, found: LongColumns, hints: Hints) -> bool:
    """Whether the table cannot well be one of objects with factors and a measurement or two."""
    table, name = keys.table, keys.table.column_name
    rows, objects, features = table.shape[0], keys.count(*found.objects), keys.count(found.feature)
    if REPEATS * max(objects, features) > rows:
        return False
    if name(found.feature) in FEATURES and found.value is not None and name(found.value) in VALUES:
        return True
    if hints.text_features:
        crossed = objects * features == rows and table.shape[1] == 3
        if not (crossed and name(found.objects[0]) in SAMPLES):
            return False
    for column in set(keys.columns) - {*found.objects, found.feature}:
        if not table.has_text(column) and keys.count(*found.objects, column) > objects:
            return False  # a further number that does not describe the object
    return keys.count(*found.objects, found.feature) > DISTINCT_PAIRS * rows


def _pivoted(keys: _Keys, found: LongColumns, hints: Hints) -> Table:
    table = keys.table
    if totals := _total_rows(keys, found):
        return _pivoted(_Keys(table.without_rows(totals), keys.columns), found, hints)
    objects, down = _objects(keys, found)
    features, across = keys.coded[found.feature]
    table = replace(table, row_labels=tuple(np.array(objects, object)[down]))  # for messages
    for column in (found.objects[0], found.feature):
        if "" in keys.coded[column][0]:
            row = table.written(column).index("")
            raise InputError(f"{table.place(row, column)}: it is empty. Fill it in.")
    cells, first = np.unique(down * len(features) + across, return_index=True)
    if found.value is None:
        values = np.ones(len(cells))
    else:
        values = _values(table, found.value, hints)[first]
        _refuse_repeats(table, found, down * len(features) + across, first)
    amounts = hints.layout in ("long", "features") and not (values >= FIRST_CODE).any()
    absent = 0.0 if amounts else np.nan  # ranks and categories have no zero
    shape = len(objects), len(features)
    entries = Entries(down[first], across[first], values, shape)
    censored = None
    if table.censored is not None and found.value is not None:
        censored = entries._replace(values=table.censored[first, found.value]).dense(
            0, table.origin
        )
    lineages = row_lineages(table.rows(np.unique(across, return_index=True)[1]))
    wide = Table(
        table.origin,
        entries.table_values(absent, table.origin, hints),
        tuple(objects),
        tuple(features),
        reading=replace(table.reading, row_names=None),
        oriented=True,
        censored=censored,
        of_columns=Margin(lineages),
    )
    return _described(wide, table, found, hints)


def _total_rows(keys: _Keys, found: LongColumns) -> list[int]:
    """Those that are called Total, and name no feature."""
    (labels, down), (features, across) = keys.coded[found.objects[0]], keys.coded[found.feature]
    if "" not in features:
        return []
    unnamed = np.flatnonzero(across == features.index("")).tolist()
    return [row for row in unnamed if is_total(labels[down[row]])]


def _objects(keys: _Keys, found: LongColumns) -> tuple[list[str], Array]:
    """Their labels in the order in which they appear, and each row's object."""
    if len(found.objects) == 1:
        return keys.coded[found.objects[0]]
    return coded(keys.table.labelled_by(*found.objects).row_labels or ())


def _values(table: Table, value: int, hints: Hints) -> Array:
    column = table.columns([value])
    values = (with_text_coded(column) if hints.text_features else column).numbers(0)
    return values if hints.blank is None else np.where(is_empty(values), hints.blank, values)


def _refuse_repeats(table: Table, found: LongColumns, cells: Array, firsts: Array) -> None:
    if len(firsts) == len(cells):
        return
    row = int(np.setdiff1d(np.arange(len(cells)), firsts)[0])
    first = int(np.argmax(cells == cells[row]))
    earlier = f"row {first + 1}" if table.lines is None else f"line {table.lines[first]}"
    raise InputError(
        f"{table.place(row)}: {table.written(found.feature)[row]} has a value in {earlier} "
        "already. A long table has one value for each object and feature: add them up, or "
        "name the objects so that they differ."
    )


def _described(wide: Table, long: Table, found: LongColumns, hints: Hints) -> Table:
    objects = " and ".join(long.names_of(found.objects))
    value = None if found.value is None else long.column_name(found.value)
    wide = wide.noted(
        f"long table (objects from {objects}, features from {long.column_name(found.feature)}, "
        + ("presence)" if value is None else f"values from {value})")
    )
    guessed = hints.layout != "long" and hints.transpose is None and not hints.label_column
    numbered = not (long.has_text(found.objects[0]) and long.has_text(found.feature))
    if numbered and not long.column_names and guessed:
        return wide.warned(
            f"this long table has no header, and its column {objects} was taken for the objects "
            f"({some(wide.row_labels or (), 3)}). If they are the features, set transpose 1, or "
            "else transpose 0."
        )
    shared = {*(wide.row_labels or ())} & {*(wide.column_names or ())}
    if (
        hints.layout == "features"
        and sum(not name.isdecimal() for name in shared) > wide.shape[0] / 2
    ):
        return wide.warned(
            "the objects and the features have the same names, as in a pair list. If it is one, "
            "remove the keys layout and distance; or else set layout long."
        )
    return wide


def with_doubts_about_length(table: Table) -> Table:
    """For a table that could be long, but has several columns of values or no telling names."""
    names = table.label_name.split(" and ")
    crossed = any(name in FEATURES for name in names) and any(name in SAMPLES for name in names)
    whole = table.without_labels()
    if whole.column_names:
        narrow = whole.shape[1] == 3 and not table.row_labels
    else:
        narrow = 3 <= whole.shape[1] <= FEW
    keyed = narrow and whole.lines is not None and _has_two_keys(whole) and not _is_grid(whole)
    if not (crossed or keyed):
        return table
    return table.warned(
        "each row was taken for an object, but the rows seem to give an object, a feature and a "
        "value. If so, set layout long, and name the values with the key column. Else set "
        "labelcolumn or rownames."
    )


def _has_two_keys(table: Table) -> bool:
    """Whether the first two columns repeat their texts or whole numbers, but never together."""
    rows, numbers = table.shape[0], table.values[:, :2]
    words = is_word(numbers)
    if not are_whole(numbers[~words]) or (rows < FEWEST_NUMBERED and not words.any()):
        return False
    keys = _Keys(table, [0, 1])
    return NUMBERED_REPEATS * max(keys.count(0), keys.count(1)) <= rows == keys.count(0, 1)


def _is_grid(table: Table) -> bool:
    """Two named coordinates in all their combinations."""
    if table.column_names is None or table.has_text(0) or table.has_text(1):
        return False
    return len(set(table.values[:, 0])) * len(set(table.values[:, 1])) == table.shape[0]


def with_absent_features(table: Table, hints: Hints) -> Table:
    """A long table of new objects does not list the features that none of them has."""
    names = table.column_names or ()
    order = positions(hints.fitted_features, names)
    absent = [name for name, at in zip(hints.fitted_features, order, strict=True) if at < 0]
    filling = np.full((table.shape[0], len(absent)), hints.blank or 0.0)
    values = np.hstack([table.values, filling])
    return replace(table, values=values, column_names=(*names, *absent), of_columns=Margin())

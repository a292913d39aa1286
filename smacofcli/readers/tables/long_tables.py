"""Rows of object, feature and value, as a table with one object a row."""

from dataclasses import dataclass, replace

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..column_names import DESIGN, FEATURES, IDENTIFIERS, LABELS, REMARKS, SAMPLES, VALUES, is_total
from ..hints import Hints
from ..label_matching import coded, positions
from ..limits import require_memory
from ..table import Table, some
from ..text.numbers import is_empty, is_word
from .text_features import FIRST_CODE, with_text_coded

_MOST_COLUMNS = 40


@dataclass(frozen=True)
class LongColumns:
    objects: list[int]  # a site and a year may name an object together
    feature: int
    value: int | None  # None: each row says that the feature is present


def widened(table: Table, hints: Hints) -> Table | None:
    """None if the table is not long."""
    told, whole = hints.layout == "long", table.without_labels()
    if not told and (hints.row_names or not 3 <= whole.shape[1] <= _MOST_COLUMNS):
        return None
    if whole.column_names and not whole.column_names[0] and whole.shape[1] > 3:
        whole = whole.without_columns([0])  # R's and pandas' row numbers
    found = _long_columns(whole, hints) if told or _has_repeated_key(table) else None
    if found is None and told:
        raise InputError(
            f"{table.origin}: layout long needs an object, a feature and a value on every line. "
            "Check the file, or set layout features."
        )
    return _pivoted(whole, found, hints) if found else None


def with_doubts_about_length(table: Table) -> Table:
    """For a table that could be long, but has several columns of values or no telling names."""
    names = table.label_name.split(" and ")
    crossed = any(name in FEATURES for name in names) and any(name in SAMPLES for name in names)
    if not (crossed or _are_coded_triples(table)):
        return table
    return table.warned(
        "each row was taken for an object, but the rows seem to give an object, a feature and a "
        "value. If so, set layout long, and name the values with the key column. Else set "
        "labelcolumn or rownames."
    )


def _are_coded_triples(table: Table) -> bool:
    """Numbered objects in order, each with some of the numbered features."""
    if table.shape[1] != 3 or table.shape[0] < 20 or table.row_labels or table.lines is None:
        return False
    keys = table.values[:5000, :2]
    if (keys % 1 != 0).any() or (np.diff(keys[:, 0]) < 0).any():
        return False
    objects, features = (len(np.unique(column)) for column in keys.T)
    unique = len(np.unique(keys, axis=0)) == len(keys)
    return unique and 3 * max(objects, features) <= len(keys) < objects * features


def _has_repeated_key(table: Table) -> bool:
    """A quick test, which an ordinary table of numbers fails."""
    whole = table.without_labels()
    named = any(name in IDENTIFIERS for name in whole.column_names or ())
    return whole.shape[0] > 3 and (named or bool(is_word(whole.sample()).any()))


def _long_columns(table: Table, hints: Hints) -> LongColumns | None:
    told, rows = hints.layout == "long", table.shape[0]
    text = is_word(table.sample()).mean(axis=0) > 0.5
    filled = [k for k in range(table.shape[1]) if text[k] or not np.isnan(table.values[:, k]).all()]
    value = _value_column(table, [k for k in filled if not text[k]], hints)
    if hints.text_features and hints.column is None and len(filled) == 3 and text[filled[-1]]:
        value = filled[-1]  # such as the pile on which a participant put a card
    if value is None and not (told and len(filled) == 2):
        return None
    others = [k for k in filled if k != value and table.column_name(k) not in REMARKS]
    if hints.label_column is not None and table.named_or_numbered(hints.label_column) not in others:
        return None
    codes = {k: coded(table.written(k))[1] for k in others}
    keys = [k for k in others if text[k] or told or _is_key_name(table.column_name(k))]
    keys = [k for k in keys if 0 < codes[k].max() < rows - 1] if len(keys) > 2 or not told else keys
    if len(keys) < 2:
        return None
    feature = _feature_column(table, keys, codes, hints)
    objects = _object_columns(table, [k for k in keys if k != feature], codes, feature, hints)
    found = LongColumns(objects, feature, value)
    return found if told or _is_evident(table, found, codes, hints) else None


def _is_key_name(name: str) -> bool:
    return name in LABELS or name in DESIGN


def _value_column(table: Table, numeric: list[int], hints: Hints) -> int | None:
    if hints.column is not None:
        return table.named_or_numbered(hints.column)
    plain = [k for k in numeric if not _is_key_name(table.column_name(k))]
    named = [k for k in plain if table.column_name(k) in VALUES]
    if len(named) == 1 or len(plain) == 1:
        return (named or plain)[0]
    if hints.layout != "long" or table.shape[1] < 3 or not numeric:
        return None
    if table.shape[1] == 3:
        return numeric[-1]
    names = some([table.column_name(k) for k in named or plain or numeric], 12)
    raise InputError(
        f"{table.origin}: any of the columns {names} could hold the values. Name one with the key "
        "column."
    )


def _combined(codes: dict[int, Array], columns: list[int]) -> Array:
    joint = codes[columns[0]]
    for column in columns[1:]:
        joint = np.unique(joint * (codes[column].max() + 1) + codes[column], return_inverse=True)[1]
    return joint


def _count(codes: dict[int, Array], *columns: int) -> int:
    return int(_combined(codes, list(columns)).max()) + 1


def _feature_column(table: Table, keys: list[int], codes: dict[int, Array], hints: Hints) -> int:
    """By its name, or else the later of the two columns that best tell the rows apart."""
    if hints.label_column is not None:
        keys = [k for k in keys if k != table.named_or_numbered(hints.label_column)]
    if named := [k for k in keys if table.column_name(k) in FEATURES]:
        return max(named, key=lambda k: codes[k].max())
    keys = [k for k in keys if table.column_name(k) not in SAMPLES] or keys
    first = min(codes)
    return max(keys[::-1], key=lambda k: (_count(codes, first, k), k != first))


def _object_columns(
    table: Table, keys: list[int], codes: dict[int, Array], feature: int, hints: Hints
) -> list[int]:
    """The column that best tells a feature's rows apart, and any others that are needed."""
    if hints.label_column is not None:
        return [table.named_or_numbered(hints.label_column)]
    keys = sorted(
        keys, key=lambda k: (-_count(codes, feature, k), table.column_name(k) not in SAMPLES)
    )
    chosen = keys[:1]
    for key in keys[1:]:
        if _count(codes, feature, *chosen, key) > _count(codes, feature, *chosen):
            chosen.append(key)
    return sorted(chosen)


def _is_evident(table: Table, found: LongColumns, codes: dict[int, Array], hints: Hints) -> bool:
    """Whether the table cannot well be one of objects with factors and a measurement or two."""
    rows, objects = table.shape[0], _count(codes, *found.objects)
    named = table.column_name(found.feature) in FEATURES
    valued = found.value is not None and table.column_name(found.value) in VALUES
    if hints.text_features and not (named and valued):
        crossed = objects * _count(codes, found.feature) == rows
        if not (crossed and table.shape[1] == 3 and table.column_name(found.objects[0]) in SAMPLES):
            return False
    numeric = [
        k for k in codes if not table.has_text(k) and k not in (*found.objects, found.feature)
    ]
    for column in numeric:  # a further number must describe the object or the feature
        if _count(codes, *found.objects, column) > objects and not (named and valued):
            return False
    distinct = _count(codes, *found.objects, found.feature)
    repeated = 1.3 * objects <= rows and 1.3 * _count(codes, found.feature) <= rows
    return repeated and (distinct > 0.8 * rows or (named and valued))


def _pivoted(table: Table, found: LongColumns, hints: Hints) -> Table:
    labelled = table.labelled_by(*found.objects)
    labels, features = labelled.row_labels or (), table.written(found.feature)
    kept = np.array([not is_total(label) for label in labels]) | np.array(list(map(bool, features)))
    table = replace(table, row_labels=labels).rows(np.flatnonzero(kept))
    (objects, down) = coded(table.row_labels or ())
    (names, across) = coded(table.written(found.feature))
    for column in (found.objects[0], found.feature):
        if "" in (texts := table.written(column)):
            raise InputError(f"{table.place(texts.index(''), column)}: it is empty. Fill it in.")
    values = _values(table, found, hints)
    _refuse_repeats(table, down * len(names) + across, found)
    shape = f"a table of {len(objects):,} by {len(names):,}"
    require_memory(8 * len(objects) * len(names), table.origin, shape)
    amounts = hints.layout in ("long", "features") and not (values >= FIRST_CODE).any()
    absent = 0.0 if amounts else np.nan  # ranks and categories have no zero
    block = np.full((len(objects), len(names)), absent if hints.blank is None else hints.blank)
    block[down, across] = values
    source = "presence" if found.value is None else f"values from {table.column_name(found.value)}"
    parts = " and ".join(map(table.column_name, found.objects))
    note = f"long table (objects from {parts}, features from {table.column_name(found.feature)}, "
    reading = table.reading.noted(f"{note}{source})")
    wide = Table(table.origin, block, tuple(objects), tuple(names), reading=reading, oriented=True)
    shared = {name for name in {*objects} & {*names} if not name.isdecimal()}
    if hints.layout == "features" and 2 * len(shared) > len(objects):
        return wide.warned(
            "the objects and the features have the same names, as in a pair list. If it is one, "
            "remove the keys layout and distance; or else set layout long."
        )
    return wide


def with_absent_features(table: Table, hints: Hints) -> Table:
    """A long table of new objects does not list the features that none of them has."""
    names = table.column_names or ()
    order = positions(hints.fitted_features, names)
    absent = [name for name, at in zip(hints.fitted_features, order, strict=True) if at < 0]
    filling = np.full((table.shape[0], len(absent)), hints.blank or 0.0)
    values = np.hstack([table.values, filling])
    return replace(table, values=values, column_names=(*names, *absent))


def _values(table: Table, found: LongColumns, hints: Hints) -> Array:
    if found.value is None:
        return np.ones(table.shape[0])
    column = table.columns([found.value])
    values = (with_text_coded(column) if hints.text_features else column).numbers(0)
    return values if hints.blank is None else np.where(is_empty(values), hints.blank, values)


def _refuse_repeats(table: Table, cells: Array, found: LongColumns) -> None:
    order = np.argsort(cells, kind="stable")
    again = order[1:][np.diff(cells[order]) == 0]
    if len(again) and found.value is not None:
        row = int(again.min())
        first = int(np.argmax(cells == cells[row]))
        earlier = f"row {first + 1}" if table.lines is None else f"line {table.lines[first]}"
        raise InputError(
            f"{table.place(row)}: {table.written(found.feature)[row]} has a value in {earlier} "
            "already. A long table has one value for each object and feature: add them up, or "
            "name the objects so that they differ."
        )

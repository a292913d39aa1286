"""The role of each column that is not the labels: a feature, or an annotation.

Text, totals and a counting program's own counters are annotations. Against other numbers there
are three signs: a name such as `year`, values that are unlike the majority's, and a mark in the
file that sets it apart, such as an empty column. With two signs a column is left out, and with one
it stays. Either way a warning says so. So it does of a column that merely stands apart.
"""

import re
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Array
from ..column_names import (
    COVARIATES,
    DESIGN,
    FEATURE_PROPERTIES,
    FEATURES,
    IDENTIFIERS,
    REMARKS,
    ROW_NAMES,
    TOTALS,
    is_counter,
    plain_name,
)
from ..hints import Hints
from ..reading import EMPTY_COLUMNS
from ..table import ColumnType, Table
from ..text.numbers import is_word
from .label_column import are_identifiers
from .majority import Majority, are_whole, are_years
from .runs import Place, columns_apart
from .text_features import FIRST_CODE
from .totals import total_columns

EDGE = 25  # in a wide table, a name or a value is a sign only within so many columns of an edge
MOST_CATEGORIES = 12  # more texts that all differ are names
_DECORATED_NUMBER = re.compile(r"[<>~≤≥$€£] ?-?[\d.,]+|-?[\d.,]+ ?[$€£*]+|-?\d[\d.,]* \S{1,5}|[+r]")


class Role(Enum):
    FEATURE = "feature"
    EMPTY = EMPTY_COLUMNS
    TEXT = "text"
    TOTAL = "column of totals"
    COUNTER = "counters"
    IDENTIFIER = "identifiers"
    COVARIATE = "covariates"
    PROPERTY = "annotations"


class Decision(NamedTuple):
    role: Role
    doubt: str = ""  # what speaks against a feature, to follow the column's name in a warning


_PLAIN_FEATURE = Decision(Role.FEATURE)


def column_roles(table: Table, hints: Hints) -> dict[int, Decision]:
    """The decision for each column that is not plainly a feature."""
    roles = type_roles(table, hints) | counter_roles(table)
    if table.column_names is None and table.lines is None:
        return roles  # a bare array is as it was meant

    def kept() -> list[int]:
        roles_of = (roles.get(k, _PLAIN_FEATURE).role for k in range(table.shape[1]))
        return [k for k, role in enumerate(roles_of) if role is Role.FEATURE]

    # A total may or may not include the annotations, so it is sought with them and without.
    roles |= dict.fromkeys(total_columns(table, kept()), Decision(Role.TOTAL))
    roles |= _number_roles(table, kept(), hints)
    return roles | dict.fromkeys(total_columns(table, kept()), Decision(Role.TOTAL))


def counter_roles(table: Table) -> dict[int, Decision]:
    """Reads that belong to no gene."""
    names = table.column_names or ()
    return {k: Decision(Role.COUNTER) for k, name in enumerate(names) if is_counter(name)}


def type_roles(table: Table, hints: Hints) -> dict[int, Decision]:
    """Columns that are empty, or that hold text."""
    if table.is_sparse:
        return {}
    sample, roles = table.sample(), {}
    few_numbers = (~np.isnan(sample)).sum(axis=0) <= is_word(sample).sum(axis=0)
    for column in np.flatnonzero(few_numbers).tolist():
        if decision := _text_role(table, column, hints):
            roles[column] = decision
    for column in _near_an_edge(list(range(table.shape[1]))):
        if table.column_name(column) in REMARKS and table.has_text(column):
            roles[column] = Decision(Role.TEXT)
    return roles


def _near_an_edge(columns: list[int]) -> list[int]:
    return columns[:EDGE] + columns[EDGE:][-EDGE:]


def _text_role(table: Table, column: int, hints: Hints) -> Decision | None:
    """None for a feature: categories, or numbers whose faulty cells will be reported."""
    values, name = table.values[:, column], table.column_name(column)
    words, numbers = is_word(values), np.count_nonzero(~np.isnan(values))
    if not words.any():
        return None if numbers else Decision(Role.EMPTY)
    texts = [text for text, word in zip(table.written(column), words, strict=True) if word]
    if hints.text_features:
        levels = len(set(texts))
        names = levels == len(values) > MOST_CATEGORIES
        identifiers = name in IDENTIFIERS and levels > len(texts) / 2
        return Decision(Role.TEXT) if names or identifiers else None
    if _has_suspect_name(name, hints):
        return Decision(Role.TEXT)
    decorated = np.mean([bool(_DECORATED_NUMBER.fullmatch(text)) for text in texts[:200]]) > 0.5
    if numbers and (decorated or numbers > len(texts) / 3):
        return None
    return Decision(Role.TEXT, f"holds text such as {texts[0]!r}" if decorated else "")


def has_annotation_name(name: str) -> bool:
    return any(name in names for names in (IDENTIFIERS, DESIGN, COVARIATES, TOTALS))


def _has_suspect_name(name: str, hints: Hints) -> bool:
    return has_annotation_name(name) or (bool(hints.transpose) and name in FEATURE_PROPERTIES)


@dataclass(frozen=True, eq=False)
class _Column:
    """A column of numbers, and the signs against it."""

    name: str
    values: Array  # the finite ones of a sample
    first: bool
    at_edge: bool  # nothing but suspect names stands between it and an edge of the table
    blends: bool
    contrast: str
    place: Place | None
    counts_up: bool  # as the numbers of plots or respondents do
    follows_design: bool
    quoted: bool


def _number_roles(table: Table, columns: list[int], hints: Hints) -> dict[int, Decision]:
    sample = table.sample()
    measured = set(np.flatnonzero((np.abs(sample) < FIRST_CODE).any(axis=0)).tolist())
    numeric = [k for k in columns if k in measured]
    if len(numeric) < 2:
        return {}
    edges = _near_an_edge(numeric)
    suspects = {k for k in edges if _has_suspect_name(table.column_name(k), hints)}
    majority = Majority.of(table, [k for k in numeric if k not in suspects] or numeric)
    places = columns_apart(table, numeric, majority, bool(hints.transpose))
    quoted = {k for k in numeric if table.declared(k) is ColumnType.QUOTED}
    roles = {}
    for k in sorted({*edges, *places, *quoted}):
        values = sample[np.isfinite(sample[:, k]), k]
        sides = [j for j in numeric if j < k], [j for j in numeric if j > k]
        column = _Column(
            table.column_name(k),
            values,
            first=k == numeric[0],
            at_edge=any(map(suspects.issuperset, sides)),
            blends=majority.blends(k, values),
            contrast=majority.contrast(k, values),
            place=places.get(k),
            counts_up=_counts_up(table, k, unlabelled=k == numeric[0] and not table.row_labels),
            follows_design=_follows_design(table.values[:200, k]),
            quoted=k in quoted,
        )
        roles[k] = _by_name(column, table, majority, hints) or _by_content(column, numeric, hints)
    return {k: decision for k, decision in roles.items() if decision != _PLAIN_FEATURE}


def _counts_up(table: Table, column: int, unlabelled: bool) -> bool:
    """By ones; or by any steps, where it stands in the place of the labels."""
    values = table.values[:, column]
    steps = np.diff(values)
    if len(values) < 5 or not (steps > 0).all() or not are_identifiers(values):
        return False
    return bool((steps == 1).all() or (unlabelled and len(values) > 5))


def _follows_design(values: Array) -> bool:
    """Constant, in order, or going round as the numbers of replicates do."""
    periods = range(1, len(values) // 3 + 1)
    if any((values[period:] == values[:-period]).all() for period in periods):
        return True
    return len(values) > 3 and are_whole(values) and bool((np.diff(values) >= 0).all())


def _by_name(column: _Column, table: Table, majority: Majority, hints: Hints) -> Decision | None:
    """None unless the name is a sign."""
    name = column.name
    has_zeros = not (column.values.all() or column.follows_design)
    if majority.counts and has_zeros and not (column.at_edge or column.place):
        return None  # a count of a word, whatever the word
    if hints.text_features and name == "ST":  # the sequence type, which the alleles define
        return Decision(Role.IDENTIFIER)
    if name in IDENTIFIERS or (name in ROW_NAMES and column.counts_up):
        return _identifier_role(column)
    if hints.transpose and name in FEATURE_PROPERTIES and _rows_are_features(table, majority):
        return Decision(Role.PROPERTY)
    if name in DESIGN or name in COVARIATES:
        return _covariate_role(column, majority)
    return None


def _identifier_role(column: _Column) -> Decision | None:
    """A film's plot may be rated, and so may how patient a person is."""
    whole = are_whole(column.values)
    if column.follows_design or (whole and not column.blends):
        return Decision(Role.IDENTIFIER)
    if whole and column.at_edge:
        return Decision(Role.FEATURE, "is named as identifiers are")
    return None


def _rows_are_features(table: Table, majority: Majority) -> bool:
    """Such as genes or peaks, whose length or mass is no sample."""
    properties = sum(name in FEATURE_PROPERTIES for name in (table.column_names or ())[:12])
    return (
        table.label_name in FEATURES or bool(majority.series) or majority.counts or properties > 3
    )


def _covariate_role(column: _Column, majority: Majority) -> Decision | None:
    values, design = column.values, column.name in DESIGN
    years = are_years(values)
    if majority.alike and (not column.blends or (design and years)):
        # Counts have no scale, so there a name such as `depth` needs a further sign.
        off_series = bool(majority.series) and not majority.reaches_top(values)
        off_scale = majority.closed or majority.ratings or off_series
        marked = column.place in (Place.BEYOND_BLANK, Place.OUTSIDE_LINEAGES)
        if design or off_scale or marked or column.follows_design or column.contrast:
            return Decision(Role.COVARIATE, column.contrast or "is unlike the others")
        return None if column.place else Decision(Role.FEATURE, "is named as covariates are")
    levels = are_whole(values) and (years or len(set(values)) <= max(len(values) / 2, 2))
    sex = majority.ratings and plain_name(column.name) in ("sex", "gender")
    if levels and (design or sex):
        return Decision(Role.FEATURE, "seems to group the objects")
    return None


def _by_content(column: _Column, numeric: list[int], hints: Hints) -> Decision:
    """Without a telling name, only a place that the file itself marks can leave a column out."""
    if column.place is Place.OUTSIDE_LINEAGES:
        return Decision(Role.COVARIATE, column.place.value)
    if column.place is Place.BEYOND_BLANK and (column.follows_design or column.contrast):
        return Decision(Role.COVARIATE, column.place.value)
    if column.place:
        return Decision(Role.FEATURE, column.place.value)
    told_data = hints.row_names is False and column.first
    if column.counts_up and column.at_edge and len(numeric) > 2 and not told_data:
        return Decision(Role.FEATURE, "rises in whole numbers, as identifiers do")
    if column.quoted:
        return Decision(Role.FEATURE, "has its digits as text, as a factor has")
    return Decision(Role.FEATURE, column.contrast)

"""The labels of a new table: its rows' own, and the fitted ones among its columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import Hints, Table, are_serial, positions, read_table
from ...readers.label_matching import Labels, Match, Naming, find_match, numbered
from ...readers.reading import some


def read_columns(path: Path, hints: Hints, wanted: Sequence[str]) -> Table:
    table = read_table(path, replace(hints, row_names=True) if hints.layout == "pairs" else hints)
    if table.column_names is None and hints.header is None and table.shape[0] > 1:
        first = [f"{value:.15g}" for value in table.values[0]]  # labels that are numbers
        # Labels 1 to n prove nothing: a row of ranks has the same numbers.
        if sorted(first) == sorted(wanted) and not are_serial(wanted):
            return read_table(path, replace(hints, header=True))
    return table


def numeric_columns(table: Table) -> list[int]:
    text = np.atleast_1d(np.isnan(table.values).all(axis=0))
    return [k for k in range(table.shape[1]) if not (text[k] and table.has_text(k))]


def match_columns(wanted: Labels, table: Table) -> Match:
    """Where each of the wanted stands among the table's columns, or -1."""
    offered = Labels(table.shape[1], table.column_names)
    return find_match(wanted, offered) or Match(np.full(wanted.count, -1))


def feature_labels(names: Sequence[str]) -> Labels:
    """An array's features are stored under their numbers."""
    made_up = tuple(names) == numbered(len(names))
    return Labels(len(names), names, Naming.POSITION if made_up else Naming.GIVEN)


def unused_columns(table: Table, order: Array, things: str) -> list[FitWarning]:
    """Columns that name nothing. Pairs of new objects are left out by design."""
    spare = [
        table.column_name(k) for k in sorted(set(numeric_columns(table)) - set(order.tolist()))
    ]
    others = positions(spare, table.row_labels or ())
    if not (spare := [name for name, other in zip(spare, others, strict=True) if other < 0]):
        return []
    message = (
        f"{table.origin} has values for {some(spare)}, which are not among the {things} and "
        "were left out. If they should be, correct their names."
    )
    return [FitWarning("unmatched", message)]


def new_labels(given: Sequence[str] | None, count: int, origin: str) -> tuple[str, ...]:
    given = given or [""] * count
    labels = tuple(label or f"new{number}" for number, label in enumerate(given, 1))
    label, times = Counter(labels).most_common(1)[0]
    if times > 1:
        raise InputError(f"{origin}: {times} new objects have the label {label}. Rename them.")
    return labels

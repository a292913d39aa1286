"""The data of new objects, lined up with the fitted objects that they refer to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import Hints, Matrix, Table, are_serial, positions, read_matrices
from ...readers.label_matching import Basis, Labels, Match
from ...readers.reading import some
from ...results import Result
from ..objects import match_warnings
from .columns import match_columns, numeric_columns, read_columns, unused_columns

_OTHER_HALF = {"lower": "upper", "upper": "lower", "both": "both"}


@dataclass(frozen=True, eq=False)
class AlignedValues:
    labels: tuple[str, ...] | None
    values: Array  # (new objects, fitted objects), with NaN for a pair that is not given
    censored: Array  # beside them: -1 for <10, 1 for >10, and otherwise 0
    place: Callable[[int, int], str]  # names a cell of `values`
    warnings: list[FitWarning]
    columns: bool  # whether these are new columns of an unfolding


class _Orientation(NamedTuple):
    """A way to read the table, so that its rows are new and its columns are fitted."""

    table: Table
    match: Match
    turned: bool
    new_columns: bool

    @property
    def named(self) -> bool:
        """Names say more than numbers or a count, which rows have whatever they are."""
        names = self.table.column_names
        by_label = self.match.basis is Basis.LABEL and self.match.found > 0
        return by_label and names is not None and not are_serial(names)


def from_pairs(path: Path, hints: Hints, result: Result) -> AlignedValues:
    """A table with the new objects along either side, a whole matrix, or a list of pairs."""
    rows = result.summary.get("nrows", 0)
    if rows:
        table = read_columns(path, hints, result.labels[rows:])
    else:
        table = _table_or_matrix(path, hints, result.labels)
    if hints.layout == "pairs" or _is_pair_list(table):
        table = _pivoted(table, hints, result.labels)
    table, match, turned, new_columns = _orientation(table, result)
    if not rows and _is_matrix(table):
        table = _new_rows(table, _OTHER_HALF[hints.half] if turned else hints.half, result.labels)

    known = match.rows >= 0
    given = table.columns(match.rows[known].tolist())
    values = np.full((table.shape[0], len(known)), np.nan)
    censored = np.zeros(values.shape, np.int8)
    values[:, known], censored[:, known] = given.matrix(), _mask(given)
    left_out = [label for own in result.summary.get("left_out", {}).values() for label in own]
    expected = np.r_[match.rows, positions(left_out, table.column_names or ())]
    return AlignedValues(
        table.row_labels,
        values,
        censored,
        lambda row, column: table.place(row, match.rows[column]),
        [*match_warnings(match, table.origin), *unused_columns(table, expected, "fitted objects")],
        new_columns,
    )


def _orientation(table: Table, result: Result) -> _Orientation:
    """Without names, an unfolding's new objects are more rows, or else more columns."""
    rows, turned = result.summary.get("nrows", 0), table.transposed()
    across = Labels.of_result(result, slice(rows, None))
    down = Labels.of_result(result, slice(0, rows)) if rows else across
    ways = [
        _Orientation(
            side, match_columns(fitted, side), side is not table, bool(rows) and new_columns
        )
        for side, fitted, new_columns in (
            (table, across, False),
            (turned, down, True),
            (turned, across, False),
            (table, down, True),
        )
    ]
    if named := [way for way in ways if way.named]:
        # If most names agree both ways, the usual way up wins.
        return max(named, key=lambda way: min(way.match.found / len(way.match.rows), 0.5))
    for way in ways[:2] + [way for way in ways[2:] if way.table.column_names]:
        if way.match.rows.min() >= 0:
            return way
    if ways[0].match.found:
        return ways[0]
    shown = f" ({some(table.column_names, 4)})" if table.column_names else ""
    raise InputError(
        f"{table.origin}: its {table.shape[1]} columns{shown} are not the {across.count} fitted "
        f"objects ({some(across.shown, 4)}). Give a row for each new object, and a column for each "
        "fitted one, headed by its label or in the order of configuration.csv."
    )


def _mask(table: Table) -> Array:
    return np.zeros(table.shape, np.int8) if table.censored is None else table.censored


def _table_or_matrix(path: Path, hints: Hints, fitted: Sequence[str]) -> Table:
    """A labelled matrix may be no table at all, or lack a header: a triangle, or PHYLIP's."""
    try:
        table = read_columns(path, hints, fitted)
    except InputError:
        if (matrix := _labelled_matrix(path, hints)) is None:
            raise
        return matrix
    headless = table.row_labels and not table.column_names and table.shape[0] == table.shape[1]
    matrix = _labelled_matrix(path, hints) if headless else None
    return matrix if matrix and positions(fitted, matrix.row_labels or ()).max() >= 0 else table


def _labelled_matrix(path: Path, hints: Hints) -> Table | None:
    try:
        matrix = read_matrices(path, hints)[0]
    except InputError:
        return None
    if matrix.labels is None:
        return None
    mask = matrix.censored
    censored = None if mask is None else np.nan_to_num(_square(mask)).astype(np.int8)
    return Table(matrix.origin, _square(matrix), matrix.labels, matrix.labels, censored=censored)


def _square(matrix: Matrix) -> Array:
    square, below = np.full((matrix.objects,) * 2, np.nan), np.tri(matrix.objects, k=-1, dtype=bool)
    square[below] = matrix.lower
    square.T[below] = matrix.lower if matrix.upper is None else matrix.upper
    return square


def _is_matrix(table: Table) -> bool:
    labels, names = table.row_labels, table.column_names
    if not labels or not names or len(labels) != len(names):
        return False
    return bool(positions(labels, names).min() >= 0)


def _new_rows(table: Table, half: str, fitted: Sequence[str]) -> Table:
    """Of a matrix of old and new objects; all of them, if none is new.

    As in a fit, a pair has its mean over the halves that are filled, and there is no diagonal.
    """
    assert table.row_labels and table.column_names
    columns = positions(table.row_labels, table.column_names)
    values, mask = table.matrix()[:, columns], _mask(table)[:, columns]
    below = np.tri(len(values), k=-1, dtype=bool)
    halves = [cells for name, cells in (("upper", below), ("lower", below.T)) if half != name]
    filled = [cells for cells in halves if np.nan_to_num(values[cells]).any()] or halves
    used = np.any(filled, axis=0) & ~np.isnan(values)
    sums, counts, sides = np.where(used, values, 0), used.astype(int), np.where(used, mask, 0)
    with np.errstate(invalid="ignore"):
        means = (sums + sums.T) / (counts + counts.T)
    back = np.argsort(columns)
    table = replace(table, values=means[:, back], censored=np.sign(sides + sides.T)[:, back])
    new = np.flatnonzero(positions(table.row_labels or (), fitted) < 0)
    return table.rows(new) if len(new) else table


def _is_pair_list(table: Table) -> bool:
    labelled = table.row_labels is not None and table.shape[1] == 2
    return labelled and numeric_columns(table) == [1]


def _pivoted(table: Table, hints: Hints, fitted: Sequence[str]) -> Table:
    """One row for each new object. Either end of a pair may be the fitted one."""
    if table.row_labels is None or table.shape[1] < 2:
        raise InputError(f"{table.origin}: a list of pairs needs two labels and a value a line.")
    column = table.index(hints.column) if hints.column else 1
    ends = list(zip(table.row_labels, table.texts(0), strict=True))
    names = list(dict.fromkeys(label for pair in ends for label in pair))
    old = {name for name, at in zip(names, positions(names, fitted), strict=True) if at >= 0}
    down = {name: k for k, name in enumerate(name for name in names if name not in old)}
    across = {name: k for k, name in enumerate(name for name in names if name in old)}
    sums, counts, sides = np.zeros((3, len(down), len(across)))
    for pair, value, side in zip(ends, table.numbers(column), _mask(table)[:, column], strict=True):
        new, anchor = pair[::-1] if pair[0] in old else pair
        if new in down and anchor in across and not np.isnan(value):
            cell = down[new], across[anchor]
            sums[cell] += value
            counts[cell] += 1
            sides[cell] += side
    if not counts.any():
        raise InputError(
            f"{table.origin}: no pair joins a new object to a fitted one ({some(fitted, 4)}). "
            "Objects are matched by label: check the names."
        )
    means = np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0)
    censored = np.sign(sides).astype(np.int8)
    return Table(table.origin, means, tuple(down), tuple(across), censored=censored)

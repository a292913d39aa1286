"""The data of new objects, lined up with the fitted objects that they refer to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import Hints, Table, are_serial, positions, read_matrices
from ...readers.reading import some
from .columns import column_order, numeric_columns, read_columns, unused_columns

_OTHER_HALF = {"lower": "upper", "upper": "lower"}


@dataclass(frozen=True, eq=False)
class AlignedValues:
    labels: tuple[str, ...] | None
    values: Array  # (new objects, fitted objects), with NaN for a pair that is not given
    place: Callable[[int, int], str]  # names a cell of `values`
    warnings: list[FitWarning] = field(default_factory=list)
    columns: bool = False  # whether these are new columns of an unfolding


def from_pairs(path: Path, hints: Hints, fitted: Sequence[str], rows: int = 0) -> AlignedValues:
    """A table with the new objects along either side, or a list of pairs.

    The first `rows` of `fitted` are an unfolding's rows. Its new objects are read as more rows,
    or else as more columns.
    """
    table = (
        read_columns(path, hints, fitted[rows:]) if rows else _table_or_matrix(path, hints, fitted)
    )
    if hints.layout == "pairs" or _is_pair_list(table):
        table = _pivoted(table, hints, fitted)
    across, down = fitted[rows:], fitted[:rows] or fitted
    sides = [(table, across, False), (_transposed(table), down, rows > 0)]
    if rows:  # or the other way up, where labels show it
        sides += [
            (side, wanted, columns)
            for side, wanted, columns in ((sides[1][0], across, False), (table, down, True))
            if side.column_names
        ]
    orders = [column_order(wanted, side.column_names, side.shape[1]) for side, wanted, _ in sides]
    scores = [
        _evidence(side[0], order, side[0] is table)
        for side, order in zip(sides, orders, strict=True)
    ]
    best = max(range(len(sides)), key=scores.__getitem__)
    if not scores[best]:
        raise _unrelated(table, across)
    side, _, columns = sides[best]
    # The halves change places when the table is turned.
    half = hints.half if side is table else _OTHER_HALF.get(hints.half, "both")
    found = _aligned(side, orders[best], None if rows else fitted, half)
    return replace(found, columns=columns)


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
    square, below = np.full((matrix.objects,) * 2, np.nan), np.tri(matrix.objects, k=-1, dtype=bool)
    square[below] = matrix.lower
    if matrix.upper is not None:
        square.T[below] = matrix.upper
    return Table(matrix.origin, square, matrix.labels, matrix.labels)


def _evidence(table: Table, order: Array, as_given: bool) -> float:
    """How surely the columns are the wanted objects. Names say more than numbers or a count."""
    share = float(np.mean(order >= 0))
    if share and table.column_names and not are_serial(table.column_names):
        return 1 + min(share, 0.5)  # if most names agree both ways, the usual way up wins
    return share if as_given or share == 1 else 0.0  # rows are numbered 1, 2, 3 whatever they are


def _aligned(table: Table, order: Array, fitted: Sequence[str] | None, half: str) -> AlignedValues:
    """`fitted` are the labels that a row may share, if it is one of those objects itself."""
    labels, names = table.row_labels, table.column_names
    rows = np.arange(table.shape[0])
    square = labels and names and len(labels) == len(names) and positions(labels, names).min() >= 0
    if fitted and labels and names and square:  # a matrix of old and new objects
        table = replace(table, values=_folded(table.matrix(), positions(labels, names), half))
        new = np.flatnonzero(positions(labels, fitted) < 0)
        rows = new if len(new) else rows
    values = np.full((table.shape[0], len(order)), np.nan)
    values[:, order >= 0] = table.columns(order[order >= 0].tolist()).matrix()
    return AlignedValues(
        labels and tuple(labels[row] for row in rows),
        values[rows],
        lambda row, column: table.place(rows[row], order[column]),
        unused_columns(table, order, "fitted objects"),
    )


def _folded(square: Array, columns: Array, half: str) -> Array:
    """Each pair's mean over the halves that are filled, and no diagonal, as in a fit.

    `columns` says which column belongs to each row.
    """
    square, below = square[:, columns], np.tri(len(square), k=-1, dtype=bool)
    halves = np.array([np.where(below, each, np.nan) for each in (square, square.T)])
    halves = halves[[half != "upper", half != "lower"]]
    if (filled := np.nan_to_num(halves).any(axis=(1, 2))).any():
        halves = halves[filled]
    with np.errstate(invalid="ignore"):
        means = np.nansum(halves, axis=0) / np.isfinite(halves).sum(axis=0)
    return np.where(below, means, means.T)[:, np.argsort(columns)]


def _transposed(table: Table) -> Table:
    """Lines and the text of cells are no longer known, so it keeps only columns of numbers."""
    table = table.columns(numeric_columns(table))
    return Table(table.origin, table.matrix().T, table.column_names, table.row_labels)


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
    cells: dict[tuple[str, str], list[float]] = {}
    for (one, other), value in zip(ends, table.numbers(column), strict=True):
        if (one in old) != (other in old) and not np.isnan(value):
            cells.setdefault((other, one) if one in old else (one, other), []).append(value)
    if not cells:
        raise InputError(
            f"{table.origin}: no pair joins a new object to a fitted one ({some(fitted, 4)}). "
            "Objects are matched by label: check the names."
        )
    down = {name: k for k, name in enumerate(name for name in names if name not in old)}
    across = {name: k for k, name in enumerate(name for name in names if name in old)}
    values = np.full((len(down), len(across)), np.nan)
    for (new, anchor), given in cells.items():
        values[down[new], across[anchor]] = np.mean(given)
    return Table(table.origin, values, tuple(down), tuple(across))


def _unrelated(table: Table, wanted: Sequence[str]) -> InputError:
    named = f" ({some(table.column_names, 4)})" if table.column_names else ""
    return InputError(
        f"{table.origin}: its {table.shape[1]} columns{named} are not the {len(wanted)} fitted "
        f"objects ({some(wanted, 4)}). Give a row for each new object, and a column for each "
        "fitted one, headed by its label or in the order of configuration.csv."
    )

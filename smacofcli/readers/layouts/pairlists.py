"""A list of pairs as matrices, or as a rectangle. A pair that is not listed is missing."""

import unicodedata
from dataclasses import replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ..column_names import DISSIMILARITIES, SIMILARITIES
from ..grid import Grid
from ..hints import Hints
from ..label_matching import coded
from ..limits import require_memory
from ..matrix import Matrix
from ..pairs import LabelledPairs
from ..reading import Shape
from ..table import Table
from ..text.numbers import is_empty, is_word
from .edge_lists import edge_columns, with_unit_lengths
from .pair_columns import PairColumns, pair_columns


def pair_matrices(grid: Grid, hints: Hints) -> list[Matrix] | None:
    found = edge_columns(grid, hints) or pair_columns(grid, hints)
    if found is None:
        return None
    if hints.edges and hints.column is None and not found.numeric():
        found = with_unit_lengths(found)
    lists = pair_lists(found, hints)
    several = len(found.numeric()) > 1 and len({pairs.heading for pairs in lists}) == 1
    notes = (*[f"values from column {lists[0].heading}"] * several, *found.table.reading.remarks)
    matrices = []
    for pairs in lists:
        matrix, heading = pairs.matrix(hints.blank, hints.sparse), pairs.heading
        similar = heading in SIMILARITIES and heading not in DISSIMILARITIES
        matrices.append(replace(matrix.noted(*notes), similarity_heading=heading * similar))
    warnings = _similar_labels(lists[0].labels, grid.origin)
    return [replace(matrices[0], warnings=warnings), *matrices[1:]]


def pair_lists(found: PairColumns, hints: Hints) -> list[LabelledPairs]:
    """One for each source."""
    table, (labels, first, second) = found.table, _objects(found)
    lists = []
    for name, rows, column in _sources(found, first * len(labels) + second, hints):
        values, lines = _values(found, column, hints)[rows], _lines(found)[rows]
        pairs = LabelledPairs(table.origin, labels, first[rows], second[rows], values, lines)
        lists.append(replace(pairs, name=name, heading=table.column_name(column)))
    return lists


def _sources(found: PairColumns, pairs: Array, hints: Hints) -> list[tuple[str, Array, int]]:
    """Each source's name, its rows, and the column of its values."""
    table, everything = found.table, np.arange(len(pairs))
    source = _source_column(found, pairs)
    if source is not None:
        names, codes = coded(table.texts(source))
        if not hints.stacked:
            raise InputError(
                f"{table.origin}: the pairs are listed once for each of {len(names)} sources "
                f"(column {table.column_name(source)}). Use model indiff, or keep one."
            )
        column = found.value_column(hints, source)
        return [(name, everything[codes == k], column) for k, name in enumerate(names)]
    if hints.stacked and found.numeric() and hints.column is None and not hints.companion:
        headed = table.column_names is not None
        return [(table.column_name(k) * headed, everything, k) for k in found.numeric()]
    return [("", everything, found.value_column(hints))]


def pair_rectangle(grid: Grid, hints: Hints) -> Table | None:
    found = pair_columns(grid, hints, two_sets=True)
    if found is None:
        return None
    (rows, down), (columns, across) = (coded(labels.tolist()) for labels in found.labels)
    values = _values(found, found.value_column(hints), hints)
    both = (*rows, *columns)
    LabelledPairs(
        grid.origin, both, down, across + len(rows), values, _lines(found)
    ).require_agreement()
    size = f"a table of {len(rows):,} by {len(columns):,}"
    require_memory(8 * len(rows) * len(columns), grid.origin, size)
    block = np.full((len(rows), len(columns)), np.nan if hints.blank is None else hints.blank)
    observed = ~np.isnan(values)
    block[down, across] = np.nan
    block[down[observed], across[observed]] = values[observed]
    reading = replace(found.table.reading, shape=Shape.PAIRS)
    return Table(grid.origin, block, tuple(rows), tuple(columns), reading=reading, oriented=True)


def _objects(found: PairColumns) -> tuple[tuple[str, ...], Array, Array]:
    """In the order of the matrix from which the list was made, as far as that shows."""
    if (blank := (found.labels[0] == "") | (found.labels[1] == "")).any():
        line = _lines(found)[np.argmax(blank)]
        raise InputError(f"{found.table.origin}, line {line}: a label is empty. Fill it in.")
    labels, codes = coded(np.column_stack(found.labels).ravel().tolist())
    order = np.arange(len(labels))
    if all(label.isdecimal() for label in labels):
        order = np.array(sorted(order, key=lambda k: labels[k].zfill(40)))
    elif len(codes) > 3 and codes[1] == codes[3] != codes[0]:  # (2, 1), (3, 1), …
        order[:2] = 1, 0
    codes = np.argsort(order)[codes]
    return tuple(labels[k] for k in order), codes[::2], codes[1::2]


def _similar_labels(labels: tuple[str, ...], origin: str) -> tuple[FitWarning, ...]:
    """In a list, a slip in a label makes a new object, and nothing else shows it."""
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().strip(" .,;:")
        if (twin := seen.setdefault(" ".join(key.split()), label)) != label:
            message = (
                f"{origin}: {twin!a} and {label!a} are fitted as two objects. If they are one, "
                "spell it the same way throughout."
            )
            return (FitWarning("duplicate-labels", message),)
    return ()


def _lines(found: PairColumns) -> Array:
    table = found.table
    return np.arange(1, table.shape[0] + 1) if table.lines is None else table.lines


def _source_column(found: PairColumns, pairs: Array) -> int | None:
    """Where pairs recur, the column that tells their occurrences apart."""
    if len(found.others) < 2 or 1.3 * len(np.unique(pairs)) > len(pairs):
        return None
    last = found.numeric()[-1:]
    for column in found.others[:8]:
        if [column] != last or len(found.numeric()) > 1:
            names, codes = coded(found.table.texts(column))
            few = 1 < len(names) <= len(pairs) / 2
            if few and len(np.unique(pairs * len(names) + codes)) > 0.99 * len(pairs):
                return column
    return None


def _place(found: PairColumns, row: int) -> str:
    one, other = (labels[row] for labels in found.labels)
    return f"{found.table.origin}, line {_lines(found)[row]}, between {one} and {other}"


def _values(found: PairColumns, column: int, hints: Hints) -> Array:
    values = found.table.values[:, column]
    if (words := is_word(values)).any():
        row = int(np.argmax(words))
        raise InputError(
            f"{_place(found, row)}: {found.table.texts(column)[row][:40]!r} is not a number. "
            "Correct it or write NA; if it stands for a missing value, set missing to it."
        )
    return values if hints.blank is None else np.where(is_empty(values), hints.blank, values)

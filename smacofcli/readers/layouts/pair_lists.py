"""A list of pairs as matrices, or as a rectangle. A pair that is not listed is missing."""

import unicodedata
from dataclasses import replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ..column_names import DISSIMILARITIES, SIMILARITIES, Names
from ..grid import Grid
from ..hints import Hints
from ..label_matching import coded
from ..limits import require_memory
from ..matrix import Matrix
from ..pairs import LabelledPairs
from ..reading import Shape
from ..table import Table
from ..text.numbers import is_empty, is_word
from .pair_columns import PairColumns, pair_columns

_WEIGHTS = Names("(edge )?(weight|strength)s?")
_RECURRING = 1.3  # lines for each different pair, from which on a column may name sources
_TOLD_APART = 0.99  # of the lines are different once that column is counted


def pair_matrices(grid: Grid, hints: Hints) -> list[Matrix] | None:
    found = _edge_columns(grid, hints) or pair_columns(grid, hints)
    if found is None:
        return None
    if hints.edges and hints.column is None and not found.numeric():
        found = _with_unit_lengths(found)
    table, (labels, first, second) = found.table, _objects(found)
    sources = _sources(found, first * len(labels) + second, hints)
    chosen = len(found.numeric()) > 1 and len({column for _, _, column in sources}) == 1
    matrices = []
    for name, rows, column in sources:
        values, heading = _values(found, column, hints)[rows], table.column_name(column)
        censored = None if table.censored is None else table.censored[rows, column]
        pairs = LabelledPairs(
            table.origin,
            labels,
            first[rows],
            second[rows],
            values,
            _lines(found)[rows],
            name,
            censored,
        )
        matrix = pairs.matrix(hints.blank, hints.sparse).noted(*table.reading.remarks)
        if chosen:
            matrix = matrix.noted(f"values from column {heading}").read_as(column=heading)
        if heading in SIMILARITIES and heading not in DISSIMILARITIES:
            matrix = replace(matrix, similarity_heading=heading)
        matrices.append(matrix.read_as(header=table.reading.header))
    warnings = _similar_labels(labels, grid.origin)
    if hints.similarities is None and not hints.companion:
        warnings += _strengths(table, sources[0][2])
    return [replace(matrices[0], warnings=warnings), *matrices[1:]]


def _strengths(table: Table, column: int) -> tuple[FitWarning, ...]:
    """networkx, igraph and Gephi call both a length and a strength the weight of an edge."""
    heading, values = table.column_name(column), table.values[:, column]
    if heading not in _WEIGHTS or np.fmin.reduce(values) == np.fmax.reduce(values):
        return ()
    message = (
        f"{table.origin}: the column {heading} is fitted as lengths, but the weight of an edge is "
        "often a strength. If a large value means a close tie, set similarity reciprocal. If these "
        "are lengths, set similarity none."
    )
    return (FitWarning("similarities", message),)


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
        return [(table.column_name(k) if headed else "", everything, k) for k in found.numeric()]
    return [("", everything, found.value_column(hints))]


def pair_rectangle(grid: Grid, hints: Hints) -> Table | None:
    found = pair_columns(grid, hints, two_sets=True)
    if found is None:
        return None
    (rows, down), (columns, across) = (coded(labels.tolist()) for labels in found.labels)
    table, column = found.table, found.value_column(hints)
    values = _values(found, column, hints)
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
    censored = None
    if table.censored is not None:
        censored = np.zeros(block.shape)
        censored[down[observed], across[observed]] = table.censored[observed, column]
    reading = replace(table.reading, shape=Shape.PAIRS)
    return Table(
        grid.origin,
        block,
        tuple(rows),
        tuple(columns),
        reading=reading,
        oriented=True,
        censored=censored,
    )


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
    if len(found.others) < 2 or _RECURRING * len(np.unique(pairs)) > len(pairs):
        return None
    last = found.numeric()[-1:]
    for column in found.others[:8]:
        if [column] != last or len(found.numeric()) > 1:
            names, codes = coded(found.table.texts(column))
            few = 1 < len(names) <= len(pairs) / 2
            if few and len(np.unique(pairs * len(names) + codes)) > _TOLD_APART * len(pairs):
                return column
    return None


def _place(found: PairColumns, row: int) -> str:
    one, other = (labels[row] for labels in found.labels)
    return f"{found.table.origin}, line {_lines(found)[row]}, between {one} and {other}"


def _values(found: PairColumns, column: int, hints: Hints) -> Array:
    values = found.table.values[:, column]
    if (words := is_word(values)).any():
        row = int(np.argmax(words))
        text = found.table.texts(column)[row]
        remedy = "Correct it or write NA; if it stands for a missing value, set missing to it."
        if words.all() and any((labels == text).any() for labels in found.labels):
            remedy = "If each row compares three objects, set layout triplets or oddoneout."
        raise InputError(f"{_place(found, row)}: {text[:40]!r} is not a number. {remedy}")
    return values if hints.blank is None else np.where(is_empty(values), hints.blank, values)


def _edge_columns(grid: Grid, hints: Hints) -> PairColumns | None:
    """Of a file with two cells a line. A first line that shares no object is its header."""
    if not hints.edges or hints.column or len(grid) < 2 or grid.lengths.max() != 2:
        return None
    if np.count_nonzero(grid.lengths == 2) <= max(len(grid) / 2, 1):
        return None  # a triangle of three objects
    if (short := grid.lengths < 2).any():
        message = "this line has one cell, but an edge names two objects. Correct or remove it."
        raise grid.refuse(int(np.argmax(short)), message)
    one, other = (np.array(grid.texts(column), object) for column in (0, 1))
    unrelated = not any(
        (ends[1:] == name).any() for name in (one[0], other[0]) for ends in (one, other)
    )
    first = int(unrelated if hints.header is None else hints.header)
    table = Table(grid.origin, np.empty((len(grid) - first, 2)), lines=grid.lines[first:])
    return _with_unit_lengths(PairColumns(table, (0, 1), (one[first:], other[first:])))


def _with_unit_lengths(found: PairColumns) -> PairColumns:
    table = found.table
    reading = table.reading.noted("every length 1")
    lengths = Table(table.origin, np.ones((table.shape[0], 3)), lines=table.lines, reading=reading)
    return replace(found, table=lengths, ends=(0, 1))


def refuse_edges_without_paths(grid: Grid, hints: Hints) -> None:
    """For a file that is no matrix, and has two cells a line that name the same things."""
    if hints.companion or len(grid) < 5 or not (grid.lengths == 2).all():
        return
    if len(set(grid.texts(0)) & set(grid.texts(1))) > 1:
        raise InputError(
            f"{grid.origin}: these lines seem to be pairs without values. If they are the edges "
            "of a graph, set paths 1. Otherwise add a column of values; or, if each row describes "
            "an object by two features, set layout features."
        )

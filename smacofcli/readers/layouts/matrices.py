"""From cells to matrices: each reading is tried in turn, and must account for every number."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..label_matching import positions
from ..matrix import Matrix, from_square
from ..table import Table, some
from ..tables.roles import has_annotation_name, type_roles
from ..text.numbers import is_empty
from ..text.printouts import joined_panels, refuse_abridged
from .edge_lists import refuse_edges_without_paths
from .errors import LayoutError, most_likely
from .header import refuse_header_alone
from .labelled_matrix import labelled_matrices
from .matrix_extras import without_extras
from .other_labels import with_other_labels
from .pairlists import pair_matrices
from .phylip import joined_by_labels, phylip_matrix
from .pivoted import pivoted_pairs
from .sections import stack_divisions, without_titles_and_notes
from .tabular import to_table


def grid_matrices(grid: Grid, hints: Hints) -> list[Matrix]:
    refuse_abridged(grid)
    refuse_header_alone(grid)
    if hints.layout in ("auto", "pairs") and (matrices := pair_matrices(grid, hints)):
        return matrices
    if hints.column is not None:
        raise InputError(f"{grid.origin}: this is no pair list. Remove the key column.")
    grid, notes = without_extras(grid)
    matrices = _in_any_layout(grid, hints)
    if hints.blank is not None:
        matrices = [_with_blanks_filled(matrix, hints.blank) for matrix in matrices]
    return [matrix.noted(*notes) for matrix in matrices]


def _with_blanks_filled(matrix: Matrix, blank: float) -> Matrix:
    filled = matrix.mapped(lambda values: np.where(is_empty(values), blank, values))
    return replace(filled, diagonal=matrix.diagonal)


def _in_any_layout(grid: Grid, hints: Hints) -> list[Matrix]:
    pivoted = pivoted_pairs(grid, hints)
    try:
        matrices = _one_or_stack(grid, hints)
    except LayoutError:
        if matrix := pivoted or with_other_labels(grid, hints) or _square_among_text(grid, hints):
            return [matrix]
        refuse_edges_without_paths(grid, hints)
        raise
    # A triangle that lacks its empty row and column is a pivoted list too, and keeps its order.
    return [pivoted] if pivoted and pivoted.objects > matrices[0].objects else matrices


def _one_or_stack(grid: Grid, hints: Hints) -> list[Matrix]:
    errors: list[LayoutError] = []
    if hints.stacked and not grid.words.any():  # numbers as labels would pass for one more object
        stack = _stack(grid, hints, [])
        if stack and all(matrix.labels for matrix in stack):
            return stack
    try:
        return _titled_matrices(grid, hints)
    except LayoutError as error:
        if error.in_a_cell and not hints.stacked:
            raise
        errors.append(error)
    stack = _stack(grid, hints, errors)
    if not stack or (not hints.stacked and stack[0].objects < 4 and not stack[0].labels):
        raise most_likely(errors)
    if not hints.stacked:
        raise InputError(
            f"{grid.origin}: the file holds {len(stack)} matrices, one below the other. Use "
            "model indiff with one such file, or give each matrix its own."
        )
    return stack


def _square_among_text(grid: Grid, hints: Hints) -> Matrix | None:
    """A square in a table that also has groups or remarks, or its labels in a later column."""
    if not grid.words.any() or len(grid) > 2 * grid.lengths.max():
        return None
    with suppress(InputError):
        table = to_table(grid, hints)
        labels, names = table.row_labels or (), table.column_names or ()
        order = positions(labels, names).tolist()
        rest = sorted(set(range(len(names))) - set(order))
        if len(order) > 1 and min(order) >= 0 and not _continues_matrix(table, rest):
            matrix = from_square(table.columns(order).matrix(), grid.origin, labels)
            kind = "text" if rest == table.text_columns() else "annotations"
            left_out = [f"{kind} left out ({some([names[k] for k in rest])})"] * bool(rest)
            return matrix.noted(*left_out, *table.reading.remarks)
    return None


def _continues_matrix(table: Table, columns: list[int]) -> bool:
    """Whether any of these columns could be that of an object whose row is lost."""
    numeric = set(columns) - set(type_roles(table, Hints()))
    return not all(has_annotation_name(table.column_name(k)) for k in numeric)


def _stack(grid: Grid, hints: Hints, errors: list[LayoutError]) -> list[Matrix] | None:
    single = replace(hints, stacked=False, sources=None)
    for parts in stack_divisions(grid):
        matrices: list[Matrix] = []
        try:
            for part in parts:
                matrices += _titled_matrices(part, single)
        except LayoutError as error:
            if hints.stacked and matrices and matrices[0].objects > 2:
                error.faults = -len(matrices)  # the stack was right so far
                errors.append(error)
            continue
        sizes = {matrix.objects for matrix in matrices}
        labels = [set(matrix.labels or ()) for matrix in matrices]
        if sizes != {2} and (len(sizes) == 1 or all(each & labels[0] for each in labels)):
            return matrices
    return None


def _titled_matrices(grid: Grid, hints: Hints) -> list[Matrix]:
    errors = []
    for titles, part in without_titles_and_notes(grid):
        try:
            matrices = _without_titles(part, hints)
        except LayoutError as error:
            error.faults += 0.01 * (len(grid) - len(part))
            errors.append(error)
            continue
        if len(titles) and len(matrices) == 1:
            title = " ".join(titles.cells(len(titles) - 1)).strip(" $:,`[]")
            return [replace(matrices[0], name=title)]
        return matrices
    raise most_likely(errors)


def _without_titles(grid: Grid, hints: Hints) -> list[Matrix]:
    if matrix := phylip_matrix(grid, hints):
        return [matrix]
    table = joined_panels(grid)
    try:
        matrices = labelled_matrices(table, hints)
    except LayoutError as error:
        if error.in_a_cell:
            raise
        if table is not grid:
            with suppress(LayoutError):
                return labelled_matrices(grid, hints)
        elif grid.spaced and 2 < (grid.words > 0).sum() < len(grid):
            with suppress(LayoutError):
                return labelled_matrices(joined_by_labels(grid), replace(hints, row_names=True))
        raise
    return [matrix.noted(*table.reading.remarks) for matrix in matrices]

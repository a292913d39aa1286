"""From cells to matrices. This module holds the order in which every decision is made.

A file is a list of pairs; or else one matrix, perhaps between titles and notes; or else a stack
of such matrices; or else a square among the other columns of a table.

A layout is a function of the cells and the hints. It returns None if nothing speaks for it, the
matrices if it accounts for every number, and otherwise raises a `Misfit`.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...engine import FitWarning
from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..matrix import Matrix
from ..text.numbers import is_empty
from ..text.printouts import joined_panels, refuse_abridged
from .errors import Fault, Misfit, narrowest
from .extras import square_among_columns, without_extras
from .header import refuse_header_alone
from .margins import header_and_labels, header_only, labels_only, no_names, unusual_labels
from .napping import refuse_napping_sheet
from .pair_lists import pair_matrices, refuse_edges_without_paths
from .phylip import phylip, wrapped_rows
from .sections import stack_divisions, without_titles_and_notes
from .vectors import stack_without_indiff

Layout = Callable[[Grid, Hints], list[Matrix] | None]

# The first group in which a layout fits is taken. If two of one group fit, the user is warned.
LAYOUTS: tuple[tuple[Layout, ...], ...] = (
    (header_and_labels, labels_only, header_only),
    (no_names,),
    (wrapped_rows, unusual_labels),
)


def grid_matrices(grid: Grid, hints: Hints) -> list[Matrix]:
    """One matrix, or with `hints.stacked` one for each source."""
    refuse_abridged(grid)
    refuse_header_alone(grid)
    if hints.layout in ("auto", "pairs") and (matrices := pair_matrices(grid, hints)):
        return matrices
    if hints.column is not None:
        raise InputError(f"{grid.origin}: this is no pair list. Remove the key column.")
    misfits: list[Misfit] = []
    matrices = _one_or_stack(grid, hints, misfits) or square_among_columns(grid, hints)
    if not matrices:
        refuse_edges_without_paths(grid, hints)
        refuse_napping_sheet(grid)
        raise narrowest(misfits, grid.origin)
    return [_with_blanks_filled(matrix, hints.blank) for matrix in matrices]


def _with_blanks_filled(matrix: Matrix, blank: float | None) -> Matrix:
    if blank is None:
        return matrix
    filled = matrix.mapped(lambda values: np.where(is_empty(values), blank, values))
    return replace(filled, diagonal=matrix.diagonal)


def _one_or_stack(grid: Grid, hints: Hints, misfits: list[Misfit]) -> list[Matrix] | None:
    if hints.stacked and not grid.words.any():  # numbers as labels would pass for one more object
        stack = _stack(grid, hints, [])
        if stack and all(matrix.labels for matrix in stack):
            return stack
    if matrices := _between_titles(grid, hints, misfits):
        return matrices
    if hints.stacked:
        return _stack(grid, hints, misfits)
    if narrowest(misfits, grid.origin).fault is not Fault.CELL:
        stack = _stack(grid, hints, [])
        if stack and (stack[0].labels or stack[0].objects > 3):  # any three numbers are a triangle
            raise stack_without_indiff(grid.origin, len(stack))
    return None


def _stack(grid: Grid, hints: Hints, misfits: list[Misfit]) -> list[Matrix] | None:
    single = replace(hints, stacked=False, sources=None)
    for parts in stack_divisions(grid):
        matrices: list[Matrix] = []
        for part in parts:
            own: list[Misfit] = []
            if not (found := _between_titles(part, single, own)):
                if matrices and matrices[0].objects > 2:  # the stack was right up to this source
                    misfits.insert(0, Misfit(str(narrowest(own, grid.origin)), Fault.CELL))
                break
            matrices += found
        else:
            sizes = {matrix.objects for matrix in matrices}
            labels = [set(matrix.labels or ()) for matrix in matrices]
            if sizes != {2} and (len(sizes) == 1 or all(each & labels[0] for each in labels)):
                return matrices
    return None


def _between_titles(grid: Grid, hints: Hints, misfits: list[Misfit]) -> list[Matrix] | None:
    """With as few lines left out above and below as will do. The last title names the source."""
    for titles, part in without_titles_and_notes(grid):
        part = without_extras(part)
        if matrices := _in_any_layout(part, hints, misfits):
            if len(titles) and len(matrices) == 1:
                title = " ".join(titles.cells(len(titles) - 1)).strip(" $:,`[]")
                return [replace(matrices[0], name=title)]
            return matrices
    return None


def _in_any_layout(grid: Grid, hints: Hints, misfits: list[Misfit]) -> list[Matrix] | None:
    try:
        if matrices := phylip(grid, hints):
            return matrices
    except Misfit as misfit:  # a first line that counts the objects leaves no other layout
        misfits.append(misfit)
        return None
    for cells in dict.fromkeys((joined_panels(grid), grid)):
        for group in LAYOUTS:
            if fits := _fitting(group, cells, hints, misfits):
                remarks, left_out = cells.reading.remarks, cells.reading.left_out
                return [m.noted(*remarks).read_as(left_out=left_out) for m in _first_of(fits)]
    return None


def _fitting(
    layouts: tuple[Layout, ...], grid: Grid, hints: Hints, misfits: list[Misfit]
) -> list[list[Matrix]]:
    fits = []
    for layout in layouts:
        try:
            if matrices := layout(grid, hints):
                fits.append(matrices)
        except Misfit as misfit:
            misfits.append(misfit)
    return fits


def _first_of(fits: list[list[Matrix]]) -> list[Matrix]:
    """With a warning if the second reading gives other values."""
    taken, *others = fits[0]
    if len(fits) == 1 or np.array_equal(taken.lower, fits[1][0].lower, equal_nan=True):
        return fits[0]
    one, other = (
        f"{matrix.objects} objects with header {int(bool(matrix.reading.header))} and rownames "
        f"{int(matrix.reading.row_names is not False)}"
        for matrix in (taken, fits[1][0])
    )
    message = f"{taken.origin}: this was read as {one}, but it may be {other}. Set those keys."
    return [replace(taken, warnings=(*taken.warnings, FitWarning("layout", message))), *others]

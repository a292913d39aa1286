"""Bare numbers as one matrix or a stack of them.

Their count allows a few forms. The keys, the ends of the lines and the numbers themselves
choose among them, and if they do not, the user must.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...engine.pairs import objects_in
from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..matrix import Matrix, pairs_of
from ..reading import Shape
from ..text.numbers import is_empty
from .errors import OTHER_SHAPES, Fault, Misfit, not_square
from .forms import Form, forms_of, forms_with, is_diagonal

_FAULTY_LINES = 1 / 4  # if more lines than this share are amiss, the others show no form
_FULL_LINE = 0.76  # of the longest: numbers that are wrapped at a margin fill their lines so far
_STAIRS = 0.6  # of the lines are one number longer than the last, in a triangle with a fault
_SHORTEST_SOURCE = 11  # numbers on a line, for it to be a whole source rather than a wrapped part


@dataclass(frozen=True, eq=False)
class Vector:
    origin: str
    values: Array
    order: Shape  # the triangle to assume, if nothing shows one
    lengths: Array | None = None  # how many numbers each line holds; an array has no lines
    lines: Array | None = None
    censored: Array | None = None

    @property
    def ends(self) -> Array | None:
        return None if self.lengths is None else np.cumsum(self.lengths)


def bare_matrices(grid: Grid, hints: Hints) -> list[Matrix]:
    if grid.words.any():
        row = int(np.argmax(grid.words > 0))
        slip = grid.numbers[0] and np.count_nonzero(grid.words) == 1
        raise Misfit(
            f"{grid.origin}, line {grid.lines[row]}: {grid.word(row)[:40]!r} is not a number. "
            "Correct it, write NA if the value is missing, or start a remark with #.",
            Fault.ROW if slip else Fault.TEXT,
        )
    grid = grid.with_missing(hints)
    (values, lengths), sides = _by_position(grid), grid.sides()
    censored = None if sides is None else _by_position(sides)[0]
    vector = Vector(grid.origin, values, Shape.LOWER, lengths, grid.lines, censored)
    return vector_matrices(vector, hints)


def _by_position(grid: Grid) -> tuple[Array, Array]:
    """In a sheet, an empty cell is missing inside the matrix's form and padding outside it."""
    side = int(grid.lengths.max())
    if grid.spaced or side < 2 or (grid.numbers == side).all():
        return grid.run(), grid.lengths
    if len(grid) == side + 1 and (grid.widths > side).all() and grid.lengths[0] > 1:
        side += 1  # a square whose last column is empty
    if len(grid) % side:
        return grid.run(), grid.lengths
    place, columns = np.arange(len(grid)) % side, np.arange(side)
    block = grid.block(side)
    if (grid.lengths <= place + 1).all() and (grid.widths > place).all():
        return block[columns <= place[:, None]], place + 1
    if (grid.widths < side - (place == side - 1)).any():
        return grid.run(), grid.lengths
    if is_empty(block[columns < place[:, None]]).all():
        return block[columns >= place[:, None]], side - place
    if (grid.lengths <= side - place).all():
        return block[columns < side - place[:, None]], side - place
    return block.ravel(), np.full(len(grid), side)


def vector_matrices(vector: Vector, hints: Hints) -> list[Matrix]:
    values, lengths, ends = vector.values, vector.lengths, vector.ends
    sources = _count_sources(vector, hints)
    size = len(values) // sources
    first = replace(vector, values=values[:size])
    if sources > 1:
        own = None if lengths is None or ends is None else lengths[ends <= size]
        first = replace(first, origin=f"{vector.origin}, as {sources} sources", lengths=own)
    form = _chosen_form(first, hints)
    if sources > 1 and not hints.objects:
        form = _in_every_source(form, values.reshape(sources, -1), hints)
    lined = form.follows(first.ends)
    if not (lined or hints.told) and lengths is not None and _is_uneven(lengths):
        raise Misfit(
            f"{vector.origin}: {hints.counted_by} {hints.objects} objects, but the lines are not "
            "their rows. Look for a lost or extra value, and write NA for a missing one."
        )
    matrices = []
    for start in range(0, len(values), size):
        part = slice(start, start + size)
        censored = None if vector.censored is None else vector.censored[part]
        matrix = form.matrix(values[part], vector.origin, censored)
        if not (form.diagonal or lined):
            matrix = _in_assumed_order(matrix, lengths if sources == 1 else None, hints)
        if ends is not None and vector.lines is not None:
            matrix = replace(matrix, line=partial(_line, form, ends - start, vector.lines))
        matrices.append(matrix)
    return matrices


def _line(form: Form, ends: Array, lines: Array, row: int, column: int) -> int:
    return lines[np.searchsorted(ends, form.position(row, column), "right")]


def _chosen_form(vector: Vector, hints: Hints) -> Form:
    """One that the lines follow, if any does; among those, one whose diagonal shows."""
    values, lengths, ends = vector.values, vector.lengths, vector.ends
    forms = forms_with(len(values), hints)
    lined = [form for form in forms if form.follows(ends)]
    if hints.objects:  # 6 numbers on each of 6 lines are 9 objects, if the user says so
        lined = [form for form in lined if form.diagonal or form.objects > 2]
    elif not lined and lengths is not None and _wrong_line(lengths) and not _is_table(lengths[:-1]):
        raise _no_form(vector, hints)  # but a wrapped vector's last line may be short
    forms = lined or forms
    evident = [form for form in forms if form.is_evident(values, hints)]
    if evident and (lined or hints.objects or evident[0].objects > 2):
        return evident[0]
    forms.sort(key=lambda form: (form.diagonal, form.shape is not vector.order))
    if forms and not forms[0].diagonal:
        return forms[0]
    if forms and (hints.objects or hints.layout != "auto"):
        _refuse_uneven_diagonal(forms[0], vector, hints)
        return forms[0]
    if lined:
        _refuse_two_forms(lined[0], vector, hints)
        return lined[0]
    raise _no_form(vector, hints)


def _refuse_uneven_diagonal(form: Form, vector: Vector, hints: Hints) -> None:
    """A count that is one too low would make a diagonal of each row's last value."""
    uneven = len(np.unique(vector.values[form.diagonal_slots])) > 1
    if hints.told and form.shape is not Shape.SQUARE and uneven:
        raise Misfit(
            f"{vector.origin}: {_wrong_count(len(vector.values), hints)} If these do include a "
            "diagonal, write 0 or NA on it."
        )


def _refuse_two_forms(square: Form, vector: Vector, hints: Hints) -> None:
    if rival := [form for form in forms_with(square.count, hints) if not form.diagonal]:
        side, objects = square.objects, rival[0].objects
        raise Misfit(
            f"{vector.origin}: these {square.count} numbers may be a {side} × {side} square or "
            f"the triangle of {objects} objects, and nothing in them decides. Set nobj {objects} "
            "for the triangle, or layout square."
        )


def _in_assumed_order(matrix: Matrix, lengths: Array | None, hints: Hints) -> Matrix:
    shape = Shape.LOWER_VECTOR if matrix.reading.shape is Shape.LOWER else Shape.CONDENSED
    matrix = matrix.read_as(shape=shape, order_assumed=hints.layout == "auto")
    if lengths is None or hints.layout != "auto" or hints.objects:
        return matrix
    if not (_is_table(lengths) or _is_uneven(lengths)):
        return matrix
    counts = " to ".join(map(str, sorted({lengths.min(), lengths.max()})))
    message = (
        f"{matrix.origin}: {len(lengths)} lines of {counts} numbers were read as the lower "
        f"triangle of {matrix.objects} objects. Set nobj {matrix.objects} to confirm that. "
        + OTHER_SHAPES
    )
    return replace(matrix, warnings=(FitWarning("layout", message),))


def _is_table(lengths: Array) -> bool:
    return len(lengths) > 1 and lengths[0] > 1 and bool((lengths == lengths[0]).all())


def _is_uneven(lengths: Array) -> bool:
    """Like a table or a triangle with a fault, rather than like numbers wrapped at a margin."""
    if len(lengths) < 3:
        return False
    steps = np.diff(lengths)
    stairs = max((steps == 1).sum(), (steps == -1).sum()) >= max(_STAIRS * len(steps), 2)
    return bool(stairs or lengths[:-1].min() < _FULL_LINE * lengths.max())


def _wrong_line(lengths: Array) -> tuple[int, Form] | None:
    """The line that spoils a form which nearly all the others have."""
    for form in forms_of(len(lengths)):
        wrong = np.flatnonzero(lengths != form.lengths)
        if form.diagonal and 0 < len(wrong) <= _FAULTY_LINES * len(lengths):
            return int(wrong[0]), form
    return None


def _no_form(vector: Vector, hints: Hints) -> Misfit:
    origin, lengths, lines = vector.origin, vector.lengths, vector.lines
    if lengths is not None and lines is not None and (wrong := _wrong_line(lengths)):
        row, form = wrong
        return Misfit(
            f"{origin}, line {lines[row]}: this row has {lengths[row]} numbers, but needs "
            f"{form.lengths[row]} in the {form.shape.value} that the other lines form. Look for a "
            "lost or extra value, and write NA for a missing one.",
            Fault.ROW,
        )
    if lengths is not None and _is_table(lengths) and not hints.objects:
        return not_square(origin, len(lengths), int(lengths[0]))
    return Misfit(f"{origin}: {_wrong_count(len(vector.values), hints)}", Fault.SHAPE)


def _wrong_count(count: int, hints: Hints) -> str:
    below = max(objects_in(count), 2)
    fits = count == pairs_of(below)
    if objects := hints.objects:
        remedy = "nobj or the file" if hints.counted_by == Hints.counted_by else "the file"
        return (
            f"{hints.counted_by} {objects} objects, which need {pairs_of(objects)} numbers "
            f"({objects**2} as a square), but there are {count}"
            f"{f', the triangle of {below} objects' if fits else ''}. Correct {remedy}."
        )
    if fits:
        return f"{count} numbers do not fit layout {hints.layout}. Remove the key layout."
    return (
        f"{count} numbers make no {'square' if hints.layout == 'square' else 'triangle'}: "
        f"{below} objects have {pairs_of(below)} pairs, and {below + 1} have "
        f"{pairs_of(below + 1)}. Look for a lost or extra value, and write NA for a missing one. "
        "Stacked sources need model indiff, and a rectangle needs model unfolding."
    )


def _count_sources(vector: Vector, hints: Hints) -> int:
    count, origin = len(vector.values), vector.origin
    if not hints.stacked:  # three triangles of 6 objects have as many numbers as one of 10
        repeats = 0 if hints.objects else _repeats(vector, hints)
        if vector.lengths is not None and 1 < repeats < len(vector.lengths):
            raise stack_without_indiff(origin, repeats)
        return 1
    if hints.sources and count % hints.sources:
        raise Misfit(
            f"{origin}: {count} numbers cannot be shared equally among {hints.sources} "
            "sources. Correct nsources or the file; a missing value is written NA."
        )
    if sources := hints.sources or _repeats(vector, hints):
        return sources
    if objects := hints.objects:
        for form in forms_of(objects)[:2]:
            if count % form.count == 0 and form.is_evident(vector.values[: form.count], hints):
                return count // form.count
        if count % pairs_of(objects) == 0:
            return count // pairs_of(objects)
        raise Misfit(
            f"{origin}: nobj is {objects}, so each source has {pairs_of(objects)} numbers, but "
            f"{count} is no multiple of that. Correct nobj or the file."
        )
    options = [n for n in range(objects_in(count), 2, -1) if count % pairs_of(n) == 0]
    listed = ", ".join(f"{count // pairs_of(n)} × {n} objects" for n in options[:4])
    raise Misfit(
        f"{origin}: the lines do not show where each source ends. {count} numbers "
        + (f"may be {listed}. " if options else "make no equal triangles. ")
        + "Set nobj or nsources."
    )


def stack_without_indiff(origin: str, sources: int) -> InputError:
    return InputError(
        f"{origin}: the file holds {sources} matrices, one below the other. Use model indiff "
        "with one such file, or give each matrix its own."
    )


def _repeats(vector: Vector, hints: Hints) -> int:
    """How often the lines repeat the rows of one matrix; 0 if they do not."""
    lengths = vector.lengths
    if lengths is None or (widest := int(lengths.max())) < 2:
        return 0
    for form in (*forms_with(pairs_of(widest + 1), hints), *forms_with(widest**2, hints)):
        if len(lengths) % widest or len(form.filled) != widest:
            continue
        if (lengths.reshape(-1, widest) == form.filled).all() and (
            form.shape is not Shape.SQUARE or form.is_evident(vector.values[: form.count], hints)
        ):
            return len(lengths) // widest
    one_a_line = _is_table(lengths) and forms_with(widest, hints)
    return len(lengths) if one_a_line and (hints.objects or widest >= _SHORTEST_SOURCE) else 0


def _in_every_source(form: Form, sources: Array, hints: Hints) -> Form:
    """A triangle has a diagonal only if every source shows one."""
    if not form.diagonal or form.shape is Shape.SQUARE:
        return form
    if all(is_diagonal(part[form.diagonal_slots], part, hints) for part in sources):
        return form
    return Form(form.shape, False, form.objects + 1)

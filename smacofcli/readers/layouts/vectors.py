"""A run of bare numbers as one matrix or a stack of them.

The count allows a few shapes. The keys, the ends of the lines and the numbers themselves
choose among them, and if they do not, the user must.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...engine.pairs import objects_in
from ..hints import Hints
from ..matrix import Matrix, pairs_of
from ..reading import Shape
from .errors import OTHER_SHAPES, LayoutError, not_square
from .stacks import count_sources, refuse_stack
from .vector_shapes import VectorShape, follows_lines, has_evident_diagonal, is_diagonal, shapes_of


def _chosen_shape(
    values: Array, ends: Array | None, lines: Array | None, hints: Hints, origin: str, order: str
) -> VectorShape:
    """`ends` counts the numbers up to each line's end; `order` is the half to assume."""
    shapes = shapes_of(len(values), hints)
    lined = [shape for shape in shapes if follows_lines(shape, ends)]
    if hints.objects:  # 6 numbers on each of 6 lines are 9 objects, if the user says so
        lined = [shape for shape in lined if shape.diagonal or shape.objects > 2]
    elif not lined and ends is not None and _wrong_line(np.diff(ends, prepend=0)):
        last_only = (np.diff(ends[:-1], prepend=0) == ends[0]).all() and ends[0] > 1
        shapes = shapes if last_only else []  # a wrapped vector's last line is short
    shapes = lined or shapes
    evident = [shape for shape in shapes if has_evident_diagonal(shape, values, hints)]
    if evident and (lined or hints.objects or evident[0].objects > 2):
        return evident[0]
    plain = sorted((r for r in shapes if not r.diagonal), key=lambda r: r.half != order)
    if plain:
        return plain[0]
    if shapes and (hints.objects or hints.layout != "auto"):
        return _as_told(min(shapes, key=lambda shape: shape.half != order), values, hints, origin)
    if lined:
        _refuse_two_readings(lined[0], len(values), hints, origin)
        return lined[0]
    raise _no_shape(len(values), ends, lines, hints, origin)


def _as_told(shape: VectorShape, values: Array, hints: Hints, origin: str) -> VectorShape:
    """A count that is one too low would make a diagonal of each row's last value."""
    uneven = len(np.unique(values[shape.diagonal_slots])) > 1
    if hints.told and shape.half != "square" and uneven:
        raise LayoutError(
            f"{origin}: {_wrong_count(len(values), hints)} If these do include a diagonal, "
            "write 0 or NA on it."
        )
    return shape


def _refuse_two_readings(square: VectorShape, count: int, hints: Hints, origin: str) -> None:
    if rival := [shape for shape in shapes_of(count, hints) if not shape.diagonal]:
        side, objects = square.objects, rival[0].objects
        raise LayoutError(
            f"{origin}: these {count} numbers may be a {side} × {side} square or the "
            f"triangle of {objects} objects, and nothing in them decides. Set nobj {objects} "
            "for the triangle, or layout square."
        )


def _no_shape(
    count: int, ends: Array | None, lines: Array | None, hints: Hints, origin: str
) -> LayoutError:
    if ends is not None and (fault := _wrong_line(np.diff(ends, prepend=0))):
        row, found, wanted, shape = fault
        where = origin if lines is None else f"{origin}, line {lines[row]}"
        return LayoutError(
            f"{where}: this row has {found} numbers, but needs {wanted} in the {shape} that the "
            "other lines form. Look for a lost or extra value, and write NA for a missing one.",
            faults=1,
        )
    if ends is not None and _is_table(np.diff(ends, prepend=0)) and not hints.objects:
        return not_square(origin, len(ends), int(ends[0]))
    return LayoutError(f"{origin}: {_wrong_count(count, hints)}", faults=1.4)


def _is_table(lengths: Array) -> bool:
    return len(lengths) > 1 and lengths[0] > 1 and bool((lengths == lengths[0]).all())


def _is_uneven(lengths: Array) -> bool:
    """Like a table or a triangle with a fault, rather than like numbers wrapped at a margin."""
    if len(lengths) < 3:
        return False
    full, steps = lengths[:-1], np.diff(lengths)
    stairs = max((steps == 1).sum(), (steps == -1).sum()) >= max(0.6 * len(steps), 2)
    return bool(stairs or full.min() < 0.76 * lengths.max())


def _wrong_line(lengths: Array) -> tuple[int, int, int, str] | None:
    """The line that spoils a shape which nearly all the others have."""
    count = len(lengths)
    rising = np.arange(1, count + 1)
    for shape, wanted in (("square", count), ("triangle", rising), ("triangle", rising[::-1])):
        wrong = np.flatnonzero(lengths != wanted)
        if 0 < len(wrong) <= count / 4:
            row = int(wrong[0])
            return row, lengths[row], np.broadcast_to(wanted, count)[row], shape
    return None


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


def _with_table_warning(matrix: Matrix, lengths: Array) -> Matrix:
    counts = " to ".join(map(str, sorted({lengths.min(), lengths.max()})))
    message = (
        f"{matrix.origin}: {len(lengths)} lines of {counts} numbers were read as the lower "
        f"triangle of {matrix.objects} objects. Set nobj {matrix.objects} to confirm that. "
        + OTHER_SHAPES
    )
    return replace(matrix, warnings=(FitWarning("layout", message),))


def from_vector(
    values: Array,
    hints: Hints,
    origin: str,
    order: str,
    lengths: Array | None = None,
    lines: Array | None = None,
    exact: bool = False,
) -> list[Matrix]:
    """`exact`: if the count is a triangle's, no pattern in the numbers says otherwise."""
    sources = count_sources(values, lengths, hints, origin) if hints.stacked else 1
    if lengths is not None and not (hints.stacked or hints.objects):
        refuse_stack(values, lengths, hints, origin)
    size = len(values) // sources
    ends = None if lengths is None else np.cumsum(lengths)
    first_ends = None if ends is None else ends[ends <= size]
    where = origin if sources == 1 else f"{origin}, as {sources} sources"
    if exact and not hints.objects and hints.layout != "square":
        hints = replace(
            hints, objects=objects_in(size) if size == pairs_of(objects_in(size)) else None
        )
    shape = _chosen_shape(values[:size], first_ends, lines, hints, where, order)
    if sources > 1 and not hints.objects:
        shape = _in_every_source(shape, values.reshape(sources, -1), hints)
    lined = follows_lines(shape, first_ends)
    if not (lined or hints.told) and lengths is not None and _is_uneven(lengths):
        raise LayoutError(
            f"{origin}: {hints.counted_by} {hints.objects} objects, but the lines are not their "
            "rows. Look for a lost or extra value, and write NA for a missing one."
        )
    matrices = []
    for start in range(0, len(values), size):
        matrix = shape.matrix(values[start : start + size], origin)
        if not (shape.diagonal or lined):
            matrix = _in_assumed_order(matrix, shape, lengths if sources == 1 else None, hints)
        if ends is not None and lines is not None:
            matrix = replace(matrix, line=partial(_line, shape, ends - start, lines))
        matrices.append(matrix)
    return matrices


def _in_every_source(shape: VectorShape, sources: Array, hints: Hints) -> VectorShape:
    """A triangle has a diagonal only if every source shows one."""
    if not shape.diagonal or shape.half == "square":
        return shape
    if all(is_diagonal(part[shape.diagonal_slots], part, hints) for part in sources):
        return shape
    return VectorShape(shape.half, False, shape.objects + 1)


def _in_assumed_order(
    matrix: Matrix, shape: VectorShape, lengths: Array | None, hints: Hints
) -> Matrix:
    assumed = hints.layout == "auto"
    order = Shape.LOWER_VECTOR if shape.half == "lower" else Shape.CONDENSED
    matrix = matrix.read_as(shape=order, order_assumed=assumed)
    if lengths is None or not assumed or hints.objects:
        return matrix
    return (
        _with_table_warning(matrix, lengths)
        if _is_table(lengths) or _is_uneven(lengths)
        else matrix
    )


def _line(shape: VectorShape, ends: Array, lines: Array, row: int, column: int) -> int:
    return lines[np.searchsorted(ends, shape.position(row, column), "right")]

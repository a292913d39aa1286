"""Censored values, such as <10 and >40, as bounds with one side open."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..parameters import Parameters
from ..readers import Hints, Matrix, Table
from .inputs import Inputs
from .symmetry import one_half

_BELOW, _ABOVE = 1, 2  # bits: the dissimilarity may be smaller, or larger, than its value


def open_sides(censored: Array, keys: Parameters) -> Array:
    """From the readers' mask. Every conversion of similarities reverses their order."""
    sides = censored if keys.similarity == "none" else -censored
    return np.select([sides < 0, sides > 0], [_BELOW, _ABOVE], 0).astype(np.uint8)


def open_matrix(matrix: Matrix, keys: Parameters) -> Matrix:
    """The mean of a pair's two values is open on any side on which one of them is."""
    bits = np.zeros(len(matrix.lower), np.uint8)
    if matrix.censored is not None:
        mask = one_half(matrix.censored, keys.half)
        for half in (mask.lower, mask.upper):
            bits |= 0 if half is None else open_sides(half, keys)
    return replace(matrix, lower=bits.astype(float), upper=None, diagonal=None)


def name_classes(table: Table, hints: Hints) -> bool:
    """Whether cells such as <18 and >65 are text: in a header, or in columns of their own."""
    if table.censored is None:
        return False
    cells, values = table.censored != 0, table.values
    if table.reading.transposed:
        cells, values = cells.T, values.T
    beside_values = cells & (~cells & ~np.isnan(values)).any(axis=0)
    headless = table.column_names is None and hints.header is None
    rising = headless and (np.diff(values[0]) >= 0).all()
    return bool((rising and not cells[1:].any()) or not beside_values.any())


def stacked(matrices: Sequence[Matrix], shape: tuple[int, ...]) -> Array:
    return np.nan_to_num([matrix.lower for matrix in matrices]).reshape(shape)


def bounds_of(table: Table) -> Array:
    """As `Table.matrix`, but a cell may be infinite."""
    infinite = np.isinf(table.values)
    finite = replace(table, values=np.where(infinite, 0.0, table.values)).matrix()
    return np.ascontiguousarray(np.where(infinite, table.values, finite))


def with_censoring(inputs: Inputs, sides: Array, keys: Parameters) -> Inputs:
    """Opens the bounds of censored pairs; or, if only ranks count, puts those at the ends."""
    stored, delta = inputs.stored, inputs.stored.delta
    sides = np.where(np.isnan(delta), 0, sides).astype(np.uint8)
    if not sides.any():
        return inputs
    below, above = sides & _BELOW > 0, sides & _ABOVE > 0
    count = int(np.count_nonzero(sides))
    inputs = replace(inputs, censored=count).noted(f"{count} censored")
    if _only_ranks_count(keys):
        return inputs.with_values(delta=_at_the_ends(inputs, below, above))
    if fault := _why_no_bounds(keys):
        place = inputs.place("delta", int(np.argmax(sides > 0)))
        raise InputError(f"{place}: this value is censored, which makes it a bound, but {fault}")
    return inputs.with_values(
        lower=np.where(below, -np.inf, delta if stored.lower is None else stored.lower),
        upper=np.where(above, np.inf, delta if stored.upper is None else stored.upper),
    )


def _needs_exact_values(keys: Parameters) -> bool:
    return keys.paths or bool(keys.landmarks)


def _only_ranks_count(keys: Parameters) -> bool:
    ordinal = keys.transform == "ordinal" and keys.ties == "primary"
    return ordinal and not keys.powerdelta and not _needs_exact_values(keys)


def _why_no_bounds(keys: Parameters) -> str | None:
    if _needs_exact_values(keys):
        return "paths and landmarks need exact values. Remove that key, or write NA."
    if keys.model == "classical":
        return "model classical needs exact values. Use model metric."
    if keys.transform != "ratio":
        return (
            f"transform {keys.transform} moves the disparities by itself. Use transform ratio, "
            "or ordinal with ties primary."
        )
    if keys.conditional:
        return "conditional 1 rescales the data. Set conditional 0."
    if keys.powerdelta or keys.logarithms:
        return "a bound is not raised to a power. Use r above 0, without powerdelta."
    return None


def _at_the_ends(inputs: Inputs, below: Array, above: Array) -> Array:
    """Beyond all other values, censored ones are ties that may part."""
    delta = inputs.stored.delta
    least, most = np.nanmin(delta), np.nanmax(delta)
    if (inside := below & (delta > least) | above & (delta < most)).any():
        raise InputError(
            f"{inputs.place('delta', int(np.argmax(inside)))}: this value is censored, and others "
            "lie beyond its limit, so its rank is unknown. Use transform ratio, which fits it as "
            "a bound, or write NA."
        )
    hair = 1e-12 * (most - least or 1.0) + 4 * np.spacing(max(abs(least), abs(most)))
    return delta + hair * above - hair * below

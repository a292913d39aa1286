"""From similarities to dissimilarities, under the names that R smacof's sim2diss gives them."""

from dataclasses import replace

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..readers import Matrix
from ..readers.list_matrix import ListMatrix
from ..readers.matrix import triangle_rows
from . import chunks

# The similarities that each conversion can take.
RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(
        ("reciprocal", "exp", "gaussian", "cooccurrence", "gravity", "transition"), (0, np.inf)
    ),
    **dict.fromkeys(("confusion", "membership", "probability"), (0, 1)),
    "corr": (-1, 1),
    "titre": (np.finfo(float).tiny, np.inf),
}
_ROUNDING = 1e-6

BY_EXTREMES = ("reverse", "exp", "gaussian")  # the conversions that depend on them


def outside(values: Array, method: str | float) -> Array:
    least, most = RANGES.get(str(method), (-np.inf, np.inf))
    return (values < least - _ROUNDING * (least < 0)) | (values > most + _ROUNDING)


def out_of_range(place: str, value: float, method: str) -> InputError:
    if method == "titre":
        return InputError(
            f"{place}: a titre is positive, not {value:g}. Write one below the first dilution as "
            "<10, and one that was not measured as *. Titres are given as they were read, not as "
            "logarithms."
        )
    least, most = RANGES[method]
    wanted = "that are not negative" if most == np.inf else f"from {least} to {most}"
    return InputError(
        f"{place}: similarity {method} needs values {wanted}, not {value:g}. Correct the value, "
        "or set similarity to reverse or to a number."
    )


def to_dissimilarities(
    values: Array,
    method: str | float,
    extremes: tuple[float, float] | None = None,
    expected: Array | None = None,
) -> Array:
    """NaN where a similarity is missing, or is zero and so infinitely far.

    `extremes` are the least and the greatest similarity, and `expected` the counts that
    independence would give. By default both come from `values`, taken as a rectangle.
    """
    if method == "none":
        return values
    if not isinstance(method, str):
        return method - values
    if (wrong := outside(values, method)).any():
        raise out_of_range("the similarities", values[wrong][0], method)
    if method == "ranks":
        from scipy.stats import rankdata

        return rankdata(-values.ravel(), nan_policy="omit").reshape(values.shape)
    least, most = extremes or (np.fmin.reduce(values, None), np.fmax.reduce(values, None))
    with np.errstate(all="ignore"):
        if expected is None and method in ("cooccurrence", "gravity"):
            expected = np.outer(np.nansum(values, 1), np.nansum(values, 0)) / np.nansum(values)
        formulas = {
            "corr": lambda: np.sqrt(np.maximum(1 - values, 0)),
            "reverse": lambda: (most - values) + least,
            "reciprocal": lambda: 1 / values,
            "exp": lambda: np.log(most / values),
            "gaussian": lambda: np.sqrt(np.log(most / values)),
            "cooccurrence": lambda: 1 / (1 + values / expected),
            "gravity": lambda: np.sqrt(expected / values),
            "confusion": lambda: np.maximum(1 - values, 0),
            "membership": lambda: np.maximum(1 - values, 0),
            "transition": lambda: 1 / np.sqrt(values),
            "probability": lambda: 1 / np.sqrt(np.arcsin(np.minimum(values, 1))),
        }
        result = formulas[method]()
    result[np.isinf(result)] = np.nan
    return result


def log_titres(titres: Array, censored: Array | None) -> Array:
    """To base 2. As in Racmacs, <10 is one twofold dilution lower, and >1280 one higher."""
    return np.log2(titres) if censored is None else np.log2(titres) + censored


def column_bases(logarithms: Array, least_titre: float | None) -> Array:
    """The distance of an antigen from a serum is that serum's basis less the log titre.

    Smith and others (2004). The basis is the serum's highest log titre.
    """
    highest = np.fmax.reduce(logarithms, axis=0)
    return np.fmax(highest, np.log2(least_titre)) if least_titre else highest


def similarity_extremes(matrix: Matrix) -> tuple[float, float]:
    """A diagonal counts, unless it is all zeros."""
    parts = [half for half in (matrix.lower, matrix.upper) if half is not None]
    if matrix.diagonal is not None:
        diagonal = matrix.diagonal[np.isfinite(matrix.diagonal)]
        parts += [diagonal] if diagonal.any() else []
    return chunks.extremes(np.array([chunks.extremes(part) for part in parts]))


def convert_matrix(matrix: Matrix, method: str | float, extremes: tuple[float, float]) -> Matrix:
    """A diagonal, if there is one, counts in the margins."""
    halves = [matrix.lower] if matrix.upper is None else [matrix.lower, matrix.upper]
    for side, half in enumerate(halves):
        if (wrong := outside(half, method)).any():
            slot = int(np.argmax(wrong))
            raise out_of_range(matrix.place(slot, bool(side)), half[slot], str(method))
    expected = _expected(matrix)[: len(halves)] if method in ("cooccurrence", "gravity") else None
    stack = matrix.lower[None] if matrix.upper is None else np.array(halves)
    result = to_dissimilarities(stack, method, extremes, expected)
    return replace(
        matrix, lower=result[0], upper=result[1] if len(result) > 1 else None, diagonal=None
    )


@np.errstate(all="ignore")
def _expected(matrix: Matrix) -> Array:
    if isinstance(matrix, ListMatrix):
        return matrix.expected()
    objects = matrix.objects
    rows = np.zeros(objects) if matrix.diagonal is None else np.nan_to_num(matrix.diagonal)
    columns = rows.copy()
    for row, part in triangle_rows(objects):
        below = np.nan_to_num(matrix.lower[part])
        above = below if matrix.upper is None else np.nan_to_num(matrix.upper[part])
        rows[row] += below.sum()
        columns[:row] += below
        rows[:row] += above
        columns[row] += above.sum()
    expected = np.empty((2, len(matrix.lower)))
    for row, part in triangle_rows(objects):
        expected[:, part] = rows[row] * columns[:row], columns[row] * rows[:row]
    return expected / (rows.sum() or 1)

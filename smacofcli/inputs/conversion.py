"""From one matrix's values to dissimilarities, while its cells can be traced to their lines."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..parameters import Parameters
from ..readers import Hints, Matrix, Shape
from .checks.layout import diagonal_warnings, margin_warnings, order_warnings
from .checks.matrix import check_diagonal, refuse_cells, require_finite
from .chunks import extremes
from .similarity import convert_matrix, similarity_extremes
from .symmetry import one_half, without_blank_half

ROUNDING_NOTE = "negative rounding errors set to 0"
NEGATIVE_WEIGHT = "the weight {:g} is negative. Weights are zero or more; zero leaves a pair out."


@np.errstate(all="ignore")  # infinite cells are refused later, by name
def checked_layout(matrix: Matrix, keys: Parameters) -> Matrix:
    """What depends on where the values stand in the file, so before any object is moved."""
    matrix = without_blank_half(one_half(matrix, keys.half))
    if keys.similarity != "none" or _is_graph(matrix, keys):
        return matrix
    warnings = diagonal_warnings(matrix) + margin_warnings(matrix, keys) + order_warnings(matrix)
    return replace(matrix, warnings=matrix.warnings + warnings)


def matrix_dissimilarities(
    matrix: Matrix, keys: Parameters, hints: Hints
) -> tuple[Matrix, tuple[float, float] | None]:
    """With the least and the greatest value, if the matrix holds similarities."""
    require_finite(matrix)
    ends = None
    if keys.similarity != "none":
        ends = similarity_extremes(matrix)
        matrix = convert_matrix(matrix, keys.similarity, ends)
    elif matrix.similarities and hints.similarities is None:
        raise InputError(
            f"{matrix.origin}: PLINK writes similarities to a file of this name. Set "
            "similarity 1 to fit 1 − s, or similarity none if they are dissimilarities."
        )
    elif not _is_graph(matrix, keys):
        matrix = check_diagonal(matrix, hints)
    if fault := negative_data_fault(keys):
        matrix = _without_rounding_below_zero(matrix)
        refuse_cells(matrix, lambda values: values < 0, fault)
    return matrix, ends


def _is_graph(matrix: Matrix, keys: Parameters) -> bool:
    """Its diagonal may hold loops, which no shortest path takes."""
    return keys.paths and matrix.reading.shape in (Shape.PAIRS, Shape.SPARSE)


def _without_rounding_below_zero(matrix: Matrix) -> Matrix:
    halves = [half for half in (matrix.lower, matrix.upper) if half is not None]
    if not only_rounding_is_negative(*extremes(np.array([extremes(half) for half in halves]))):
        return matrix
    matrix = matrix.mapped(lambda values: np.maximum(values, 0))
    return matrix.noted(ROUNDING_NOTE)


def only_rounding_is_negative(least: float, most: float) -> bool:
    """1 − r for twin objects comes out as −2e-16 as often as 0, and in single precision as −1e-7.

    That error does not shrink with the other values. A code such as −1 is no rounding error, even
    beside distances of millions.
    """
    single = max(min(1e-6 * most, 0.01), min(5e-7, 1e-4 * most))
    return 0 < -least < max(1e-14 * most, single)


def negative_data_fault(keys: Parameters) -> str | None:
    """What to say of a negative dissimilarity, with a place for it; None if it is allowed."""
    said = "the dissimilarity {:g} is negative"
    if keys.logarithms:
        return f"{said}, and r 0 takes its logarithm. Shift the data, or use r above 0."
    if keys.powerdelta:
        return (
            f"{said}, and powerdelta 1 cannot raise it to a power. Shift the data, or remove "
            "powerdelta."
        )
    if keys.negative or keys.constant or keys.transform != "ratio":
        return None
    if keys.similarity != "none":
        return (
            f"{said} after similarity {keys.similarity}. Set similarity to at least the "
            "largest value."
        )
    fits = "use model metric with" if keys.model == "classical" else "set"
    return (
        f"{said}. If it stands for a missing value, set missing to it. If it is real, {fits} "
        "negative 1, constant 1 or transform interval. If the data are correlations, set "
        "similarity corr."
    )

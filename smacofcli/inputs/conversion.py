"""From one matrix's values to dissimilarities, while its cells can be traced to their lines."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..readers import Hints, Matrix, Shape
from .checks.layout import diagonal_warnings, margin_warnings, order_warnings
from .checks.matrix import check_diagonal, refuse_cells, require_finite
from .chunks import extremes
from .options import Conversion
from .similarity import convert_matrix, similarity_extremes
from .symmetry import one_half, without_blank_half

ROUNDING_NOTE = "negative rounding errors set to 0"


def matrix_dissimilarities(
    matrix: Matrix, conversion: Conversion, hints: Hints
) -> tuple[Matrix, tuple[float, float] | None]:
    """With the least and the greatest value, if the matrix holds similarities."""
    matrix = one_half(matrix, hints.half)
    require_finite(matrix)
    matrix, ends = without_blank_half(matrix), None
    if conversion.similarity != "none":
        ends = similarity_extremes(matrix)
        matrix = convert_matrix(matrix, conversion.similarity, ends)
    else:
        matrix = _checked_as_dissimilarities(matrix, hints)
    if conversion.negative_fault:
        matrix = _without_rounding_below_zero(matrix)
        refuse_cells(matrix, lambda values: values < 0, conversion.negative_fault)
    return matrix, ends


def _checked_as_dissimilarities(matrix: Matrix, hints: Hints) -> Matrix:
    if matrix.similarities and hints.similarities is None:
        raise InputError(
            f"{matrix.origin}: PLINK writes similarities to a file of this name. Set "
            "similarity 1 to fit 1 − s, or similarity none if they are dissimilarities."
        )
    if hints.edges and matrix.reading.shape in (Shape.PAIRS, Shape.SPARSE):
        return matrix  # a graph may have loops, which no shortest path takes
    warnings = diagonal_warnings(matrix) + margin_warnings(matrix, hints) + order_warnings(matrix)
    return check_diagonal(replace(matrix, warnings=matrix.warnings + warnings), hints)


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

"""Checks of one matrix by itself, made while its cells can still be traced to their lines."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import Hints, Matrix
from ...readers.layouts.errors import OTHER_SHAPES
from ...readers.text.numbers import is_word
from ..chunks import extremes, first_where
from .similarities import SIMILARITY_REMEDY


def refuse_cells(matrix: Matrix, test: Callable[[Array], Array], message: str) -> None:
    for side, half in enumerate((matrix.lower, matrix.upper)):
        if half is not None and (slot := first_where(test, half)) is not None:
            raise InputError(f"{matrix.place(slot, bool(side))}: {message.format(half[slot])}")


def require_finite(matrix: Matrix) -> None:
    refuse_cells(
        matrix,
        lambda values: np.isinf(values) | is_word(values),
        "the value is infinite, or not a number. Correct it, or write NA if it is missing.",
    )


def check_diagonal(matrix: Matrix, hints: Hints) -> Matrix:
    """The diagonal is not fitted, but it tells what kind of data these are."""
    if matrix.diagonal is None or not len(
        diagonal := matrix.diagonal[np.isfinite(matrix.diagonal)]
    ):
        return matrix
    sample = matrix.lower[:: len(matrix.lower) // 10000 + 1]
    sample = sample[~np.isnan(sample)]
    if not len(sample) or np.abs(diagonal).max() <= 1e-6 * np.abs(sample).max():
        return matrix
    low, middle, high = np.sort(sample)[
        [len(sample) // 4, len(sample) // 2, -1 - len(sample) // 10]
    ]
    typical = np.sort(diagonal)[len(diagonal) // 2]
    if typical > 0 and typical >= high and diagonal.min() >= middle and typical > sample.min():
        if hints.similarities is None:
            largest = max(diagonal.max(), extremes(matrix.lower)[1])
            advice = "corr for correlations, or " if largest <= 1 + 1e-6 else ""
            raise InputError(
                f"{matrix.origin}: these look like similarities, since the diagonal holds the "
                f"largest values ({typical:g}). Set the key similarity: {advice}{largest:g} to fit "
                f"{largest:g} − s. If they are dissimilarities after all, set similarity none."
            )
    elif typical > max(middle, 0) and typical >= high and hints.similarities is None:
        message = (
            f"{matrix.origin}: these seem to be similarities, since most of the diagonal holds "
            f"the largest values ({typical:g}). {SIMILARITY_REMEDY}"
        )
        matrix = replace(matrix, warnings=(*matrix.warnings, FitWarning("similarities", message)))
    elif typical > low and matrix.upper is not None and hints.layout == "auto":
        message = (
            f"{matrix.origin}: the diagonal is not small and the matrix is not symmetric, so "
            f"these may not be dissimilarities. {OTHER_SHAPES} Else set layout square."
        )
        matrix = replace(matrix, warnings=(*matrix.warnings, FitWarning("layout", message)))
    return matrix.noted("nonzero diagonal ignored")

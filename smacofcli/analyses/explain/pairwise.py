"""PERMANOVA and the test of dispersion for every two groups of a factor."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ...readers.variables import Variable
from .design import Design, Predictor
from .dissimilarities import Dissimilarities
from .significance import Row
from .statistics import fit_variables

_MOST_GROUPS = 50


def contrast_rows(variable: Variable, data: Dissimilarities, design: Design) -> list[Row]:
    """Each contrast uses only the objects of its two groups, and is permuted as suits those."""
    whole = Predictor.of(variable, design.usable)
    levels = whole.levels or ()
    if not 2 <= len(levels) <= _MOST_GROUPS:
        raise InputError(
            f"--pairwise needs from 2 to {_MOST_GROUPS} groups, and {variable.name} has "
            f"{len(levels)}. Name another column."
        )
    rows = []
    for pair in combinations(sorted(levels), 2):
        objects = whole.objects[np.isin(whole.values, [levels.index(level) for level in pair])]
        own = Design(len(objects), _of(design.strata, objects), _of(design.subjects, objects))
        predictor = Predictor.of(replace(variable, values=variable.values[objects]), own.usable)
        (fit,) = fit_variables(None, data.among(objects), [predictor], own)
        cells = {"contrast": " vs ".join(pair), "variable": variable.name, "objects": len(objects)}
        cells |= {key.removeprefix("permanova_"): cell for key, cell in fit.row.cells.items()}
        tests = {key.removeprefix("permanova_"): test for key, test in fit.row.tests.items()}
        rows.append(Row(cells, tests))
    return rows


def _of(variable: Variable | None, objects: Array) -> Variable | None:
    return variable and replace(variable, values=variable.values[objects])


def adjust(rows: Sequence[Row]) -> None:
    """The contrasts of one factor are one family."""
    for column in "p", "dispersion_p":
        adjusted = holm(np.array([row.cells.get(column, np.nan) for row in rows]))
        for row, p in zip(rows, adjusted, strict=True):
            row.cells[f"{column}_holm"] = p


def holm(p: Array) -> Array:
    """Holm's (1979) step-down adjustment. A NaN is no test."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)

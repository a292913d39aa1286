"""The warning `dominant-feature`: one column nearly decides the distances."""

import re

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...readers import Table
from .blocks import BLOCK_CELLS
from .distances import FeatureDistance

DOMINANT = 0.9  # of the variance
DOMINANT_IN_ONE_UNIT = 0.99  # among counts, and of two columns, which may well be x and y
_ADD_DIFFERENCES = ("euclidean", "sqeuclidean", "cityblock", "chebyshev")
_AXIS = re.compile(r"(?i)(x_)?(pc[ao]?|pcoa|axis|dim|n?mds|comp|d)[._ ]?\d+")


@np.errstate(all="ignore")
def dominance_warnings(table: Table, distance: FeatureDistance) -> list[FitWarning]:
    """A column's share of the variance is its share of the squared Euclidean distances."""
    rows, columns = table.shape
    if distance.options.distance not in _ADD_DIFFERENCES or rows < 4 or table.is_sparse:
        return []
    raw = table.sample(max(BLOCK_CELLS // columns, 50))
    variances = np.ma.masked_invalid(distance.standardized(raw)).var(axis=0).filled(0)
    varying, column = np.count_nonzero(variances), int(np.argmax(variances))
    share, name = variances[column] / variances.sum(), table.column_name(column)
    limit = DOMINANT_IN_ONE_UNIT if varying == 2 or _are_counts(raw) else DOMINANT
    if varying < 2 or not share > limit or table.ordered_axes or _AXIS.fullmatch(name):
        return []
    message = (
        f"{table.origin}: column {name} holds {min(share, 0.999):.1%} of the variance, so it "
        "nearly decides the distances. If the columns differ in their units, set standardize = "
        f'"zscore"; if it is no feature, set exclude = "{name}".'
    )
    return [FitWarning("dominant-feature", message)]


def _are_counts(values: Array) -> bool:
    """Or amounts: none is negative, and most columns have zeros without being yes or no."""
    counted = (values == 0).any(axis=0) & ((values != 0) & (values != 1)).any(axis=0)
    return not (values < 0).any() and counted.mean() > 0.5

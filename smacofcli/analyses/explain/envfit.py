"""Fitted vectors and factors: how well the positions in a map predict a variable."""

import numpy as np

from ...engine.arrays import Array
from .design import Predictor


class FittedVector:
    """The least-squares regression of a number on the dimensions of the map."""

    def __init__(self, configuration: Array, predictor: Predictor) -> None:
        self._values = predictor.unit_vector
        left, lengths, right = np.linalg.svd(_centred(configuration[predictor.objects]), False)
        spanned = lengths > 1e-9 * lengths[0]
        self.points = left[:, spanned]  # the map, with uncorrelated axes of equal length
        slopes = (self._values @ self.points / lengths[spanned]) @ right[spanned]
        self.direction: Array = slopes / (np.linalg.norm(slopes) or np.nan)

    def shares(self, orders: Array) -> Array:
        """R², where value k of the variable is given to its object `order[k]`, for each order."""
        return np.minimum(((self._values @ self.points[orders]) ** 2).sum(axis=1), 1.0)


class FittedFactor:
    """The sum of squares between groups, as a share of the total, of points or of any values."""

    def __init__(self, points: Array, predictor: Predictor) -> None:
        """`points` are those of the variable's objects."""
        self._predictor, self.points = predictor, _centred(points)
        self.points /= np.linalg.norm(self.points) or np.nan

    def shares(self, orders: Array) -> Array:
        sums = self._predictor.group_sums(self.points[orders])
        return np.minimum((sums**2).sum(axis=2) @ (1 / self._predictor.sizes), 1.0)


def group_means(values: Array, predictor: Predictor) -> Array:
    """(objects, columns) as (groups, columns)."""
    return predictor.group_sums(values[None])[0] / predictor.sizes[:, None]


def _centred(points: Array) -> Array:
    scaled = (points - points[0]) / (np.abs(points).max() or 1.0)
    return scaled - scaled.mean(axis=0)

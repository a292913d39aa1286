"""Free transformations: a regression, rescaled so that the map cannot shrink to a point."""

from copy import copy
from typing import Any

import numpy as np

from ..arrays import TINY, Array
from ..kernels import Disparities, Ranking
from .base import Measure, Scaling, Transform
from .cones import Cone
from .groups import Groups
from .ordinal import MonotoneCone, Ordinal


class Normalised(Transform):
    """Holds Σ w disparity², or the variance, at its starting value.

    The nearest point of a cone at a given length is the projection stretched to that length
    (Kruskal and Carroll 1969). For the variance, the same holds around the mean distance
    (Heiser 1987, section 7.1). `pooled` holds only the sum over the groups.
    """

    fixed = False
    regresses = True

    def __init__(
        self, cone: Cone, groups: Groups, start: Array, variance: bool, pooled: bool
    ) -> None:
        super().__init__(Disparities(groups.packed(start)))
        self.cone, self.variance, self._pooled = cone, variance, pooled
        self._start = start
        self._weigh(groups)

    def reweighted(self, weights: Array) -> Transform:
        other, groups = copy(self), self.groups.reweighted(weights)
        other.cone = self.cone.reweighted(groups)
        other._weigh(groups)
        return other

    def _weigh(self, groups: Groups) -> None:
        """Set all that depends on the weights."""
        self.groups = groups
        self._shape = self._start - groups.mean(self._start) if self.variance else self._start
        self.squares = self._squares(self._shape)

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        groups = self.groups
        values, warm_start, _ = self.cone.regress(groups.table(measure.distances()), warm_start)
        if self.variance:
            mean = groups.mean(values)
            values -= mean
        squares = self._squares(values)
        # Distances that fall as the data rise project to a constant, which has no shape to scale.
        flat = squares <= 1e-24 * self.squares
        if flat.any():
            values, squares = (
                np.where(flat, self._shape, values),
                np.where(flat, self.squares, squares),
            )
        values *= np.sqrt(self.squares / (squares + TINY))
        if self.variance:
            values += mean
        return Scaling(Disparities(groups.packed(values)), warm_start=warm_start)

    def approximate(self, measure: Measure, warm_start: Any) -> Scaling:
        """Many ordinal disparities are taken as equal within narrow bins of the data.

        Every approach to ties admits those, so the exact regression can only lower the loss.
        """
        bins = self.cone.bins if isinstance(self.cone, MonotoneCone) else None
        # The bins know nothing of a variance, or of the penalty of an unfolding, which is pooled.
        if bins is None or self.variance or self._pooled:
            return self.fit(measure, warm_start)
        values = bins.rounded(measure.distances(), self.squares.item())
        return Scaling(Disparities(values), warm_start=warm_start)

    def curves(self, scaling: Scaling) -> list[tuple[Array, Array]]:
        table = self.groups.table(scaling.disparities.lower)
        return [self.cone.curve(group, disparities) for group, disparities in enumerate(table)]

    def _squares(self, table: Array) -> Array:
        squares = self.groups.inner(table, table)
        return squares.sum(keepdims=True) if self._pooled else squares


class Ranked(Normalised):
    """One ordinal regression with primary or secondary ties, which the compiled steps can make."""

    def __init__(self, data: Array, groups: Groups, start: Array, ties: str) -> None:
        cone = Ordinal(data, groups, ties, negative=False)
        super().__init__(cone, groups, start, variance=False, pooled=False)
        order = cone.order[: np.count_nonzero(~np.isnan(data))]  # missing values come last
        tied = (cone.sizes > 1) & (cone.starts < len(order))
        edges = np.column_stack([cone.starts[tied], (cone.starts + cone.sizes)[tied]])
        self._ranking = Ranking(order, edges, ties == "primary", self.initial.disparities.lower)

    @property
    def rule(self) -> Ranking:
        return self._ranking


class Levelled(Normalised):
    """For logarithms: holds the mean, which is what holding Σ w disparity² comes to as r → 0."""

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        groups = self.groups
        values, warm_start, _ = self.cone.regress(groups.table(measure.distances()), warm_start)
        values += groups.mean(self._shape) - groups.mean(values)
        return Scaling(Disparities(groups.packed(values)), warm_start=warm_start)

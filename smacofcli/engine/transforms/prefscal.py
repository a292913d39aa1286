"""Penalised stress exactly as Busing, Groenen and Heiser (2005) define it, and R smacof has it.

    pstress² = (normalised stress)^λ · mean over the groups of (1 + ω / variation²)

The loss here is its power 1/λ, times a constant.
"""

from typing import Any

import numpy as np

from ..arrays import TINY, Array
from .base import Measure, Scaling
from .cones import Cone
from .groups import Groups
from .penalised import Penalised, WarmStart
from .reference import Reference

_LEAST = 1e-6  # of a group's mean: a smaller disparity does not shorten the step any further


class Prefscal(Penalised):
    """Every group counts equally, the data are no yardstick, and there is no further term."""

    _size_counts = 0.0

    def __init__(
        self, cone: Cone, groups: Groups, start: Array, strength: float, omega: float
    ) -> None:
        squares = groups.inner(start, start)  # rows begin on one scale
        sizes = squares / groups.total_weight
        start = start * np.sqrt(squares.sum() / groups.total_weight.sum() / (sizes + TINY))
        super().__init__(cone, groups, Reference(start, start, 0.0), strength, omega)

    def _weigh(self, groups: Groups) -> None:
        super()._weigh(groups)
        self._shares = np.full_like(self._shares, self._total / groups.count)
        # A row of ties would begin at an infinite penalty, and has no order to protect.
        self._penalty_weight = self._omega * (self._penalty_weight > 0)
        self.initial = self._scaling(self._reference.start, None)

    def statistics(self, scaling: Scaling, stress1: float) -> dict[str, float]:
        return {"pstress": (stress1**2 * scaling.factor) ** (0.5 / self._power)}


class MajorizedPrefscal(Prefscal):
    """The paper's own update of the disparities: one step of majorization, not the minimum."""

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        earlier = warm_start or self._first
        table, distances = earlier.disparities, self.groups.table(measure.distances())
        step, loss = self._step(table, distances), self._log_loss(table, distances)
        for _ in range(8):  # each group's step supposes that the others stay
            regression = self.cone.regress(table - step, earlier.cone)
            values = regression.lowered(np.zeros((len(table), 1)))[0]
            values = values * np.sqrt(self._total / (self._apart(values, 0.0) + TINY))
            if self._log_loss(values, distances) <= loss:
                return self._scaling(
                    values, WarmStart(regression.warm_start, self._first.heights, values)
                )
            step = step / 2
        return self._scaling(table, earlier)

    def _step(self, table: Array, distances: Array) -> Array:
        """The gradient of log pstress, over the curvature of the paper's quadratic majorizer.

        That curvature grows as a group's least disparity nears zero, where the steps all but end.
        """
        groups, omega = self.groups, self._penalty_weight
        mean, deviation = self._moments(table)
        variance = deviation**2 + 1e-14 * mean**2 + TINY
        penalties = 1 + omega * mean**2 / variance
        misfit, spread = (
            self._power * self._apart(table, distances) + TINY,
            variance * groups.total_weight,
        )
        gradient = (table - distances) / misfit
        gradient += (
            omega * mean * (1 - mean * (table - mean) / variance) / (spread * penalties.sum())
        )
        counted = True if groups.weights is None else groups.weights > 0
        least = table.min(axis=1, keepdims=True, where=counted, initial=np.inf)
        steepness = mean / (np.maximum(least, _LEAST * np.abs(mean)) + TINY)
        others = 1 + penalties.sum() - penalties
        of_penalty = (others + omega * (1 + steepness)) / penalties.sum() + steepness
        return gradient / (1 / misfit + of_penalty / spread)

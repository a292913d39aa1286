"""The penalty that keeps unfolding from collapsing (Busing, Groenen and Heiser 2005).

Equal disparities fit equal distances perfectly, so stress is multiplied by μ^(1/λ), with

    μ = 1 + ω Σ share·(variation of the reference)² / (variation of the disparities)²

where variation is the coefficient of variation within a group, and the reference is the data
freed of their origin. A thorough search finds two ways round that product, and both are
closed here:

- A group's share is the mean of its part of the weight and its part of Σ w disparity². With only
  the first, one row can take that whole sum far from the items; with only the second, rows can
  shrink until they no longer count.
- Disparities with only two levels vary enough and can fit exactly, and no factor lifts a zero. So
  the factor applies to stress plus anchor·½ Σ w (disparity - line)², with the nearest straight
  line in the reference. Such a solution tempts more the worse an honest one fits, so the anchor
  grows with the reference's own misfit. Error-free distances make both terms zero. The same
  term stops a row that hardly varies, and so fits well far away, from taking the whole sum.

The penalty sees a group only through its mean and its length. The best disparities are
therefore the regression on (distance + anchor·line - t), rescaled: two numbers a group, found
by Newton's method.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import TINY, Array
from ..kernels import Disparities
from .base import Measure, Scaling
from .cones import Cone, Regression
from .groups import Groups
from .normalised import Normalised
from .reference import Reference


class WarmStart(NamedTuple):
    cone: Any
    heights: Array  # (mean - t) / standard deviation, of each group's regression
    disparities: Array


class Penalised(Normalised):
    effort = 4.0
    _size_counts = 1.0  # a group's share includes its part of Σ w disparity²

    def __init__(
        self, cone: Cone, groups: Groups, reference: Reference, strength: float, omega: float
    ) -> None:
        self._reference, self._anchor = reference, reference.anchor
        self._power, self._omega = 1 / strength, omega
        super().__init__(cone, groups, reference.start, variance=False, pooled=True)

    def _weigh(self, groups: Groups) -> None:
        super()._weigh(groups)
        start, shape, omega = self._reference.start, self._reference.shape, self._omega
        self._total = float(self.squares.sum())
        self._shares = self._total * groups.total_weight / groups.total_weight.sum()
        mean, deviation = self._moments(shape)
        varied = deviation > 1e-9 * np.abs(mean)  # a row of ties has nothing to protect
        self._penalty_weight = (
            omega / 2 * varied * deviation**2 / (mean**2 + 1e-6 * deviation**2 + TINY)
        )
        apart = shape - self._level(shape)
        self._slope = apart / (
            np.sqrt(self._apart(apart, 0.0)) + 1e-9 * np.sqrt(self._total) + TINY
        )
        self._first = WarmStart(
            None, np.abs(mean) / (deviation + 1e-9 * np.abs(mean) + TINY), start
        )
        self.initial = self._scaling(start, None)

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        earlier = warm_start or self._first
        distances = self.groups.table(measure.distances())
        line = self._line(earlier.disparities)
        targets = distances + self._anchor * line
        regression = self.cone.regress(targets.copy(), earlier.cone)
        reach = self._apart(distances, 0.0) + self._anchor * (self._total + self._apart(line, 0.0))
        values, heights = self._balance(regression, targets, reach, earlier)
        # Keeping the better of old and new makes the step safe even if Newton's method strays.
        values = min(
            values, earlier.disparities, key=lambda table: self._log_loss(table, distances)
        )
        return self._scaling(values, WarmStart(regression.warm_start, heights, values))

    def statistics(self, scaling: Scaling, stress1: float) -> dict[str, Any]:
        return {"reference": self._reference.kind}

    def _scaling(self, table: Array, warm_start: WarmStart | None) -> Scaling:
        factor = self._penalty(table) ** self._power
        offset = factor * self._anchor * self._apart(table, self._line(table)) / 2
        return Scaling(Disparities(self.groups.packed(table)), factor, offset, warm_start)

    def _balance(
        self, regression: Regression, targets: Array, reach: float, earlier: WarmStart
    ) -> tuple[Array, Array]:
        groups, total_weight, total = self.groups, self.groups.total_weight, self._total
        mean, deviation = self._moments(regression.values)
        # A constant regression has no shape to stretch, so that group keeps the shape that it had.
        live = deviation > 1e-7 * np.abs(mean)
        deviation = np.where(live, deviation, 1.0)
        heights, rate, multiplier, own = earlier.heights, 0.0, 0.0, self._size_counts
        lengths = np.sqrt(groups.inner(earlier.disparities, earlier.disparities))
        for iteration in range(30):
            lowering = np.where(live, mean - heights * deviation, 0.0)
            values, mobile = regression.lowered(lowering)
            if not live.all():
                values = np.where(live, values, earlier.disparities)
            first, second = groups.total(values), groups.inner(values, values) + TINY
            fits = np.maximum(groups.inner(values, targets), 0) / np.sqrt(second)
            level = first / np.sqrt(second * total_weight)  # the cosine with a constant
            room = np.maximum(1 - level**2, 1e-14)
            costs = self._penalty_weight * level**2 / room
            for _ in range(1 if iteration else 3):
                squares = max(total + reach - 2 * np.vdot(lengths, fits), 1e-15 * total)
                shares = own * lengths**2 + self._shares
                rate = self._power * squares / (total + np.vdot(shares, costs))
                lengths, multiplier = self._lengths(fits, own * rate * costs, multiplier)
            # Stationarity in the shape: lowering = pressure·level / room².
            pressure = (
                rate
                * (own * lengths + self._shares / (lengths + 1e-9 * np.sqrt(total)))
                * self._penalty_weight
                / np.sqrt(total_weight)
            )
            climb = np.maximum(mobile - first**2 / second, 0) / np.sqrt(second * total_weight)
            slope = deviation * (1 + pressure * climb * (1 + 3 * level**2) / room**3)
            step = np.where(live, (lowering - pressure * level / room**2) / slope, 0.0)
            if not iteration:  # the next visit goes on from here, so a long move may end roughly
                enough = max(1e-5, 0.2 * min(float(np.abs(step).max()), 0.1))
            if np.abs(step).max() < enough:
                break
            heights = np.clip(heights + step, heights / 2, 2 * heights + 0.5)
        return values * (lengths / np.sqrt(second)), heights

    def _lengths(self, fits: Array, costs: Array, multiplier: float) -> tuple[Array, float]:
        """The group lengths fit / (cost + multiplier) whose squares add up to the total."""
        least = -float(costs.min())
        multiplier = multiplier if multiplier > least and multiplier else least + 1.0
        for _ in range(50):
            lengths = fits / (costs + multiplier)
            squares = float(np.vdot(lengths, lengths)) + TINY
            miss = np.sqrt(squares / self._total) - 1
            if abs(miss) < 1e-9:
                break
            step = miss * squares / (float(np.vdot(lengths, lengths / (costs + multiplier))) + TINY)
            multiplier = max(multiplier + step, (multiplier + least) / 2)
        return lengths / (1 + miss), multiplier

    def _moments(self, table: Array) -> tuple[Array, Array]:
        mean = self.groups.mean(table)
        apart = table - mean
        return mean, np.sqrt(self.groups.inner(apart, apart) / self.groups.total_weight)

    def _penalty(self, table: Array) -> float:
        mean, deviation = self._moments(table)
        squares = self.groups.total_weight * (mean**2 + deviation**2)
        costs = self._penalty_weight * mean**2 / (deviation**2 + 1e-14 * mean**2 + TINY)
        return 1 + float(np.vdot(self._size_counts * squares + self._shares, costs)) / self._total

    def _line(self, table: Array) -> Array:
        """The nearest straight line in the reference. One for all groups holds rows near."""
        return self._level(table) + self.groups.inner(table, self._slope).sum() * self._slope

    def _level(self, table: Array) -> float:
        return float(self.groups.total(table).sum() / self.groups.total_weight.sum())

    def _apart(self, one: Array, other: Array | float) -> float:
        errors = one - other
        return float(self.groups.inner(errors, errors).sum())

    def _log_loss(self, table: Array, distances: Array) -> float:
        squares = (
            self._apart(table, distances)
            + self._anchor * self._apart(table, self._line(table))
            + TINY
        )
        loss = np.log(squares) + self._power * np.log(self._penalty(table))
        return float(loss) if np.isfinite(loss) else np.inf

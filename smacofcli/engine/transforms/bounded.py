"""AC2 to AC4: an additive constant, bounds, or both (De Leeuw 2024, section 3)."""

import math
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..kernels import Disparities, worth_compiling
from .base import Measure, Scaling, Transform


class Bounded(Transform):
    """lower + c ≤ disparity ≤ upper + c. Without `upper`, disparity = lower + c.

    An open bound is infinite.
    """

    fixed = False

    def __init__(
        self,
        data: Array,
        lower: Array,
        upper: Array | None,
        weights: Array | None,
        constant: bool,
        negative: bool,
    ) -> None:
        self._lower, self._upper, self._constant = lower, upper, constant
        ceiling = lower if upper is None else upper
        counted = True if weights is None else weights > 0
        self._floor = -math.inf if negative else -float(ceiling.min(where=counted, initial=np.inf))
        self._first = max(self._floor, 0.0) if constant else 0.0
        # Disparities start at the data, moved only as far as it takes to be admissible.
        start = data + self._first if self._first else data
        if upper is not None:
            start = Disparities(lower, upper, self._first).at(start)
            start = start if negative else np.maximum(start, 0)
        super().__init__(Disparities(start))
        self._total_weight = float(len(data) if weights is None else weights.sum())
        # With millions of pieces the last steps of Newton's method move nothing but rounding.
        precision = 1e-8 if worth_compiling(len(data)) else 1e-14
        extent = max(ceiling.max(), -ceiling.min())
        self._resolution = precision * float(np.abs(start).max() if np.isinf(extent) else extent)

    @cached_property
    def rule(self) -> Disparities | None:
        return None if self._constant else Disparities(self._lower, self._upper)

    def reweighted(self, weights: Array) -> Transform:
        other = copy(self)
        other._total_weight = float(weights.sum())
        return other

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        """Minimise the stress over c, in which it is convex and piecewise quadratic.

        Newton's method lands on the minimum of the piece that it is on, so it ends exactly.
        """
        if not self._constant:
            return Scaling(Disparities(self._lower, self._upper))
        shift = self._first if warm_start is None else warm_start
        low, high = -math.inf, math.inf
        for _ in range(200):
            disparities = Disparities(self._lower, self._upper, shift)
            sweep = measure.sweep(disparities)
            curvature = self._total_weight if self._upper is None else sweep.outside
            step = max(sweep.excess / curvature if curvature else 0.0, self._floor - shift)
            low, high = (shift, high) if step > 0 else (low, shift)
            if not min(abs(step), high - low) > self._resolution:
                break
            shift = (
                max(shift + step, self._floor) if low < shift + step < high else (low + high) / 2
            )
        return Scaling(disparities, warm_start=disparities.shift)

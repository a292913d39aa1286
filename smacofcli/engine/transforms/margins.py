"""Disparities for comparisons: the longer of two pairs must exceed the shorter by a margin.

Projecting two distances on that order leaves ¼ (shorter + 1 - longer)² of stress where they break
it. That is the soft ordinal embedding of Terada and von Luxburg (2014), except that no disparity
may be negative. The margin is the unit of the map.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array
from ..comparisons import Comparisons
from ..kernels import Disparities
from .base import Measure, Scaling, Transform

# Judgements without a contradiction would let the map grow for ever. This much of ½ Σ d², for each
# object, stops that, and picks the map that meets them most clearly.
_RIDGE = 1e-5
_FIRST_WIDTH = 4.0  # margins


class Margins(Transform):
    """A pair has a disparity in each of its comparisons, and is drawn towards their mean."""

    fixed = False

    def __init__(self, comparisons: Comparisons) -> None:
        assert comparisons.weights is not None
        self._comparisons, self._weights = comparisons, comparisons.weights
        # A pair that was seldom compared begins near the middle.
        shares = (comparisons.delta * self._weights + 1) / (self._weights + 2)
        super().__init__(Disparities(_FIRST_WIDTH * shares))
        pairs = len(self._weights)
        keys = comparisons.shorter * pairs + comparisons.longer
        distinct, repeats = np.unique(keys.ravel(), return_inverse=True)
        self._shorter, self._longer = np.divmod(distinct, pairs)
        self._counts = np.bincount(repeats, np.tile(comparisons.counts, len(keys)))
        self._ridge = _RIDGE * comparisons.objects / self._weights.sum()
        self.effort = 1 + len(distinct) / pairs

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        distances, factor = measure.distances(), 1 + self._ridge
        slots, counts, errors = self._errors(distances)
        pulls = counts * errors
        means = distances + np.bincount(slots, pulls, len(distances)) / self._weights
        disparities = means / factor
        stress = float(pulls @ errors) / 2
        scatter = stress - float(self._weights @ (disparities - distances) ** 2) / 2
        ridge = self._ridge * float(self._weights @ distances**2) / 2
        return Scaling(
            Disparities(disparities), factor, ridge - self._ridge * stress, None, scatter
        )

    def scatter(self, measure: Callable[[], Array], disparities: Disparities) -> Array:
        distances = measure()
        slots, counts, errors = self._errors(distances)
        squares = np.bincount(slots, counts * errors**2, len(distances))
        return squares - self._weights * (disparities.lower - distances) ** 2

    def _errors(self, distances: Array) -> tuple[Array, Array, Array]:
        """Of both pairs of each unmet comparison: the position, count and disparity - distance."""
        gaps = distances.take(self._longer) - distances.take(self._shorter)
        unmet = np.flatnonzero(gaps < 1)
        slots = np.array([self._shorter.take(unmet), self._longer.take(unmet)])
        both = distances.take(slots)
        lower = np.maximum(both[0] + both[1] - 1, 0) / 2
        errors = np.array([lower, lower + 1]) - both
        return slots.ravel(), np.tile(self._counts.take(unmet), 2), errors.ravel()

"""A fitted transformation, as a function that gives any dissimilarity its disparity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..kernels import ThreadPool

_MOST_KNOTS = 2000
_CELLS = 8192


@dataclass(frozen=True, eq=False)
class Curve:
    """A rising broken line, which goes on straight beyond both ends.

    At a knot it may rise vertically from `lows` to `highs`: under the primary approach to ties,
    any distance in that range fits the tied value.
    """

    knots: Array
    lows: Array
    highs: Array
    negative: bool = False  # whether it may pass 0 on its way down from the first knot

    @classmethod
    def through(cls, delta: Array, disparities: Array, negative: bool = False) -> "Curve":
        """From fitted pairs, in any order."""
        order = np.lexsort((disparities, delta))
        delta, disparities = delta[order], np.maximum.accumulate(disparities[order])
        # Evenly through the pairs, and through the disparities, which finds the sparse tails.
        levels = np.linspace(disparities[0], disparities[-1], _MOST_KNOTS // 2)
        ranks = np.linspace(0, len(delta) - 1, _MOST_KNOTS // 2).astype(int)
        knots = np.unique(delta[np.r_[ranks, np.searchsorted(disparities, levels)]])
        first, stop = (np.searchsorted(delta, knots, side) for side in ("left", "right"))
        return cls(knots, disparities[first], disparities[stop - 1], negative)

    @classmethod
    def from_corners(cls, delta: Array, disparities: Array, negative: bool = False) -> "Curve":
        knots, first, counts = np.unique(delta, return_index=True, return_counts=True)
        return cls(knots, disparities[first], disparities[first + counts - 1], negative)

    def corners(self) -> tuple[Array, Array]:
        """A knot with a vertical rise comes twice."""
        needed = np.column_stack([np.ones(len(self.knots), bool), self.highs > self.lows]).ravel()
        disparities = np.column_stack([self.lows, self.highs]).ravel()
        return self.knots.repeat(2)[needed], disparities[needed]

    def bounds(self, delta: Array) -> tuple[Array, Array]:
        """The least and the greatest admissible disparity."""
        from ..kernels.placement_loops import disparity_bounds

        lower, upper = np.empty((2, *delta.shape))
        floor = -np.inf if self.negative else 0.0
        given = (delta.ravel(), self.knots, self.lows, self.highs, floor, *self._tables)
        disparity_bounds(ThreadPool(), delta.size, *given, lower.ravel(), upper.ravel())
        return lower, upper

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        """The slope after each knot, and the guide for finding a value's knot."""
        knots, width = self.knots, np.ptp(self.knots)
        # Beyond the ends the curve goes on as in its last fifth, where single steps average out.
        before = np.interp(knots[-1] - width / 5, knots, self.highs)
        onward = max(self.lows[-1] - before, 0.0) * 5 / width if width else 0.0
        slopes = np.r_[(self.lows[1:] - self.highs[:-1]) / np.diff(knots), onward]
        cells = knots[0] + width * (np.arange(_CELLS + 1) - 1e-6) / _CELLS
        return slopes, np.maximum(np.searchsorted(knots, cells) - 1, 0)

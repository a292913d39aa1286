"""A small problem in the arrays that the compiled steps of `small.py` take."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..pairs import Pairs, Runs
from . import small
from .base import Disparities, Ranking
from .thread_pool import ThreadPool

_NO_RANKS = small.Ranks(
    np.empty(0, np.intp),
    np.empty((0, 2), np.intp),
    True,
    0.0,
    np.empty((4, 0)),
    np.empty((3, 0), np.intp),
    np.empty(0, np.intp),
)
_FIRST_POOL = 64  # pairs; a guess, on which only the speed depends
_NEGLIGIBLE = 1e-100  # a pair with this weight gets a disparity, but moves no other


class Descent(NamedTuple):
    points: Array
    gradient: Array
    losses: list[float]  # before the first step, and after each
    bounds: small.Bounds  # with the disparities of these points


class SmallKernel:
    """A list of pairs is spread into its triangle or rectangle, and a line into a plane."""

    def __init__(
        self,
        pairs: Pairs,
        weights: Array | None,
        rule: Disparities | Ranking,
        inverse: Array,
        size: float,
        thread_pool: ThreadPool,
    ) -> None:
        """`inverse` is V⁺, or one row that holds the inverse of V's diagonal."""
        self._rule, self._inverse, self._size = rule, inverse, float(size)
        self._thread_pool, self._slots = thread_pool, None
        if not isinstance(pairs, Runs):
            listed, points, rows = pairs, pairs.points, pairs.rows
            pairs = Pairs.rectangle(rows, points - rows) if rows else Pairs.triangles(points)
            self._slots = pairs.slots(*listed.all_ends)
        self._count = pairs.count
        weights = np.ones(pairs.count) if weights is None else self._spread(weights)
        if isinstance(rule, Ranking):
            if self._slots is not None:
                self._rule = rule._replace(order=self._slots[rule.order])
            ranked = len(rule.order)
            self._first_pools = np.minimum(_FIRST_POOL * np.arange(1, ranked + 1), ranked)
            lower = upper = weights = np.maximum(weights, _NEGLIGIBLE)  # each descent has its own
        else:
            lower = self._spread(rule.lower) + (rule.shift or 0.0)
            upper = lower if rule.upper is None else self._spread(rule.upper) + (rule.shift or 0.0)
        self._bounds = small.Bounds(pairs.offset.astype(np.uintp), lower, upper, weights)

    def descend(
        self,
        points: Array,
        steps: int,
        least_gain: float = 0.0,
        least_share: float = 0.0,
        penalties: Array | None = None,
    ) -> Descent:
        """Until steps gain less than `least_gain`, or than that share of the loss.

        With `penalties`, one for each dimension, the loss includes ½ Σ penalty·coordinate².
        """
        ndim, count = points.shape
        vectors = np.zeros((7, max(ndim, 2) * count))
        vectors[0, : points.size] = points.ravel()
        shaped = vectors.reshape(7, -1, count)
        bounds, ranks = self._scratch_copies()
        losses = np.empty(steps + 1)
        taken = small.descend(
            self._thread_pool,
            bounds,
            ranks,
            self._inverse,
            np.zeros(shaped.shape[1]) if penalties is None else penalties,
            float(least_gain),
            float(least_share),
            1e-26 * self._size,
            vectors,
            shaped[3:6],
            np.empty((3 * small.DEPTH, vectors.shape[1])),
            np.empty(count + small.DEPTH),
            losses,
        )
        return Descent(shaped[0, :ndim], shaped[1, :ndim], losses[:taken].tolist(), bounds)

    def relocate(self, descent: Descent, sites: Array) -> tuple[Array, float]:
        """The points after each has moved to the site where it fits best, and the gain."""
        points = descent.points.copy()
        scratch = np.empty((points.shape[1], sites.shape[1])), np.empty(sites.shape[1])
        return points, small.relocate(self._thread_pool, descent.bounds, sites, points, *scratch)

    def disparities(self, descent: Descent) -> Disparities:
        if isinstance(self._rule, Disparities):
            return self._rule
        fitted = descent.bounds.lower
        return Disparities(fitted if self._slots is None else fitted[self._slots])

    def _spread(self, values: Array) -> Array:
        spread = np.zeros(self._count)
        spread[slice(None) if self._slots is None else self._slots] = values
        return spread

    def _scratch_copies(self) -> tuple[small.Bounds, small.Ranks]:
        """What a regression overwrites: descents run side by side, and must leave no trace."""
        if isinstance(self._rule, Disparities):
            return self._bounds, _NO_RANKS
        (order, ties, primary), fitted = self._rule, np.empty(self._count)
        scratch = np.empty((4, len(order))), np.empty((3, len(order)), np.intp)
        return (
            small.Bounds(self._bounds.offset, fitted, fitted, self._bounds.weights),
            small.Ranks(
                order.copy(), ties, primary, self._size, *scratch, self._first_pools.copy()
            ),
        )

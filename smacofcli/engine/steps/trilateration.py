"""Relocation under a robust loss.

A misplaced object has its sound pairs discounted, so no weighted step brings it back, and the loss
is flat but for a small spot where it belongs. A few of its pairs, if all are sound, point there.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Random, weighted
from ..losses import DISCOUNTED, Loss
from ..pairs import Pairs
from ..problem import Problem, State

_SUSPECT = 0.3  # of an object's weight is discounted
_MOST_SUSPECTS = 1000
_DRAWS = 64


def trilaterated(
    problem: Problem, state: State, weights: Array, loss: Loss, threshold: float, random: Random
) -> Array | None:
    """The points with some moved to where their loss is clearly lower; None if there are none.

    `weights` are the robust ones. The distances must be Euclidean.
    """
    own, points = problem.weighted_pairs, state.points.copy()
    discounted = weighted((weights < DISCOUNTED) * 1.0, own.weights)
    shares = (
        own.kernel.multiply(discounted, np.ones((1, points.shape[1])))[0] / own.laplacian.degrees
    )
    suspects = np.argsort(-shares, kind="stable")[:_MOST_SUSPECTS]
    for point, others, slots in _neighbours(own.pairs, suspects[shares[suspects] > _SUSPECT]):
        if own.weights is not None:
            others, slots = others[own.weights[slots] > 0], slots[own.weights[slots] > 0]
        anchors, here = points[:, others].T, points[:, point]
        ranges = state.scaling.disparities.at(np.linalg.norm(anchors - here, axis=1), slots)
        sites = np.vstack([here, here + _intersections(anchors - here, ranges, random)])
        distances = np.linalg.norm(sites[:, None] - anchors, axis=2)
        sizes = np.abs(state.scaling.disparities.at(distances, slots) - distances) / threshold
        heavy = np.ones(len(slots)) if own.weights is None else own.weights[slots]
        costs = loss.values(sizes) @ heavy
        if costs.min() < 0.9 * costs[0]:
            points[:, point] = sites[costs.argmin()]
    return None if np.array_equal(points, state.points) else points


def _neighbours(pairs: Pairs, chosen: Array) -> Iterator[tuple[int, Array, Array]]:
    """Each of these points, those that it is paired with, and the positions of those pairs."""
    if not len(chosen):
        return
    if pairs.complete:
        for point in chosen:
            slots = pairs.slots(point, np.arange(pairs.points))
            yield point, np.flatnonzero(slots >= 0), slots[slots >= 0]
        return
    later, earlier = pairs.all_ends
    near = np.flatnonzero(np.isin(later, chosen) | np.isin(earlier, chosen))
    later, earlier = later[near], earlier[near]
    for point in chosen:
        own = (later == point) | (earlier == point)
        yield point, later[own] + earlier[own] - point, near[own]


def _intersections(anchors: Array, ranges: Array, random: Random) -> Array:
    """Where the spheres round ndim + 1 random anchors meet: their differences are linear."""
    drawn = random.integers(len(anchors), size=(_DRAWS, anchors.shape[1] + 1))
    centres, levels = anchors[drawn], ((anchors**2).sum(axis=1) - ranges**2)[drawn] / 2
    inverses = np.linalg.pinv(centres[:, 1:] - centres[:, :1])
    return np.vecdot(inverses, (levels[:, 1:] - levels[:, :1])[:, None])

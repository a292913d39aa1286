"""Annealing the dimension: a map with spare dimensions is pressed into fewer.

Groups of points that would block each other in the plane pass each other through the spare
dimensions. A penalty λ·(mean degree)·Σ z²/2 on the spare coordinates then turns the map
into the others, and presses it flat.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array, Random
from ..constraints.free import Free
from ..kernels import Disparities
from ..loop import Trace, descend
from ..problem import Problem
from ..steps.quasi_newton import QuasiNewton

MOST_SPARE = 3
_STAGES, _STEPS = 3, 50
# Pressed slowly, a few objects lead to one map from any points, though not always to the best. So
# the first λ is drawn from a range, and a stage ends on gaining this share of an object's loss.
_FIRST_PENALTY, _LAST_PENALTY = (0.008, 0.12), 0.3
_LEAST_SHARE = 0.025


def annealed(
    held: Problem, lifted: Array, ndim: int, random: Random, own: Problem | None = None
) -> Array:
    """The first `ndim` rows. The points are free, and `held` has fixed disparities or bounds.

    With `own`, the stages after a first one take its disparities for the points as they then are.
    """
    degree = 2 * held.weighted_pairs.total_weight / lifted.shape[1]
    low, high = _FIRST_PENALTY
    first = low * (high / low) ** random.random()
    penalties = np.zeros(len(lifted))
    if own is not None:
        penalties[ndim:] = degree * first
        lifted = _pressed(held, lifted, penalties)
    for stage in range(_STAGES):
        if own is not None:
            held = own.holding(_disparities(own, lifted))
        penalties[ndim:] = degree * first * (_LAST_PENALTY / first) ** (stage / (_STAGES - 1))
        lifted = _pressed(held, lifted, penalties)
    return lifted[:ndim]


def _disparities(problem: Problem, points: Array) -> Disparities:
    if problem.compiled is not None:
        return problem.compiled.disparities(problem.compiled.descend(points, 0))
    lifted = replace(problem, constraint=Free(len(points)))
    return lifted.evaluate(points.ravel()).scaling.disparities


def _pressed(problem: Problem, points: Array, penalties: Array) -> Array:
    share = _LEAST_SHARE / points.shape[1]
    if problem.compiled is not None:
        return problem.compiled.descend(points, _STEPS, 0.0, share, penalties).points
    problem = replace(problem, constraint=_Pressed(penalties))
    approximate = problem.approximable and len(points) <= 3
    state = problem.evaluate(points.ravel(), approximate=approximate)
    return descend(state, QuasiNewton(problem), Trace(_STEPS), 0.0, share)[0].points


class _Pressed(Free):
    """Free points that pay ½ Σ penalty·coordinate², with a penalty for each dimension."""

    unconstrained = False

    def __init__(self, penalties: Array) -> None:
        super().__init__(len(penalties))
        self._penalties = penalties[:, None]

    def penalty(self, parameters: Array) -> float:
        return float(np.sum(self._penalties * self.points(parameters) ** 2)) / 2

    def pull_back(self, parameters: Array, gradient: Array) -> Array:
        return (gradient + self._penalties * self.points(parameters)).ravel()

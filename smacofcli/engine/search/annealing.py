"""Annealing the dimension: a map with spare dimensions is pressed into fewer.

Groups of points that would block each other in the plane pass each other through the spare
dimensions. A penalty λ·(mean degree)·Σ z²/2 on the spare coordinates then turns the map
into the others, and presses it flat.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array, Random
from ..constraints.free import Free
from ..kernels import Regress, Stage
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
    penalties = [
        degree * first * (_LAST_PENALTY / first) ** (k / (_STAGES - 1)) for k in range(_STAGES)
    ]
    schedule = [(penalty, Regress.NEVER if own is None else Regress.ONCE) for penalty in penalties]
    if own is not None:
        schedule.insert(0, (penalties[0], Regress.NEVER))
    share, kernel = _LEAST_SHARE / lifted.shape[1], (own or held).compiled
    if kernel is not None:
        stages = [Stage(len(lifted), each, _STEPS, 0.0, share, when) for each, when in schedule]
        return kernel.descend_each(lifted[None], stages, np.zeros(1)).points[0]
    for penalty, when in schedule:
        if own is not None and when is Regress.ONCE:
            free = replace(own, constraint=Free(len(lifted)))
            held = own.holding(free.evaluate(lifted.ravel()).scaling.disparities)
        by_row = np.where(np.arange(len(lifted)) < ndim, 0.0, penalty)
        lifted = _pressed(held, lifted, by_row, share)
    return lifted[:ndim]


def _pressed(problem: Problem, points: Array, penalties: Array, share: float) -> Array:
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

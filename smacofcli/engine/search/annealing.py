"""Annealing the dimension: a map with spare dimensions is pressed into fewer.

Groups of points that would block each other in the plane pass each other through the spare
dimensions. A penalty λ·(mean degree)·Σ z²/2 on the spare coordinates then turns the map
into the others, and presses it flat.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array, Random
from ..constraints.free import Free
from ..kernels import Stage
from ..loop import Trace, descend
from ..problem import Problem
from ..steps.quasi_newton import QuasiNewton

MOST_SPARE = 3
_STAGES, _STEPS = 3, 50
# Pressed slowly, a few objects lead to one map from any points, though not always to the best. So
# the first λ is drawn from a range, as is the share of an object's loss whose gain ends a stage.
_FIRST_PENALTY, _LAST_PENALTY = (0.008, 0.15), 0.3
_LEAST_GAIN = (0.02, 0.2)


def annealed(
    problem: Problem, lifted: Array, ndim: int, random: Random, own: Problem | None = None
) -> Array:
    """The first `ndim` rows. The points are free, and the problem compiled or its disparities held.

    With `own`, the stages after a first one hold its disparities for the points as they then are.
    """
    degree = 2 * problem.weighted_pairs.total_weight / lifted.shape[1]
    first, gain = (
        low * (high / low) ** random.random() for low, high in (_FIRST_PENALTY, _LEAST_GAIN)
    )
    rise = (_LAST_PENALTY / first) ** (1 / (_STAGES - 1))
    penalties = [degree * first * rise**stage for stage in range(_STAGES)]
    if own is None:
        return _pressed(problem, lifted, ndim, penalties, gain)[:ndim]
    lifted = _pressed(problem, lifted, ndim, penalties[:1], gain)
    free = replace(own, constraint=Free(len(lifted)))
    for penalty in penalties:
        held = own.holding(free.evaluate(lifted.ravel()).scaling.disparities)
        lifted = _pressed(held, lifted, ndim, [penalty], gain)
    return lifted[:ndim]


def _pressed(
    problem: Problem, points: Array, ndim: int, penalties: list[float], gain: float
) -> Array:
    """After a stage with each penalty."""
    rows, share = len(points), gain / points.shape[1]
    if problem.compiled is not None:
        stages = [Stage(rows, penalty, _STEPS, 0.0, share) for penalty in penalties]
        return problem.compiled.descend_each(points[None], stages).points[0]
    for penalty in penalties:
        pressed = replace(problem, constraint=_Pressed(penalty * (np.arange(rows) >= ndim)))
        state = pressed.evaluate(points.ravel(), approximate=pressed.approximable and rows <= 3)
        points = descend(state, QuasiNewton(pressed), Trace(_STEPS), 0.0, share)[0].points
    return points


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

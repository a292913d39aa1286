"""For large problems with a free transformation, where new disparities cost ten plain passes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..arrays import Array
from ..kernels import Disparities, in_single_precision
from ..loop import Step, Trace, descend
from ..problem import Problem, State
from ..transforms import Scaling, Transform
from ..transforms.base import Measure

_FAR = 1e-3  # a round that gains this share of the loss was far from the minimum
_COUPLED = 0.3  # of what the steps gained; if new disparities gain more, rounds converge slowly
_TELLING = 1e-6  # share of the loss, below which that comparison means little


class FixedDisparitySteps:
    """Rounds of many steps on fixed disparities, and then new ones.

    The slow part of a fit is points finding their places, which hardly changes the transformation.
    Where it does, as with heavy ties, the last iterations are `exact` steps.
    """

    def __init__(
        self,
        problem: Problem,
        step_for: Callable[[Problem], Step],
        exact: Step,
        least_gain: float,
        least_shares: tuple[float, float],
    ) -> None:
        """A round ends on gaining the first share while the minimum is far, then the second."""
        self._problem, self._step_for, self._exact = problem, step_for, exact
        self._held = replace(problem, transform=_Held(problem.transform.initial.disparities))
        self._least_gain, self._least_shares = least_gain, least_shares
        self._step, self._far, self._holding = step_for(self._held), True, True

    def __call__(self, state: State) -> State:
        if not self._holding:
            return self._exact(state)
        parameters, by_steps = self._round(state)
        if state.scaling.factor == 1 and by_steps < min(self._least_gain, 0.01 * state.loss):
            return state  # the map suits its disparities, which suit the map
        moved = self._problem.move(state, parameters)
        gain = state.loss - moved.loss
        if -state.rounding <= gain < 0:
            return state
        self._far = gain > _FAR * state.loss
        if self._far:  # what the step has learnt, of curvature and of relocation, is out of date
            self._step = self._step_for(self._held)
        elif gain - by_steps > max(_COUPLED * by_steps, _TELLING * state.loss):
            self._holding = False
            return self._exact(min(state, moved, key=lambda each: each.loss))
        return moved

    def _round(self, state: State) -> tuple[Array, float]:
        """The parameters after the steps, and their gain."""
        held = state.scaling.disparities
        if state.approximate:
            held = Disparities(in_single_precision(held.lower))
        start = state._replace(scaling=Scaling(held, warm_start=held), loss=state.stress)
        least = self._least_gain, self._least_shares[not self._far]
        moved = descend(start, self._step, Trace(limit=100), *least)[0]
        return moved.parameters, state.scaling.factor * (state.stress - moved.stress)


class _Held(Transform):
    """The disparities that the state before handed on."""

    rule = None

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        return Scaling(warm_start, warm_start=warm_start)

    approximate = fit

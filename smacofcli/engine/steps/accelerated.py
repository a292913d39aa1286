"""The step of the fast method."""

from collections.abc import Callable

from ..loop import Step, rises
from ..problem import Problem, State
from .quasi_newton import QuasiNewton

# Far-off moves are tried once local steps gain less than this share of the loss.
SETTLED = 1e-5
ESCAPES = 20  # at most, in one descent


class Accelerated:
    """A quasi-Newton step; if that fails the majorization step; and when both slow, an escape."""

    def __init__(
        self,
        problem: Problem,
        majorize: Step,
        least_gain: float,
        escape: Callable[[State], State] | None = None,
    ) -> None:
        self._quasi_newton, self._majorize = QuasiNewton(problem), majorize
        self._least_gain, self._escape, self._escapes = least_gain, escape, ESCAPES
        self._rounding = 1e-26 * problem.size

    def __call__(self, state: State) -> State:
        moved = self._quasi_newton(state)
        if self._escape and self._escapes and state.loss - moved.loss < SETTLED * state.loss:
            escaped = self._escape(moved)
            gained = moved.loss - escaped.loss
            self._escapes = self._escapes - 1 if gained > SETTLED * moved.loss else 0
            if gained > 0:
                self._quasi_newton.forget()
            moved = escaped
        if state.loss - moved.loss < self._least_gain and not state.approximate:
            moved = self._finish(moved)
        return moved

    def _finish(self, state: State) -> State:
        """Make sure of a small gain before it ends the fit.

        Near a perfect fit every gain is small, so go on while steps still cut the loss itself.
        """
        majorized = self._majorize(state)
        if rises(state, majorized):
            return majorized  # a small gain is then no sign of a minimum, and the loop says so
        state = min(state, majorized, key=lambda each: each.loss)
        for _ in range(300):
            earlier, state = state, self._quasi_newton(state)
            if earlier.loss - state.loss <= max(0.01 * state.loss, self._rounding):
                break
        return state._replace(middle=None)

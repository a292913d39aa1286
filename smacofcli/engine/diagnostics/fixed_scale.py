"""Whether fixed points are in another unit than the data."""

from dataclasses import replace

from ..constraints.fixed import FixedPoints
from ..loop import Status, Trace, descend
from ..plan import Plan
from ..search.starts import Outcome
from ..solution import FitWarning
from ..steps.quasi_newton import QuasiNewton

_OTHER_SIZE = 1.3  # a factor; miles and kilometres differ by more
_CLEAR_GAIN = 0.7  # of the loss is left


def other_scale(plan: Plan, outcome: Outcome) -> list[FitWarning]:
    """Lets the fixed points grow or shrink for a few steps, and sees whether that pays."""
    constraint = plan.problem.constraint
    if not isinstance(constraint, FixedPoints) or constraint.scaled:
        return []
    if outcome.status is not Status.CONVERGED or outcome.loss < 1e-4 * plan.problem.size:
        return []
    problem = replace(plan.problem, constraint=constraint.released())
    state = problem.evaluate(outcome.parameters, outcome.warm_start)
    state = descend(state, QuasiNewton(problem), Trace(limit=60), 0.0, 1e-4)[0]
    scale = abs(float(state.parameters[0]))
    if state.loss > _CLEAR_GAIN * outcome.loss or 1 / _OTHER_SIZE < scale < _OTHER_SIZE:
        return []
    message = (
        f"The fixed points fit the data far better at about {scale:.2g} times their size, so they "
        "may be in another unit. Convert them, or set fixedscale 1."
    )
    return [FitWarning("fixed-scale", message)]

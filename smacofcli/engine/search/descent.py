"""A descent from given parameters: the step that suits the problem, in the one loop.

A large one has two stages: on an approximate loss while its gains are large, then on the loss.
Both have the same step, which keeps what it has learnt of the curvature.
"""

import numpy as np

from ..arrays import Array, Random
from ..constraints import Movable
from ..loop import Status, Step, Trace, descend
from ..plan import Plan
from ..problem import Problem, State
from ..steps.accelerated import SETTLED, Accelerated
from ..steps.compiled import CompiledSteps
from ..steps.fixed_disparities import FixedDisparitySteps
from ..steps.majorization import Alternation
from ..steps.relocation import Relocation

# A large problem's starts are compared once an iteration gains less than this share of the loss.
SCREENED = 1e-4
# Single precision blurs a gain of this share of Σ w·(the width of the map)².
_RESOLUTION = 3e-11
_WORTHWHILE = 1e-3  # of the loss; where more is blurred, the approximate stage is left out


def descend_from(
    plan: Plan,
    parameters: Array,
    warm_start: object,
    trace: Trace,
    least_share: float = 0.0,
    random: "Random | None" = None,
) -> tuple[State, Status]:
    """To the tolerance, or to gains below that share of the loss; with `random`, relocating too."""
    step = step_for(plan, plan.problem, trace, random, least_share)
    first = [first_state(plan, parameters, warm_start)]
    return converge(plan, first, step, trace, least_share)


def step_for(
    plan: Plan, problem: Problem, trace: Trace, random: "Random | None", least_share: float = 0.0
) -> Step:
    """The method's step; given a source of randomness, the fast one also relocates points."""
    settings, update = plan.settings, plan.recipe.update(plan.settings)
    if not plan.fast:
        inner_gain = plan.gain(settings.inner_tolerance)
        return Alternation(problem, update, trace, settings.inner_iterations, inner_gain)
    if problem.compiled is not None:
        return CompiledSteps(problem, trace, plan.gain(settings.tolerance), least_share, random)

    def accelerated(problem: Problem, random: "Random | None") -> Step:
        escape = None
        if (
            random is not None
            and isinstance(problem.constraint, Movable)
            and not plan.large_network
        ):
            escape = Relocation(problem, problem.constraint, random)
        majorize = Alternation(problem, update, Trace(limit=0))
        return Accelerated(problem, majorize, plan.gain(settings.tolerance), escape)

    if not (plan.large and problem.transform.regresses):
        return accelerated(problem, random)
    return FixedDisparitySteps(
        problem,
        lambda held: accelerated(held, random),
        accelerated(problem, None),
        plan.gain(settings.tolerance),
        (SCREENED, SCREENED) if random is None else (SETTLED / 2, 0.0),
    )


def converge(
    plan: Plan, first: list[State], step: Step, trace: Trace, least_share: float = 0.0
) -> tuple[State, Status]:
    """Descend from the trace's last state, and end on an exact one.

    That state is taken out of `first`, so that no caller keeps its disparities alive.
    """
    gain = plan.gain(plan.settings.tolerance)
    if first[0].approximate:
        blur = _blur(plan, first[0].points)
        state, status = descend(first.pop(), step, trace, max(gain, blur), least_share)
        parameters, warm_start = state.parameters, state.scaling.warm_start
        settled = status is Status.CONVERGED and least_share * state.loss >= blur
        highest = state.loss + state.rounding
        del state
        first.append(plan.problem.evaluate(parameters, warm_start))
        if not first[0].loss <= highest:  # the rows so far were wrong, and none of them stays
            del trace.rows[1:]
            trace.rows[0], settled = (first[0].stress, first[0].loss), False
        trace.amend(first[0])
        if settled:
            return first.pop(), status
    return descend(first.pop(), step, trace, gain, least_share)


def first_state(
    plan: Plan, parameters: Array, warm_start: object = None, known: float = np.inf
) -> State:
    """Approximate, where that is faster and near enough to the loss, which may be `known`."""
    problem = plan.problem
    if plan.fast and problem.approximable and len(problem.constraint.points(parameters)) in (2, 3):
        state = problem.evaluate(parameters, warm_start, approximate=True)
        if _blur(plan, state.points) / _WORTHWHILE < state.loss < 1.02 * known:
            return state
    return problem.evaluate(parameters, warm_start)


def _blur(plan: Plan, points: Array) -> float:
    width = float(np.ptp(points, axis=1).max())
    return _RESOLUTION * plan.problem.weighted_pairs.total_weight * width * width

"""One start's descent. It depends only on the plan and its number."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Random
from ..constraints.dual import PenaltyRelaxation
from ..loop import Status, Trace, descend
from ..plan import Plan
from ..problem import State
from ..settings import Observer
from ..steps.accelerated import SETTLED
from .descent import SCREENED, converge, first_state, step_for
from .initial import Kind, initial_parameters, start_kind

TRIAL_ITERATIONS = 300  # a start that needs more goes on only if it is the best


class Outcome(NamedTuple):
    """How a start ended: small enough to keep for every start, and to send between machines."""

    parameters: Array
    warm_start: Any
    rows: list[tuple[float, float]]
    status: Status
    kind: Kind
    perturbations: int = 0  # tried on the winner
    rival: "Outcome | None" = None  # a different map that fits as well, which one of them led to

    @classmethod
    def of(cls, state: State, trace: Trace, status: Status, kind: Kind) -> "Outcome":
        return cls(state.parameters, state.scaling.warm_start, trace.rows, status, kind)

    @property
    def loss(self) -> float:
        loss = self.rows[-1][1]
        return loss if math.isfinite(loss) else math.inf


def random_for(plan: Plan, *purpose: int) -> Random:
    return np.random.default_rng([plan.settings.seed, *purpose])


def seeks_rivals(plan: Plan) -> bool:
    """A replicate begins at the fitted map, and its further starts only look for another layout."""
    return plan.fast and plan.settings.replicate and plan.given_start is not None


def run_start(
    plan: Plan, number: int, count: int, observer: Observer, sources: Array | None = None
) -> Outcome:
    """Start `number` of `count`, counted from 0; from the sources' own maps, if they are given."""
    observer.start(number + 1, count)
    problem, settings = plan.problem, plan.settings
    random = cache(partial(random_for, plan, 0, number))
    kind: Kind
    if sources is None:
        kind = start_kind(plan, number)
        parameters = initial_parameters(plan, kind, number, random)
    else:
        kind, parameters = "sources", sources.ravel()
    trace = Trace(settings.max_iterations, observer)
    if settings.algorithm == "dual":
        parameters = _penalty_method(plan, parameters, trace)
    if plan.fast or trace.rows:
        first = [first_state(plan, parameters)]
    else:
        first = [problem.evaluate_at(parameters, problem.transform.initial)]
    trace.record(first[0])
    if plan.fast and count > 1:
        trace.limit = min(trace.limit, trace.iterations + TRIAL_ITERATIONS)
    screening = (plan.screens and count > 1) or (number > 0 and seeks_rivals(plan))
    share = SCREENED if screening else 0.0
    # A replicate's only start is to stay in the fitted map's minimum.
    relocates = plan.fast and not screening and not (count == 1 and seeks_rivals(plan))
    step = step_for(plan, problem, trace, random() if relocates else None)
    state, status = converge(plan, first, step, trace, share)
    cut_short = status is Status.ITMAX and trace.limit < settings.max_iterations
    if cut_short or (screening and status is Status.CONVERGED):
        status = Status.SCREENED
    return Outcome.of(state, trace, status, kind)


def _penalty_method(plan: Plan, anchors: Array, trace: Trace) -> Array:
    """The dual method: raise the penalty tenfold until the points lie on the surface."""
    surface, weighted_pairs = plan.problem.constraint, plan.problem.weighted_pairs
    shape = surface.points(anchors).shape
    penalty_weight = (
        plan.settings.penalty * weighted_pairs.total_weight / weighted_pairs.pairs.count
    )
    relaxation = PenaltyRelaxation(surface, shape, penalty_weight)
    parameters, status = relaxation.release(anchors), Status.CONVERGED
    trace.limit -= 1  # the last iteration puts the points exactly on the surface
    while status is Status.CONVERGED:
        problem = replace(plan.problem, constraint=relaxation)
        step, gain = step_for(plan, problem, trace, None), plan.gain(plan.settings.tolerance)
        share = SETTLED / 10 if plan.fast else 0.0  # the next stage goes on from here anyway
        state, status = descend(problem.evaluate(parameters), step, trace, gain, share)
        parameters, penalty_weight = state.parameters, 10 * penalty_weight
        if (
            not relaxation.slack(parameters) > 1e-6
            or penalty_weight > 1e15 * weighted_pairs.total_weight
        ):
            break
        relaxation = PenaltyRelaxation(surface, shape, penalty_weight)
    trace.limit += 1
    return relaxation.anchors(parameters)

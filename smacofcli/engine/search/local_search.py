"""Iterated local search: the best map is disturbed and fitted again, until that stops helping."""

import math
from functools import partial

import numpy as np

from ..arrays import Array, Random
from ..constraints import Movable
from ..kernels import Stage
from ..loop import Status, Trace
from ..plan import Plan
from ..problem import State
from ..settings import Observer
from ..steps.compiled import draw_sites, relocating
from .concurrent import SilentObserver, repays_threads
from .descent import descend_from
from .evidence import AS_GOOD, Evidence, has_few_minima, searches_briefly
from .perturbation import Perturbation, Perturbations, kinds_for
from .starts import TRIAL_ITERATIONS, Outcome

_PROMISING = 1e-6  # a try that gains less of the loss, and is not yet ahead, is given up
# A compiled one is given up sooner: if it lags by these shares after a first and a rough descent.
_FIRST, _FIRST_LAG, _ROUGH_LAG = 1e-3, 0.05, 3e-3
# Shares of the loss; a smaller gain is kept, but earns no further tries.
_SUCCESS, _SUCCESS_IF_BRIEF = 1e-4, 1e-3
_TRIES_A_FAILURE = 3
_PARTNERS = 16  # other minima to cross or splice with
_TOGETHER = ((3000, 4), (30000, 2))  # (up to so many pairs, compiled tries of a kind in one round)
# Compiled tries that may fail for each start that missed: (up to so many pairs, in an ordinal or
# sparse problem, in any other). The former have far more minima.
_PATIENCE = ((300, 2, 4), (3000, 4, 3), (math.inf, 4, 1))
_LEAST_PATIENCE, _LEAST_IF_COMPILED = 5, 12


def perturb(
    plan: Plan, evidence: Evidence, winner: int, observer: Observer, random: Random
) -> Outcome:
    """The winner afterwards. A round of tries that ends lower counts as one iteration."""
    problem, outcome, kinds = plan.problem, evidence.outcomes[winner], kinds_for(plan)
    trace = Trace(plan.settings.max_iterations, observer, list(outcome.rows))
    state, status = problem.evaluate(outcome.parameters, outcome.warm_start), outcome.status
    gain, patience = plan.gain(plan.settings.tolerance), _patience(plan, evidence, winner)
    others = _other_minima(plan, evidence, winner)
    perturbations, streams = Perturbations(plan, state, others), random.spawn(len(kinds))
    pool = problem.weighted_pairs.thread_pool
    pool = pool if repays_threads(problem) else pool.alone()
    success = _SUCCESS_IF_BRIEF if searches_briefly(plan) else _SUCCESS
    failures, tried, met = 0, 0, [outcome]
    while tried < _TRIES_A_FAILURE * patience and failures < patience and state.loss > gain:
        if trace.iterations >= trace.limit or observer.stopping:
            break
        tries = partial(_tries, plan, state, perturbations, observer)
        found = pool.map(tries, list(zip(kinds, streams, strict=True)))
        ends = [end for each in found for end in each]
        failures, tried = failures + len(ends), tried + len(ends)
        met = [each for each in met + ends if each.loss <= (1 + AS_GOOD) * state.loss]
        least = min(ends, key=lambda end: end.loss)
        highest, aside = state.loss - max(gain, 1e-7 * state.loss), _aside(plan, observer)
        if not least.loss < highest:
            continue
        lower, ending = descend_from(plan, least.parameters, least.warm_start, aside)
        if not lower.loss < highest:  # a penalised transformation depends on where it begins
            continue
        if lower.loss < (1 - success) * state.loss:
            failures, others = 0, [state.points, *others][:_PARTNERS]
        state, status, perturbations = lower, ending, Perturbations(plan, lower, others)
        trace.record(state)
    if status is Status.ITMAX:  # of a try, which had fewer iterations than may be left
        state, status = descend_from(plan, state.parameters, state.scaling.warm_start, trace)
    outcome = Outcome.of(state, trace, status, outcome.kind)
    return outcome._replace(perturbations=tried, rival=_rival(plan, outcome, met, observer))


def _patience(plan: Plan, evidence: Evidence, winner: int) -> int:
    """How many tries in a row may fail: the more, the more starts did."""
    problem, starts = plan.problem, len(evidence.outcomes)
    missed = starts - len(evidence.finds(winner))
    if problem.compiled is None:
        return min(starts, _LEAST_PATIENCE) + missed
    pairs = problem.weighted_pairs.pairs.count
    _, many, few = next(row for row in _PATIENCE if pairs <= row[0])
    return min(starts, _LEAST_IF_COMPILED) + missed * (few if has_few_minima(plan) else many)


def _other_minima(plan: Plan, evidence: Evidence, winner: int) -> list[Array]:
    """The points of the next best starts, each minimum once."""
    last, others = evidence.outcomes[winner].loss, []
    for outcome in sorted(evidence.outcomes, key=lambda outcome: outcome.loss):
        if last * (1 + _PROMISING) < outcome.loss < np.inf:
            last = outcome.loss
            others.append(plan.problem.constraint.points(outcome.parameters))
    return others[:_PARTNERS]


def _tries(
    plan: Plan,
    best: State,
    perturbations: Perturbations,
    observer: Observer,
    job: tuple[Perturbation, Random],
) -> list[Outcome]:
    """Where perturbations of one kind end: near their minima, unless they lag far behind."""
    (kind, random), problem, aside = job, plan.problem, _aside(plan, observer)
    if problem.compiled is None:
        assert isinstance(problem.constraint, Movable)
        (sites,) = kind(perturbations, 1, random)
        parameters = problem.constraint.retract(
            problem.constraint.with_sites(best.parameters, sites)
        )
        state, _ = descend_from(
            plan, parameters, best.scaling.warm_start, aside, _PROMISING, random
        )
        return [_end(state.parameters, state.loss, state.scaling.warm_start)]
    # Most tries fail, and in a small problem keeping their states would cost more than they do.
    ndim, pairs = len(best.points), problem.weighted_pairs.pairs.count
    stages = [
        Stage(ndim, steps=aside.limit, least_share=_FIRST, ceiling=(1 + _FIRST_LAG) * best.loss),
        relocating(ndim, aside.limit, (1 + _ROUGH_LAG) * best.loss),
        Stage(ndim, steps=aside.limit, least_share=_PROMISING),
    ]
    count = next((count for most, count in _TOGETHER if pairs <= most), 1)
    tries = kind(perturbations, count, random)
    points, losses = problem.compiled.descend_each(tries, stages, draw_sites(random))
    return list(map(_end, points.reshape(len(points), -1), losses.tolist()))


def _rival(plan: Plan, best: Outcome, met: list[Outcome], observer: Observer) -> Outcome | None:
    """The most different of the maps that fit as well as the best, if its minimum is a rival."""
    lowest = (1 + _SUCCESS) * best.loss  # most tries come back to the best map itself
    evidence = Evidence(plan, [best, *(each for each in met if each.loss > lowest)])
    if (number := evidence.most_different_rival(0)) is None or observer.stopping:
        return None
    rival = evidence.outcomes[number]
    state, status = descend_from(plan, rival.parameters, rival.warm_start, _aside(plan, observer))
    rival = _end(state.parameters, state.loss)
    return rival if status is Status.CONVERGED and Evidence(plan, [best, rival]).rivals(0) else None


def _end(parameters: Array, loss: float, warm_start: object = None) -> Outcome:
    return Outcome(parameters, warm_start, [(loss, loss)], Status.CONVERGED, "random")


def _aside(plan: Plan, observer: Observer) -> Trace:
    return Trace(min(plan.settings.max_iterations, TRIAL_ITERATIONS), SilentObserver(observer))

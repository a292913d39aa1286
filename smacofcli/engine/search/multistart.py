"""Starts until there is evidence enough, and what is then done to the best of them."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..arrays import Array, Random
from ..constraints import Movable
from ..constraints.individual import SeparateSpaces
from ..dissimilarities import Triangle
from ..loop import Status, Trace
from ..plan import Plan
from ..settings import Data, Observer
from .concurrent import SilentObserver, outcomes_of
from .descent import converge, first_state, step_for
from .evidence import MOST_STARTS, Evidence
from .local_search import perturb
from .starts import Outcome, random_for, run_start, seeks_rivals

# Given the most starts, yields their outcomes in order, wherever it has them computed. The search
# closes it once it has enough.
Distribute: TypeAlias = Callable[[int], Generator[Outcome, None, None]]

_MAY_CATCH_UP = 0.02  # share of the loss, by which a screened start may lag and yet prove as good
_DIFFERENT_IF_SCREENED = 0.4  # Procrustes; misplaced points add to it
_MOST_RIVALS = 2  # that are carried on beside the best


def most_starts(plan: Plan) -> int:
    """All of them run if the user set `starts`; else the evidence may end the search sooner."""
    settings = plan.settings
    if settings.starts is not None:
        return settings.starts
    if not plan.fast or settings.init == "file" or plan.problem.constraint.immobile:
        return 1
    return 2 if plan.large_network else MOST_STARTS


def one_start(plan: Plan, number: int, count: int, observer: Observer) -> Outcome:
    apart = isinstance(plan.problem.constraint, SeparateSpaces)
    if apart and plan.fast and number == 0 and plan.given_start is None:
        return run_start(plan, number, count, observer, _source_by_source(plan, count, observer))
    return run_start(plan, number, count, observer)


def search(
    plan: Plan, observer: Observer, distribute: Distribute | None = None
) -> tuple[list[Outcome], int]:
    """Every start's outcome, and the number of the winner."""
    count, evidence = most_starts(plan), Evidence(plan)
    if distribute and count > 1:
        found = distribute(count)
    else:
        found = outcomes_of(
            plan, count, observer, lambda number, own: one_start(plan, number, count, own)
        )
    with closing(found):
        for outcome in found:
            evidence.outcomes.append(outcome)
            if observer.stopping or (plan.settings.starts is None and evidence.enough()):
                break
    outcomes, winner = evidence.outcomes, evidence.best()
    if not plan.fast or count == 1 or observer.stopping:
        return outcomes, winner
    random = random_for(plan, 1)
    evidence = _compared_fairly(plan, evidence, observer, random)
    outcomes, winner = evidence.outcomes, evidence.best()
    if plan.large or seeks_rivals(plan) or observer.stopping:
        return outcomes, winner
    if isinstance(plan.problem.constraint, Movable):
        outcomes[winner] = perturb(plan, evidence, winner, observer, random)
    return outcomes, winner


def _compared_fairly(
    plan: Plan, evidence: Evidence, observer: Observer, random: Random
) -> Evidence:
    """Carry the best start on to its minimum, and also close rivals with another layout."""
    rivals_left = _MOST_RIVALS
    while not observer.stopping:
        outcomes, number = evidence.outcomes, evidence.best()
        if outcomes[number].status is not Status.SCREENED:
            close = evidence.within(number, _MAY_CATCH_UP) if rivals_left else []
            rivals = [
                (outcomes[each].loss, each)
                for each in close
                if outcomes[each].status is Status.SCREENED
                and evidence.differences([each], number)[0] > _DIFFERENT_IF_SCREENED
            ]
            if not rivals:
                break
            number, rivals_left = min(rivals)[1], rivals_left - 1
        outcomes[number] = _carried_on(plan, outcomes[number], observer, random)
        evidence = Evidence(plan, outcomes)
    return evidence


def _carried_on(plan: Plan, outcome: Outcome, observer: Observer, random: Random) -> Outcome:
    """A screened start at its minimum."""
    trace = Trace(plan.settings.max_iterations, observer, list(outcome.rows))
    first = [first_state(plan, outcome.parameters, outcome.warm_start, outcome.loss)]
    if first[0].approximate:
        trace.amend(first[0])
    state, status = converge(plan, first, step_for(plan, plan.problem, trace, random), trace)
    return Outcome.of(state, trace, status, outcome.kind)


def _source_by_source(plan: Plan, count: int, observer: Observer) -> Array:
    """Each source's own best layout: a joint start would need luck in all of them at once."""
    weighted_pairs, layouts = plan.problem.weighted_pairs, []
    values = plan.problem.transform.initial.disparities.lower.reshape(
        weighted_pairs.pairs.sources, -1
    )
    gaps = np.isnan(plan.observations.with_gaps()).reshape(values.shape)
    settings = replace(
        plan.settings, model="metric", conditional=False, starts=None if count > 1 else 1
    )
    settings = replace(settings, bounds=0 if settings.bounds == 1 else settings.bounds)
    for source, own in enumerate(values):
        weights = (
            None
            if weighted_pairs.weights is None
            else weighted_pairs.weights.reshape(values.shape)[source]
        )
        triangle = Triangle(np.where(gaps[source], np.nan, own), weights)
        alone = Plan.of(Data(triangle), settings, weighted_pairs.thread_pool)
        outcomes, winner = search(alone, SilentObserver(observer))
        layouts.append(
            alone.observations.units.lengths(outcomes[winner].parameters).reshape(settings.ndim, -1)
        )
    return np.hstack(layouts)

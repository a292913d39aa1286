"""Several starts, and what is done to the best of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ..arrays import Array, Random
from ..constraints import Movable
from ..constraints.individual import SeparateSpaces
from ..dissimilarities import Triangle
from ..loop import Trace, descend
from ..plan import Plan
from ..problem import State
from ..settings import Data, Observer
from ..steps.compiled import CompiledSteps, compiles
from .concurrent import SilentObserver, outcomes_of
from .descent import converge, first_state
from .relocation import trial_sites
from .starts import TRIAL_ITERATIONS, Outcome, random_for, run_start, step_for

# Given the number of starts, yields their outcomes in order, wherever it has them computed.
Distribute: TypeAlias = Callable[[int], Iterable[Outcome]]

_STARTS_UP_TO = ((200, 64), (1300, 40), (5000, 20), (40000, 12))  # (pairs, starts)
_PROMISING = 1e-6  # a perturbation that gains less of the loss, and is not yet ahead, is given up
_ROUGH = 1e-4  # the same for the compiled steps


def count_starts(plan: Plan) -> int:
    settings = plan.settings
    if settings.starts is not None:
        return settings.starts
    if not plan.fast or settings.init == "file":
        return 1
    if plan.large_network:
        return 2
    pairs = plan.problem.weighted_pairs.pairs.possible
    starts = next((starts for most, starts in _STARTS_UP_TO if pairs <= most), 4)
    return max(2, round(starts / plan.problem.transform.effort))


def one_start(plan: Plan, number: int, count: int, observer: Observer) -> Outcome:
    apart = isinstance(plan.problem.constraint, SeparateSpaces)
    if apart and plan.fast and number == 0 and plan.given_start is None:
        return run_start(plan, number, count, observer, _source_by_source(plan, count, observer))
    return run_start(plan, number, count, observer)


def search(
    plan: Plan, observer: Observer, distribute: Distribute | None = None
) -> tuple[list[Outcome], int]:
    """Every start's outcome, and the number of the winner."""
    count = count_starts(plan)

    def here(count: int) -> Iterator[Outcome]:
        return outcomes_of(
            plan, count, observer, lambda number, own: one_start(plan, number, count, own)
        )

    outcomes = []
    for outcome in (distribute if distribute and count > 1 else here)(count):
        outcomes.append(outcome)
        if observer.stopping:
            break
    # Of starts that agree to the tolerance the first wins, so that rounding does not choose.
    least = min(outcome.loss for outcome in outcomes)
    enough = least + min(
        plan.gain(plan.settings.tolerance), 1e-7 * least + 1e-24 * plan.problem.size
    )
    winner = next(number for number, outcome in enumerate(outcomes) if outcome.loss <= enough)
    if plan.fast and count > 1 and not observer.stopping:
        outcomes[winner] = _refine(plan, outcomes[winner], count, observer)
    return outcomes, winner


def _refine(plan: Plan, outcome: Outcome, count: int, observer: Observer) -> Outcome:
    """Carry a screened winner on to its minimum; in a small problem, also perturb it."""
    problem, status, tried = plan.problem, outcome.status, 0
    trace = Trace(plan.settings.max_iterations, observer, list(outcome.rows))
    random, gain = random_for(plan, 1), plan.gain(plan.settings.tolerance)
    if status == "screened":
        first = [first_state(plan, outcome.parameters, outcome.warm_start, outcome.loss)]
        if first[0].approximate:
            trace.amend(first[0])
        state, status = converge(plan, first, step_for(plan, problem, trace, random), trace)
    else:
        state = problem.evaluate(outcome.parameters, outcome.warm_start)
    if not plan.large and isinstance(problem.constraint, Movable):
        state, status, tried = _perturb(
            plan, problem.constraint, state, status, trace, count, random
        )
        if status == "itmax":  # of a perturbation's descent, which may have had fewer than are left
            state, status = descend(state, step_for(plan, problem, trace, None), trace, gain)
    warm_start = state.scaling.warm_start
    return Outcome(state.parameters, warm_start, trace.rows, status, outcome.kind, tried)


def _perturb(
    plan: Plan,
    constraint: Movable,
    state: State,
    status: str,
    trace: Trace,
    count: int,
    random: Random,
) -> tuple[State, str, int]:
    """Iterated local search, until `count` perturbations in a row have failed.

    A perturbation and the descent after it count as one iteration, kept only if it ends lower.
    """
    gain, failures, tried = plan.gain(plan.settings.tolerance), 0, 0
    perturb: Callable[[State], State | None] = partial(_perturbed, plan, constraint, random=random)
    if compiles(plan.problem):  # whose tries are rougher, and so cheap that it can make more
        aside = Trace(min(trace.limit, TRIAL_ITERATIONS))
        perturb = CompiledSteps(plan.problem, aside, gain, _ROUGH, random).perturbed
        count *= 2
    while tried < 4 * count and failures < count and state.loss > gain:
        if trace.iterations >= trace.limit or trace.observer.stopping:
            break
        failures, tried, perturbed = failures + 1, tried + 1, perturb(state)
        if perturbed is None:
            continue
        aside = Trace(min(trace.limit, TRIAL_ITERATIONS), SilentObserver(trace.observer))
        step = step_for(plan, plan.problem, aside, random)
        found, ending = descend(perturbed, step, aside, gain, _PROMISING)
        if found.loss < state.loss:
            found, ending = descend(found, step, aside, gain)
        if found.loss < state.loss - max(gain, 1e-7 * state.loss):
            failures = failures if found.loss > (1 - 1e-5) * state.loss else 0
            state, status = found, ending
            trace.record(state)
    return state, status, tried


def _perturbed(plan: Plan, constraint: Movable, state: State, random: Random) -> State:
    """Swap an object with a near neighbour, or send it elsewhere, alone or with its neighbours."""
    sites = constraint.sites(state.parameters).copy()
    objects = sites.shape[1]
    chosen = random.integers(objects)
    nearest = np.argsort(((sites - sites[:, [chosen]]) ** 2).sum(axis=0), kind="stable")
    group = nearest[: random.integers(2, max(3, objects // 3 + 1))]
    kind = random.integers(4)
    if kind == 0:
        sites[:, group[[0, -1]]] = sites[:, group[[-1, 0]]]
    elif kind == 1:
        axis = random.normal(size=(len(sites), 1))
        apart = sites[:, group] - sites[:, group].mean(axis=1, keepdims=True)
        sites[:, group] -= 2 * axis * (axis.T @ apart) / (axis.T @ axis)
    else:
        group = group if kind == 2 else group[:1]
        sites[:, group] += (
            trial_sites(sites, 4, random)[:, [random.integers(4)]] - sites[:, [chosen]]
        )
    return plan.problem.move(state, constraint.with_sites(state.parameters, sites))


def _source_by_source(plan: Plan, count: int, observer: Observer) -> Array:
    """Each source's own best layout: a joint start would need luck in all of them at once."""
    weighted_pairs, layouts = plan.problem.weighted_pairs, []
    values = plan.problem.transform.initial.disparities.lower.reshape(
        weighted_pairs.pairs.sources, -1
    )
    gaps = np.isnan(plan.observations.with_gaps()).reshape(values.shape)
    settings = replace(plan.settings, model="metric", conditional=False, starts=(count + 1) // 2)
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

"""Iterated local search: the best map is disturbed and fitted again, until that stops helping."""

from collections.abc import Callable
from itertools import cycle

import numpy as np

from ..arrays import Array, Random, centred, principal_axes, rotation_onto, spread, weighted
from ..constraints import Movable
from ..distance import Distance
from ..kernels import Stage
from ..loop import Status, Trace
from ..plan import Plan
from ..problem import State
from ..steps.compiled import DRAWS, relocating
from ..steps.relocation import trial_sites
from .annealing import annealed
from .concurrent import SilentObserver
from .descent import descend_from
from .evidence import FEW_PAIRS, Evidence
from .starts import TRIAL_ITERATIONS

_PROMISING = 1e-6  # a perturbation that gains less of the loss, and is not yet ahead, is given up
_HOPEFUL = 3e-3  # and so is one that lags by more after a rough descent
_SUCCESS = 1e-4  # share of the loss; a smaller gain is kept, but earns no further tries
_TRIES_A_FAILURE = 3
_PARTNERS = 16  # maps to splice with


def perturb(
    plan: Plan, evidence: Evidence, winner: int, trace: Trace, random: Random
) -> tuple[State, Status, int]:
    """The winner's last state, its status, and the number of tries.

    A perturbation and the descent after it count as one iteration, kept only if it ends lower.
    """
    outcome, others = evidence.outcomes[winner], _other_minima(evidence, winner)
    state, status = plan.problem.evaluate(outcome.parameters, outcome.warm_start), outcome.status
    gain, patience = plan.gain(plan.settings.tolerance), _patience(plan, evidence, winner)
    failures = tried = 0
    kinds = cycle(_Perturbations(plan, others, random).kinds())
    limit, observer = min(trace.limit, TRIAL_ITERATIONS), SilentObserver(trace.observer)
    while tried < _TRIES_A_FAILURE * patience and failures < patience and state.loss > gain:
        if trace.iterations >= trace.limit or observer.stopping:
            break
        failures, tried = failures + 1, tried + 1
        parameters = plan.problem.constraint.retract(next(kinds)(state))
        aside = Trace(limit, observer)
        if (found := _lower(plan, state, parameters, aside, random)) is None:
            continue
        found, ending = descend_from(plan, found.parameters, found.scaling.warm_start, aside)
        if found.loss < state.loss - max(gain, 1e-7 * state.loss):
            if found.loss < (1 - _SUCCESS) * state.loss:
                failures = 0
            state, status = found, ending
            trace.record(state)
    if status is Status.ITMAX:  # of a try, which had fewer iterations than may be left
        state, status = descend_from(plan, state.parameters, state.scaling.warm_start, trace)
    return state, status, tried


def _patience(plan: Plan, evidence: Evidence, winner: int) -> int:
    """How many tries in a row may fail: the more, the more starts did."""
    problem, starts = plan.problem, len(evidence.outcomes)
    cheap = problem.compiled is not None and problem.weighted_pairs.observed <= FEW_PAIRS
    return min(starts, 5) + (2 if cheap else 1) * (starts - len(evidence.finds(winner)))


def _other_minima(evidence: Evidence, winner: int) -> list[Array]:
    """The parameters of the next best starts."""
    highest = evidence.outcomes[winner].loss * (1 + _PROMISING)
    others = [outcome for outcome in evidence.outcomes if highest < outcome.loss < np.inf]
    others.sort(key=lambda outcome: outcome.loss)
    return [outcome.parameters for outcome in others[:_PARTNERS]]


def _lower(
    plan: Plan, best: State, parameters: Array, trace: Trace, random: Random
) -> State | None:
    """Near the minimum that the parameters lead to, if that is lower than the best."""
    problem, kernel = plan.problem, plan.problem.compiled
    if kernel is None:
        found = descend_from(plan, parameters, best.scaling.warm_start, trace, _PROMISING, random)[
            0
        ]
        return found if found.loss < best.loss else None
    # Most tries fail, and in a small problem keeping their states would cost more than they do.
    ndim = len(best.points)
    rough = relocating(ndim, trace.limit)._replace(ceiling=(1 + _HOPEFUL) * best.loss)
    stages = [rough, Stage(ndim, steps=trace.limit, least_share=_PROMISING)]
    ends = kernel.descend_each(parameters.reshape(1, ndim, -1), stages, DRAWS * random.random(1))
    return problem.evaluate(ends.points[0].ravel()) if ends.losses[0] < best.loss else None


class _Perturbations:
    """Each kind takes the best state, and gives parameters to descend from."""

    def __init__(self, plan: Plan, others: list[Array], random: Random) -> None:
        assert isinstance(plan.problem.constraint, Movable)
        self._problem, self._constraint = plan.problem, plan.problem.constraint
        self._others, self._random, self._sparse = others, random, plan.surrogate.sparse

    def kinds(self) -> list[Callable[[State], Array]]:
        problem = self._problem
        if not problem.constraint.unconstrained or problem.distance != Distance() or problem.signed:
            return [self._moved, self._scattered]
        splices = [self._spliced] if self._others else []
        if self._sparse:
            return [self._annealed, self._folded, *splices, self._folded, *splices, self._scattered]
        if problem.weighted_pairs.pairs.count <= FEW_PAIRS:  # annealing would lead back to this map
            return [self._scattered, self._moved, self._scattered, *splices, self._scattered]
        return [self._annealed, *splices, self._scattered, *splices, self._moved]

    def _scattered(self, state: State) -> Array:
        """Throw the objects of a region anywhere, and let the others draw them to new places."""
        random, sites = self._random, self._constraint.sites(state.parameters).copy()
        objects, (centre, share) = sites.shape[1], random.random(2)
        group = _nearest(sites, int(centre * objects))[: 2 + int((0.15 + share / 2) * objects)]
        middle = np.add.reduce(sites, axis=1, keepdims=True) / objects
        sites[:, group] = middle + random.normal(0, 0.7 * spread(sites), (len(sites), len(group)))
        return self._constraint.with_sites(state.parameters, sites)

    def _moved(self, state: State) -> Array:
        """Swap an object with a neighbour, mirror a group, or send it or the object elsewhere."""
        random, sites = self._random, self._constraint.sites(state.parameters).copy()
        objects = sites.shape[1]
        chosen = int(random.integers(objects))
        group = _nearest(sites, chosen)[: random.integers(2, max(3, objects // 3 + 1))]
        kind = random.integers(4)
        if kind == 0:
            sites[:, group[[0, -1]]] = sites[:, group[[-1, 0]]]
        elif kind == 1:
            axis = random.normal(size=(len(sites), 1))
            apart = sites[:, group] - sites[:, group].mean(axis=1, keepdims=True)
            sites[:, group] -= 2 * axis * (axis.T @ apart) / (axis.T @ axis)
        else:
            group = group if kind == 2 else group[:1]
            site = trial_sites(sites, 4, random)[:, random.integers(4)]
            sites[:, group] += (site - sites[:, chosen])[:, None]
        return self._constraint.with_sites(state.parameters, sites)

    def _annealed(self, state: State) -> Array:
        """Lift the map into spare dimensions, and press it again."""
        points, random = state.points, self._random
        spare = 0.3 * spread(points) * random.normal(size=(random.integers(1, 3), points.shape[1]))
        held = self._problem.holding(state.scaling.disparities)
        return annealed(held, np.vstack([points, spare]), len(points), random).ravel()

    def _spliced(self, state: State) -> Array:
        """Cut and splice (Deaven and Ho 1995): the side of a cut that another map fits better.

        A long map has several hinges, and few starts get all of them right at once.
        """
        points, random = state.points, self._random
        other = self._constraint.points(self._others[random.integers(len(self._others))])
        order = _along(points, random)
        gains = self._point_stress(state, points) - self._point_stress(state, other)
        cut = int(np.argmax(np.cumsum(gains[order])[:-1]))
        seam = _nearest(points, order[cut])[: max(len(order) // 6, len(points) + 1)]
        own_centre, centre = (each[:, seam].mean(axis=1, keepdims=True) for each in (points, other))
        rotation = rotation_onto(other[:, seam] - centre, points[:, seam] - own_centre)
        spliced, side = points.copy(), order[: cut + 1]
        spliced[:, side] = rotation @ (other[:, side] - centre) + own_centre
        return spliced.ravel()

    def _folded(self, state: State) -> Array:
        """Mirror one side of a cut in the line of its seam. Only near pairs hold a sparse map."""
        points, random = state.points.copy(), self._random
        order = _along(points, random)
        cut = int(random.integers(1, len(order)))
        seam = points[:, _nearest(points, order[cut])[: max(len(order) // 8, len(points))]]
        centre = seam.mean(axis=1, keepdims=True)
        normal = principal_axes(seam - centre)[-1:]
        points[:, order[:cut]] -= 2 * normal.T @ (normal @ (points[:, order[:cut]] - centre))
        return points.ravel()

    def _point_stress(self, state: State, points: Array) -> Array:
        """Each point's part of the stress, against the state's disparities."""
        weighted_pairs, distances = self._problem.weighted_pairs, self._problem.distances(points)
        errors = distances - state.scaling.disparities.at(distances)
        squares = weighted(errors * errors, weighted_pairs.weights)
        return weighted_pairs.kernel.multiply(squares, np.ones((1, points.shape[1])))[0]


def _along(points: Array, random: Random) -> Array:
    """The objects' order in a random direction, which is mostly that of the map's length."""
    points = centred(points)
    return np.argsort(random.normal(size=len(points)) @ (points @ points.T) @ points, kind="stable")


def _nearest(sites: Array, chosen: int) -> Array:
    """All objects, by their distance from the chosen one."""
    return np.argsort(np.add.reduce((sites - sites[:, chosen, None]) ** 2), kind="stable")

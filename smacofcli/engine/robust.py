"""A robust loss, minimised by least squares under ever new weights.

1. The ordinary search, and Huber's weights from there, show which pairs are suspect.
2. A second search hardly counts those, because gross errors may have misled the first.
3. The weights of the chosen loss, its threshold and any free transformation settle together,
   and objects that have lost many of their pairs are placed anew.
4. The last stage holds the threshold and that transformation, so its loss never rises.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .arrays import TINY, Array, spread, weighted
from .constraints import Movable
from .distance import Distance
from .loop import Trace, descend
from .losses import DISCOUNTED, HUBER, LOSSES, Loss
from .plan import Plan, transform_of
from .problem import Problem, State
from .search.concurrent import SilentObserver
from .search.descent import descend_from
from .search.multistart import search
from .search.starts import Outcome, random_for
from .settings import Observer
from .steps.trilateration import trilaterated

_LEAST_WEIGHT = 1e-9  # keeps every row's regression defined
_ROUGH = 1e-3  # a descent between two reweightings ends on gaining this share of its loss
_MOST_ROUNDS, _MOST_RELOCATIONS = 60, 3
_COARSE, _FINE = 0.03, 0.003  # changes of the weights that count as settled
# The least standard deviation, as a share of the median disparity: exact data have none, and an
# order fixes a map less closely than values do.
_FLOOR, _ORDINAL_FLOOR = 1e-3, 1e-2
_SAMPLE = 50000  # pairs that are enough for a median


class RobustFit(NamedTuple):
    problem: Problem  # with the robust weights
    state: State  # its stress is that of least squares, under the user's weights
    outcome: Outcome
    threshold: float  # in working units
    outliers: int


def robust_search(plan: Plan, observer: Observer) -> tuple[list[Outcome], int, RobustFit]:
    """The outcomes and the winner of the second search, and the fit that followed."""
    pilot = Reweighting(_without_leverage(plan), HUBER, observer)
    outcomes, winner = search(pilot.plan, observer)
    first = pilot.settled(pilot.plan.problem.evaluate(outcomes[winner].parameters), _COARSE)
    plan = _with_new_reference(plan, first.weights**2)
    # One number of starts for both searches, so that the key `starts` can repeat the fit.
    searched = replace(
        reweighted(plan, first.weights**2), settings=replace(plan.settings, starts=len(outcomes))
    )
    rounds = Reweighting(plan, LOSSES[plan.settings.loss], observer)
    state = rounds.descended(searched, first.state.parameters, None)
    if not observer.stopping:
        outcomes, winner = search(searched, observer)
    if outcomes[winner].loss < state.loss:
        state = searched.problem.evaluate(outcomes[winner].parameters)
    settled = rounds.relocated(rounds.settled(state, _FINE))
    if (renewed := _with_new_reference(plan, settled.weights)) is not plan:
        rounds = replace(rounds, plan=renewed)
        problem = reweighted(renewed, settled.weights).problem
        settled = rounds.settled(problem.evaluate(settled.state.parameters), _FINE)
    fit = rounds.last_stage(settled, outcomes[winner])
    return [_with_stress(plan, searched, each) for each in outcomes], winner, fit


def reweighted(plan: Plan, robust_weights: Array) -> Plan:
    """No weight grows, so V stays a majorizer, and the constraint keeps its parameters."""
    problem = plan.problem
    weights = weighted(np.maximum(robust_weights, _LEAST_WEIGHT), problem.weighted_pairs.weights)
    weighted_pairs = replace(problem.weighted_pairs, weights=weights)
    transform = problem.transform.reweighted(weights)
    size = problem.size
    if not problem.distance.logarithm:  # a gross error must not set the scale of the tolerance
        size = min(size, weighted_pairs.squares(transform.initial.disparities.lower) or size)
    problem = replace(problem, weighted_pairs=weighted_pairs, transform=transform, size=size)
    return replace(plan, problem=problem)


def _without_leverage(plan: Plan) -> Plan:
    """A fitted line bends to a gross error, and so hides it. The data as they are do not."""
    problem = plan.problem
    if not problem.transform.regresses or plan.settings.transform == "ordinal":
        return plan
    return replace(plan, problem=problem.holding(problem.transform.initial.disparities))


def _with_new_reference(plan: Plan, robust_weights: Array) -> Plan:
    """The penalty of an unfolding goes by a first fit of the data, which the errors have spoilt."""
    problem = plan.problem
    if not (problem.weighted_pairs.pairs.rows and problem.transform.regresses):
        return plan
    weighted_pairs = reweighted(plan, robust_weights).problem.weighted_pairs
    observations = replace(plan.observations, weights=weighted_pairs.weights)
    transform = transform_of(observations, weighted_pairs, plan.settings)
    return replace(plan, problem=replace(problem, transform=transform))


def _with_stress(plan: Plan, searched: Plan, outcome: Outcome) -> Outcome:
    """`stress` is always under the user's weights."""
    if not np.isfinite(outcome.loss):
        return outcome
    scaling = searched.problem.evaluate(outcome.parameters).scaling
    stress = plan.problem.evaluate_at(outcome.parameters, scaling).stress
    return outcome._replace(rows=[*outcome.rows[:-1], (stress, outcome.loss)])


class Settled(NamedTuple):
    state: State
    threshold: float
    weights: Array  # the robust ones alone


@dataclass(frozen=True, eq=False)
class Reweighting:
    plan: Plan  # with the user's weights
    loss: Loss
    observer: Observer

    def settled(self, state: State, tolerance: float) -> Settled:
        """Reweight until the weights, and the threshold in proportion, change by less than this."""
        found = self._weighed(state)
        for _ in range(_MOST_ROUNDS):
            plan, state = reweighted(self.plan, found.weights), found.state
            state = self.descended(plan, state.parameters, state.scaling.warm_start)
            earlier, found = found, self._weighed(state)
            change = np.abs(found.weights[self._sample] - earlier.weights[self._sample]).mean()
            # A free transformation rescales the map with the weights, which changes no shape.
            growth = spread(state.points) / (spread(earlier.state.points) + TINY)
            drift = abs(found.threshold / (growth * earlier.threshold + TINY) - 1)
            if max(change, drift) < tolerance or self.observer.stopping:
                break
        return found

    def relocated(self, settled: Settled) -> Settled:
        problem, random = self.plan.problem, random_for(self.plan, 4)
        constraint = problem.constraint
        simple = problem.distance == Distance() and problem.weighted_pairs.pairs.sources == 1
        if not (self.plan.fast and simple and isinstance(constraint, Movable)):
            return settled
        for _ in range(_MOST_RELOCATIONS):
            state, threshold, weights = settled
            points = trilaterated(problem, state, weights, self.loss, threshold, random)
            if points is None or self.observer.stopping:
                break
            moved = problem.evaluate_at(
                constraint.with_sites(state.parameters, points), state.scaling
            )
            before, after = (
                self._value(self._residuals(each), threshold) for each in (state, moved)
            )
            if not after < before:
                break  # the constraint did not let them go there
            settled = self.settled(moved, _FINE)
        return settled

    def last_stage(self, settled: Settled, start: Outcome) -> RobustFit:
        state, threshold, weights = settled
        held, share = self.plan, _ROUGH
        if held.problem.transform.regresses:  # it rescales with the weights, which moves the loss
            held = replace(held, problem=held.problem.holding(state.scaling.disparities))

        def judged(state: State) -> State:
            nonlocal weights
            residuals = self._residuals(state)
            weights = self.loss.weights(residuals / threshold)
            stress = held.problem.weighted_pairs.squares(residuals) / 2
            return state._replace(
                stress=stress, loss=self._value(residuals, threshold), middle=None
            )

        def step(state: State) -> State:
            nonlocal share
            moved = judged(self.descended(reweighted(held, weights), state.parameters, None, share))
            share = min(share, 0.03 * (1 - moved.loss / (state.loss + TINY)))
            return moved

        final = reweighted(self.plan, weights)
        trace = Trace(held.settings.max_iterations, self.observer)
        last, status = descend(judged(state), step, trace, final.gain(held.settings.tolerance))
        if held is not self.plan:
            last = last._replace(scaling=state.scaling)
        counted = held.problem.weighted_pairs.weights
        outliers = np.count_nonzero(weighted(weights < DISCOUNTED, counted))
        outcome = Outcome(last.parameters, None, trace.rows, status, start.kind)
        return RobustFit(final.problem, last, outcome, threshold, int(outliers))

    def descended(
        self, plan: Plan, parameters: Array, warm_start: object, share: float = _ROUGH
    ) -> State:
        trace = Trace(min(plan.settings.max_iterations, 100), SilentObserver(self.observer))
        return descend_from(plan, parameters, warm_start, trace, share)[0]

    def _weighed(self, state: State) -> Settled:
        threshold = self._threshold(state)
        return Settled(state, threshold, self.loss.weights(self._residuals(state) / threshold))

    def _value(self, residuals: Array, threshold: float) -> float:
        values = self.loss.values(residuals / threshold)
        return threshold**2 * float(
            weighted(values, self.plan.problem.weighted_pairs.weights).sum()
        )

    def _residuals(self, state: State) -> Array:
        """Their sizes."""
        residuals = self.plan.problem.distances(state.points)
        residuals -= state.scaling.disparities.at(residuals)
        return np.abs(residuals, out=residuals)

    def _threshold(self, state: State) -> float:
        problem, settings = self.plan.problem, self.plan.settings
        if settings.tuning is None:
            return self.loss.efficient * self._deviation(state)
        stretch = problem.constraint.stretch(state.parameters)
        units = self.plan.observations.units.writable().stretched(stretch, problem.distance)
        given = settings.tuning / 2.0**units.value
        return given * self.loss.efficient / LOSSES[settings.loss].efficient

    def _deviation(self, state: State) -> float:
        """The scaled median of the residuals, without as many of the smallest as there are
        parameters: the fit can make those zero (Maronna, Martin and Yohai 2006, section 4.4)."""
        problem, slots, points = self.plan.problem, self._sample, state.points
        later, earlier = self._ends
        distances = problem.distance.at(points).between(points[:, later], points[:, earlier])
        lower, upper, shift = state.scaling.disparities
        disparities = lower[slots] + (shift or 0.0)
        if upper is not None:  # most residuals would be zero, so go by the middle of the bounds
            disparities = (lower[slots] + upper[slots]) / 2 + (shift or 0.0)
            closed = np.isfinite(disparities)
            disparities, distances = disparities[closed], distances[closed]
        if not len(distances):
            return float(np.sqrt(problem.size / problem.weighted_pairs.total_weight))
        floor = _FLOOR
        if self.plan.settings.transform == "ordinal":  # parted ties would leave most at zero
            disparities = (np.bincount(self._ties, disparities) / np.bincount(self._ties))[
                self._ties
            ]
            floor = _ORDINAL_FLOOR
        if not problem.distance.logarithm:
            floor *= float(np.median(np.abs(disparities)) or np.abs(disparities).max() or 1.0)
        sizes = np.abs(disparities - distances)
        fitted = len(state.parameters) / len(sizes) * len(slots) / len(self._counted)
        median = np.quantile(sizes, (1 + min(fitted, 0.8)) / 2)
        return max(float(median) / NormalDist().inv_cdf(0.75), floor)

    @cached_property
    def _counted(self) -> Array | range:
        pairs = self.plan.problem.weighted_pairs
        return range(pairs.pairs.count) if pairs.weights is None else np.flatnonzero(pairs.weights)

    @cached_property
    def _sample(self) -> Array:
        return np.array(self._counted[:: len(self._counted) // _SAMPLE + 1])

    @cached_property
    def _ends(self) -> tuple[Array, Array]:
        return self.plan.problem.weighted_pairs.pairs.ends(self._sample)

    @cached_property
    def _ties(self) -> Array:
        """The same number for the sampled pairs that have one value under one transformation."""
        pairs, values = self.plan.problem.weighted_pairs.pairs, self.plan.observations.values
        ties = np.unique(values[self._sample], return_inverse=True)[1]
        if self.plan.settings.conditional:
            groups = self._ends[1] if pairs.rows else self._ends[0] // pairs.objects
            ties = np.unique(groups * len(ties) + ties, return_inverse=True)[1]
        return ties

"""Free layouts of the objects, from which any model can start."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, Random, spread, weighted
from ..constraints.free import Free
from ..distance import Distance
from ..kernels import Disparities
from ..loop import Step, Trace, descend
from ..pairs import Pairs
from ..problem import Problem, State, WeightedPairs
from ..steps.compiled import CompiledSteps
from ..steps.quasi_newton import QuasiNewton
from ..transforms import Transform
from .annealing import MOST_SPARE, annealed
from .torgerson import classical

_SAMPLE = 100  # objects; a dozen layouts of so few cost less than one fit of thousands
_PROBE = 20000  # pairs that are enough to judge a scale


@dataclass(frozen=True, eq=False)
class MetricSurrogate:
    """The plain metric problem behind a model: one value for each pair of objects."""

    weighted_pairs: WeightedPairs
    values: Array
    ndim: int

    @classmethod
    def behind(cls, problem: Problem, ndim: int) -> "MetricSurrogate":
        weighted_pairs, values = problem.weighted_pairs, problem.transform.initial.disparities.lower
        if problem.distance.logarithm:
            values = np.exp(values)
        elif problem.signed and values.min() < 0:
            values = np.maximum(values, 0) if values.max() > 0 else values - values.min()
        sources = weighted_pairs.pairs.sources
        if sources > 1:
            squares = weighted(values**2, weighted_pairs.weights).reshape(sources, -1).mean(axis=0)
            weights = (
                None
                if weighted_pairs.weights is None
                else weighted_pairs.weights.reshape(sources, -1).mean(axis=0)
            )
            values = np.sqrt(
                squares if weights is None else squares / np.where(weights, weights, 1)
            )
            weighted_pairs = WeightedPairs.of(
                Pairs.triangles(weighted_pairs.pairs.objects),
                weights,
                weighted_pairs.thread_pool,
                weighted_pairs.fast,
            )
        return cls(weighted_pairs, values, ndim)

    @cached_property
    def problem(self) -> Problem:
        transform, size = (
            Transform(Disparities(self.values)),
            self.weighted_pairs.squares(self.values),
        )
        return Problem(self.weighted_pairs, Distance(), transform, Free(self.ndim), size)

    @cached_property
    def sparse(self) -> bool:
        return self.weighted_pairs.observed < 0.7 * self.weighted_pairs.pairs.possible

    def classical(self, precision: float) -> Array:
        return classical(self.weighted_pairs, self.values, self.ndim, precision)[0]

    def random(self, random: Random, spare: int = 0) -> Array:
        """Normal points, whose squared distances are on average those of the values."""
        ndim, weighted_pairs = self.ndim + spare, self.weighted_pairs
        variance = (self.problem.size or 1.0) / weighted_pairs.total_weight / (2 * ndim)
        return random.normal(0.0, variance**0.5, (ndim, weighted_pairs.pairs.points))

    def scaled(self, layout: Array, distance: Distance | None = None) -> Array:
        """The layout at the size at which its distances best match the values."""
        distance, pairs = distance or Distance(), self.weighted_pairs.pairs
        layout = layout / (spread(layout) or 1.0)
        later, earlier, values, weights = self._probe
        if distance.logarithm:
            gaps = np.log(values) - distance.between(layout[:, later], layout[:, earlier])
            return layout * np.exp(np.median(gaps))
        distances = distance.between(layout[:, later], layout[:, earlier])
        heavy = weighted(distances, weights)
        stretch = (heavy @ values) / (heavy @ distances)
        return layout * (stretch if stretch > 0 else 1 / pairs.points) ** (1 / distance.degree)

    def relaxed(self, layout: Array, random: "Random | None" = None) -> State:
        """Near the metric minimum that the layout leads to; with `random`, points may relocate."""
        state = self.problem.evaluate(layout.ravel())
        trace, least = Trace(limit=200), (1e-9 * self.problem.size, 1e-4)
        step: Step = QuasiNewton(self.problem)
        if self.problem.compiled is not None:
            step = CompiledSteps(self.problem, trace, *least, random)
        return descend(state, step, trace, *least)[0]

    def from_sample(self, random: Random, tries: int) -> Array:
        """The best of several fits to a sample of the objects, with the rest placed around it."""
        pairs, chosen = self.weighted_pairs.pairs, self._sample(random)
        part, slots = pairs.among(chosen)
        weights = (
            None if self.weighted_pairs.weights is None else self.weighted_pairs.weights[slots]
        )
        sample = MetricSurrogate(
            WeightedPairs.of(part, weights, self.weighted_pairs.thread_pool, fast=True).in_numpy(),
            self.values[slots],
            self.ndim,
        )
        if not (sample.weighted_pairs.laplacian.degrees.all() and sample.values.any()):
            return self.random(random)
        lifted = [
            sample.random(random, spare=1 + int(random.integers(MOST_SPARE))) for _ in range(tries)
        ]
        fits = [
            sample.relaxed(annealed(sample.problem, each, self.ndim, random)) for each in lifted
        ]
        anchors = min(fits, key=lambda state: state.loss).points
        slots = pairs.slots(np.arange(pairs.points)[:, None], chosen)
        weights = (slots >= 0) * (
            1.0 if self.weighted_pairs.weights is None else self.weighted_pairs.weights[slots]
        )
        layout = _placed(anchors, self.values[slots], weights, random)
        layout[:, chosen] = anchors
        return layout

    def _sample(self, random: Random) -> Array:
        pairs = self.weighted_pairs.pairs
        sets = np.split(np.arange(pairs.points), [pairs.rows] if pairs.rows else [])
        drawn = [random.permutation(members)[:_SAMPLE] for members in sets]
        return np.sort(np.concatenate(drawn))

    @cached_property
    def _probe(self) -> tuple[Array, Array, Array, Array | None]:
        pairs, weights = self.weighted_pairs.pairs, self.weighted_pairs.weights
        slots = np.arange(0, pairs.count, pairs.count // _PROBE + 1)
        if weights is not None:
            slots = np.flatnonzero(weights) if self.sparse else slots[weights[slots] > 0]
            slots = slots[:: len(slots) // _PROBE + 1]
        return *pairs.ends(slots), self.values[slots], None if weights is None else weights[slots]


def smoothed(problem: Problem, parameters: Array, random: Random) -> Array:
    """Where a start leads when the ridges at equal coordinates are smoothed, ever less.

    Those ridges stop points from passing each other, which is why city-block and one-dimensional
    scaling have so many local minima (Groenen, Heiser and Meulman 1999).
    """
    width = spread(problem.constraint.points(parameters)) * random.uniform(0.3, 2.0)
    for share in 1.0, 0.7, 0.45, 0.25, 0.1, 0.03:
        blurred = replace(problem, distance=Distance(smoothing=share * width))
        state = blurred.evaluate_at(parameters, problem.transform.initial)
        fixed = replace(blurred, transform=Transform(state.scaling.disparities))
        parameters = descend(state, QuasiNewton(fixed), Trace(limit=30), 0.0, 1e-4)[0].parameters
    return parameters


def _placed(anchors: Array, values: Array, weights: Array, random: Random) -> Array:
    """For each row of values, the best of some sites near the anchors."""
    sites = np.tile(anchors, 2)
    sites += 0.15 * spread(anchors) * random.normal(size=sites.shape)
    distances = Distance().between(anchors[:, :, None], sites[:, None, :])
    # Single precision ranks the sites well enough, and is twice as fast.
    factors = np.hstack([weights, weights * values], dtype=np.float32)
    costs = factors @ np.vstack([distances**2, -2 * distances], dtype=np.float32)
    placed = sites[:, costs.argmin(axis=1)]
    return placed + 0.02 * spread(anchors) * random.normal(size=placed.shape)

"""Graphs whose short paths weigh most: near pairs as they are, and far ones through landmarks.

This is the sparse stress model of Ortmann, Klimenta and Brandes (2016). A landmark stands for the
objects that are nearest to it, so its pairs carry their weight. Those pairs move only the other
end: if they moved the landmarks too, these would gather in the middle of a ring of the others.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, Random, centred, spread
from ..constraints import CanonicalForm, Constraint
from ..constraints.free import Free
from ..dissimilarities import Landmarks, Listed
from ..distance import Distance
from ..finish import finish
from ..fitting import planned
from ..graph import pivot_scaling
from ..kernels import Disparities, ThreadPool
from ..laplacian import Laplacian
from ..pairs import PairList, Pairs
from ..problem import WeightedPairs
from ..search.multistart import search
from ..search.paths import FURTHER_DIMENSIONS, squeezed
from ..settings import Data, Observer, Settings
from ..solution import Solution
from ..units import Units
from .source import PathSource, UnusablePair

_MOMENTUM, _STEP = 0.85, 0.7  # Nesterov's method is stable up to a step of 0.68 of V's bound
_STAGES = [(30, 1.0), *[(4, 0.6)] * 20, (4, 0.0)]
_LAST_ITERATIONS = 100
_ITERATIONS = sum(iterations for iterations, _ in _STAGES) + _LAST_ITERATIONS


def by_pivots(weight_power: float, settings: Settings) -> bool:
    """Whether paths are fitted by near pairs and landmarks, rather than by landmarks alone."""
    plain = settings.transform == "ratio" and not settings.constant
    return weight_power < 0 and plain and settings.method == "fast"


def fit_pivots(
    landmarks: Landmarks, settings: Settings, observer: Observer, thread_pool: ThreadPool
) -> tuple[Solution, Array]:
    """The solution, and the number of each object's pairs."""
    model = _SparseStress.of(landmarks, thread_pool, np.random.default_rng([settings.seed, 5]))
    data = model.listed(model.layout(settings, observer))
    del model
    settings = replace(settings, init="file", starts=1)
    with planned(data, settings, observer, thread_pool.threads) as plan:
        held = _HeldLandmarks(settings.ndim, landmarks.chosen)
        plan = replace(plan, problem=replace(plan.problem, constraint=held))
        (outcome,), _ = search(plan, observer)
        solution = finish(plan, [outcome._replace(kind="paths")], 0, observer.stopping)
    assert isinstance(data.stored, Listed)
    return solution, data.stored.pairs.degrees()


@dataclass(frozen=True, eq=False)
class _SparseStress:
    near: WeightedPairs
    lengths: Array  # of the near pairs
    far: WeightedPairs  # a rectangle of the objects and copies of the landmarks
    paths: Array  # (landmarks, objects)
    chosen: Array

    @classmethod
    def of(cls, landmarks: Landmarks, thread_pool: ThreadPool, random: Random) -> "_SparseStress":
        source, power = landmarks.source, landmarks.weight_power
        assert isinstance(source, PathSource)
        pairs, lengths, radii = _near_pairs(source, thread_pool)
        if not lengths.min() > 0:
            reason = (
                f"weightpower {power:g} makes no usable weight of a path of length 0. Merge "
                "objects that coincide, or remove weightpower."
            )
            raise UnusablePair(
                tuple(int(end[0]) for end in pairs.ends(np.argsort(lengths)[:1])), reason
            )
        weights = _represented(source.paths, random)
        for paths, row in zip(source.paths, weights, strict=True):
            row *= np.where(paths > radii, paths**power, 0.0)
        ranks = np.full(source.objects, -1)
        ranks[landmarks.chosen] = np.arange(len(weights))
        for one, other in (pairs.later, pairs.earlier), (pairs.earlier, pairs.later):
            weights[ranks[one[ranks[one] >= 0]], other[ranks[one] >= 0]] = 0.0
        rectangle = Pairs.rectangle(source.objects, len(weights))
        near = WeightedPairs.of(pairs, lengths**power, thread_pool)
        far = WeightedPairs.of(rectangle, weights.ravel(), thread_pool)
        return cls(near, lengths, far, source.paths, landmarks.chosen)

    def layout(self, settings: Settings, observer: Observer) -> Array:
        """Near the point of rest. The one-sided pulls have no loss, so no descent can find it."""
        random, done = np.random.default_rng([settings.seed, 6]), 0

        def relax(points: Array, iterations: int) -> Array:
            nonlocal done
            move = np.zeros_like(points)
            for _ in range(0 if observer.stopping else iterations):
                ahead = points + _MOMENTUM * move
                moved = centred(ahead - _STEP * self._gradient(ahead) / self._degrees)
                points, move, done = moved, moved - points, done + 1
                observer.progress("laying out the graph", done, _ITERATIONS)
            return points

        rank = min(settings.ndim + FURTHER_DIMENSIONS, len(self.chosen))
        lifted = pivot_scaling(self.chosen, self.paths, rank)
        lifted += 1e-2 * min(self.lengths.mean(), spread(lifted)) * random.normal(size=lifted.shape)
        return relax(squeezed(lifted, settings.ndim, relax, _STAGES), _LAST_ITERATIONS)

    def listed(self, start: Array) -> Data:
        """Each pair once. Between two landmarks, the weight that the later one feels is kept."""
        assert isinstance(self.near.pairs, PairList)
        assert self.far.weights is not None and self.near.weights is not None
        weights = self.far.weights.reshape(self.paths.shape)
        kept = weights > 0
        kept[:, self.chosen] &= ~np.tril(kept[:, self.chosen].T)
        objects = np.broadcast_to(np.arange(kept.shape[1], dtype=np.uint32), kept.shape)[kept]
        pivots = np.repeat(self.chosen.astype(np.uint32), kept.sum(axis=1))
        later = np.concatenate([self.near.pairs.later, np.maximum(objects, pivots)])
        earlier = np.concatenate([self.near.pairs.earlier, np.minimum(objects, pivots)])
        listed = Listed(
            np.concatenate([self.lengths, self.paths[kept]]),
            np.concatenate([self.near.weights, weights[kept]]),
            pairs=PairList(later, earlier, kept.shape[1]),
        )
        return Data(listed, start.T)

    def _gradient(self, points: Array) -> Array:
        both = np.hstack([points, points[:, self.chosen]])
        near, far = (
            pairs.kernel.sweep(own, Distance(), Disparities(values), pairs.weights).gradient
            for pairs, own, values in (
                (self.near, points, self.lengths),
                (self.far, both, self.paths.ravel()),
            )
        )
        return near + far[:, : points.shape[1]]

    @cached_property
    def _degrees(self) -> Array:
        near = self.near.laplacian.degrees
        return near + self.far.laplacian.degrees[: len(near)]


def _near_pairs(source: PathSource, thread_pool: ThreadPool) -> tuple[PairList, Array, Array]:
    """Pairs, their paths, and for each object the length up to which it has them."""
    graph = source.graph
    others, paths = graph.nearest(min(max(len(source.paths) // 3, 15), 64), thread_pool)
    # An edge is sure to be the shortest path only if no two edges together are shorter.
    direct = graph.lengths <= 2 * graph.lengths.min()
    own = np.repeat(np.arange(graph.objects), others.shape[1])
    one, other = (
        np.r_[own, graph.pairs.later[direct]],
        np.r_[others.ravel(), graph.pairs.earlier[direct]],
    )
    keys, first = np.unique(np.maximum(one, other) * graph.objects + np.minimum(one, other), True)
    lengths = np.r_[paths.ravel(), graph.lengths[direct]][first]
    return PairList.of(*np.divmod(keys, graph.objects), graph.objects), lengths, paths[:, -1].copy()


def _represented(paths: Array, random: Random) -> Array:
    """How many objects of each landmark's region lie within half of its path to each object."""
    regions, least = np.zeros(paths.shape[1], int), np.full(paths.shape[1], np.inf)
    for number, row in enumerate(paths):
        row = row * (1 + 1e-9 * random.random(len(row)))  # whole lengths often tie
        regions[row < least] = number
        np.minimum(least, row, out=least)
    counts = np.empty_like(paths)
    for number, row in enumerate(paths):
        counts[number] = np.searchsorted(np.sort(row[regions == number]), row / 2, "right")
    return counts


class _HeldLandmarks(Constraint):
    """No step moves a landmark."""

    def __init__(self, ndim: int, chosen: Array) -> None:
        self._free, self._chosen = Free(ndim), chosen

    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        return [layout.ravel()]

    def points(self, parameters: Array) -> Array:
        return self._free.points(parameters)

    def pull_back(self, parameters: Array, gradient: Array) -> Array:
        gradient = gradient.copy()
        gradient[:, self._chosen] = 0.0
        return gradient.ravel()

    def precondition(self, parameters: Array, vector: Array, metric: Laplacian) -> Array:
        return (self.points(vector) / metric.degrees).ravel()

    def project(self, parameters: Array, gradient: Array, metric: Laplacian) -> Array:
        """Twice its diagonal majorizes V."""
        return parameters - self.pull_back(parameters, gradient / (2 * metric.degrees))

    def canonical_form(self, parameters: Array, units: Units, start: Array | None) -> CanonicalForm:
        return self._free.canonical_form(parameters, units, None)

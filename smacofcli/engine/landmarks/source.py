"""Dissimilarities that are computed as they are needed, and the landmarks among their objects."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...errors import SmacofError
from ..arrays import Array, Random
from ..dissimilarities import Landmarks
from ..graph import Graph
from ..kernels import ThreadPool


class UnusablePair(SmacofError):
    """A fault that shows only once a pair's dissimilarity has been computed."""

    def __init__(self, objects: tuple[int, ...], reason: str) -> None:
        super().__init__(objects, reason)
        self.objects, self.reason = objects, reason


def pair_weights(delta: Array, power: float, one: Array, other: Array) -> Array | None:
    """The weights of a block, whose rows and columns are these objects; None if they are equal."""
    if not power and np.isfinite(delta.max()):
        return None
    counted = ~np.isnan(delta) & (one[:, None] != other)
    weights = np.where(counted, delta**power, 0.0)
    if len(wrong := np.argwhere(np.isinf(weights) | np.isinf(delta))):
        row, column = wrong[0]
        reason = (
            "the distance overflows. Rescale the features."
            if np.isinf(delta[row, column])
            else f"weightpower {power:g} makes no usable weight of the dissimilarity "
            f"{delta[row, column]:g}. Merge objects that coincide, or remove weightpower."
        )
        raise UnusablePair((int(one[row]), int(other[column])), reason)
    return weights


def random_landmarks(objects: int, count: int, seed: int) -> Array:
    return np.sort(_random(seed).choice(objects, count, replace=False, shuffle=False))


def _random(seed: int) -> Random:
    return np.random.default_rng([seed, 3])


@dataclass(frozen=True, eq=False)
class PathSource:
    """Shortest paths, of which only those from the landmarks are kept."""

    graph: Graph
    paths: Array  # (landmarks, objects)

    @property
    def objects(self) -> int:
        return self.graph.objects

    @property
    def sample_shape(self) -> tuple[int, int, int]:
        return 100, 1, 10000  # one search gives the paths to all objects

    def rows(self, where: slice | Array) -> Array:
        return self.paths.T[where]

    @property
    def to_landmarks(self) -> Callable[[Array], Array]:
        return np.ascontiguousarray

    def between(self, rows: Array, columns: Array) -> Array:
        return self.graph.paths_from(rows)[:, columns]


def path_landmarks(
    graph: Graph,
    count: int,
    seed: int,
    weight_power: float,
    spread: bool,
    thread_pool: ThreadPool,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Landmarks:
    """At random; or if `spread`, each with a chance that grows with its distance from the rest.

    The farthest object itself would be best in a mesh, but in a tree it is always a leaf.
    """
    if not spread:
        chosen, paths = (
            random_landmarks(graph.objects, count, seed),
            np.empty((count, graph.objects)),
        )
        step = 4 * thread_pool.threads
        for low in range(0, count, step):
            paths[low : low + step] = graph.paths_from(chosen[low : low + step], thread_pool)
            progress(min(low + step, count), count)
        return Landmarks(chosen, PathSource(graph, paths), weight_power)
    random = _random(seed)

    def choose(gaps: Array) -> int:
        progress(int(np.count_nonzero(gaps == 0)), count)
        return int(random.choice(len(gaps), p=gaps / gaps.sum()))

    chosen, paths = graph.pivots(count, choose)
    order = np.argsort(chosen)
    return Landmarks(chosen[order], PathSource(graph, paths[order]), weight_power)

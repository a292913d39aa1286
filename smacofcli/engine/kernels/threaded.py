"""The compiled kernels, dealt out to threads."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..distance import Distance
from ..pairs import Runs
from . import loops
from .base import Disparities, Sweep
from .thread_pool import ThreadPool

_MOST_BLOCKS = 64
_PAIRS_A_BLOCK = 60000  # below this, waking a thread costs more than it saves
_PAIRS_A_POINT = 100  # each block clears and adds up one accumulator for every point

_PAIRS_A_RUN = 30  # beginning and ending a run takes as long as this many pairs


class ThreadedKernel:
    """The blocks depend on the pairs alone and are summed in order, so threads change no digit."""

    def __init__(self, pairs: Runs, thread_pool: ThreadPool) -> None:
        self._pairs, self._thread_pool = pairs, thread_pool
        affordable = max(4, pairs.count // (_PAIRS_A_POINT * pairs.points))
        wanted = max(1, min(_MOST_BLOCKS, affordable, pairs.count // _PAIRS_A_BLOCK))
        self._blocks = 1 << (wanted.bit_length() - 1)  # a power of two divides evenly
        costs = pairs.offset + _PAIRS_A_RUN * np.r_[0, np.cumsum(pairs.lengths > 0)]
        edges = np.searchsorted(costs, np.linspace(0, costs[-1], self._blocks + 1))
        self._runs = (edges, pairs.first, pairs.offset)

    def sweep(
        self, points: Array, distance: Distance, disparities: Disparities, weights: Array | None
    ) -> Sweep:
        geometry = self._geometry(points, distance)
        gradients, sums = np.empty((self._blocks, *geometry[0].shape)), np.zeros((self._blocks, 4))
        given = (*self._runs, *geometry, *disparities, weights, gradients, sums)
        loops.sweep(self._thread_pool, self._blocks, *given)
        gradient = np.add.reduce(gradients)
        if len(gradient) > len(points):
            gradient = np.delete(gradient, 1, axis=0)
        squares, *others = np.add.reduce(sums).tolist()
        return Sweep(squares / 2, gradient, *others)

    def distances(self, points: Array, distance: Distance) -> Array:
        result = np.empty(self._pairs.count)
        arguments = (*self._runs, *self._geometry(points, distance), result)
        loops.distances(self._thread_pool, self._blocks, *arguments)
        return result

    def multiply(self, values: Array, vectors: Array, squared: bool = False) -> Array:
        products = np.zeros((self._blocks, *vectors.shape))
        arguments = (*self._runs, values, squared, np.ascontiguousarray(vectors), products)
        loops.multiply(self._thread_pool, self._blocks, *arguments)
        return np.add.reduce(products)

    def _geometry(self, points: Array, distance: Distance) -> tuple[Any, ...]:
        flat = len(points) - distance.unique == 1
        points = np.insert(points, 1, 0.0, axis=0) if flat else np.ascontiguousarray(points)
        scratches = np.empty((self._blocks, points.shape[1])) if len(points) > 2 else None
        link = (distance.power, distance.logarithm or None, distance.radius, distance.smoothing)
        return (points, float(not flat), distance.unique, scratches, *link)

"""The observed pairs as a graph, and the shortest paths through it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .arrays import TINY, Array, centred
from .kernels import ThreadPool
from .pairs import PairList

_MOST_UNCOMPILED = 500  # objects; for so few SciPy is done before numba has loaded
_CELLS_A_PANEL = 1 << 22


class Graph:
    """Edges of length zero are edges too."""

    def __init__(self, pairs: PairList, lengths: Array) -> None:
        self.pairs, self.lengths = pairs, lengths

    @property
    def objects(self) -> int:
        return self.pairs.points

    def paths_from(self, sources: Array, thread_pool: ThreadPool | None = None) -> Array:
        """(sources, objects)"""
        if self.objects <= _MOST_UNCOMPILED:
            from scipy.sparse import csr_array
            from scipy.sparse.csgraph import dijkstra

            starts, ends, lengths = self._adjacency
            rows = lengths, ends.astype(np.int32), starts.astype(np.int32)
            return dijkstra(csr_array(rows, (self.objects,) * 2), indices=sources)
        from .kernels.path_loops import breadth_first, dijkstra

        paths = np.empty((len(sources), self.objects))
        loop = breadth_first if self._equal_lengths else dijkstra
        given = (*self._adjacency, np.asarray(sources, np.intp), paths)
        loop(thread_pool or ThreadPool(), len(sources), *given)
        return paths

    def triangle(self, thread_pool: ThreadPool, progress: Callable[[int, int], None]) -> Array:
        """The paths between all objects."""
        objects = self.objects
        triangle, step = np.empty(objects * (objects - 1) // 2), max(_CELLS_A_PANEL // objects, 8)
        for low in range(0, objects, step):
            sources = np.arange(low, min(low + step, objects))
            for row, paths in enumerate(self.paths_from(sources, thread_pool), start=low):
                triangle[row * (row - 1) // 2 :][:row] = paths[:row]
            progress(low + len(sources), objects)
        return triangle

    def pivots(self, count: int, choose: Callable[[Array], int]) -> tuple[Array, Array]:
        """Pivots and the paths from them. `choose` is given the distances from those so far."""
        pivots, paths = np.empty(count, np.intp), np.empty((count, self.objects))
        gaps = np.ones(self.objects)
        for number in range(count):
            pivots[number] = choose(gaps)
            paths[number] = self.paths_from(pivots[number : number + 1])[0]
            # Even an object that coincides with a pivot comes before a second turn for that pivot.
            gaps = np.minimum(gaps if number else np.inf, paths[number] + TINY)
            gaps[pivots[number]] = 0
        return pivots, paths

    def nearest(self, count: int, thread_pool: ThreadPool) -> tuple[Array, Array]:
        """For each object, the `count` that are nearest along paths, and how far they are."""
        from .kernels.path_loops import nearest

        shape = self.objects, min(count + 1, self.objects)
        others, paths = np.empty(shape, np.uint32), np.empty(shape)
        nearest(thread_pool, self.objects, *self._adjacency, others, paths)
        return others[:, 1:], paths[:, 1:]

    @cached_property
    def _equal_lengths(self) -> bool:
        return bool(self.lengths.min() == self.lengths.max())

    @cached_property
    def _adjacency(self) -> tuple[Array, Array, Array]:
        """Where each object's edges start, their other ends, and their rising lengths."""
        order = np.argsort(self.lengths, kind="stable")
        ends = np.column_stack([self.pairs.later[order], self.pairs.earlier[order]])
        by_owner = np.argsort(ends.ravel(), kind="stable")
        starts = np.r_[0, np.cumsum(np.bincount(ends.ravel(), minlength=self.objects))]
        return starts, ends.ravel()[by_owner ^ 1], self.lengths[order[by_owner >> 1]]


def pivot_scaling(pivots: Array, paths: Array, ndim: int) -> Array:
    """Classical scaling of the pivots, with the rest added (De Silva and Tenenbaum 2004)."""
    squares = np.square(paths)
    eigenvalues, vectors = np.linalg.eigh(-0.5 * centred(centred(squares[:, pivots]).T))
    eigenvalues = np.maximum(eigenvalues[::-1][:ndim], 1e-6 * eigenvalues[-1] or 1.0)
    return centred(-0.5 * (vectors.T[::-1][:ndim] / np.sqrt(eigenvalues)[:, None]) @ squares)

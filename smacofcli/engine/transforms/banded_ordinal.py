"""Monotone regression on many pairs with few distinct values, which never sorts the pairs.

Each tie is a band of the data. Passes over the pairs as they are stored add up a table of the
bands, and the regression is on that table. The disparities then take the place of the distances.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..kernels import ThreadPool
from ..kernels import bands as loops
from .groups import Groups
from .ordinal import MonotoneCone, corners
from .pooling import pooled

_MOST_BLOCKS = 8
_FAR = 2.0**300  # the outermost borders; a power of two passes through pooling unrounded


class Bands(NamedTuple):
    """One more empty band than a group has values lets each group have borders of its own."""

    numbers: Array  # of each pair's band
    values: Array  # the lowest of the data in each band that is used
    sizes: Array
    edges: Array  # of the groups, among the bands that are used

    @classmethod
    def of(cls, data: Array, ranked: Array, starts: Array, thread_pool: ThreadPool) -> "Bands":
        """The bands begin at the positions `starts` of the data, sorted by group and value."""
        count, length = data.shape
        values, sizes = ranked.ravel()[starts], np.diff(starts, append=data.size)
        numbers = np.empty(data.shape, np.uint16 if len(starts) + count < 2**16 else np.uint32)
        if count == 1 and len(values) > 1:
            _classify(data.ravel(), values[1:], numbers.ravel(), thread_pool)
        else:
            own = np.repeat(np.arange(len(starts)) + starts // length, sizes).reshape(data.shape)
            np.put_along_axis(numbers, np.argsort(data, axis=1), own, axis=1)
        edges = np.searchsorted(starts, np.arange(count + 1) * length)
        return cls(numbers.ravel(), values, sizes, edges)


class BandedOrdinal(MonotoneCone):
    def __init__(
        self, bands: Bands, groups: Groups, ties: str, negative: bool, thread_pool: ThreadPool
    ) -> None:
        super().__init__(groups, ties, negative)
        self._bands, self._thread_pool = bands, thread_pool
        count, pairs = groups.count, len(bands.numbers)
        self._used = np.arange(len(bands.sizes)) + np.repeat(np.arange(count), np.diff(bands.edges))
        self._border_edges = bands.edges + np.arange(count + 1)
        self._length = int(self._border_edges[-1])
        blocks = max(1, min(_MOST_BLOCKS, pairs // 100000))
        if count == 1:  # each block has a table of its own
            self._tables = np.arange(max(1, min(blocks, pairs // (16 * self._length))))
            self._edges = np.arange(len(self._tables) + 1) * pairs // len(self._tables)
        else:  # blocks of whole groups share no band
            self._tables = np.zeros(blocks, int)
            self._edges = np.arange(blocks + 1) * count // blocks * (pairs // count)
        self._weigh()

    def _weigh(self) -> None:
        self._weights = self._groups.positive_weights
        self._masses = self._bands.sizes.astype(float)
        if self._weights is not None:
            self._masses = self._totals(self._weights, None)

    def fit(self, distances: Array, warm_start: Any) -> tuple[Array, Any]:
        if self.ties == "primary":
            borders = self._borders(distances, warm_start)
            self._run(loops.squeeze, self._bands.numbers, borders, distances)
            return distances, borders
        means = self._means(distances)
        if self.ties == "secondary":
            return self._spread(self._levels(means), distances), None
        distances += self._spread(self._levels(means) - means, np.empty_like(distances))
        return distances, None

    def curve(self, group: int, disparities: Array) -> tuple[Array, Array]:
        own = slice(group * len(disparities), (group + 1) * len(disparities))
        weights = None if self._weights is None else self._weights[own]
        sums, whole = np.zeros((1, self._length)), np.array([0, len(disparities)])
        given = whole, self._tables, self._bands.numbers[own], disparities, weights, sums
        loops.total(self._thread_pool, 1, *given)
        bands = slice(*self._bands.edges[group : group + 2])
        return corners(self._bands.values[bands], sums[0, self._used[bands]] / self._masses[bands])

    def rounded(self, distances: Array, squares: float) -> Array:
        """One level for each band, in single precision, with Σ w disparity² = squares."""
        levels = self._levels(self._means(distances))
        levels *= np.sqrt(squares / (self._masses @ levels**2))
        return self._spread(levels, np.empty(len(distances), np.float32))

    def _means(self, distances: Array) -> Array:
        return self._totals(distances, self._weights) / self._masses

    def _levels(self, means: Array) -> Array:
        """The regression under the secondary approach: one level for each band."""
        return pooled(means, self._masses, self._bands.edges, self._thread_pool).expanded()

    def _spread(self, levels: Array, result: Array) -> Array:
        """Give each pair its band's level."""
        table = np.zeros(self._length, result.dtype)
        table[self._used] = levels
        self._run(loops.look_up, self._bands.numbers, table, result)
        return result

    def _borders(self, distances: Array, borders: Array | None) -> Array:
        """The primary approach squeezes each band's distances between two borders.

        The loss is a sum of convex piecewise quadratics, one in each border, so Newton's method
        under the order of the borders is a small monotone regression after a pass over the pairs.
        From the last iteration's borders it takes two or three passes.
        """
        if borders is None:
            levels, borders = self._levels(self._means(distances)), np.zeros(self._length)
            borders[self._used] = levels / 2
            borders[self._used + 1] += levels / 2
            borders[self._border_edges[:-1]], borders[self._border_edges[1:] - 1] = -_FAR, _FAR
        # A border that only weightless pairs cross must not follow them.
        damping = 1e-12 * self._masses.sum() / len(distances)
        best, least = borders, np.inf
        for _ in range(100):
            masses, pulls, squares = self._tally(distances, borders)
            if not squares < least * (1 - 1e-13):  # Newton's method can swing between two pieces
                borders = (best + borders) / 2
                continue
            best, least = borders, squares
            masses += damping
            moved = best + pulls / masses
            borders = pooled(moved, masses, self._border_edges, self._thread_pool).expanded()
            if not masses @ (borders - best) ** 2 > 1e-12 * squares + 1e-30 * distances[-1] ** 2:
                break
        return best

    def _tally(self, distances: Array, borders: Array) -> tuple[Array, Array, float]:
        """For each border, Σ w and Σ w·(distance - border) of what crosses it; and the loss."""
        tallies = np.zeros((self._tables[-1] + 1, self._length, 2))
        squares = np.zeros(len(self._tables))
        given = self._bands.numbers, distances, self._weights, borders, tallies, squares
        self._run(loops.tally, self._tables, *given)
        masses, pulls = np.add.reduce(tallies).T.copy()
        return masses, pulls, float(squares.sum())

    def _totals(self, values: Array, weights: Array | None) -> Array:
        sums = np.zeros((self._tables[-1] + 1, self._length))
        self._run(loops.total, self._tables, self._bands.numbers, values, weights, sums)
        return np.add.reduce(sums)[self._used]

    def _run(self, loop: Any, *arguments: Any) -> None:
        loop(self._thread_pool, len(self._tables), self._edges, *arguments)


def _classify(data: Array, borders: Array, numbers: Array, thread_pool: ThreadPool) -> None:
    steps = np.linspace(borders[0], borders[-1], 1 << 16)
    guide = np.r_[0, np.searchsorted(borders, steps, side="right"), len(borders), len(borders)]
    edges = np.arange(_MOST_BLOCKS + 1) * len(data) // _MOST_BLOCKS
    loops.classify(thread_pool, _MOST_BLOCKS, edges, data, borders, guide, numbers)

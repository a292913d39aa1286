"""Monotone regression on many pairs with few ties, a piece of their order at a time.

What is pooled within a piece is pooled in the whole, so threads can each take pieces, and only
the pools are kept. The disparities then take the place of the distances.
"""

from functools import partial
from itertools import pairwise
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, weighted
from ..kernels import ThreadPool, monotone
from .groups import Groups
from .ordinal import MonotoneCone, corners
from .pooling import Pools, pooled

_PAIRS_A_PIECE = 1 << 16  # which fit in the cache
_SHORT_TIE = 64  # up to this many are sorted by insertion


class _Piece(NamedTuple):
    """Whole ties, which follow each other in the order of the data."""

    slots: Array
    tied: Array  # to the pair before; but not in the long ties of the primary approach
    edges: Array  # of the groups, and of the piece
    long_ties: list[slice]


class SortedOrdinal(MonotoneCone):
    def __init__(
        self,
        data: Array,
        order: Array,
        opens: Array,
        groups: Groups,
        ties: str,
        negative: bool,
        thread_pool: ThreadPool,
    ) -> None:
        """`order` sorts each group's data, and `opens` marks where a new value then begins."""
        super().__init__(groups, ties, negative)
        self._data, self._thread_pool = data, thread_pool
        self._group_edges = np.arange(groups.count + 1) * data.shape[1]
        self._order, self._cuts = order, _cuts(opens)
        self._lock = Lock()  # a regression reorders the ties, and starts may run side by side
        self._pieces = [self._piece(opens, *span) for span in pairwise(self._cuts.tolist())]
        self._weigh()

    def _weigh(self) -> None:
        self._weights = self._groups.positive_weights

    def fit(self, distances: Array, warm_start: Any) -> tuple[Array, Any]:
        with self._lock:
            found = self._thread_pool.map(partial(self._pools, distances), self._pieces)
            levels, masses, sizes = map(np.concatenate, zip(*found, strict=True))
            edges = np.searchsorted(np.cumsum(sizes), self._group_edges, side="right")
            levels = pooled(levels, masses, edges, self._thread_pool).expanded()
            parts = np.split(levels, np.cumsum([len(pools.sizes) for pools in found])[:-1])

            def write(number: int) -> None:
                pools = found[number]._replace(levels=parts[number])
                self._write(self._pieces[number], pools, distances)

            self._thread_pool.map(write, range(len(found)))
        return distances, None

    def curve(self, group: int, disparities: Array) -> tuple[Array, Array]:
        low, high = self._group_edges[group : group + 2].tolist()

        def part(span: tuple[int, int]) -> tuple[Array, Array]:
            slots = self._order[slice(*span)].astype(np.intp)
            data = self._data.take(slots)
            starts = np.flatnonzero(np.r_[True, data[1:] != data[:-1]])
            means = self._means(disparities.take(slots - low), slots, starts)[0]
            return corners(data[starts], means)

        cuts = np.unique(np.clip(self._cuts, low, high)).tolist()
        parts = self._thread_pool.map(part, list(pairwise(cuts)))
        return corners(*map(np.concatenate, zip(*parts, strict=True)))

    def _piece(self, opens: Array, low: int, high: int) -> _Piece:
        tied, starts = ~opens[low:high], np.flatnonzero(opens[low:high])
        sizes = np.diff(starts, append=high - low)
        long = np.flatnonzero((sizes > _SHORT_TIE) & (self.ties == "primary"))
        long_ties = [slice(starts[tie], starts[tie] + sizes[tie]) for tie in long]
        for tie in long_ties:
            tied[tie] = False
        edges = np.unique(np.clip(self._group_edges, low, high)) - low
        return _Piece(self._order[low:high], tied, edges, long_ties)

    def _pools(self, distances: Array, piece: _Piece) -> Pools:
        slots, alone = piece.slots, self._thread_pool.alone()
        ranked = distances.take(slots)
        if self.ties != "primary":
            starts = np.flatnonzero(~piece.tied)
            means, masses = self._means(ranked, slots, starts)
            pools = pooled(means, masses, np.searchsorted(starts, piece.edges), alone)
            ends = np.r_[starts, len(slots)][np.cumsum(pools.sizes)]
            return pools._replace(sizes=np.diff(ends, prepend=0))
        monotone.sort_ties(alone, 1, piece.tied, ranked, slots)
        for tie in piece.long_ties:
            slots[tie].sort()  # so that the last regression's order leaves no trace
            slots[tie] = slots[tie][np.argsort(distances.take(slots[tie]))]
            ranked[tie] = distances.take(slots[tie])
        weights = None if self._weights is None else self._weights.take(slots)
        return pooled(ranked, weights, piece.edges, alone)

    def _write(self, piece: _Piece, pools: Pools, distances: Array) -> None:
        fitted, slots = pools.expanded(), piece.slots.astype(np.intp)
        if self.ties == "tertiary":
            ranked, starts = distances.take(slots), np.flatnonzero(~piece.tied)
            means = self._means(ranked, slots, starts)[0]
            fitted += ranked - np.repeat(means, np.diff(starts, append=len(slots)))
        distances[slots] = fitted

    def _means(self, ranked: Array, slots: Array, starts: Array) -> tuple[Array, Array]:
        """The mean and the weight of each tie."""
        weights = np.ones(len(slots)) if self._weights is None else self._weights.take(slots)
        masses = np.add.reduceat(weights, starts)
        return np.add.reduceat(weighted(ranked, weights), starts) / masses, masses


def _cuts(opens: Array) -> Array:
    """The edges of the pieces, each moved on to where a tie begins."""
    cuts = [0]
    while (low := cuts[-1] + _PAIRS_A_PIECE) < len(opens) and opens[low + opens[low:].argmax()]:
        cuts.append(low + int(opens[low:].argmax()))
    return np.array([*cuts, len(opens)])

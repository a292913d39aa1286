"""Monotone regression on many pairs: which form suits the data, and a faster one for the search.

Each form repays itself on a whole fit of 2,000 objects. Sorted pieces are 1.6 times as fast as
`Ordinal` on one thread, bands 3 times as fast as those on rounded data, and bins halve the time.
"""

import numpy as np

from ..arrays import Array
from ..kernels import ThreadPool
from ..kernels import bands as loops
from .banded_ordinal import BandedOrdinal, Bands
from .groups import Groups
from .ordinal import MonotoneCone
from .sorted_ordinal import SortedOrdinal

_TIES_A_BAND = 8  # with this many pairs to a distinct value, finding borders beats sorting
_BINS = 4096
_HEAVY_TIES = 0.01  # the chance that two pairs share a bin


def large_ordinal(
    data: Array, groups: Groups, ties: str, negative: bool, thread_pool: ThreadPool
) -> MonotoneCone:
    """`data` is a table with NaN where a value is missing."""
    ranked = np.sort(data, axis=1)
    if np.isnan(ranked[:, -1]).any():  # a missing pair has no weight, so any band will do for it
        np.fmax.accumulate(ranked, axis=1, out=ranked)
    opens = np.ones(data.shape, bool)
    np.not_equal(ranked[:, 1:], ranked[:, :-1], out=opens[:, 1:])
    bins = _bins(data, ranked, thread_pool) if groups.count == 1 else None
    cone: MonotoneCone
    if data.size >= _TIES_A_BAND * np.count_nonzero(opens):
        bands = Bands.of(data, ranked, np.flatnonzero(opens), thread_pool)
        cone = BandedOrdinal(bands, groups, ties, negative, thread_pool)
    else:
        del ranked
        order = _order(data, bins, thread_pool)
        cone = SortedOrdinal(data, order, opens.ravel(), groups, ties, negative, thread_pool)
    if bins and (ties == "secondary" or ((bins.sizes / data.size) ** 2).sum() < _HEAVY_TIES):
        cone.bins = BandedOrdinal(bins, groups, "secondary", negative, thread_pool)
    return cone


def _bins(data: Array, ranked: Array, thread_pool: ThreadPool) -> Bands:
    """Quantiles that split no tie, closest in the tails, where the data are furthest apart."""
    shares = (1 - np.cos(np.linspace(0, np.pi, _BINS, endpoint=False))) / 2
    starts = np.unique(np.searchsorted(ranked[0], ranked[0, (shares * data.size).astype(int)]))
    return Bands.of(data, ranked, starts, thread_pool)


def _order(data: Array, bins: Bands | None, thread_pool: ThreadPool) -> Array:
    """The slots by group and value. Sorting by bins first lets the rest happen in the cache."""
    kind = np.uint32 if data.size < 2**32 else np.uint64
    if bins is None:
        order = np.argsort(data, axis=1) + data.shape[1] * np.arange(len(data))[:, None]
        return order.ravel().astype(kind)
    order, ends = np.empty(data.size, kind), np.cumsum(bins.sizes)
    loops.distribute(thread_pool, 1, bins.numbers, ends - bins.sizes, order)

    def sort(part: Array) -> None:
        part[:] = part[np.argsort(data.take(part))]

    thread_pool.map(sort, np.split(order, ends[7:-1:8]))
    return order

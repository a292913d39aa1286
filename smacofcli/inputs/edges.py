"""The pairs that paths may use: the observed ones, less those that are too long or not near."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..engine import Observer
from ..engine.arrays import Array
from ..engine.fitting import threads_of_a_fit
from ..engine.pairs import PairList
from ..readers.limits import require_memory
from ..readers.list_matrix import triangle_slots

_CELLS_A_PANEL = 1 << 20
_PANELS_A_ROUND = 16
_ROUNDING = 1e-9  # a dissimilarity that should be 1 may come out as 0.9999999999999999


@dataclass(frozen=True)
class EdgeRule:
    """As in vegan: a pair stays if it is near for either of its objects, and ties all stay."""

    toolong: float | None
    neighbours: int | None

    def short(self, values: Array) -> Array:
        return values < (np.inf if self.toolong is None else self.toolong * (1 - _ROUNDING))

    def among_listed(self, pairs: PairList, values: Array) -> tuple[PairList, Array]:
        slots = np.flatnonzero(self.short(values))
        pairs, values = pairs.listed(slots), values[slots]
        if self.neighbours is None or not len(slots):
            return pairs, values
        ends, lengths, degrees = np.concatenate(pairs.all_ends), np.tile(values, 2), pairs.degrees()
        last = np.cumsum(degrees) - degrees + np.minimum(degrees, self.neighbours) - 1
        radii = lengths[np.lexsort((lengths, ends))[last]]
        slots = np.flatnonzero(values <= np.maximum(radii[pairs.later], radii[pairs.earlier]))
        return pairs.listed(slots), values[slots]

    def among_rows(
        self,
        rows: Callable[[Array], Array],
        objects: int,
        origin: str,
        observer: Observer,
        threads: int | None,
    ) -> tuple[PairList, Array]:
        """`rows` gives a new table of some objects' dissimilarities to all."""
        step = max(_CELLS_A_PANEL // objects, 32)
        lows = range(0, objects, step)
        found: dict[int, tuple[Array, Array, Array]] = {}
        with threads_of_a_fit(observer, threads) as thread_pool:
            for begin in range(0, len(lows), _PANELS_A_ROUND):
                own = lows[begin : begin + _PANELS_A_ROUND]

                def work(first: int, stop: int, own: range = own) -> None:
                    for low in own[first:stop]:
                        chosen = np.arange(low, min(low + step, objects))
                        found[low] = self._in_panel(chosen, rows(chosen))

                thread_pool.share(len(own), work)
                done = min(own[-1] + step, objects)
                observer.progress("finding the neighbours", done, objects)
                expected = sum(len(each[0]) for each in found.values()) * objects / done
                require_room_for_edges(expected, origin)
        return merged([found[low] for low in lows], objects)

    def _in_panel(self, chosen: Array, panel: Array) -> tuple[Array, Array, Array]:
        panel[np.arange(len(chosen)), chosen] = np.nan
        kept = self.short(panel)
        if self.neighbours is None:
            kept &= np.arange(panel.shape[1]) < chosen[:, None]
        elif self.neighbours < panel.shape[1]:
            radii = np.partition(panel, self.neighbours - 1, axis=1)[:, [self.neighbours - 1]]
            kept &= ~(panel > radii)
        down, across = np.nonzero(kept)
        return chosen[down], across, panel[down, across]


def require_room_for_edges(count: float, origin: str) -> None:
    remedy = (
        "Keep fewer pairs, with the key neighbours or a lower toolong. Ties all stay, so remove "
        "any rows that are repeated."
    )
    require_memory(100 * count, origin, "holding the pairs for paths", remedy)


def merged(parts: list[tuple[Array, Array, Array]], objects: int) -> tuple[PairList, Array]:
    """From both ends and the values, in parts, to each pair once in the order of the triangle."""
    one, other, values = map(np.concatenate, zip(*parts, strict=True))
    first = np.unique(triangle_slots(one, other), return_index=True)[1]
    return PairList.of(one[first], other[first], objects), values[first]

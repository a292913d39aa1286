"""A small problem in the arrays that the compiled descent takes."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...pairs import Pairs, offsets_of
from ..base import Disparities, Ranking, Stage
from ..thread_pool import ThreadPool
from .descent import DEPTH, DRAWS, Batch, Steps, descend
from .regression import FAR, Ranks, Regression
from .relocation import SITES, Sites
from .simd import DOUBLES
from .stress import PaddedPairs

_SHORT_TIE = 24  # up to this many are sorted
_NEGLIGIBLE = 1e-100  # a pair with this weight gets a disparity, but moves no other


class Descent(NamedTuple):
    points: Array
    gradient: Array
    disparities: Disparities
    loss: float
    step_losses: list[float]


class Ends(NamedTuple):
    """Where each of several descents ended."""

    points: Array
    losses: Array


class _Scratch(NamedTuple):
    rows: int  # the most that it has room for
    pairs: PaddedPairs
    regression: Regression
    sites: Sites
    steps: Steps


class SmallKernel:
    """A list of pairs is spread into its triangle or rectangle, and a line into a plane."""

    def __init__(
        self,
        pairs: Pairs,
        weights: Array | None,
        rule: Disparities | Ranking,
        inverse: Array,
        ndim: int,
        size: float,
        thread_pool: ThreadPool,
    ) -> None:
        """`inverse` is V⁺, or one row that holds the inverse of V's diagonal."""
        self._rule, self._ndim, self._size, self._thread_pool = rule, ndim, size, thread_pool
        self._points, self._stride = points, stride = pairs.points, _padded(pairs.points)
        rows = pairs.rows
        lengths = np.repeat([0, rows], [rows, points - rows]) if rows else np.arange(points)
        self._offset = offsets_of(_padded(lengths))
        later, earlier = pairs.all_ends
        self._slots, self._length = self._offset[later] + earlier, int(self._offset[-1])
        self._weights = self._spread(1.0 if weights is None else weights)
        self._inverse = _aligned(stride**2 if len(inverse) > 1 else stride).reshape(-1, stride)
        self._inverse[: len(inverse), :points] = inverse
        self._idle: list[_Scratch] = []
        if isinstance(rule, Ranking):
            self._ranks = self._ranked(rule)
        else:
            self._ranks, shift = _NO_RANKS, rule.shift or 0.0
            self._lower = self._spread(rule.lower + shift)
            self._upper = self._lower if rule.upper is None else self._spread(rule.upper + shift)

    def descend(
        self, points: Array, stages: Sequence[Stage], draw: int = 0, most_steps: int | None = None
    ) -> Descent:
        """The draw, any whole number, chooses the sites of relocation."""
        batch, scratch = self._run(points[None], stages, draw, most_steps)
        rows, losses, rule = max(stages[-1].rows, 2), batch.losses[0], self._rule
        state = scratch.steps.present[: 2 * rows * self._stride].reshape(2, rows, -1)
        points, gradient = state[:, : self._ndim, : self._points].copy()
        if isinstance(rule, Ranking):
            rule = Disparities(scratch.pairs.lower.take(self._slots))
        self._idle.append(scratch)
        return Descent(
            points, gradient, rule, float(losses[-1]), losses[: int(losses[-2])].tolist()
        )

    def descend_each(self, tries: Array, stages: Sequence[Stage], draw: int = 0) -> Ends:
        batch, scratch = self._run(tries, stages, draw, None)
        self._idle.append(scratch)
        points = batch.configurations[:, : stages[-1].rows, : self._points]
        return Ends(points, batch.losses[:, -1])

    def _run(
        self, tries: Array, stages: Sequence[Stage], draw: int, most_steps: int | None
    ) -> tuple[Batch, _Scratch]:
        size, rows = len(tries), max(tries.shape[1], 2)
        configurations = np.zeros((size, rows, self._stride))
        configurations[:, : tries.shape[1], : self._points] = tries
        table = np.array([field for stage in stages for field in stage], float)
        if self._ndim == 1:
            table[:: len(Stage._fields)] = [max(stage.rows, 2) for stage in stages]
        if most_steps is None:
            most_steps = sum(stage.steps for stage in stages)
        losses = np.empty((size, most_steps + 2))
        batch = Batch(size, rows, configurations, draw, len(stages), table, most_steps, losses)
        scratch = self._scratch(rows)
        _, pairs, regression, sites, steps = scratch
        descend(self._thread_pool, pairs, self._ranks, regression, sites, steps, batch)
        return batch, scratch

    def _spread(self, values: Array | float) -> Array:
        """One more slot at the end is where the padding of the order is read and written."""
        spread = _aligned(self._length + 1)
        spread[self._slots] = values
        return spread

    def _ranked(self, ranking: Ranking) -> Ranks:
        order, (begins, ends) = self._slots[ranking.order], ranking.ties.T
        long = (ends - begins > _SHORT_TIE) & ranking.primary
        removed = offsets_of((ends - begins) * long)  # before each tie, and in all
        short_ties = (ranking.ties - removed[:-1, None])[~long]
        others, sizes = len(order) - removed[-1], (ends - begins)[long]
        places = np.append((begins - removed[:-1])[long], others)
        long_ties, borders = (
            others + offsets_of(_padded(sizes)),
            ranking.first[ranking.order[begins[long]]].repeat(2),
        )
        if len(sizes):
            within = np.arange(removed[-1]) - np.repeat(offsets_of(sizes)[:-1], sizes)
            tied, ranked = np.repeat(begins[long], sizes) + within, order
            order = np.full(long_ties[-1], self._length)
            order[:others] = np.delete(ranked, tied)
            order[np.repeat(long_ties[:-1], sizes) + within] = ranked[tied]
            if tied[-1] == len(ranked) - 1:
                borders[-1] = FAR
        length, order = len(order), np.append(order, [self._length] * DOUBLES)
        weights = np.maximum(self._weights[order], _NEGLIGIBLE) * (order < self._length)
        ties = len(short_ties), short_ties.ravel(), len(sizes), long_ties, places, borders
        order = order.astype(np.int32)
        return Ranks(length, order, weights, ranking.primary, *ties, float(self._size))

    def _scratch(self, rows: int) -> _Scratch:
        """Descents run side by side, so each takes space that no other is using."""
        try:
            if (scratch := self._idle.pop()).rows >= rows:
                return scratch
        except IndexError:
            pass
        points, stride, ndim = self._points, self._stride, self._ndim
        rows, ranked = max(rows, ndim + 3), self._ranks.length
        if isinstance(self._rule, Ranking):
            bounds = (_aligned(self._length + 1),) * 2
        else:
            bounds = self._lower, self._upper
        pulls, *own_pairs = _aligned(4 * stride).reshape(4, -1)
        state = 3 * rows * stride
        states = _aligned((DEPTH + 4) * state).reshape(-1, state)
        present, trial, forces, history = states[0], states[1], states[2], states[3:].ravel()
        pairs = points, stride, self._offset, self._weights, *bounds, _aligned(self._length + 1)
        regression = np.zeros((4, ranked + 8), np.int32), np.zeros((7, ranked + 8))
        table = np.empty((ndim + points + 1) * SITES, np.float32)
        sites = table[: ndim * SITES], table[(ndim + 1) * SITES :], table[ndim * SITES :]
        inverse = len(self._inverse) > 1, self._inverse.ravel()
        return _Scratch(
            rows,
            PaddedPairs(*pairs, pulls, forces),
            Regression(*regression[0], *regression[1]),
            Sites(ndim, *sites, *own_pairs, *np.empty((2, ndim))),
            Steps(
                *inverse, 1e-26 * self._size, _noise(ndim), present, trial, history, np.empty(DEPTH)
            ),
        )


_NONE, _NO_VALUES = np.empty(0, np.intp), np.empty(0)
_NO_RANKS = Ranks(
    0,
    np.empty(0, np.int32),
    _NO_VALUES,
    True,
    0,
    _NONE,
    0,
    _NONE,
    _NONE,
    _NO_VALUES,
    0.0,
)


def _padded(length: Any) -> Any:
    return (length + DOUBLES - 1) // DOUBLES * DOUBLES


def _aligned(length: int) -> Array:
    """Zeros, of which no vector straddles two lines of the cache."""
    space = np.zeros(length + DOUBLES)
    skipped = -space.ctypes.data // space.itemsize % DOUBLES
    return space[skipped : skipped + length]


@cache
def _noise(ndim: int) -> Array:
    return np.random.default_rng(0).uniform(-1, 1, DRAWS + (ndim + 1) * SITES)

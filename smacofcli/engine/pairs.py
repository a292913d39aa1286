"""Which pairs of points are compared, and where each one's value is stored."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import isqrt

import numpy as np

from .arrays import Array

_PAIRS_A_PANEL = 1 << 20


class Pairs(ABC):
    """Each pair has a position, or slot, in one packed vector of values."""

    sources: int
    rows: int  # of a rectangle, whose points are its rows and then its columns

    @staticmethod
    def triangles(objects: int, sources: int = 1) -> "Runs":
        first = np.repeat(np.arange(sources) * objects, objects)
        return Runs(first, offsets_of(np.tile(np.arange(objects), sources)), sources)

    @staticmethod
    def rectangle(rows: int, columns: int) -> "Runs":
        """Stored column by column: respondents outnumber items, and long runs vectorise."""
        lengths = np.repeat([0, rows], [rows, columns])
        return Runs(np.zeros_like(lengths), offsets_of(lengths), rows=rows)

    @property
    @abstractmethod
    def points(self) -> int: ...

    @property
    @abstractmethod
    def count(self) -> int: ...

    @property
    @abstractmethod
    def all_ends(self) -> tuple[Array, Array]:
        """The later and the earlier point of every pair."""

    @abstractmethod
    def ends(self, slots: Array) -> tuple[Array, Array]:
        """The later and the earlier point of the pairs at these positions."""

    @abstractmethod
    def slots(self, one: Array, other: Array) -> Array:
        """The positions of pairs of points, or -1 where two points are not compared."""

    @abstractmethod
    def among(self, chosen: Array) -> tuple["Pairs", Array]:
        """The pairs among sorted points of one source, and their positions here."""

    @abstractmethod
    def panels(self) -> Iterator[tuple["Pairs", slice]]:
        """The pairs a few at a time, for work that must not allocate for all of them."""

    @property
    def objects(self) -> int:
        return self.points // self.sources

    @cached_property
    def possible(self) -> int:
        """How many pairs the whole triangles, or the whole rectangle, have."""
        if self.rows:
            return self.rows * (self.points - self.rows)
        return self.points * (self.objects - 1) // 2

    @property
    def complete(self) -> bool:
        return self.count == self.possible

    def pack(self, values: Array) -> Array:
        """Values in the shape of `delta` as the packed vector."""
        return np.ascontiguousarray(values.T if self.rows else values, dtype=float).ravel()

    def listed(self, slots: Array) -> "PairList":
        """The pairs at these positions, in that order."""
        later, earlier = np.empty((2, len(slots)), np.uint32)
        for low in range(0, len(slots), _PAIRS_A_PANEL):
            where = slice(low, low + _PAIRS_A_PANEL)
            later[where], earlier[where] = self.ends(slots[where])
        return PairList(later, earlier, self.points, self.sources, self.rows)

    def square(self, values: Array) -> Array:
        """The symmetric matrix of the values; for small problems only."""
        matrix = np.zeros((self.points, self.points))
        matrix[self.all_ends] = values
        return matrix + matrix.T


@dataclass(frozen=True, eq=False)
class Runs(Pairs):
    """Pairs as runs: point i is paired with consecutive earlier points, from `first[i]` on.

    Their values fill `offset[i]:offset[i + 1]` of the packed vector. A triangle, a stack of
    triangles and a rectangle differ only in their runs, so one set of kernels serves them all.
    """

    first: Array
    offset: Array
    sources: int = 1
    rows: int = 0

    @property
    def points(self) -> int:
        return len(self.first)

    @cached_property
    def count(self) -> int:
        return int(self.offset[-1])

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.offset)

    @cached_property
    def all_ends(self) -> tuple[Array, Array]:
        later = np.repeat(np.arange(self.points), self.lengths)
        return later, np.arange(self.count) + (self.first - self.offset[:-1])[later]

    def ends(self, slots: Array) -> tuple[Array, Array]:
        later = np.searchsorted(self.offset, slots, side="right") - 1
        return later, self.first[later] + slots - self.offset[later]

    def slots(self, one: Array, other: Array) -> Array:
        later = np.maximum(one, other)
        step = np.minimum(one, other) - self.first[later]
        return np.where((step >= 0) & (step < self.lengths[later]), self.offset[later] + step, -1)

    def among(self, chosen: Array) -> tuple["Runs", Array]:
        rows = int(np.sum(chosen < self.rows))
        part = Pairs.rectangle(rows, len(chosen) - rows) if rows else Pairs.triangles(len(chosen))
        later, earlier = part.all_ends
        return part, self.slots(chosen[later], chosen[earlier])

    def panels(self, runs: int = 128) -> Iterator[tuple["Runs", slice]]:
        owners = np.flatnonzero(self.lengths)
        if len(owners) <= runs:
            yield self, slice(0, self.count)
            return
        edges = [*self.offset[owners[::runs]].tolist(), self.count]
        for low, high in pairwise(edges):
            yield Runs(self.first, np.clip(self.offset, low, high) - low), slice(low, high)


@dataclass(frozen=True, eq=False)
class PairList(Pairs):
    """Any pairs, in any order, each at most once.

    The ends are unsigned, which spares the compiled loops a test for negative indices.
    """

    later: Array
    earlier: Array
    point_count: int
    sources: int = 1
    rows: int = 0

    @classmethod
    def of(cls, one: Array, other: Array, points: int) -> "PairList":
        later, earlier = np.maximum(one, other), np.minimum(one, other)
        return cls(later.astype(np.uint32), earlier.astype(np.uint32), points)

    @property
    def points(self) -> int:
        return self.point_count

    @property
    def count(self) -> int:
        return len(self.later)

    @property
    def all_ends(self) -> tuple[Array, Array]:
        return self.later.astype(np.intp), self.earlier.astype(np.intp)

    def ends(self, slots: Array) -> tuple[Array, Array]:
        return self.later[slots].astype(np.intp), self.earlier[slots].astype(np.intp)

    def slots(self, one: Array, other: Array) -> Array:
        keys, order = self._index
        wanted = np.maximum(one, other).astype(np.int64) * self.points + np.minimum(one, other)
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, order[found], -1)

    def among(self, chosen: Array) -> tuple["PairList", Array]:
        numbers = np.full(self.points, -1)
        numbers[chosen] = np.arange(len(chosen))
        later, earlier = numbers[self.later], numbers[self.earlier]
        slots = np.flatnonzero((later >= 0) & (earlier >= 0))
        ends = later[slots].astype(np.uint32), earlier[slots].astype(np.uint32)
        return PairList(*ends, len(chosen), rows=int(np.sum(chosen < self.rows))), slots

    def panels(self) -> Iterator[tuple["PairList", slice]]:
        size = max(_PAIRS_A_PANEL, 4 * self.points)  # a panel also costs a pass over the points
        if self.count <= size:
            yield self, slice(0, self.count)
            return
        for low in range(0, self.count, size):
            where = slice(low, min(low + size, self.count))
            ends = self.later[where], self.earlier[where]
            yield PairList(*ends, self.points, self.sources, self.rows), where

    def degrees(self) -> Array:
        """The number of each point's pairs."""
        later, earlier = (np.bincount(end, minlength=self.points) for end in self.all_ends)
        return later + earlier

    @cached_property
    def _index(self) -> tuple[Array, Array]:
        keys = self.later.astype(np.int64) * self.points + self.earlier
        order = np.argsort(keys)
        return keys[order], order


def objects_in(pairs: int) -> int:
    """The n of a triangle with this many pairs."""
    return (1 + isqrt(1 + 8 * pairs)) // 2


def offsets_of(lengths: Array) -> Array:
    return np.concatenate([[0], np.cumsum(lengths)])

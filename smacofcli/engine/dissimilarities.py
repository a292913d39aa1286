"""Checked dissimilarities, with a case for each way of storing them."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Protocol, Self, TypeAlias

import numpy as np

from .arrays import Array
from .pairs import PairList, Pairs, objects_in


@dataclass(frozen=True, eq=False)
class _Values:
    """Float64 arrays of one shape. They may be the caller's own memory, so nothing writes to them.

    NaN in `delta` is missing. Where it is observed the others are finite, but for open bounds.
    """

    delta: Array
    weights: Array | None = None
    lower: Array | None = None
    upper: Array | None = None

    def arrays(self) -> dict[str, Array]:
        """Those that are given, by their keys."""
        named = {field.name: getattr(self, field.name) for field in fields(_Values)}
        return {key: values for key, values in named.items() if values is not None}

    def mapped(self, change: Callable[[Array], Array]) -> Self:
        """With every array changed in the same way."""
        return replace(self, **{key: change(values) for key, values in self.arrays().items()})

    def counted(self) -> Array:
        """Where a pair has a value and a positive weight."""
        counted = ~np.isnan(self.delta)
        if self.weights is not None:
            counted &= self.weights > 0
        return counted


@dataclass(frozen=True, eq=False)
class Triangle(_Values):
    """The lower triangle row by row, (pairs,); or one for each source, (sources, pairs)."""

    @property
    def objects(self) -> int:
        return objects_in(self.delta.shape[-1])

    @property
    def pairs(self) -> Pairs:
        return Pairs.triangles(self.objects, *self.delta.shape[:-1])

    def degrees(self, marked: Array) -> Array:
        """How many of each object's pairs are marked, in any source."""
        marked = np.logical_or.reduce(marked) if marked.ndim == 2 else marked
        degrees = np.zeros(self.objects, int)
        for row in range(1, self.objects):
            own = marked[row * (row - 1) // 2 :][:row]
            degrees[row] = np.count_nonzero(own)
            degrees[:row] += own
        return degrees


@dataclass(frozen=True, eq=False)
class Rectangle(_Values):
    """(rows, columns). The objects are the rows, and then the columns."""

    @property
    def objects(self) -> int:
        return sum(self.delta.shape)

    @property
    def pairs(self) -> Pairs:
        return Pairs.rectangle(*self.delta.shape)

    def degrees(self, marked: Array) -> Array:
        return np.concatenate([marked.sum(axis=1), marked.sum(axis=0)])


@dataclass(frozen=True, eq=False)
class Listed(_Values):
    """One value for each of `pairs`."""

    _: KW_ONLY
    pairs: PairList

    @property
    def objects(self) -> int:
        return self.pairs.points

    def degrees(self, marked: Array) -> Array:
        return self.pairs.listed(np.flatnonzero(marked)).degrees()


class Source(Protocol):
    """Computes dissimilarities. In the results of both methods, NaN is a missing pair."""

    @property
    def objects(self) -> int: ...

    @property
    def sample_shape(self) -> tuple[int, int, int]:
        """(blocks, rows, columns): the cheapest shape of a random sample of pairs."""

    def rows(self, where: slice | Array) -> Any:
        """All that `to_landmarks` must know of these objects. It may go to another machine."""

    @property
    def to_landmarks(self) -> Callable[[Any], Array]:
        """From rows to their (rows, landmarks) dissimilarities. It may go there too."""

    def between(self, rows: Array, columns: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Landmarks:
    chosen: Array  # the landmarks' numbers among all objects, rising
    source: Source
    weight_power: float = 0.0


@dataclass(frozen=True, eq=False)
class OnDemand:
    """Only the pairs among the landmarks are stored. The others are computed as they are needed."""

    landmarks: Landmarks
    among_landmarks: Triangle

    @property
    def objects(self) -> int:
        return self.landmarks.source.objects


Stored: TypeAlias = Triangle | Rectangle | Listed
Dissimilarities: TypeAlias = Stored | OnDemand

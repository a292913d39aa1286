"""Other data made from a fit's data: shuffled, drawn again, or with an object left out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..engine import Data
from ..engine.arrays import Array, Random
from ..engine.pairs import Pairs, objects_in


@dataclass(frozen=True, eq=False)
class Sample:
    """A fit's data, and how they were derived."""

    data: Data
    rows: int = 0  # of an unfolding
    weight_power: float = 0.0  # the weights hold this power of delta already
    features: Array | None = None  # (objects, features)
    measure: Callable[..., Array] | None = None  # from features (and their columns) to a triangle

    @cached_property
    def counted(self) -> Array:
        return self.data.stored.counted()

    @property
    def units(self) -> int:
        """How many things a bootstrap draws: features, sources, or the rows of an unfolding."""
        if self.features is not None:
            return self.features.shape[1]
        return len(self.data.stored.delta) if self.data.stored.delta.ndim == 2 else 0

    @cached_property
    def own_weights(self) -> Array | None:
        """The weights without the power of delta."""
        data = self.data.stored
        if data.weights is None or not self.weight_power:
            return data.weights
        with np.errstate(all="ignore"):
            weights = data.weights / data.delta**self.weight_power
        return np.where(np.isfinite(weights), weights, 1.0)

    @cached_property
    def _weights_follow_data(self) -> bool:
        """Whether the weights are a monotone function of delta, as a file of 1/δ is."""
        if self.data.stored.weights is None:
            return False
        order = np.argsort(self.data.stored.delta[self.counted])
        steps = np.diff(self.data.stored.weights[self.counted][order])
        tied = np.diff(self.data.stored.delta[self.counted][order]) == 0
        return not steps[tied].any() and bool((steps >= 0).all() or (steps <= 0).all())

    def shuffled(self, within: str, random: Random) -> Data:
        """Values change places within `rows` or `columns` of the table, or among `all` pairs.

        Gaps stay where they are, and nothing leaves its source. Bounds go with their value, as
        do weights that derive from it; other weights belong to the design, and stay.
        """
        if self.features is not None and within != "all":
            order = _shuffle(~np.isnan(self.features), within, random)
            return self._measured(self.features.ravel()[order])
        if within == "all" and not self.rows:
            order = _shuffle(np.atleast_2d(self.counted), "rows", random)
        else:
            order = _shuffle(self.counted, within, random)
        order = order.reshape(self.counted.shape)
        moved = _each(self.data, lambda values: values.ravel()[order])
        if self._weights_follow_data:
            return moved
        if (weights := self._weights(moved.stored.delta)) is not None:
            weights = np.where(self.counted, weights, 0)
        return replace(moved, dissimilarities=replace(moved.stored, weights=weights))

    def drawn(self, random: Random) -> Data:
        """As many units as there are, drawn with replacement."""
        chosen = np.sort(random.integers(self.units, size=self.units))
        if self.features is not None:
            return self._measured(self.features[:, chosen], chosen)
        data = _each(self.data, lambda values: values[chosen])
        if self.rows and data.start is not None:
            return replace(data, start=np.vstack([data.start[chosen], data.start[self.rows :]]))
        return data

    def without(self, absent: int) -> Data:
        """Without one object; in an unfolding the rows are counted first."""
        if self.rows:
            axis = int(absent >= self.rows)
            data = _each(
                self.data, lambda values: np.delete(values, absent - axis * self.rows, axis)
            )
        else:
            objects = self.data.stored.objects
            slots = Pairs.triangles(objects).slots(
                np.delete(np.arange(objects), absent), np.array(absent)
            )
            data = _each(self.data, lambda values: np.delete(values, slots, axis=-1))
        start, external = (
            None if table is None else np.delete(table, absent, axis=0)
            for table in (data.start, data.external)
        )
        return replace(data, start=start, external=external)

    def with_delta(self, delta: Array) -> Data:
        """Other values for the same pairs, with the weights that follow from them."""
        stored = replace(self.data.stored, delta=delta, weights=self._weights(delta))
        return replace(self.data, dissimilarities=stored)

    def _measured(self, features: Array, columns: Array | None = None) -> Data:
        assert self.measure is not None
        return self.with_delta(self.measure(features, columns))

    def _weights(self, delta: Array) -> Array | None:
        if not self.weight_power or self.own_weights is None:
            return self.own_weights
        with np.errstate(all="ignore"):
            return np.where(np.isnan(delta), 0.0, self.own_weights * delta**self.weight_power)


def fittable(data: Data, rectangle: bool, each_source: bool) -> bool:
    """Whether the data are finite, not all zero, and tie every object to the others."""
    delta, weights, counted = data.stored.delta, data.stored.weights, data.stored.counted()
    if np.isinf(delta).any() or not delta.any(where=counted):
        return False
    if weights is not None and not np.isfinite(weights).all(where=counted):
        return False
    if data.external is not None and not np.ptp(data.external, axis=0).any():
        return False
    if counted.all():
        return True
    if rectangle:
        pairs = Pairs.rectangle(*counted.shape)
        return _connected(pairs, counted.T.ravel())
    pairs, counted = Pairs.triangles(objects_in(counted.shape[-1])), np.atleast_2d(counted)
    graphs = counted if each_source else np.atleast_2d(counted.any(axis=0))
    return bool(counted.any(axis=1).all()) and all(_connected(pairs, graph) for graph in graphs)


def _connected(pairs: Pairs, counted: Array) -> bool:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = pairs.ends(np.flatnonzero(counted))
    graph = coo_array((np.ones(len(ends[0]), bool), ends), shape=(pairs.points, pairs.points))
    return connected_components(graph, directed=False)[0] == 1


def _each(data: Data, change: Callable[[Array], Array]) -> Data:
    """With every table that is shaped like delta changed in the same way."""
    return replace(data, dissimilarities=data.stored.mapped(change))


def _shuffle(movable: Array, within: str, random: Random) -> Array:
    """For each cell of a table, the flat position that its new value comes from."""
    order = np.arange(movable.size).reshape(movable.shape)
    lines, masks = (
        table.T if within == "columns" else table if within == "rows" else table.reshape(1, -1)
        for table in (order, movable)
    )
    for line, free in zip(lines, masks, strict=True):
        line[free] = random.permutation(line[free])
    return order

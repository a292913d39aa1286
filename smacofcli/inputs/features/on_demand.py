"""A table of features whose triangle is never formed: on landmarks, or as neighbours for paths."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...engine import Observer
from ...engine.arrays import Array
from ...engine.blas import single_threaded_blas
from ...engine.dissimilarities import Landmarks, OnDemand, Triangle
from ...engine.landmarks.source import random_landmarks
from ...engine.pairs import PairList
from ...readers.limits import require_memory
from ..edges import EdgeRule, merged, require_room_for_edges
from .blocks import Values, dense
from .distances import FeatureDistance
from .table import Features
from .whole_numbers import WholeRows

_MOST_TREE_FEATURES = 12  # with more, a k-d tree visits most rows anyway
_FEWEST_TREE_ROWS = 5000


@dataclass(frozen=True, eq=False)
class ToLandmarks:
    """Holds the landmarks' rows, and not the table, so it is small enough to send to a worker."""

    distance: FeatureDistance
    landmarks: Values

    def __call__(self, rows: Values) -> Array:
        if self._whole and (distances := self._whole.distances_to(dense(rows))) is not None:
            return distances
        return self.distance.between(self.distance.prepare(rows), self._prepared)

    @cached_property
    def _prepared(self) -> Values:
        return self.distance.prepare(self.landmarks)

    @cached_property
    def _whole(self) -> WholeRows | None:
        return self.distance.whole_rows(self.landmarks)


@dataclass(frozen=True, eq=False)
class FeatureSource:
    table: Values  # perhaps mapped from its file
    distance: FeatureDistance
    chosen: Array
    sample_shape = 200, 64, 64

    @property
    def objects(self) -> int:
        return self.table.shape[0]

    def rows(self, where: slice | Array) -> Values:
        rows = self.table[where]
        return np.asarray(rows) if isinstance(rows, np.ndarray) else rows

    @cached_property
    def to_landmarks(self) -> Callable[[Values], Array]:
        return ToLandmarks(self.distance, self.rows(self.chosen))

    def between(self, rows: Array, columns: Array) -> Array:
        return ToLandmarks(self.distance, self.rows(columns))(self.rows(rows))


def on_demand(features: Features, count: int, seed: int, weight_power: float) -> OnDemand:
    chosen = random_landmarks(features.objects, count, seed)
    source = FeatureSource(features.values, features.distance, chosen)
    with single_threaded_blas():
        among = features.distance.triangle(source.rows(chosen))
    return OnDemand(Landmarks(chosen, source, weight_power), Triangle(among))


def near_pairs(
    features: Features, rule: EdgeRule, observer: Observer, threads: int | None
) -> tuple[PairList, Array]:
    """The pairs that paths may use, and their distances."""
    distance, (objects, width) = features.distance, features.values.shape
    if not distance.stays_sparse(features.values):
        require_memory(8 * objects * width, features.origin, "finding the neighbours of its rows")
    points = distance.prepare(features.values)
    plain = distance.options.distance == "euclidean" and not features.gaps
    if plain and rule.neighbours and width <= _MOST_TREE_FEATURES and objects > _FEWEST_TREE_ROWS:
        return _by_tree(
            dense(points), distance.scalings[-1].scale[0], rule.neighbours, features.origin
        )

    def rows(chosen: Array) -> Array:
        return distance.between(points[chosen], points)

    return rule.among_rows(rows, objects, features.origin, observer, threads)


def _by_tree(points: Array, unit: float, neighbours: int, origin: str) -> tuple[PairList, Array]:
    """Each row's nearest, and those as near as the last of them."""
    from scipy.spatial import cKDTree

    tree, rows, count = cKDTree(points), np.arange(len(points)), neighbours + 2
    found = []
    while len(rows):
        require_room_for_edges(len(rows) * min(count, len(points)), origin)
        lengths, others = tree.query(points[rows], min(count, len(points)))
        near = lengths <= lengths[:, [min(neighbours, len(points) - 1)]]
        tied = near[:, -1] & (count < len(points))
        down, across = np.nonzero(near & ~tied[:, None] & (others != rows[:, None]))
        found.append((rows[down], others[down, across], unit * lengths[down, across]))
        rows, count = rows[tied], 2 * count
    return merged(found, len(points))

"""A table of features whose triangle is never formed: on landmarks, or as neighbours for paths."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from ...engine.blas import single_threaded_blas
from ...engine.dissimilarities import Landmarks
from ...engine.landmarks.source import random_landmarks
from ...engine.pairs import PairList
from ...readers import Reading
from ...readers.limits import require_memory
from ...readers.list_matrix import ListMatrix
from ...readers.matrix import pairs_of
from .. import from_keys
from ..checks.memory import require_room_to_fit
from ..dataset import Dataset
from ..features.distances import FeatureDistance
from ..features.table import Features
from ..features.whole_numbers import WholeRows
from ..options import LabelOptions
from ..triangles import load_triangles
from .edges import EdgeRule, merged
from .landmarks import on_landmarks
from .options import LargeOptions

_MOST_TREE_FEATURES = 12  # with more, a k-d tree visits most rows anyway
_FEWEST_TREE_ROWS = 5000


@dataclass(frozen=True, eq=False)
class ToLandmarks:
    """Holds the landmarks' rows, and not the table, so it is small enough to send to a worker."""

    distance: FeatureDistance
    landmarks: Array

    def __call__(self, rows: Array) -> Array:
        if self._whole and (distances := self._whole.distances_to(rows)) is not None:
            return distances
        return self.distance.between(self.distance.prepare(rows), self._prepared)

    @cached_property
    def _prepared(self) -> Array:
        return self.distance.prepare(self.landmarks)

    @cached_property
    def _whole(self) -> WholeRows | None:
        return self.distance.whole_rows(self.landmarks)


@dataclass(frozen=True, eq=False)
class FeatureSource:
    table: Array  # perhaps mapped from its file
    distance: FeatureDistance
    chosen: Array
    sample_shape = 200, 64, 64

    @property
    def objects(self) -> int:
        return len(self.table)

    def rows(self, where: slice | Array) -> Array:
        return np.asarray(self.table[where])

    @cached_property
    def to_landmarks(self) -> Callable[[Array], Array]:
        return ToLandmarks(self.distance, self.rows(self.chosen))

    def between(self, rows: Array, columns: Array) -> Array:
        return ToLandmarks(self.distance, self.rows(columns))(self.rows(rows))


def neighbour_list(features: Features, labels: LabelOptions, options: LargeOptions) -> Dataset:
    return _listed(features, *_edges(features, options), labels)


def table_on_landmarks(
    features: Features, labels: LabelOptions, count: int, options: LargeOptions
) -> Dataset:
    objects, keys = len(features.values), options.keys
    require_room_to_fit(from_keys.memory_needs(keys), pairs_of(count), features.origin, False)
    chosen = random_landmarks(objects, count, keys["seed"])
    source = FeatureSource(features.values, features.distance, chosen)
    with single_threaded_blas():
        among = features.distance.triangle(source.rows(chosen))
    no_pairs = PairList.of(np.empty(0), np.empty(0), objects)
    data = replace(_listed(features, no_pairs, np.empty(0), labels), pairs=None)
    return on_landmarks(data, Landmarks(chosen, source, keys["weightpower"]), among)


def _listed(features: Features, pairs: PairList, values: Array, labels: LabelOptions) -> Dataset:
    matrix = ListMatrix(
        features.origin,
        values,
        labels=features.labels,
        reading=Reading(remarks=features.notes),
        warnings=features.warnings,
        pairs=pairs,
    )
    return replace(load_triangles([matrix], (), labels, None), features=features)


def _edges(features: Features, options: LargeOptions) -> tuple[PairList, Array]:
    rule, distance, (objects, width) = (
        EdgeRule.of(options),
        features.distance,
        features.values.shape,
    )
    require_memory(8 * objects * width, features.origin, "finding the neighbours of its rows")
    points = distance.prepare(features.values)
    plain = distance.options.distance == "euclidean" and not features.gaps
    if plain and rule.neighbours and width <= _MOST_TREE_FEATURES and objects > _FEWEST_TREE_ROWS:
        return _by_tree(points, distance.scalings[-1].scale[0], rule.neighbours)

    def rows(chosen: Array) -> Array:
        return distance.between(points[chosen], points)

    return rule.among_rows(rows, objects, features.origin, options)


def _by_tree(points: Array, unit: float, neighbours: int) -> tuple[PairList, Array]:
    """Each row's nearest, and those as near as the last of them."""
    from scipy.spatial import cKDTree

    tree, rows, count = cKDTree(points), np.arange(len(points)), neighbours + 2
    found = []
    while len(rows):
        lengths, others = tree.query(points[rows], min(count, len(points)))
        near = lengths <= lengths[:, [min(neighbours, len(points) - 1)]]
        tied = near[:, -1] & (count < len(points))
        down, across = np.nonzero(near & ~tied[:, None] & (others != rows[:, None]))
        found.append((rows[down], others[down, across], unit * lengths[down, across]))
        rows, count = rows[tied], 2 * count
    return merged(found, len(points))

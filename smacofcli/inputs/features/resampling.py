"""The dissimilarities of a shuffled or resampled table, derived as those of the fit were."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...engine import Observer
from ...engine.arrays import Array
from ...engine.blas import single_threaded_blas
from ...engine.graph import Graph
from ...engine.kernels import ThreadPool
from ...parameters import Parameters
from ..checks.connectivity import components
from ..edges import EdgeRule
from ..landmarks import TriangleSource
from .distances import FeatureDistance


@dataclass(frozen=True, eq=False)
class Measure:
    distance: FeatureDistance
    edges: EdgeRule | None  # if the dissimilarities are shortest paths

    @classmethod
    def of(cls, distance: FeatureDistance, keys: Parameters) -> "Measure":
        return cls(distance, EdgeRule(keys.toolong, keys.neighbours) if keys.paths else None)

    def __call__(self, table: Array, columns: Array | None = None) -> Array:
        """`columns` says which column of the fitted table each of these is.

        Where no paths join all the objects, the dissimilarities are infinite.
        """
        with single_threaded_blas():  # the order of its sums must not depend on the worker
            triangle = self.distance.refitted(table, columns).triangle(table)
        if self.edges is None:
            return triangle
        everyone = np.arange(len(table))
        rows = partial(TriangleSource(triangle, everyone).between, columns=everyone)
        pairs, lengths = self.edges.among_rows(rows, len(table), "a replicate", Observer(), 1)
        if components(pairs).any():
            return np.full(len(triangle), np.inf)
        return Graph(pairs, lengths).triangle(ThreadPool(), lambda done, total: None)

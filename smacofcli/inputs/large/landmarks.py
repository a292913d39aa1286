"""A dataset whose arrays speak of its landmarks alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...engine.arrays import Array
from ...engine.dissimilarities import Landmarks
from ...engine.landmarks.source import random_landmarks
from ...engine.pairs import objects_in
from ...readers.list_matrix import triangle_slots
from ...readers.matrix import pair_at
from ..dataset import Dataset
from .options import LargeOptions


@dataclass(frozen=True, eq=False)
class TriangleSource:
    """Dissimilarities that are all held already, so that landmarks save only time."""

    delta: Array
    chosen: Array
    sample_shape = 200, 64, 64

    @property
    def objects(self) -> int:
        return objects_in(len(self.delta))

    def rows(self, where: slice | Array) -> Array:
        return self.between(np.arange(self.objects)[where], self.chosen)

    @property
    def to_landmarks(self) -> Callable[[Array], Array]:
        return np.ascontiguousarray

    def between(self, rows: Array, columns: Array) -> Array:
        slots = triangle_slots(rows[:, None], columns)
        return np.where(rows[:, None] == columns, 0.0, self.delta[slots])


def matrix_on_landmarks(data: Dataset, count: int, options: LargeOptions) -> Dataset:
    delta, keys = data.arrays["delta"], options.keys
    if len(data.arrays) > 1:
        raise options.refuse("landmarks cannot go with bounds")
    if data.pairs is not None or 2 * np.count_nonzero(np.isnan(delta)) > len(delta):
        raise keys.refuse(
            "landmarks",
            f"most pairs of {data.origin} are missing, so most objects have none with a landmark. "
            "Remove landmarks, since only the observed pairs take time; or set paths 1.",
        )
    chosen = random_landmarks(len(data.labels), count, keys["seed"])
    source = TriangleSource(delta, chosen)
    among = source.rows(chosen)[np.tril_indices(count, -1)]
    return on_landmarks(data, Landmarks(chosen, source, keys["weightpower"]), among)


def on_landmarks(data: Dataset, landmarks: Landmarks, triangle: Array) -> Dataset:
    notes = [*data.notes, f"{len(landmarks.chosen):,} landmarks (not every pair is fitted)"]
    return replace(derived(data, triangle, landmarks.chosen), landmarks=landmarks, notes=notes)


def derived(data: Dataset, triangle: Array, members: Array) -> Dataset:
    """With dissimilarities among these objects that stand on no line of a file."""
    origin, labels = data.origin, data.labels

    def place(key: str, position: int) -> str:
        one, other = (labels[members[k]] for k in pair_at(position))
        return f"{origin}, between {one} and {other}"

    return replace(data, arrays={"delta": triangle}, place=place)

"""Whether a fit uses landmarks and how many, and landmarks for a triangle that is in memory."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array
from ..engine.dissimilarities import Landmarks, Listed, OnDemand, Triangle
from ..engine.landmarks.source import random_landmarks
from ..engine.pairs import objects_in
from ..errors import InputError
from ..parameters import Parameters
from ..readers.list_matrix import triangle_slots
from .inputs import Inputs

_AUTO_FEATURES, _AUTO_PATHS = 50_000, 10_000  # objects, above which landmarks are used
_MENTION = 10_000  # objects, above which the `read` line suggests them


def landmark_count(keys: Parameters, objects: int) -> int:
    """0 if every pair is fitted."""
    if keys.landmarks is not None:
        return keys.landmarks if keys.landmarks < objects else 0
    if keys.paths and objects > _AUTO_PATHS:
        # The paths are held in memory, unlike a table's distances.
        cells, most = (15_000_000, 400) if uses_pivots(keys) else (50_000_000, 1000)
        count = min(max(cells // objects, 50), most)
    elif keys.features and objects > _AUTO_FEATURES:
        count = 2000
    else:
        return 0
    return 0 if _obstacle(keys) else min(max(count, 10 * keys.ndim), objects - 1)


def uses_pivots(keys: Parameters) -> bool:
    if not keys.paths:
        return False
    from ..engine.landmarks.pivots import by_pivots

    return by_pivots(keys.weightpower, keys.settings())


def _obstacle(keys: Parameters) -> str:
    """What landmarks cannot go with, if the keys ask for any such thing."""
    if keys.model not in ("metric", "nonmetric"):
        return f"model {keys.model}"
    if keys.weights is not None:
        return "weights for single pairs"
    if keys.rarefactions > 1:
        return "rarefactions above 1"
    if uses_pivots(keys) and (keys.init != "torgerson" or keys.starts not in (None, 1)):
        return "init or starts, under paths with a negative weightpower"
    if keys.ties == "tertiary":  # these two imply negative, which the user did not set
        return "ties tertiary"
    if keys.normalize == "variance":
        return "normalize variance"
    in_use = {
        "loss": keys.loss != "squares",
        "bounds": keys.bounds,
        "negative": keys.negative,
        "constraint": keys.constraint != "none",
        "unique": keys.unique,
        "fixed": keys.fixed is not None,
    }
    return next((f"the key {key}" for key, used in in_use.items() if used), "")


def check_landmark_keys(keys: Parameters) -> None:
    if not keys.landmarks:
        return
    if obstacle := _obstacle(keys):
        raise _cannot_go_with(keys, obstacle)
    if keys.landmarks < keys.ndim + 2:
        raise keys.refuse(
            "landmarks",
            f"{keys.landmarks} landmarks cannot fix a map in {keys.ndim} dimensions. Use "
            "hundreds, or set landmarks 0 to fit every pair.",
        )


def _cannot_go_with(keys: Parameters, obstacle: str) -> InputError:
    return keys.refuse(
        "landmarks",
        f"landmarks cannot go with {obstacle}. They serve the models metric and nonmetric, with "
        "any transform, constant or weightpower. Remove it, or set landmarks 0 to fit every pair.",
    )


def on_landmarks(inputs: Inputs, keys: Parameters) -> Inputs:
    """Also notes how many pairs are fitted, if not all. Features and paths bring their own
    landmarks, since their triangles must never be formed."""
    objects = len(inputs.labels)
    if not inputs.landmarks and (count := landmark_count(keys, objects)):
        inputs = inputs.derived(_from_triangle(inputs, keys, count))
    if inputs.landmarks:
        count = len(inputs.landmarks.chosen)
        return inputs.noted(f"{count:,} landmarks (not every pair is fitted)")
    if isinstance(inputs.stored, Listed):
        return inputs.noted(f"{inputs.stored.pairs.count:,} pairs")
    if objects > _MENTION and keys.landmarks is None and not _obstacle(keys):
        return inputs.noted("every pair fitted (landmarks 2000 would be much faster)")
    return inputs


def _from_triangle(inputs: Inputs, keys: Parameters, count: int) -> OnDemand:
    stored = inputs.stored
    if stored.lower is not None:
        raise _cannot_go_with(keys, "bounds")
    if isinstance(stored, Listed) or np.isnan(stored.delta).mean() > 0.5:
        raise keys.refuse(
            "landmarks",
            f"most pairs of {inputs.origin} are missing, so most objects have none with a "
            "landmark. Remove landmarks, since only the observed pairs take time; or set paths 1.",
        )
    chosen = random_landmarks(stored.objects, count, keys.seed)
    source = TriangleSource(stored.delta, chosen)
    among = source.rows(chosen)[np.tril_indices(count, -1)]
    return OnDemand(Landmarks(chosen, source, keys.weightpower), Triangle(among))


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

"""From the observed pairs to the shortest paths through them."""

from functools import partial

import numpy as np

from ..engine import Observer
from ..engine.arrays import Array
from ..engine.dissimilarities import Listed, OnDemand, Triangle
from ..engine.fitting import threads_of_a_fit
from ..engine.graph import Graph
from ..engine.landmarks.source import PathSource, path_landmarks
from ..engine.pairs import PairList
from ..errors import InputError
from ..parameters import Parameters
from ..readers.limits import require_memory
from ..readers.reading import some
from .checks.connectivity import components
from .checks.memory import require_room_for_triangle
from .chunks import first_where
from .edges import EdgeRule
from .inputs import Inputs
from .landmarks import TriangleSource, landmark_count, uses_pivots


def check_path_keys(keys: Parameters) -> None:
    if keys.paths and (keys.weights is not None or keys.bounds == 1):
        raise keys.refuse(
            "paths",
            "paths 1 gives a value to pairs that no file of weights or bounds describes. "
            "Use weightpower, or bounds 2 or 3; or remove paths.",
        )


def along_paths(
    inputs: Inputs, keys: Parameters, observer: Observer, threads: int | None
) -> Inputs:
    if not keys.paths:
        return inputs
    graph, objects = _graph(inputs, keys, observer, threads), len(inputs.labels)
    inputs = inputs.noted(f"shortest paths along {graph.pairs.count:,} pairs")
    with threads_of_a_fit(observer, threads) as thread_pool:
        if not (count := landmark_count(keys, objects)):
            require_room_for_triangle(keys, objects, inputs.origin)
            progress = partial(observer.progress, "finding the shortest paths")
            return inputs.derived(Triangle(graph.triangle(thread_pool, progress)))
        pivots = uses_pivots(keys)
        size = (80 if pivots else 8) * count * objects
        purpose = f"holding the paths from {count:,} landmarks to {objects:,} objects"
        require_memory(size, inputs.origin, purpose, "Lower landmarks.")
        progress = partial(observer.progress, "finding paths from the landmarks")
        landmarks = path_landmarks(
            graph, count, keys.seed, keys.weightpower, pivots, thread_pool, progress
        )
    assert isinstance(landmarks.source, PathSource)
    among = landmarks.source.paths[:, landmarks.chosen][np.tril_indices(count, -1)]
    return inputs.derived(OnDemand(landmarks, Triangle(among)))


def _graph(inputs: Inputs, keys: Parameters, observer: Observer, threads: int | None) -> Graph:
    stored, rule = inputs.stored, EdgeRule(keys.toolong, keys.neighbours)
    if stored.lower is not None:
        raise keys.refuse("paths", "paths 1 needs values, not bounds. Remove one of them.")
    if (position := first_where(lambda values: values < 0, stored.delta)) is not None:
        raise InputError(
            f"{inputs.place('delta', position)}: the value {stored.delta[position]:g} is "
            "negative, and paths 1 takes it for a length. Correct it, or remove paths."
        )
    if isinstance(stored, Listed):
        pairs, lengths = rule.among_listed(stored.pairs, stored.delta)
    else:
        everyone = np.arange(stored.objects)
        rows = partial(TriangleSource(stored.delta, everyone).between, columns=everyone)
        pairs, lengths = rule.among_rows(rows, stored.objects, inputs.origin, observer, threads)
    _require_connected(pairs, inputs, rule)
    _refuse_adjacency(lengths, inputs)
    return Graph(pairs, lengths)


def _require_connected(pairs: PairList, inputs: Inputs, rule: EdgeRule) -> None:
    groups = components(pairs)
    if not groups.any():
        return
    apart = np.flatnonzero(groups != np.bincount(groups).argmax())
    limits = [key for key, value in vars(rule).items() if value is not None]
    remedy = f"Raise {' or '.join(limits)}" if limits else "Add a pair between the groups"
    raise InputError(
        f"{inputs.origin}: no path leads from the other objects to "
        f"{some([inputs.labels[k] for k in apart])}; they fall into {groups.max() + 1:,} groups. "
        f"{remedy}, or fit each group by itself."
    )


def _refuse_adjacency(lengths: Array, inputs: Inputs) -> None:
    """In a graph's matrix 0 means no edge, but read as a length it would join the two objects."""
    if inputs.features is None and np.count_nonzero(lengths) < len(lengths) / 2:
        raise InputError(
            f"{inputs.origin}: most values are 0, so most paths would have no length. If 0 means "
            "that two objects are not linked, set missing 0."
        )

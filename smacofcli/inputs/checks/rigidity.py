"""The warning `undetermined`: the observed pairs leave the map, or some objects, free to move.

All of it works on the two ends of each observed pair, in time and memory proportional to the pairs.
No pair may be listed twice. The tests hold for points in general position, whatever the values.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...readers.reading import some

Ends = tuple[Array, Array]

_EXACT = 1000  # the most coordinates whose motions are found from the rigidity matrix
_ROUNDS = 2000  # of a search that advances by one pair a round; it is sound when cut short
_REMEDY = "Add pairs, lower ndim, or set paths 1 to give every pair its shortest path."


def degree_warnings(degrees: Array, labels: Sequence[str], ndim: int) -> list[FitWarning]:
    """From the number of observed pairs of each object. It takes ndim + 1 to fix a point."""
    objects, pairs = len(degrees), int(degrees.sum()) // 2
    if degrees.min() == objects - 1:
        return []
    few = np.flatnonzero((degrees <= ndim) & (degrees < objects - 1))
    few = few[np.argsort(degrees[few], kind="stable")]
    names = some([f"{labels[k]} ({degrees[k]})" for k in few.tolist()])
    needed = ndim * objects - ndim * (ndim + 1) // 2
    if pairs < needed and len(few) > 1:
        return _warning(
            f"{pairs:,} observed pairs cannot fix {objects:,} objects in {_dimensions(ndim)}, "
            f"which takes at least {needed:,}, so very different maps fit equally well. These "
            f"have the fewest pairs: {names}. {_REMEDY}"
        )
    if not len(few):
        return []
    return _warning(
        f"An object needs {ndim + 1} observed pairs to fix it in {_dimensions(ndim)}, so other "
        f"positions fit equally well for those that have fewer: {names}. Check the spelling of "
        "their labels, add pairs, or lower ndim."
    )


def rigidity_warnings(ends: Ends, labels: Sequence[str], ndim: int) -> list[FitWarning]:
    """Objects with too few pairs, or else parts of the map that can turn or be mirrored."""
    objects = len(labels)
    degrees = np.bincount(ends[0], minlength=objects) + np.bincount(ends[1], minlength=objects)
    if (warnings := degree_warnings(degrees, labels, ndim)) or is_dense(degrees, ndim):
        return warnings
    loose = _loose_objects(ends, objects, ndim)
    if not loose.any():
        return []
    if loose.all():
        weakest = some([labels[k] for k in np.argsort(degrees, kind="stable")[:5].tolist()])
        return _warning(
            f"The observed pairs let the map bend in {_dimensions(ndim)}, so very different maps "
            f"fit equally well. These have the fewest pairs: {weakest}. {_REMEDY}"
        )
    smaller = np.flatnonzero(loose if loose.mean() <= 0.5 else ~loose).tolist()
    return _warning(
        f"Too few observed pairs join {some([labels[k] for k in smaller])} to "
        f"the other objects. In {_dimensions(ndim)} that part can be moved or mirrored at no "
        "cost in stress. Add pairs between the parts, or lower ndim."
    )


def is_dense(degrees: Array, ndim: int) -> bool:
    """Whether any two objects are paired with each other or share ndim + 1 neighbours."""
    return bool(degrees.min() >= min((len(degrees) + ndim) / 2, len(degrees) - 1))


def _warning(message: str) -> list[FitWarning]:
    return [FitWarning("undetermined", message)]


def _dimensions(ndim: int) -> str:
    return f"{ndim} dimension{'s' * (ndim > 1)}"


def _loose_objects(ends: Ends, objects: int, ndim: int) -> Array:
    """Those that are shown to move against a part of the map that is fixed in itself."""
    from scipy.sparse import coo_array

    both = np.concatenate(ends), np.concatenate(ends[::-1])
    graph = coo_array((np.ones(len(both[0]), np.int8), both), shape=(objects, objects)).tocsr()
    fixed = _trilaterated(graph, ndim)
    if fixed.all():
        return ~fixed
    if fixed.any() and (hinged := _hinged(graph, fixed, ndim)).any():
        return hinged
    if ndim * np.sum(~fixed) > _EXACT:
        return np.zeros(objects, bool)
    return _flexible(ends, fixed, ndim)


def _neighbours(graph: Any, objects: Array) -> Array:
    """Of all these objects, with repeats. Indexing the matrix costs several times as much."""
    starts = graph.indptr[objects]
    counts = graph.indptr[objects + 1] - starts
    offsets = np.repeat(starts - np.cumsum(counts) + counts, counts)
    return graph.indices[offsets + np.arange(len(offsets))]


def _trilaterated(graph: Any, ndim: int) -> Array:
    """From ndim + 1 objects that are all paired, add each that has ndim + 1 pairs with those."""
    fixed, links = np.zeros(graph.shape[0], bool), np.zeros(graph.shape[0], int)
    added = _clique(graph, ndim + 1)
    for _ in range(_ROUNDS):
        if not len(added):
            break
        fixed[added] = True
        met = _neighbours(graph, added)
        met, times = np.unique(met[~fixed[met]], return_counts=True)
        links[met] += times
        added = met[links[met] > ndim]
    return fixed


def _clique(graph: Any, size: int) -> Array:
    """Sought greedily around the objects that have the most pairs; empty if none is found."""
    degrees = np.diff(graph.indptr)
    for first in np.argsort(-degrees, kind="stable")[:20].tolist():
        members, shared = [first], _neighbours(graph, np.array([first]))
        while len(members) < size and len(shared):
            members.append(shared[np.argmax(degrees[shared])])
            shared = np.intersect1d(shared, _neighbours(graph, np.array(members[-1:])))
        if len(members) == size:
            return np.array(members)
    return np.zeros(0, int)


def _hinged(graph: Any, fixed: Array, ndim: int) -> Array:
    """Parts that are joined to the fixed objects through ndim points or fewer, on either side.

    Such a part can be mirrored in those points.
    """
    from scipy.sparse.csgraph import connected_components

    rest = np.flatnonzero(~fixed)
    count, part = connected_components(graph[rest][:, rest], directed=False)
    joints = graph[rest][:, np.flatnonzero(fixed)].tocoo()
    touched = np.unique(np.c_[part[joints.row], joints.col], axis=0)[:, 0]
    hinged = np.zeros(len(fixed), bool)
    hinged[rest] = (np.bincount(touched, minlength=count) <= ndim)[part]
    touching = np.bincount(np.unique(joints.row), minlength=len(rest)) > 0
    hinged[rest] |= (np.bincount(part, touching, count) <= ndim)[part] & ~touching
    return hinged


def _flexible(ends: Ends, fixed: Array, ndim: int) -> Array:
    """The objects that move in the null space of the rigidity matrix (Asimow and Roth 1978)."""
    from scipy.sparse import coo_array

    one, other = (side[~(fixed[ends[0]] & fixed[ends[1]])] for side in ends)
    points = np.random.default_rng(0).normal(size=(len(fixed), ndim))
    differences = (points[one] - points[other]).ravel()
    rows = np.tile(np.repeat(np.arange(len(one)), ndim), 2)
    columns = (np.concatenate([one, other])[:, None] * ndim + np.arange(ndim)).ravel()
    entries = np.concatenate([differences, -differences])
    rigidity = coo_array((entries, (rows, columns)), shape=(len(one), points.size)).tocsc()
    rigidity = rigidity[:, np.flatnonzero(np.repeat(~fixed, ndim))]
    eigenvalues, motions = np.linalg.eigh((rigidity.T @ rigidity).toarray())
    free = eigenvalues < 1e-13 * eigenvalues[-1]
    if not fixed.any():  # the map as a whole may always be shifted and rotated
        return np.full(len(fixed), free.sum() > ndim * (ndim + 1) // 2)
    flexible = np.zeros(len(fixed), bool)
    flexible[~fixed] = np.square(motions[:, free]).sum(axis=1).reshape(-1, ndim).sum(axis=1) > 1e-9
    return flexible

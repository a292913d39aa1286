"""The warning `undetermined`, for each way of storing the pairs. `rigidity` has the tests."""

import numpy as np

from ...engine import Comparisons, FitWarning
from ...engine.arrays import Array
from ...engine.dissimilarities import Listed, Rectangle, Triangle
from ...engine.pairs import Pairs
from ...parameters import Parameters
from ...readers.reading import some
from ..chunks import is_complete
from ..comparisons import too_few_comparisons
from ..inputs import Inputs
from .rigidity import Ends, degree_warnings, is_dense, rigidity_warnings

_MOST_LISTED = 2_000_000  # beyond this many pairs, only each object's are counted


def warn_of_undetermined(inputs: Inputs, keys: Parameters) -> Inputs:
    ndim = _free_dimensions(keys)
    if ndim and isinstance(inputs.stored, Comparisons):
        return inputs.warned(too_few_comparisons(inputs, inputs.stored, ndim))
    if ndim and not keys.paths:
        inputs = inputs.warned(_too_few_pairs(inputs, ndim))
    return inputs.warned(_too_few_upper_bounds(inputs, ndim))


def _free_dimensions(keys: Parameters) -> int:
    """In how many an object has to be fixed by its pairs alone."""
    if keys.constraint != "none":
        return keys.nfree
    return keys.ndim - 1 if keys.model == "sphere" else keys.ndim


def _too_few_pairs(inputs: Inputs, ndim: int) -> list[FitWarning]:
    stored, fixed = inputs.stored, inputs.data.fixed
    if isinstance(stored, Triangle) and is_complete(stored):
        return []
    wide = isinstance(stored, Rectangle) and min(stored.delta.shape) > ndim * (ndim + 1)
    if wide and is_complete(stored):
        return []
    counted, labels = stored.counted(), inputs.stored_labels()
    degrees = stored.degrees(counted)
    many = degrees.sum() > 2 * _MOST_LISTED
    if isinstance(stored, Listed):
        ends = stored.pairs.ends(np.flatnonzero(counted))
    elif isinstance(stored, Rectangle) and not many and counted.mean() <= 0.9:
        row, column = np.nonzero(counted)
        ends = row, column + inputs.rows
    elif isinstance(stored, Triangle) and not many and not is_dense(degrees, ndim):
        in_any_source = np.atleast_2d(counted).any(axis=0)
        ends = Pairs.triangles(stored.objects).ends(np.flatnonzero(in_any_source))
    else:
        if fixed is not None:  # a fixed point counts as paired with every object
            degrees = np.where(np.isnan(fixed[:, 0]), degrees, len(degrees) - 1)
        return degree_warnings(degrees, labels, ndim)
    return rigidity_warnings(ends if fixed is None else _with_anchors(ends, fixed), labels, ndim)


def _with_anchors(ends: Ends, fixed: Array) -> Ends:
    """With pairs that join each fixed point to ndim + 1 others, which makes them one rigid body."""
    anchors, objects = np.flatnonzero(~np.isnan(fixed[:, 0])), len(fixed)
    hubs = anchors[: fixed.shape[1] + 1]
    added = np.repeat(anchors, len(hubs)), np.tile(hubs, len(anchors))
    one, other = (np.concatenate(sides).astype(np.int64) for sides in zip(ends, added, strict=True))
    keys = (np.maximum(one, other) * objects + np.minimum(one, other))[one != other]
    return np.divmod(np.unique(keys), objects)


def _too_few_upper_bounds(inputs: Inputs, ndim: int) -> list[FitWarning]:
    """Only an upper bound holds an object near another."""
    stored, fixed = inputs.stored, inputs.data.fixed
    if stored.upper is None or not np.isinf(stored.upper).any():
        return []
    counts = stored.degrees(stored.counted() & np.isfinite(stored.upper))
    loose = counts < ndim
    if fixed is not None:
        loose &= np.isnan(fixed[:, 0])
    if not loose.any():
        return []
    labels = inputs.stored_labels()
    names = some([f"{labels[k]} ({counts[k]})" for k in np.flatnonzero(loose).tolist()])
    message = (
        f"These objects have fewer than {ndim} values with an upper bound, so a whole region of "
        f"the map fits them equally well: {names}. Add measured values, or leave them out with "
        "the key drop."
    )
    return [FitWarning("undetermined", message)]

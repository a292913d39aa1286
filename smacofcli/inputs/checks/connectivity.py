"""Whether the observed pairs tie all the objects into one map."""

import numpy as np

from ...engine.arrays import Array
from ...engine.dissimilarities import Listed, Rectangle
from ...engine.pairs import PairList
from ...errors import InputError
from ...parameters import Parameters
from ...readers.matrix import triangle_rows
from ...readers.reading import some
from ..chunks import first_where, is_complete
from ..inputs import Inputs

_NOTHING = "missing, zero or without weight, so there is nothing to fit"


def _observed(delta: Array, weights: Array | None, part: tuple[slice, slice | int]) -> Array:
    observed = ~np.isnan(delta[part])
    return observed if weights is None else observed & (weights[part] > 0)


def components(pairs: PairList) -> Array:
    """A number for each object's group."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(pairs.count, bool), pairs.all_ends), (pairs.points,) * 2)
    return connected_components(links.tocsr(), directed=False)[1]


def _triangle_components(delta: Array, weights: Array | None, objects: int) -> Array:
    """A number for each object's group, over (sources, pairs), with no graph in memory."""
    groups = np.arange(objects)
    for row, part in triangle_rows(objects):
        met = groups[:row][_observed(delta, weights, np.s_[:, part]).any(axis=0)]
        if len(met):
            groups[row] = met.min()
            if met.max() > groups[row]:
                groups[np.isin(groups, met)] = groups[row]
    return groups


def _rectangle_components(delta: Array, weights: Array | None) -> Array:
    rows, columns = delta.shape
    groups = np.arange(rows + columns)
    for column in range(columns):
        met = groups[:rows][_observed(delta, weights, np.s_[:, column])]
        if len(met):
            groups[rows + column] = met.min()
            groups[np.isin(groups, met)] = met.min()
    return groups


def _require_connected(groups: Array, inputs: Inputs, place: str, remedy: str = "") -> None:
    numbers, sizes = np.unique(groups, return_counts=True)
    if len(numbers) == 1:
        return
    labels = inputs.stored_labels()
    pair = "observed pair" + ("" if inputs.stored.weights is None else " with a positive weight")
    if (sizes == 1).any():
        alone = some([labels[k] for k in np.flatnonzero(np.isin(groups, numbers[sizes == 1]))])
        raise InputError(
            f"{place}: no {pair} includes {alone}, so nothing says where to put "
            f"{'it' if (sizes == 1).sum() == 1 else 'them'}. Add data, or leave the object out "
            f"with the key drop{remedy}."
        )
    shown = "; ".join(some([labels[k] for k in np.flatnonzero(groups == n)]) for n in numbers[:4])
    raise InputError(
        f"{place}: the objects fall into {len(numbers)} groups that no {pair} connects: {shown}. "
        f"Add a pair between the groups, or fit each group by itself{remedy}."
    )


def _has_signal(delta: Array, weights: Array | None) -> bool:
    if weights is None:
        return first_where(lambda values: np.abs(values) > 0, delta) is not None
    return (
        first_where(lambda values, weight: (np.abs(values) > 0) & (weight > 0), delta, weights)
        is not None
    )


def check_connectivity(inputs: Inputs, keys: Parameters) -> None:
    stored, complete = inputs.stored, is_complete(inputs.stored)
    delta, weights = stored.delta, stored.weights
    if isinstance(stored, Listed):
        groups = components(stored.pairs.listed(np.flatnonzero(stored.counted())))
    elif complete:
        groups = np.zeros(stored.objects, int)
    elif isinstance(stored, Rectangle):
        groups = _rectangle_components(delta, weights)
    else:
        stack = stored.mapped(np.atleast_2d)
        groups = _triangle_components(stack.delta, stack.weights, stored.objects)
    _require_connected(groups, inputs, inputs.origin)
    for source in range(len(inputs.sources)):
        _check_source(inputs, source, connected=keys.individual == "free" and not complete)
    if inputs.rows and keys.conditional:
        signal = (stored.counted() & (delta != 0)).any(axis=1)
        if not signal.all():
            raise InputError(
                f"{inputs.origin}, row {inputs.labels[int(np.argmin(signal))]}: all its values are "
                f"{_NOTHING}. Leave it out with the key drop, or set conditional 0."
            )
    if not _has_signal(delta, weights):
        raise InputError(f"{inputs.origin}: all the values are {_NOTHING}. Check the weights.")


def _check_source(inputs: Inputs, source: int, connected: bool) -> None:
    place, weights = f"{inputs.origin}, source {inputs.sources[source]}", inputs.stored.weights
    own = inputs.stored.delta[source, None], None if weights is None else weights[source, None]
    if not _has_signal(*own):
        raise InputError(f"{place}: all its values are {_NOTHING}. Remove the source.")
    if connected:
        remedy = "; individual free fits each source alone, where indscal lets them share"
        _require_connected(_triangle_components(*own, len(inputs.labels)), inputs, place, remedy)

"""What the analyses that refit, or test every pair, make of lists, paths and landmarks."""

from dataclasses import replace

import numpy as np

from ..engine import Data, Listed, OnDemand, Triangle
from ..engine.arrays import Array
from ..inputs import Inputs
from ..parameters import Parameters
from ..readers.limits import require_memory
from ..readers.list_matrix import triangle_slots

_INSTEAD = "Analyse a sample of the objects; or, to choose ndim, fit with --sweep ndim=1,2,3."


def with_every_pair(keys: Parameters, inputs: Inputs) -> Data:
    """The data as a triangle, with gaps for the pairs that a list leaves out. Comparisons stay."""
    data, listed = inputs.data, inputs.data.dissimilarities
    if isinstance(listed, OnDemand):
        raise keys.refuse(
            "landmarks",
            "this analysis needs every pair, and a fit on landmarks does not hold them. Set "
            f"landmarks 0, if there is room. {_INSTEAD}",
        )
    if not isinstance(listed, Listed) or keys.comparisons:
        return data
    pairs, held = listed.pairs, listed.arrays()
    purpose = f"this analysis holds all pairs of the {pairs.points:,} objects, and"
    require_memory(8 * (len(held) + 3) * pairs.possible, keys.origin, purpose, _INSTEAD)

    def triangle(key: str) -> Array:
        values = np.full(pairs.possible, np.nan if key == "delta" else 0.0)
        values[triangle_slots(pairs.later, pairs.earlier)] = held[key]
        return values

    return replace(data, dissimilarities=Triangle(**{key: triangle(key) for key in held}))

"""Data with few pairs are fitted as a list, however they were handed in."""

from dataclasses import replace

import numpy as np

from .dissimilarities import Listed, Triangle
from .settings import Data

SPARSE = 0.3  # share of all pairs, below which a list is quicker and Torgerson's start is poor
_FEWEST_OBJECTS = 40  # for fewer, the many starts make up for a poor one


def as_list(data: Data) -> Data:
    """A mostly missing triangle as the list of its observed pairs; other data as they are."""
    stored = data.stored
    if not isinstance(stored, Triangle) or stored.delta.ndim != 1:
        return data
    if stored.objects < _FEWEST_OBJECTS or not np.isnan(stored.delta.max()):
        return data
    observed = ~np.isnan(stored.delta)
    if np.count_nonzero(observed) >= SPARSE * len(observed):
        return data
    slots = np.flatnonzero(observed)
    arrays = {key: values[slots] for key, values in stored.arrays().items()}
    return replace(data, dissimilarities=Listed(**arrays, pairs=stored.pairs.listed(slots)))

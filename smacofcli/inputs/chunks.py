"""Passes over arrays that may fill most of memory, and so must not be copied."""

from collections.abc import Callable, Iterator

import numpy as np

from ..engine.arrays import Array
from ..engine.dissimilarities import Stored

_CHUNK = 2**17


def chunks(size: int) -> Iterator[slice]:
    return (slice(low, low + _CHUNK) for low in range(0, size, _CHUNK))


def first_where(test: Callable[..., Array], *arrays: Array) -> int | None:
    """The first flat position at which the test holds."""
    flat = [array.reshape(-1) for array in arrays]
    for part in chunks(len(flat[0])):
        if (found := test(*(values[part] for values in flat))).any():
            return part.start + int(np.argmax(found))
    return None


def has_gaps(values: Array) -> bool:
    return bool(np.isnan(values.max()))


def is_complete(stored: Stored) -> bool:
    """Whether every stored pair has a value and a positive weight."""
    return not has_gaps(stored.delta) and (stored.weights is None or stored.weights.min() > 0)


def count_missing(values: Array) -> int:
    if not has_gaps(values):
        return 0
    flat = values.reshape(-1)
    return sum(int(np.count_nonzero(np.isnan(flat[part]))) for part in chunks(len(flat)))


def extremes(values: Array) -> tuple[float, float]:
    """Of the values that are not missing; NaN if none is."""
    least, most = values.min(), values.max()
    if np.isnan(least):
        least, most = np.fmin.reduce(values, None), np.fmax.reduce(values, None)
    return float(least), float(most)

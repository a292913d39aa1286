"""What a pass over the pairs takes and gives, whichever kernel makes it."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Array
from ..distance import Distance

_MOST_COPIED = 2**27  # pairs; 16,000 objects, whose copy takes 512 MB


def in_single_precision(values: Array) -> Array:
    """A copy for single-precision passes. Values too many to copy are rounded in every pass."""
    return values.astype(np.float32, copy=False) if len(values) <= _MOST_COPIED else values


class Disparities(NamedTuple):
    """Disparities: each distance squeezed into [lower + shift, upper + shift].

    Without `upper` they are `lower + shift`, whatever the distances. The kernel squeezes as it
    goes, so AC1 to AC4 never store their disparities.
    """

    lower: Array
    upper: Array | None = None
    shift: float | None = None

    def at(self, distances: Array, where: slice | Array = slice(None)) -> Array:
        lower = self.lower[where] + self.shift if self.shift else self.lower[where]
        if self.upper is None:
            return lower
        return np.minimum(np.maximum(distances, lower), self.upper[where] + (self.shift or 0.0))


class Ranking(NamedTuple):
    """Ordinal disparities: one monotone regression, stretched to the size of the problem."""

    order: Array  # the slots of the observed pairs, by their data
    ties: Array  # rows of (begin, end) in that order
    primary: bool  # the approach to ties; else secondary
    first: Array  # disparities from which to guess the borders of long ties


class Stage(NamedTuple):
    """Compiled steps until they gain less than `least_gain`, or than that share of the loss."""

    rows: int  # the dimensions; those beyond the problem's pay ½ penalty·Σ coordinate²
    penalty: float = 0.0
    steps: int = 0  # at most
    least_gain: float = 0.0
    least_share: float = 0.0
    relocations: int = 0  # at most; each that gains the least share is followed by more steps
    ceiling: float = math.inf  # a descent whose loss ends above it goes to no further stage


class Sweep(NamedTuple):
    """Sums over the pairs, with e = distance - disparity."""

    stress: float  # ½ Σ w e²
    gradient: Array  # of the stress, shaped like the points
    excess: float = 0.0  # Σ w e, if the disparities have a shift
    outside: float = 0.0  # Σ w over the pairs with e ≠ 0, if the disparities have a shift
    moment: float = 0.0  # Σ w e·distance, for great circles


class Kernel(Protocol):
    def sweep(
        self, points: Array, distance: Distance, disparities: Disparities, weights: Array | None
    ) -> Sweep: ...

    def distances(self, points: Array, distance: Distance) -> Array: ...

    def multiply(self, values: Array, vectors: Array, squared: bool = False) -> Array:
        """Each row of `vectors` times the symmetric matrix of the values, or of their squares."""
        ...

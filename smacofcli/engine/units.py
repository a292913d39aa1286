"""Working units, so that neither very large nor very small data overflow.

Lengths and weights are rescaled by powers of two, which changes no digit. Data of ordinary size
are left alone, so that a large triangle is never copied.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Array
from .dissimilarities import Stored
from .distance import Distance
from .pairs import Pairs

_ORDINARY = 16  # binary orders of magnitude
_WRITABLE = 450  # beyond this the square of a number, summed over pairs, is no float


@dataclass(frozen=True)
class Units:
    """Binary exponents of the working units."""

    length: int = 0
    value: float = 0.0  # of distances and disparities
    weight: int = 0
    offset: float = 0.0  # added to logarithms, for which a change of unit is a shift

    def lengths(self, working: Array) -> Array:
        return np.ldexp(working, self.length)

    def values(self, working: Array) -> Array:
        return working * 2.0**self.value + self.offset

    @property
    def stress(self) -> float:
        return 2.0 ** (2 * self.value + self.weight)

    def stretched(self, factor: float, distance: Distance) -> "Units":
        """The units of disparities for a map that is written this many times as large."""
        if distance.logarithm:
            return replace(self, offset=self.offset + math.log(factor))
        return replace(self, value=self.value + distance.degree * math.log2(factor))

    def writable(self) -> "Units":
        """These units, but for any in which a result could not be written."""
        units = self if abs(self.length) <= _WRITABLE else replace(self, length=0)
        if max(abs(self.value), abs(self.value + self.weight / 2)) > _WRITABLE:
            return replace(units, value=0.0)
        return units


@dataclass(frozen=True, eq=False)
class Observations:
    """Packed data in working units. A missing pair has the value zero and no weight."""

    values: Array
    weights: Array | None
    missing: Array | None
    lower: Array | None
    upper: Array | None
    units: Units

    def with_gaps(self) -> Array:
        return self.values if self.missing is None else np.where(self.missing, np.nan, self.values)


def observe(data: Stored, pairs: Pairs, distance: Distance, power_delta: bool) -> Observations:
    delta = pairs.pack(data.delta)
    top = delta.max()
    missing = np.isnan(delta) if np.isnan(top) else None

    def complete(values: Array) -> Array:
        return values if missing is None else np.where(missing, 0.0, values)

    if missing is not None:
        top = np.nanmax(delta)
    size = math.log2(max(top, -np.nanmin(delta)) or 1.0)
    if distance.logarithm:
        units = Units(round(size), offset=round(size) * math.log(2))
        values = np.log(np.ldexp(delta, -units.length))
    elif power_delta:
        units = Units(round(size), round(size) * distance.degree)
        values = np.ldexp(delta, -units.length) ** distance.degree
    elif distance.power is None and abs(size) <= _ORDINARY:
        units, values = Units(), delta
    else:
        length = round(size / distance.degree)
        units = Units(length, length * distance.degree)
        values = _shrunk(delta, units.value)

    weights = None if missing is None and pairs.complete else complete(np.ones(len(delta)))
    if data.weights is not None:
        weights = complete(pairs.pack(data.weights))
        heaviest = round(math.log2(weights.max()))
        if abs(heaviest) > _ORDINARY:
            units, weights = replace(units, weight=heaviest), np.ldexp(weights, -heaviest)
    lower, upper = (
        None if bound is None else complete(_shrunk(pairs.pack(bound), units.value))
        for bound in (data.lower, data.upper)
    )
    return Observations(complete(values), weights, missing, lower, upper, units)


def _shrunk(values: Array, exponent: float) -> Array:
    whole = math.floor(exponent)
    return np.ldexp(values, -whole) * 2.0 ** (whole - exponent) if exponent else values

"""The compiled loops over runs of pairs. `reference.py` says the same in numpy.

Block b holds the runs of the points `edges[b]:edges[b + 1]` and has its own accumulators. The
first two dimensions go through the fused loop; any others go through a row of scratch space.
"""

import math
from typing import Any

import numpy as np

from ..arrays import TINY, Array
from .compiler import Compiled, inline, multiply_add

_LOG_SERIES = tuple(2 / math.log(2) / k for k in range(19, 0, -2))
_EXP_SERIES = tuple(math.log(2) ** k / math.factorial(k) for k in range(12, -1, -1))
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_HALF_LOG_TWO = math.log(2) / 2


@inline
def _log2(value: float) -> float:
    """The C library's log and exp stop a loop from vectorising; these series do not."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio = (mantissa - 1) / (mantissa + 1)
    square, total = ratio * ratio, 0.0
    for coefficient in _LOG_SERIES:
        total = total * square + coefficient
    return np.int32(exponent) + ratio * total


@inline
def _exp2(value: float) -> float:
    value = 1000.0 if value > 1000.0 else -1000.0 if value < -1000.0 else value
    whole = np.rint(value)
    rest, total = value - whole, 0.0
    for coefficient in _EXP_SERIES:
        total = total * rest + coefficient
    return total * np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)


@inline
def _part(difference: float, smoothing: float | None) -> float:
    if smoothing is None:
        return difference * difference
    size = abs(difference)
    inside = smoothing - size if smoothing > size else 0.0
    return size + inside * inside / (2 * smoothing + TINY)


@inline
def _derivative(difference: float, smoothing: float | None) -> float:
    if smoothing is None:
        return difference
    size = abs(difference)
    return difference / (size if size > smoothing else smoothing + TINY)


@inline
def _link(
    total: float,
    power: float | None,
    logarithm: bool | None,
    radius: float | None,
    smoothing: float | None,
) -> tuple[float, float, float]:
    """`Distance.link`, and `Distance.rates` as a fraction: one division then serves the pair."""
    if smoothing is not None:
        return total, 1.0, 1.0
    safe = total + TINY
    if power is not None:
        value = _exp2(power * _log2(safe)) if total > 0 else 0.0
        return value, 2 * power * value, safe
    if logarithm is not None:
        return _HALF_LOG_TWO * _log2(safe), 1.0, safe
    if radius is not None:
        sine = min(math.sqrt(total) / (2 * radius), 1.0)
        return 2 * radius * math.asin(sine), 1.0, math.sqrt(safe * max(1 - sine * sine, 1e-16))
    root = math.sqrt(safe)
    return root, 1.0, root


@inline
def _sum_further(
    scratch: Array, points: Array, owner: int, low: int, high: int, unique: bool, smoothing: Any
) -> None:
    """Start each pair's sum with the uniquenesses and the dimensions after the second."""
    own, others = points[-1, owner], points[-1, low:high]
    for k in range(high - low):
        scratch[k] = own * own + others[k] * others[k] if unique else 0.0
    for dimension in range(2, len(points) - unique):
        own, others = points[dimension, owner], points[dimension, low:high]
        for k in range(high - low):
            scratch[k] += _part(own - others[k], smoothing)


@inline
def _pull_further(
    coefficients: Array,
    points: Array,
    gradient: Array,
    owner: int,
    low: int,
    high: int,
    unique: bool,
    smoothing: Any,
) -> None:
    for dimension in range(2, len(points)):
        own, others = points[dimension, owner], points[dimension, low:high]
        partial, total = gradient[dimension, low:high], 0.0
        if unique and dimension == len(points) - 1:
            for k in range(high - low):
                total += coefficients[k] * own
                partial[k] += coefficients[k] * others[k]
        else:
            for k in range(high - low):
                force = coefficients[k] * _derivative(own - others[k], smoothing)
                total += force
                partial[k] -= force
        gradient[dimension, owner] += total


@Compiled
def sweep(
    first_block: int,
    stop_block: int,
    edges: Array,
    first: Array,
    offset: Array,
    points: Array,
    second: float,
    unique: bool,
    scratches: Array | None,
    power: float | None,
    logarithm: bool | None,
    radius: float | None,
    smoothing: float | None,
    lower: Array,
    upper: Array | None,
    shift: float | None,
    weights: Array | None,
    gradients: Array,
    sums: Array,
) -> None:
    """Stress and its gradient in one pass. `second` is 0 where the second row is only padding."""
    for block in range(first_block, stop_block):
        gradient = gradients[block]
        cells = gradient.ravel()
        for k in range(len(cells)):
            cells[k] = 0.0
        squares = excess = outside = moment = 0.0
        for owner in range(edges[block], edges[block + 1]):
            begin, end, low = offset[owner], offset[owner + 1], first[owner]
            if begin == end:
                continue
            high = low + end - begin
            x, y, xs, ys = (
                points[0, owner],
                points[1, owner],
                points[0, low:high],
                points[1, low:high],
            )
            gradient_x, gradient_y = gradient[0, low:high], gradient[1, low:high]
            floors = lower[begin:end]
            if upper is not None:
                ceilings = upper[begin:end]
            if weights is not None:
                run_weights = weights[begin:end]
            if scratches is not None:
                scratch = scratches[block]
                _sum_further(scratch, points, owner, low, high, unique, smoothing)
            total_x = total_y = 0.0
            for k in range(end - begin):
                dx, dy = x - xs[k], y - ys[k]
                if smoothing is None:
                    total = dx * dx + dy * dy
                else:
                    total = _part(dx, smoothing) + second * _part(dy, smoothing)
                if scratches is not None:
                    total += scratch[k]
                value, numerator, denominator = _link(total, power, logarithm, radius, smoothing)
                moved = value if shift is None else value - shift
                error = moved - floors[k]
                if upper is not None:
                    above = moved - ceilings[k]
                    error = error if error < 0 else above if above > 0 else 0.0
                weight = 1.0 if weights is None else run_weights[k]
                pull = weight * error
                squares += pull * error
                if shift is not None:
                    excess += pull
                    outside += weight if error != 0 else 0.0
                if radius is not None:
                    moment += pull * value
                coefficient = pull * numerator / denominator
                if scratches is not None:
                    scratch[k] = coefficient
                dx, dy = _derivative(dx, smoothing), _derivative(dy, smoothing)
                total_x += coefficient * dx
                total_y += coefficient * dy
                gradient_x[k] = multiply_add(-coefficient, dx, gradient_x[k])
                gradient_y[k] = multiply_add(-coefficient, dy, gradient_y[k])
            gradient[0, owner] += total_x
            gradient[1, owner] += total_y
            if scratches is not None:
                _pull_further(scratch, points, gradient, owner, low, high, unique, smoothing)
        sums[block, 0], sums[block, 1] = squares, excess
        sums[block, 2], sums[block, 3] = outside, moment


@Compiled
def distances(
    first_block: int,
    stop_block: int,
    edges: Array,
    first: Array,
    offset: Array,
    points: Array,
    second: float,
    unique: bool,
    scratches: Array | None,
    power: float | None,
    logarithm: bool | None,
    radius: float | None,
    smoothing: float | None,
    result: Array,
) -> None:
    for block in range(first_block, stop_block):
        for owner in range(edges[block], edges[block + 1]):
            values, low = result[offset[owner] : offset[owner + 1]], first[owner]
            high = low + len(values)
            x, y, xs, ys = (
                points[0, owner],
                points[1, owner],
                points[0, low:high],
                points[1, low:high],
            )
            if scratches is not None:
                scratch = scratches[block]
                _sum_further(scratch, points, owner, low, high, unique, smoothing)
            for k in range(len(values)):
                total = _part(x - xs[k], smoothing) + second * _part(y - ys[k], smoothing)
                if scratches is not None:
                    total += scratch[k]
                values[k] = _link(total, power, logarithm, radius, smoothing)[0]


@Compiled
def multiply(
    first_block: int,
    stop_block: int,
    edges: Array,
    first: Array,
    offset: Array,
    packed: Array,
    squared: bool,
    vectors: Array,
    products: Array,
) -> None:
    for block in range(first_block, stop_block):
        for owner in range(edges[block], edges[block + 1]):
            values, low = packed[offset[owner] : offset[owner + 1]], first[owner]
            high = low + len(values)
            for row in range(len(vectors)):
                own, others = vectors[row, owner], vectors[row, low:high]
                product, total = products[block, row, low:high], 0.0
                for k in range(len(values)):
                    value = values[k] * values[k] if squared else values[k]
                    total += value * others[k]
                    product[k] += value * own
                products[block, row, owner] += total

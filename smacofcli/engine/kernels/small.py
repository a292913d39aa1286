"""Many quasi-Newton steps in one compiled call, for problems so small that Python is the cost.

It covers free points with Euclidean distances in two or more dimensions, and disparities that are
fixed, bounded or ordinal. `steps/quasi_newton.py` is the general form. A first small fit waits for
this file to compile, so it has one signature, and plain loops in place of array expressions.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import TINY, Array
from .compiler import Routine, helper, multiply_add
from .monotone import pool_adjacent

DEPTH = 10  # remembered steps
_SHORT_TIE = 24  # up to this many are sorted by insertion alone


class Bounds(NamedTuple):
    """Point i is paired with the first `offset[i + 1] - offset[i]` points, in those slots.

    A disparity is the distance squeezed between its bounds, which are equal if it is fixed.
    """

    offset: Array  # unsigned, which spares the loops a test for negative indices
    lower: Array
    upper: Array
    weights: Array


class Ranks(NamedTuple):
    """An ordinal regression, which overwrites the bounds. Without any `order` there is none."""

    order: Array  # the slots, by their data
    ties: Array  # rows of (begin, end) in that order
    primary: bool
    size: float  # Σ w disparity²
    values: Array  # four rows of scratch space
    numbers: Array  # and three rows of whole numbers
    pools: Array  # where the last regression's pools ended in the order; at first, any guess


@helper
def _dot(one: Array, other: Array) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@helper
def _add(result: Array, multiple: float, vector: Array) -> None:
    for k in range(len(result)):
        result[k] += multiple * vector[k]


@helper
def _assign(result: Array, multiple: float, vector: Array) -> None:
    for k in range(len(result)):
        result[k] = multiple * vector[k]


@helper
def _distances(offset: Array, points: Array, result: Array) -> None:
    for owner in range(points.shape[1]):
        begin, count = offset[owner], offset[owner + 1] - offset[owner]
        for k in range(count):
            result[begin + k] = TINY
        for row in range(len(points)):
            own = points[row, owner]
            for k in range(count):
                result[begin + k] += (own - points[row, k]) * (own - points[row, k])
    for k in range(len(result)):
        result[k] = math.sqrt(result[k])


@helper
def _sort_tie(begin: int, end: int, ranks: Ranks) -> None:
    """Sort distances with their slots. Dealing a long tie into buckets leaves little to insert."""
    order, ranked, dealt, numbers = ranks.order, ranks.values[0], ranks.values[2], ranks.numbers
    first, stop, one = np.uintp(begin), np.uintp(end), np.uintp(1)
    if end - begin > _SHORT_TIE:
        low, high = math.inf, 0.0
        for k in range(first, stop):
            low, high = min(low, ranked[k]), max(high, ranked[k])
            dealt[k], numbers[0, k], numbers[1, k] = ranked[k], order[k], 0
        scale = (end - begin - 1) / (high - low + 1e-9 * high)
        for k in range(first, stop):
            numbers[2, k] = begin + int(scale * (ranked[k] - low))
            numbers[1, np.uintp(numbers[2, k])] += 1
        filled = begin
        for k in range(first, stop):
            numbers[1, k], filled = filled, filled + numbers[1, k]
        for k in range(first, stop):
            bucket = np.uintp(numbers[2, k])
            place = np.uintp(numbers[1, bucket])
            ranked[place], order[place] = dealt[k], numbers[0, k]
            numbers[1, bucket] += 1
    for k in range(first + one, stop):
        distance, slot, hole = ranked[k], order[k], np.uintp(k)
        while hole > first and ranked[hole - one] > distance:
            ranked[hole], order[hole] = ranked[hole - one], order[hole - one]
            hole -= one
        ranked[hole], order[hole] = distance, slot


@helper
def _prepool(pools: Array, values: Array, weights: Array, ends: Array) -> int:
    """Replace runs that must lie in one pool by their means and weights; return their number.

    A pool can end only where the cumulative sum lies below all its chords. Those across the last
    pools rule out most places, without the branches that make pooling slow.
    """
    runs, begin, pool = np.uintp(0), np.uintp(0), 0
    while begin < len(values):
        end, total, mass = np.uintp(pools[pool]), 0.0, 0.0
        for k in range(begin, end):
            total, mass = total + weights[k] * values[k], mass + weights[k]
        mean, excess, total, mass = total / mass, 0.0, 0.0, 0.0
        for k in range(begin, end):
            excess += weights[k] * (values[k] - mean)
            total, mass = total + weights[k] * values[k], mass + weights[k]
            values[runs], weights[runs], ends[runs] = total, mass, k + np.uintp(1)
            cut = (excess < 0) | (k + np.uintp(1) == end)
            runs, total, mass = runs + np.uintp(cut), total * (1 - cut), mass * (1 - cut)
        begin, pool = end, pool + 1
    for run in range(runs):
        values[run] /= weights[run]
    return int(np.intp(runs))


@helper
def _regress(ranks: Ranks, weights: Array, values: Array) -> None:
    """Replace distances by their monotone regression, stretched to its size."""
    order, ties, ends, run_ends = ranks.order, ranks.ties, ranks.pools, ranks.numbers[0]
    ranked, ranked_weights = ranks.values[0], ranks.values[1]
    sums, masses = ranks.values[2], ranks.values[3]
    if not _dot(values, values) < math.inf:  # a wild trial step, which no bucket would hold
        return
    for k in range(len(order)):
        ranked[k] = values[np.uintp(order[k])]
    for tie in range(len(ties) if ranks.primary else 0):
        _sort_tie(ties[tie, 0], ties[tie, 1], ranks)
    for k in range(len(order)):
        ranked_weights[k] = weights[np.uintp(order[k])]
    for tie in range(0 if ranks.primary else len(ties)):
        total = mass = 0.0
        for k in range(ties[tie, 0], ties[tie, 1]):
            total, mass = total + ranked_weights[k] * ranked[k], mass + ranked_weights[k]
        for k in range(ties[tie, 0], ties[tie, 1]):
            ranked[k] = total / mass
    runs = _prepool(ranks.pools, ranked, ranked_weights, run_ends)
    pools = pool_adjacent(np.intp(0), runs, ranked, ranked_weights, sums, masses, ends)
    squares, begin = TINY, 0
    for pool in range(pools):
        squares += sums[pool] * sums[pool] / masses[pool]
    stretch = math.sqrt(ranks.size / squares)
    for pool in range(pools):
        level, ends[pool] = stretch * sums[pool] / masses[pool], run_ends[ends[pool] - 1]
        for k in range(begin, ends[pool]):
            values[np.uintp(order[np.uintp(k)])] = level
        begin = ends[pool]


@helper
def _error(distance: float, low: float, high: float) -> float:
    disparity = low if distance < low else distance
    return distance - (high if disparity > high else disparity)


@helper
def _stress(bounds: Bounds, points: Array, gradient: Array, scratch: Array) -> float:
    """Also fills the gradient. Two dimensions go through one loop, and others through `scratch`."""
    offset, lower, upper, weights = bounds
    squares = 0.0
    for row in range(len(points)):
        for k in range(points.shape[1]):
            gradient[row, k] = 0.0
    for owner in range(points.shape[1]):
        begin, count = offset[owner], offset[owner + 1] - offset[owner]
        for k in range(count):
            scratch[k] = TINY
        for row in range(2, len(points)):
            own = points[row, owner]
            for k in range(count):
                scratch[k] += (own - points[row, k]) * (own - points[row, k])
        x, y, total_x, total_y = points[0, owner], points[1, owner], 0.0, 0.0
        for k in range(count):
            dx, dy = x - points[0, k], y - points[1, k]
            distance = math.sqrt(multiply_add(dx, dx, multiply_add(dy, dy, scratch[k])))
            error, weight = _error(distance, lower[begin + k], upper[begin + k]), weights[begin + k]
            squares += weight * error * error
            scratch[k] = pull = weight * error / distance
            total_x, total_y = total_x + pull * dx, total_y + pull * dy
            gradient[0, k] = multiply_add(-pull, dx, gradient[0, k])
            gradient[1, k] = multiply_add(-pull, dy, gradient[1, k])
        gradient[0, owner] += total_x
        gradient[1, owner] += total_y
        for row in range(2, len(points)):
            own, force = points[row, owner], 0.0
            for k in range(count):
                force += scratch[k] * (own - points[row, k])
                gradient[row, k] -= scratch[k] * (own - points[row, k])
            gradient[row, owner] += force
    return squares / 2


@helper
def _precondition(inverse: Array, gradient: Array, result: Array) -> None:
    """`inverse` is V⁺, or one row that holds the inverse of V's diagonal."""
    for point in range(gradient.shape[1]):
        for row in range(len(gradient)):
            if len(inverse) == 1:
                result[row, point] = inverse[0, point] * gradient[row, point]
            else:
                result[row, point] = _dot(inverse[point], gradient[row])


@helper
def _direction(vectors: Array, history: Array, known: int, shares: Array) -> None:
    """The two-loop recursion (Nocedal 1980), from `vectors[1:3]` to the step's negative in row 6.

    A remembered step is its move, the change that it made to the gradient, and V⁺ times that
    change, each divided by the root of the product of the first two.
    """
    rest, result = vectors[4], vectors[6]
    _assign(rest, 1.0, vectors[1])
    _assign(result, 1.0, vectors[2])
    oldest = known - DEPTH if known > DEPTH else 0
    for step in range(known - 1, oldest - 1, -1):
        slot = step % DEPTH
        shares[slot] = _dot(history[3 * slot], rest)
        _add(rest, -shares[slot], history[3 * slot + 1])
        _add(result, -shares[slot], history[3 * slot + 2])
    if known:
        slot = (known - 1) % DEPTH
        _assign(result, 1 / _dot(history[3 * slot + 1], history[3 * slot + 2]), result)
    for step in range(oldest, known):
        slot = step % DEPTH
        _add(result, shares[slot] - _dot(history[3 * slot + 1], result), history[3 * slot])


@Routine
def descend(
    bounds: Bounds,
    ranks: Ranks,
    inverse: Array,
    penalties: Array,
    least_gain: float,
    least_share: float,
    floor: float,
    vectors: Array,
    trial: Array,
    history: Array,
    scratch: Array,
    losses: Array,
) -> int:
    """Step until two steps in a row gain too little, or `losses` is full; return how many it holds.

    The loss is the stress plus ½ Σ penalty·coordinate², with a penalty for each dimension.
    Rows 0 to 2 of `vectors` are the points, their gradient and V⁺ times it. Rows 3 to 5, which
    `trial` shows as (3, ndim, points), are the same for a trial step, and row 6 starts as zeros.
    `losses` gets the loss before the first step and after each.
    """
    points, gradient = trial[0], trial[1]
    loss, rate, reach, was_small, known, steps = math.inf, 0.0, 1.0, False, 0, 0
    while True:
        hopeless = steps > 0 and not reach * rate > 1e-15 * loss
        _assign(vectors[3], 1.0, vectors[0])
        if not hopeless:
            _add(vectors[3], -reach, vectors[6])
        if len(ranks.order):
            _distances(bounds.offset, points, bounds.lower)
            _regress(ranks, bounds.weights, bounds.lower)
        if hopeless:  # and the disparities are those of the points again
            break
        found = _stress(bounds, points, gradient, scratch)
        for row in range(len(points)):
            found += penalties[row] * _dot(points[row], points[row]) / 2
            _add(gradient[row], penalties[row], points[row])
        if steps and not found <= loss - 1e-4 * reach * rate:
            reach *= 0.4
            continue
        _precondition(inverse, gradient, trial[2])
        curvature = reach * (rate - _dot(vectors[6], vectors[4]))
        for row in range(3):
            if curvature > 0:
                change = history[3 * (known % DEPTH) + row]
                _assign(change, 1 / math.sqrt(curvature), vectors[3 + row])
                _add(change, -1 / math.sqrt(curvature), vectors[row])
            _assign(vectors[row], 1.0, vectors[3 + row])
        known += curvature > 0
        losses[steps], gain, loss, steps = found, loss - found, found, steps + 1
        # Near a perfect fit every gain is small, so go on while steps still cut the loss itself.
        large = gain > least_gain or gain > 0.01 * loss
        small = not (large and gain > least_share * loss and gain > floor)
        if (small and was_small) or steps == len(losses):  # one short step is no sign of a minimum
            break
        was_small = small
        _direction(vectors, history, known, scratch)
        rate, reach = _dot(vectors[1], vectors[6]), 1.0
    return steps


@helper
def _reach(points: Array, point: int, sites: Array, result: Array) -> None:
    """The distances from a point to the sites."""
    for site in range(len(result)):
        result[site] = 0.0
    for row in range(len(points)):
        own = points[row, point]
        for site in range(len(result)):
            result[site] += (sites[row, site] - own) * (sites[row, site] - own)
    for site in range(len(result)):
        result[site] = math.sqrt(result[site])


@Routine
def relocate(
    bounds: Bounds,
    sites: Array,
    points: Array,
    distances: Array,
    costs: Array,
) -> float:
    """Move one point after another to its best site, if it fits better there; return the gain.

    `distances` (points, sites) and `costs` (sites) are scratch space.
    """
    offset, lower, upper, weights = bounds
    count, gain = points.shape[1], 0.0
    for point in range(count):
        _reach(points, point, sites, distances[point])
    for point in range(count):
        present = 0.0
        for site in range(len(costs)):
            costs[site] = 0.0
        for other in range(count):
            later, earlier = (point, other) if point > other else (other, point)
            slot = offset[later] + np.uintp(earlier)
            if slot >= offset[later + 1] or not weights[slot]:
                continue
            low, high, weight, square = lower[slot], upper[slot], weights[slot], 0.0
            for row in range(len(points)):
                apart = points[row, point] - points[row, other]
                square += apart * apart
            error = _error(math.sqrt(square), low, high)
            present += weight * error * error
            for site in range(len(costs)):
                error = _error(distances[other, site], low, high)
                costs[site] += weight * error * error
        best = 0
        for site in range(len(costs)):
            best = site if costs[site] < costs[best] else best
        if costs[best] < present:
            gain += (present - costs[best]) / 2
            for row in range(len(points)):
                points[row, point] = sites[row, best]
            _reach(points, point, sites, distances[point])
    return gain

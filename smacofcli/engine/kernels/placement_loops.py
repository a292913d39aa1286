"""The compiled loops that fit points, one to a row, to anchors that stay where they are."""

import math
from typing import Any

import numpy as np

from ..arrays import TINY, Array
from .compiler import Compiled, inline

_MOST_STEPS = 200
# Of a row's stress, for each anchor; about its square is left after that step. Every anchor is
# a small peak of the loss, so among thousands further steps only wander between those.
_LEAST_GAIN = 2e-8


@Compiled
def disparity_bounds(
    first: int,
    stop: int,
    delta: Array,
    knots: Array,
    lows: Array,
    highs: Array,
    floor: float,
    slopes: Array,
    guide: Array,
    lower: Array,
    upper: Array,
) -> None:
    """`Curve.bounds`. `guide` holds the last knot before each of many equal cells."""
    scale = (len(guide) - 1) / (knots[-1] - knots[0] + TINY)
    for k in range(first, stop):
        value = delta[k]
        knot = guide[int(min(max((value - knots[0]) * scale, 0.0), len(guide) - 1))]
        while knot + 1 < len(knots) and knots[knot + 1] <= value:
            knot += 1
        beyond = value - knots[knot]
        if beyond == 0:
            lower[k], upper[k] = lows[knot], highs[knot]
        elif beyond < 0:
            lower[k] = upper[k] = max(lows[0] + slopes[-1] * beyond, floor)
        else:
            lower[k] = upper[k] = highs[knot] + slopes[knot] * beyond


@inline
def _squared_distances(point: Array, anchors: Array, distances: Array) -> None:
    distances[:] = TINY
    for dimension in range(len(point)):
        coordinate, others = point[dimension], anchors[dimension]
        for k in range(len(distances)):
            distances[k] += (coordinate - others[k]) ** 2


@inline
def _measure(
    point: Array,
    anchors: Array,
    floors: Array,
    ceilings: Array,
    own: Any,
    weights: Any,
    work: Array,
) -> float:
    """Σ w e². It leaves each pair's w·e/d and curvature along the pair over d²."""
    distances, pulls, bends = work[0], work[1], work[2]
    _squared_distances(point, anchors, distances)
    total = 0.0
    for k in range(len(distances)):
        distance = math.sqrt(distances[k])
        inverse = 1 / max(distance, 1e-100)
        error = distance - min(max(distance, floors[k]), ceilings[k])
        weight = 1.0 if weights is None else own[k]
        total += weight * error * error
        pulls[k] = weight * error * inverse
        held = weight if error != 0 or floors[k] == ceilings[k] else 0.0
        bends[k] = (held - pulls[k]) * inverse * inverse
    return total


@inline
def _derivatives(
    point: Array, anchors: Array, work: Array, gradient: Array, hessian: Array
) -> None:
    """Of half the sum that `_measure` last took. The Hessian's lower triangle is filled."""
    pulls, bends, level = work[1], work[2], work[1].sum()
    for one in range(len(point)):
        x, xs, total = point[one], anchors[one], 0.0
        for k in range(len(pulls)):
            total += pulls[k] * (x - xs[k])
        gradient[one] = total
        for other in range(one + 1):
            y, ys, total = point[other], anchors[other], 0.0
            for k in range(len(pulls)):
                total += bends[k] * (x - xs[k]) * (y - ys[k])
            hessian[one, other] = total
        hessian[one, one] += level


@inline
def _newton_step(hessian: Array, gradient: Array, floor: float, step: Array) -> float:
    """The step, by elimination with every pivot made positive, and the gain that it promises."""
    size, gain = len(gradient), 0.0
    for pivot in range(size):
        hessian[pivot, pivot] = max(abs(hessian[pivot, pivot]), floor)
        gain += gradient[pivot] ** 2 / hessian[pivot, pivot]
        for row in range(pivot + 1, size):
            factor = hessian[row, pivot] / hessian[pivot, pivot]
            gradient[row] -= factor * gradient[pivot]
            for column in range(pivot + 1, row + 1):
                hessian[row, column] -= factor * hessian[column, pivot]
    for row in range(size - 1, -1, -1):
        total = gradient[row]
        for column in range(row + 1, size):
            total += hessian[column, row] * step[column]
        step[row] = -total / hessian[row, row]
    return gain


@inline
def _descend(
    point: Array,
    anchors: Array,
    floors: Array,
    ceilings: Array,
    own: Any,
    weights: Any,
    work: Array,
    size: float,
    rival: float,
) -> float:
    """Newton's method, with steps shortened until they gain. `size` is that of the map.

    It gives up, with an infinite loss, once it is near a minimum that cannot match the `rival`.
    """
    ndim = len(point)
    gradient, step, tried = np.empty(ndim), np.empty(ndim), np.empty(ndim)
    hessian, longest = np.empty((ndim, ndim)), 0.4 * size
    mass = float(len(floors)) if weights is None else own.sum()
    loss = _measure(point, anchors, floors, ceilings, own, weights, work)
    for _ in range(_MOST_STEPS):
        _derivatives(point, anchors, work, gradient, hessian)
        gain = _newton_step(hessian, gradient, 1e-4 * mass, step)
        length = 0.0
        for axis in range(ndim):
            length += step[axis] ** 2
        length = math.sqrt(length)
        if length < 0.2 * size and loss - 2 * gain > rival:
            return np.inf
        if not gain > _LEAST_GAIN * len(floors) * loss + 1e-28 * mass * size**2:
            for axis in range(ndim if gain > 0 else 0):  # so short a step needs no trial
                point[axis] += step[axis]
            break
        for _ in range(30):
            for axis in range(ndim):
                tried[axis] = point[axis] + step[axis] * min(longest / length, 1.0)
            trial = _measure(tried, anchors, floors, ceilings, own, weights, work)
            if trial < loss:
                break
            longest = 0.3 * min(longest, length)
        if not trial < loss:
            break
        for axis in range(ndim):
            point[axis] = tried[axis]
        loss, longest = trial, max(longest, 2 * min(longest, length))
    return loss if loss > 1e-12 * mass * size**2 else 0.0


@Compiled
def descend(
    first: int,
    stop: int,
    anchors: Array,
    lower: Array,
    upper: Array,
    weights: Array | None,
    size: float,
    rows: Array,
    rivals: Array,
    points: Array,
    losses: Array,
) -> None:
    """Move each point to a local minimum of the loss of its row."""
    work = np.empty((3, anchors.shape[1]))
    for k in range(first, stop):
        floors, ceilings = lower[rows[k]], upper[rows[k]]
        own = floors if weights is None else weights[rows[k]]
        losses[k] = _descend(
            points[k], anchors, floors, ceilings, own, weights, work, size, rivals[k]
        )


@Compiled
def pair_sums(
    first: int,
    stop: int,
    anchors: Array,
    lower: Array,
    upper: Array,
    weights: Array | None,
    counted: Array,
    points: Array,
    row_sums: Array,
    column_errors: Array,
) -> None:
    """Each row's sums over its first `counted` pairs.

    With e = d - dhat, they are those of w·e², w, w·dhat, w·dhat², w·e and w·e·dhat, and then the
    largest w·e².
    """
    distances = np.empty(anchors.shape[1])
    for row in range(first, stop):
        floors, ceilings = lower[row], upper[row]
        own = floors if weights is None else weights[row]
        _squared_distances(points[row], anchors, distances)
        errors = mass = first_moment = second_moment = excess = product = 0.0
        for k in range(counted[row]):
            distance = math.sqrt(distances[k])
            disparity = min(max(distance, floors[k]), ceilings[k])
            weight, error = 1.0 if weights is None else own[k], distance - disparity
            distances[k] = weight * error * error
            column_errors[k] += distances[k]
            errors, mass = errors + distances[k], mass + weight
            first_moment += weight * disparity
            second_moment += weight * disparity * disparity
            excess, product = excess + weight * error, product + weight * error * disparity
        largest = 0.0
        for k in range(counted[row]):
            largest = distances[k] if distances[k] > largest else largest
        sums = errors, mass, first_moment, second_moment, excess, product, largest
        for column in range(7):
            row_sums[row, column] = sums[column]

"""The compiled loop for trustworthiness and continuity. It counts ranks, and sorts nothing."""

import numpy as np

from ..arrays import Array
from .compiler import Compiled, inline


@inline
def _nearest(values: Array, ties: Array, found: Array) -> None:
    """The places of the least values in order. Among equal ones `ties` decides, then the place."""
    held, limit = 0, np.inf
    for other in range(len(values)):
        value = values[other]
        if value > limit:
            continue
        place = held
        while place:
            before = found[place - 1]
            if values[before] < value or (values[before] == value and ties[before] <= ties[other]):
                break
            if place < len(found):
                found[place] = before
            place -= 1
        if place < len(found):
            found[place] = other
        held = min(held + 1, len(found))
        if held == len(found):
            limit = values[found[-1]]


@inline
def _excess(
    values: Array, ties: Array, own: Array, others: Array, work: Array, places: Array
) -> int:
    """Σ max(rank - k, 0) of the k `others`, in the order in which the k of `own` come first."""
    limit, count = values[others[0]], np.uint64(0)
    for chosen in others:
        limit = max(limit, values[chosen])
    for other in range(len(values)):  # no greater value can come before one of them
        work[count], places[count] = values[other], other
        count += np.uint64(values[other] <= limit)
    near, excess = work[:count], 0
    for chosen in others:
        shared = False
        for neighbour in own:
            shared |= neighbour == chosen
        if shared:
            continue
        value, below, equal = values[chosen], 0, 0
        for k in range(len(near)):
            below += near[k] < value
            equal += near[k] == value
        for k in range(len(near) if equal > 1 else 0):
            if near[k] == value:
                other = places[k]
                below += ties[other] < ties[chosen] or (
                    ties[other] == ties[chosen] and other < chosen
                )
        excess += below + 1 - len(own)
    return excess


@Compiled
def rank_errors(
    first: int,
    stop: int,
    delta: Array,
    triangle: bool,
    scored: Array,
    points: Array,
    city_block: bool,
    neighbours: int,
    errors: Array,
) -> None:
    """`delta` is the triangle of all objects, or else the rows of those that are scored."""
    ndim, objects = points.shape
    given, mapped = np.empty(objects), np.empty(objects)
    near_given, near_mapped = np.empty(neighbours, np.int64), np.empty(neighbours, np.int64)
    work, places = np.empty(objects), np.empty(objects, np.int64)
    for number in range(first, stop):
        own = scored[number]
        row = delta[own * (own - 1) // 2 if triangle else number * objects :]
        for other in range(own if triangle else objects):
            given[other] = row[other]
        for other in range(own + 1 if triangle else objects, objects):
            given[other] = delta[other * (other - 1) // 2 + own]
        for other in range(objects):
            mapped[other] = 0.0
        for axis in range(ndim):
            line, here = points[axis], points[axis, own]
            for other in range(objects):
                apart = line[other] - here
                mapped[other] += abs(apart) if city_block else apart * apart
        given[own] = mapped[own] = np.inf
        _nearest(given, mapped, near_given)
        _nearest(mapped, mapped, near_mapped)
        errors[number, 0] = _excess(given, mapped, near_given, near_mapped, work, places)
        errors[number, 1] = _excess(mapped, mapped, near_mapped, near_given, work, places)

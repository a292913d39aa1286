"""Relocation in compiled code: one point after another moves to where it fits better.

Every point is tried at the same few sites, in single precision. A site is seldom at a minimum, so
the most promising one is followed downhill before it is compared with where the point is.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import TINY
from ..compiler import helper
from .simd import (
    DOUBLES,
    SINGLES,
    Pointer,
    at,
    broadcast,
    clip,
    keep_loops,
    load,
    root,
    store,
    total,
)
from .stress import PaddedPairs

SITES = 32
# A site is promising if it costs less than this share of (degree × squared distance) more. Within
# the point's own minimum that share is about a half.
_PROMISING = 0.15
_STEPS, _STRIDE = 4, 1.8  # from a site, as a multiple of the Guttman transform


class Sites(NamedTuple):
    """Scratch space."""

    ndim: int
    coordinates: Pointer  # (ndim, SITES)
    distances: Pointer  # (points, SITES)
    costs: Pointer  # of the point that is tried
    lower: Pointer  # its pairs with all the points
    upper: Pointer
    weights: Pointer
    position: Pointer  # where it is tried
    gradient: Pointer


@helper
def _measure_sites(sites: Sites, points: Pointer, stride: int, point: int) -> None:
    keep_loops()
    for site in range(0, SITES, SINGLES):
        squares = broadcast(np.float32(0))
        for row in range(sites.ndim):
            apart = load(sites.coordinates, row * SITES + site) - points[row * stride + point]
            squares += apart * apart
        store(sites.distances, point * SITES + site, root(squares))


@helper
def _own_stress(pairs: PaddedPairs, sites: Sites, points: Pointer) -> float:
    """Σ w error² of the point at its trial position. Also fills the gradient of half that."""
    keep_loops()
    stride, squares = pairs.stride, broadcast(0.0)
    for k in range(0, stride, DOUBLES):
        square = broadcast(TINY)
        for row in range(sites.ndim):
            apart = sites.position[row] - load(points, row * stride + k)
            square += apart * apart
        distance = root(square)
        error = distance - clip(distance, load(sites.lower, k), load(sites.upper, k))
        weighted = load(sites.weights, k) * error
        squares += weighted * error
        store(pairs.pulls, k, weighted / distance)
    for row in range(sites.ndim):
        force = broadcast(0.0)
        for k in range(0, stride, DOUBLES):
            force += load(pairs.pulls, k) * (sites.position[row] - load(points, row * stride + k))
        sites.gradient[row] = total(force)
    return total(squares)


@helper
def _try_sites(pairs: PaddedPairs, sites: Sites, point: int) -> float:
    """Gather the point's pairs, and find its cost at each site. Returns its total weight."""
    degree, costs = TINY, sites.costs
    for site in range(0, SITES, SINGLES):
        store(costs, site, broadcast(np.float32(0)))
    for other in range(pairs.points):
        later = point if point > other else other
        slot = pairs.offset[later] + point + other - later
        sites.weights[other] = weight = (
            pairs.weights[slot] if slot < pairs.offset[later + 1] else 0.0
        )
        if weight:
            sites.lower[other] = low = pairs.lower[slot]
            sites.upper[other] = high = pairs.upper[slot]
            degree += weight
            for site in range(0, SITES, SINGLES):
                distances = load(sites.distances, other * SITES + site)
                errors = distances - clip(distances, low, high)
                store(costs, site, load(costs, site) + weight * errors * errors)
    return degree


@helper
def relocate(pairs: PaddedPairs, sites: Sites, points: Pointer, noise: Pointer) -> float:
    """Returns the gain. The noise is uniform from -1 to 1, with (ndim + 1)·SITES values."""
    keep_loops()
    count, stride, ndim, position = pairs.points, pairs.stride, sites.ndim, sites.position
    for row in range(ndim):
        own, centre, reach = at(points, row * stride), 0.0, 0.0
        for point in range(count):
            centre += own[point] / count
        for point in range(count):
            reach = clip(abs(own[point] - centre), reach, np.inf)
        # Half are near points, and half anywhere: an outlier may belong opposite where it is.
        for site in range(SITES):
            near = own[np.intp((noise[site] + 1) / 2 * count)]
            shift = reach * noise[(row + 1) * SITES + site]
            place = near + 0.2 * shift if site % 2 else centre + 1.1 * shift
            sites.coordinates[row * SITES + site] = place
    for point in range(count):
        _measure_sites(sites, points, stride, point)
    gain = 0.0
    for point in range(count):
        degree = _try_sites(pairs, sites, point)
        for row in range(ndim):
            position[row] = points[row * stride + point]
        present = _own_stress(pairs, sites, points)
        best, least, apart = -1, _PROMISING * degree, at(sites.distances, point * SITES)
        for site in range(SITES):
            share = (sites.costs[site] - present) / (apart[site] * apart[site])
            if share < least:
                best, least = site, share
        if best < 0:
            continue
        for row in range(ndim):
            position[row], sites.gradient[row] = sites.coordinates[row * SITES + best], 0.0
        found = present
        for _ in range(_STEPS + 1):
            for row in range(ndim):
                position[row] -= _STRIDE * sites.gradient[row] / degree
            found = _own_stress(pairs, sites, points)
        if found < present:
            gain += (present - found) / 2
            for row in range(ndim):
                points[row * stride + point] = position[row]
            _measure_sites(sites, points, stride, point)
    return gain

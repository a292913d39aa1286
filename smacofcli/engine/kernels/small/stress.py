"""The passes over the pairs. `length` counts the coordinates, in two dimensions or more."""

from typing import NamedTuple

from ...arrays import TINY
from ..compiler import helper
from .simd import DOUBLES, Pointer, at, broadcast, clip, keep_loops, load, root, store, total


class PaddedPairs(NamedTuple):
    """Point i is paired with the first `offset[i + 1] - offset[i]` points, in those slots.

    Each such run is padded to whole vectors with pairs of no weight, and each dimension's row of
    coordinates with zeros. A disparity is the distance squeezed between its bounds.
    """

    points: int
    stride: int  # from one dimension's coordinates to the next
    offset: Pointer
    weights: Pointer
    lower: Pointer  # fixed and ordinal disparities are both bounds
    upper: Pointer
    distances: Pointer
    pulls: Pointer  # scratch space for one run
    own_forces: Pointer  # and for each coordinate's sum over its own run


@helper
def measure_distances(pairs: PaddedPairs, points: Pointer, length: int) -> float:
    """Returns the sum of their squares."""
    keep_loops()
    stride, squares = pairs.stride, broadcast(0.0)
    for owner in range(pairs.points):
        begin, x, y = pairs.offset[owner], points[owner], points[stride + owner]
        for k in range(0, pairs.offset[owner + 1] - begin, DOUBLES):
            dx, dy = x - load(points, k), y - load(points, stride + k)
            square, row = dx * dx + (dy * dy + TINY), 2 * stride
            while row < length:
                dz = points[row + owner] - load(points, row + k)
                square, row = square + dz * dz, row + stride
            store(pairs.distances, begin + k, root(square))
            squares += square
    return total(squares)


@helper
def stress(pairs: PaddedPairs, points: Pointer, gradient: Pointer, length: int) -> float:
    """Of the distances last measured. The first two rows of the gradient share one loop."""
    keep_loops()
    stride, pulls, own, squares = pairs.stride, pairs.pulls, pairs.own_forces, broadcast(0.0)
    for k in range(0, length, DOUBLES):
        store(gradient, k, broadcast(0.0))
    for owner in range(pairs.points):
        begin, x, y = pairs.offset[owner], points[owner], points[stride + owner]
        count, own_x, own_y = pairs.offset[owner + 1] - begin, broadcast(0.0), broadcast(0.0)
        distances, weights = at(pairs.distances, begin), at(pairs.weights, begin)
        lower, upper = at(pairs.lower, begin), at(pairs.upper, begin)
        for k in range(0, count, DOUBLES):
            distance = load(distances, k)
            error = distance - clip(distance, load(lower, k), load(upper, k))
            weighted = load(weights, k) * error
            pull, dx, dy = weighted / distance, x - load(points, k), y - load(points, stride + k)
            squares, own_x, own_y = squares + weighted * error, own_x + pull * dx, own_y + pull * dy
            store(pulls, k, pull)
            store(gradient, k, load(gradient, k) - pull * dx)
            store(gradient, stride + k, load(gradient, stride + k) - pull * dy)
        own[owner], own[stride + owner], row = total(own_x), total(own_y), 2 * stride
        while row < length:
            z, own_z = points[row + owner], broadcast(0.0)
            for k in range(0, count, DOUBLES):
                force = load(pulls, k) * (z - load(points, row + k))
                own_z += force
                store(gradient, row + k, load(gradient, row + k) - force)
            own[row + owner], row = total(own_z), row + stride
    for k in range(0, length, DOUBLES):
        store(gradient, k, load(gradient, k) + load(own, k))
    return total(squares) / 2

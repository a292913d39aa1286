"""Matching configurations. Here, as in results, a configuration has one object to a row."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array

_ROWS_A_PIECE = 512
_MOST_EXACT_OBJECTS = 20000  # beyond these, congruence comes from a sample of the pairs
_SAMPLED_PAIRS = 30_000_000


@dataclass(frozen=True)
class Freedom:
    """What a match may change, beside position and reflection."""

    scaling: bool = True
    rotation: bool = True  # without it, axes may only change places and signs


@dataclass(frozen=True, eq=False)
class Match:
    """x becomes scale·x·rotation + shift. Of a stack of maps, each field is a stack too."""

    scale: Array
    rotation: Array
    shift: Array

    def __call__(self, points: Array) -> Array:
        return self.scale[..., None, None] * points @ self.rotation + self.shift[..., None, :]


def present(points: Array) -> Array:
    """Which objects have coordinates. An absent one is a row of NaN."""
    return ~np.isnan(points[..., 0])


def match(points: Array, target: Array, freedom: Freedom) -> Match:
    """The least-squares match on the objects that both have (Schönemann and Carroll 1970).

    `points` is one configuration, or a stack of them of which each is matched by itself.
    """
    both = (present(points) & present(target))[..., None]
    own, origin = _centred(points, both)
    other, destination = _centred(target, both)
    products = own.swapaxes(-1, -2) @ other
    if freedom.rotation:
        left, _, right = np.linalg.svd(products)
        rotation = left @ right
    else:
        rotation = _exchange_of_axes(products)
    squares = np.sum(own**2, axis=(-2, -1))
    scale = np.ones_like(squares)
    if freedom.scaling:
        np.divide(np.sum(products * rotation, axis=(-2, -1)), squares, scale, where=squares > 0)
    shift = destination - scale[..., None, None] * origin @ rotation
    return Match(scale[()], rotation, shift[..., 0, :])


def _centred(points: Array, counted: Array) -> tuple[Array, Array]:
    """With zeros for the objects that do not count; and the centre of the others."""
    centre = np.where(counted, points, 0).sum(axis=-2, keepdims=True) / counted.sum(
        axis=-2, keepdims=True
    )
    return np.where(counted, points - centre, 0), centre


def _exchange_of_axes(products: Array) -> Array:
    """The signed permutation R with the largest Σ R·products."""
    from scipy.optimize import linear_sum_assignment

    rotation = np.zeros_like(products)
    for index in np.ndindex(products.shape[:-2]):
        chosen = linear_sum_assignment(np.abs(products[index]), maximize=True)
        rotation[index][chosen] = np.where(products[index][chosen] < 0, -1.0, 1.0)
    return rotation


def joining_order(stack: Array, least: int) -> list[int]:
    """From the first on, configurations that share `least` objects with those before them."""
    has, order = present(stack), [0]
    known = has[0].copy()
    while True:
        shared = (has & known).sum(axis=1)
        shared[order] = -1
        if shared.max() < least:
            return order
        order.append(int(shared.argmax()))
        known |= has[order[-1]]


def generalized(stack: Array, freedom: Freedom) -> Array:
    """(configurations, objects, ndim), each matched to the mean of all (Gower 1975).

    Minimises Σ |matched - mean|² over the objects that are present. With scaling, the mean is
    held at a fixed size while they are matched to it, or everything would shrink to a point.
    """
    matched, mean = stack.copy(), stack[0]
    for number in joining_order(stack, 1)[1:]:
        matched[number] = match(stack[number], mean, freedom)(stack[number])
        mean = np.where(np.isnan(mean), matched[number], mean)
    # An object that only one has would match itself perfectly, and so hold that one in place.
    counts = present(stack).sum(axis=0)
    shared, size = counts > 1, None
    for _ in range(2000):
        earlier, mean = mean, np.where(shared[:, None], np.nanmean(matched, axis=0), np.nan)
        centre = np.average(mean[shared], axis=0, weights=counts[shared])
        spread = np.sqrt(counts[shared] @ ((mean[shared] - centre) ** 2).sum(axis=1) / counts.sum())
        size = spread if size is None else size
        if freedom.scaling and spread:
            mean = centre + (mean - centre) * (size / spread)
        matched = match(stack, mean, freedom)(stack)
        if np.abs(mean - earlier)[shared].max() <= 1e-11 * size:
            break
    return matched


def onto_first(stack: Array, freedom: Freedom) -> Array:
    """Matched configurations, of which the first has not moved."""
    if len(stack) == 2:
        return np.array([stack[0], match(stack[1], stack[0], freedom)(stack[1])])
    matched = generalized(stack, freedom)
    return np.array([stack[0], *match(matched[0], stack[0], freedom)(matched[1:])])


def displacements(matched: Array) -> Array:
    """The root mean square distance between an object's positions; NaN if it has only one."""
    counts = present(matched).sum(axis=0)
    squares = np.nansum((matched - np.nanmean(matched, axis=0)) ** 2, axis=(0, 2))
    return np.sqrt(2 * squares / np.where(counts > 1, counts - 1, np.nan))


def agreement(one: Array, other: Array, freedom: Freedom) -> dict[str, float]:
    """How alike two configurations are on the objects that both have.

    `congruence` is Tucker's coefficient Σ d·e / √(Σ d² Σ e²) of their Euclidean distances, and
    `alienation` is √(1 - congruence²). `procrustes` is the sum of squares that is left after
    `other` is matched to `one`, as a share of that of `one`.
    """
    both = present(one) & present(other)
    one, other = (_unit_free(points[both], one[both]) for points in (one, other))
    sums = np.zeros(3)
    for first, second in _distances(one, other):
        sums += np.vdot(first, second), np.vdot(first, first), np.vdot(second, second)
    left = one - match(other, one, freedom)(other)
    with np.errstate(invalid="ignore", divide="ignore"):  # points that all coincide give NaN
        congruence = np.minimum(sums[0] / np.sqrt(sums[1]) / np.sqrt(sums[2]), 1.0)
        share = np.vdot(left, left) / np.vdot(one, one)
    return {
        "congruence": float(congruence),
        "alienation": float(np.sqrt(1 - congruence**2)),
        "procrustes": float(share),
    }


def _distances(*maps: Array) -> Iterator[list[Array]]:
    """Of the same pairs in each map, some at a time. A sample has every object equally often."""
    from scipy.spatial.distance import cdist

    objects = len(maps[0])
    if objects <= _MOST_EXACT_OBJECTS:
        for begin in range(0, objects, _ROWS_A_PIECE):
            yield [cdist(points[begin : begin + _ROWS_A_PIECE], points) for points in maps]
        return
    order = np.random.default_rng(0).permutation(objects)
    shuffled = [np.ascontiguousarray(points[order].T) for points in maps]
    for lag in range(1, _SAMPLED_PAIRS // objects + 2):
        yield [np.linalg.norm(points - np.roll(points, lag, axis=1), axis=0) for points in shuffled]


def _unit_free(points: Array, standard: Array) -> Array:
    return (points - points.mean(axis=0)) / (np.abs(standard).max() or 1.0)

"""Synthetic sensor networks, graphs and triplets."""

import numpy as np
from scipy.spatial import cKDTree

from smacofcli.engine.pairs import PairList


def sensors(count, neighbours=10, ndim=2, noise=0.03, seed=0):
    """True positions, the pairs of near neighbours in the triangle's order, and noisy ranges."""
    random = np.random.default_rng(seed)
    positions = random.random((count, ndim))
    other = cKDTree(positions).query(positions, neighbours + 1)[1][:, 1:].ravel()
    return _ranged(positions, np.repeat(np.arange(count), neighbours), other, noise, random)


def _spiral(x, y, width):
    radius, turn = np.hypot(x - 0.5, y - 0.5), np.arctan2(y - 0.5, x - 0.5) / (2 * np.pi)
    return (radius < 0.5) & ((radius / (2 * width) - turn) % 1 < 0.5)


FIELDS = {  # which parts of the unit square hold sensors, given the width of an arm
    "H": lambda x, y, width: (abs(x - 0.5) > 0.5 - width) | (abs(y - 0.5) < width / 2),
    "U": lambda x, y, width: (abs(x - 0.5) > 0.5 - width) | (y < width),
    "O": lambda x, y, width: np.maximum(abs(x - 0.5), abs(y - 0.5)) > 0.5 - width,
    "E": lambda x, y, width: (
        (x < width) | (abs(y - 0.5) > 0.5 - width) | (abs(y - 0.5) < width / 2)
    ),
    "spiral": _spiral,
}


def field(shape, count, width=0.2, neighbours=14, noise=0.02, seed=0):
    """As `sensors`, in a field where the shortest paths must go round corners."""
    random = np.random.default_rng(seed)
    positions = random.random((10 * count, 2))
    positions = positions[FIELDS[shape](*positions.T, width)][:count]
    other = cKDTree(positions).query(positions, neighbours + 1)[1][:, 1:].ravel()
    return _ranged(positions, np.repeat(np.arange(count), neighbours), other, noise, random)


def random_pairs(count, each=8, noise=0.03, seed=0):
    """Pairs drawn without regard to their distance."""
    random = np.random.default_rng(seed)
    one = np.repeat(np.arange(count), each)
    other = (one + random.integers(1, count, len(one))) % count
    return _ranged(random.random((count, 2)), one, other, noise, random)


def triplets(count, judgements, noise=0.4, seed=0):
    """True positions, which are the same for every seed, and noisy rows of objects from 1."""
    positions, random = (
        np.random.default_rng(0).normal(size=(count, 2)),
        np.random.default_rng(seed),
    )
    rows = np.argsort(random.random((judgements, count)), axis=1)[:, :3]
    near, far = np.linalg.norm(positions[rows.T[1:]] - positions[rows[:, 0]], axis=2)
    swapped = near - far > noise * random.normal(size=judgements)
    return positions, np.where(swapped[:, None], rows[:, [0, 2, 1]], rows) + 1


def lattice(side):
    """The edges of a square grid."""
    nodes = np.arange(side * side).reshape(side, side)
    one, other = (
        np.r_[nodes[1:].ravel(), nodes[:, 1:].ravel()],
        np.r_[nodes[:-1].ravel(), nodes[:, :-1].ravel()],
    )
    return PairList.of(one, other, side * side)


def _ranged(positions, one, other, noise, random):
    count = len(positions)
    keys = np.unique(np.maximum(one, other) * count + np.minimum(one, other))
    later, earlier = np.divmod(keys, count)
    ranges = np.linalg.norm(positions[later] - positions[earlier], axis=1)
    ranges *= 1 + noise * random.normal(size=len(ranges))
    return positions, PairList.of(later, earlier, count), ranges

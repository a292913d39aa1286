"""The array type and the few array habits that the whole engine shares.

Coordinates are held one dimension to a row, shape (ndim, points), so that loops over points
run through contiguous memory.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Random: TypeAlias = "np.random.Generator"  # quoted: a plain fit never imports numpy.random

TINY = 1e-280


def centred(points: Array) -> Array:
    return points - np.add.reduce(points, axis=-1, keepdims=True) / points.shape[-1]


def spread(points: Array) -> float:
    """Root mean square distance of the points from their centroid."""
    return math.sqrt(np.add.reduce(centred(points) ** 2, axis=None) / points.shape[-1])


def weighted(values: Array, weights: Array | None) -> Array:
    return values if weights is None else values * weights


def principal_axes(points: Array) -> Array:
    """The rotation that makes the rows uncorrelated about the origin, longest first."""
    rotation = np.linalg.eigh(points @ points.T)[1][:, ::-1].T
    return rotation * axis_signs(rotation @ points)[:, None]


def axis_signs(points: Array) -> Array:
    """Signs that put each axis's most extreme point on its positive side.

    Among points that are equally extreme to four digits the first decides, so that rounding
    does not flip a symmetric map.
    """
    sizes = np.abs(points)
    extreme = np.argmax(sizes >= (1 - 1e-4) * sizes.max(axis=1, keepdims=True), axis=1)
    return np.where(points[np.arange(len(points)), extreme] < 0, -1.0, 1.0)


def random_rotation(ndim: int, random: Random) -> Array:
    return np.linalg.qr(random.normal(size=(ndim, ndim)))[0]


def rotation_onto(points: Array, target: Array) -> Array:
    """The orthogonal R that brings R·points closest to the target (Schönemann 1966).

    A stack of configurations gets a stack of rotations.
    """
    left, _, right = np.linalg.svd(target @ points.swapaxes(-1, -2))
    return left @ right


def mean_ranks(values: Array) -> Array:
    """As `scipy.stats.rankdata`, whose import takes longer than a whole small fit."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[places]

"""The fixed points, and the trial sites around them from which a descent may start."""

import math
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import TINY, Array, spread
from ..distance import Distance

_REACH = 1.4  # of the sites, against that of the outermost anchor


@dataclass(frozen=True, eq=False)
class Quadric:
    """Σ quadratic·x² + 2 Σ linear·x + constant = 0, in the canonical position of a result."""

    quadratic: Array
    linear: Array

    def onto(self, points: Array) -> Array:
        if self.linear.any():  # a paraboloid: the last coordinate follows from the others
            return np.column_stack([points[:, :-1], points[:, :-1] ** 2 @ self.quadratic[:-1]])
        positive = self.quadratic > 0
        terms = points**2 * self.quadratic
        factor = (1 - terms[:, ~positive].sum(axis=1)) / (terms[:, positive].sum(axis=1) + TINY)
        return np.where(positive, points * np.sqrt(factor)[:, None], points)


class Sites(NamedTuple):
    points: Array  # (sites, ndim)
    neighbours: Array  # (a few, sites): the numbers of the sites that surround each
    radii: Array  # about how far from the site a point lies that has no nearer one


@dataclass(frozen=True, eq=False)
class Anchors:
    points: Array  # (anchors, ndim); a last column holds any uniquenesses
    size: float  # the spread of the whole map, of which these may be a part
    distance: Distance = field(default_factory=Distance)
    maps: Array | None = None  # (anchors, ndim, ndim): into the space of each anchor's source
    surface: Quadric | None = None  # on which a placed point must lie
    site_count: int = 512

    @property
    def euclidean(self) -> bool:
        """Whether points are free, and their distances the ordinary ones."""
        return self.distance == Distance() and self.maps is None and self.surface is None

    @property
    def freedom(self) -> int:
        """How many numbers a position takes."""
        return self.points.shape[1] - (self.surface is not None)

    def among(self, chosen: Array) -> "Anchors":
        maps = None if self.maps is None else self.maps[chosen]
        return replace(self, points=self.points[chosen], maps=maps)

    def admissible(self, points: Array) -> Array:
        if self.distance.unique:
            return np.column_stack([points[:, :-1], np.abs(points[:, -1])])
        return points if self.surface is None else self.surface.onto(points)

    def distances(self, points: Array) -> Array:
        """(points, anchors)"""
        points = self.admissible(points)
        if self.maps is None:
            return self.distance.between(points.T[:, :, None], self.points.T[:, None])
        differences = np.einsum("pai,aij->paj", points[:, None] - self.points, self.maps)
        return np.linalg.norm(differences, axis=2)

    @cached_property
    def unit(self) -> float:
        """One for data of ordinary size, which saves a pass; a power of two changes no digit."""
        exponent = round(math.log2(self.size))
        return 2.0**exponent if abs(exponent) > 16 else 1.0

    @cached_property
    def sites(self) -> Sites:
        """They also cover the empty parts of the map, where a rare kind of object may belong.

        They lie closer together among the inner anchors, so that an outlier does not thin them.
        """
        ball, neighbours = _even_ball(self.points.shape[1], self.site_count)
        centre = self.points.mean(axis=0)
        inner = spread(self.points.T) or self.size
        outer = _REACH * max(np.linalg.norm(self.points - centre, axis=1).max(), 1.5 * inner)
        radii = np.linalg.norm(ball, axis=1, keepdims=True)
        points = centre + ball / radii * inner * np.sinh(radii * np.arcsinh(outer / inner))
        apart = np.linalg.norm(points[neighbours[: 2 * len(centre)]] - points, axis=2).mean(axis=0)
        return Sites(self.admissible(points), neighbours, 0.45 * apart)

    @cached_property
    def site_distances(self) -> Array:
        """(sites, anchors), in `unit` and in single precision, which is enough to choose by."""
        return (self.distances(self.sites.points) / self.unit).astype(np.float32)

    @cached_property
    def site_mean_squares(self) -> Array:
        return np.square(self.site_distances).mean(axis=1)


@cache
def _even_ball(ndim: int, count: int) -> tuple[Array, Array]:
    """Points of the unit ball, each as far as can be from those before; and their neighbours."""
    random = np.random.default_rng(0)
    cloud = random.normal(size=(ndim, 10 * count))
    cloud *= random.random(10 * count) ** (1 / min(ndim, 3)) / np.linalg.norm(cloud, axis=0)
    gaps, chosen = np.full(10 * count, np.inf), []
    for _ in range(count):
        chosen.append(gaps.argmax())
        gaps = np.minimum(gaps, np.square(cloud - cloud[:, chosen[-1], None]).sum(axis=0))
    ball = cloud[:, chosen]
    order = np.argsort(Distance().between(ball[:, :, None], ball[:, None]), axis=0, kind="stable")
    return ball.T, order[1 : 1 + min(max(12 * (ndim - 1), 4), 36)]

"""Convex hulls, ellipses and spiders round the groups of a two-dimensional map."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..engine.arrays import Array
from .markers import Group, LegendEntry
from .surfaces import unit_circle

ELLIPSE_LEVEL = 0.95
_MOST_LEGS = 300  # of one spider; more would hide the points


class Outline(NamedTuple):
    group: LegendEntry
    lines: list[Array]  # each (vertices, 2)
    filled: bool


def convex_hull(points: Array) -> list[Array]:
    if not np.ptp(points, axis=0).any():
        return []
    centred = points - points.mean(axis=0)
    try:
        vertices = ConvexHull(centred / np.abs(centred).max()).vertices
    except QhullError:  # two points, or all on one line
        along = points[:, np.ptp(points, axis=0).argmax()]
        vertices = np.array([along.argmin(), along.argmax()])
    return [points[np.r_[vertices, vertices[0]]]]


def ellipse(points: Array) -> list[Array]:
    """The contour that holds 95% of a normal distribution with the points' mean and covariance."""
    if len(points) < 3 or not np.ptp(points, axis=0).any():
        return []
    centre = points.mean(axis=0)
    _, singular_values, axes = np.linalg.svd(points - centre, full_matrices=False)
    radius = np.sqrt(-2 * np.log(1 - ELLIPSE_LEVEL))  # χ² with two degrees of freedom
    return [centre + radius * unit_circle() * singular_values / np.sqrt(len(points) - 1) @ axes]


def spider(points: Array) -> list[Array]:
    centroid = points.mean(axis=0)
    if len(points) > _MOST_LEGS:
        points = np.random.default_rng(0).choice(points, _MOST_LEGS, replace=False)
    return [np.array([centroid, point]) for point in points]


OUTLINES: dict[str, Callable[[Array], list[Array]]] = {
    "hull": convex_hull,
    "ellipse": ellipse,
    "spider": spider,
}


def outlines_for(kind: str, points: Array, groups: list[Group]) -> list[Outline]:
    """One for each group. A group that is too small has no lines."""
    return [
        Outline(entry, OUTLINES[kind](points[members]) if members.any() else [], kind != "spider")
        for entry, members in groups
    ]

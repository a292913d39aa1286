"""A descent from every trial site that is better than its neighbours, and the best of their ends.

One descent is not enough. An object that the map has no room for, such as one of a rare group,
often has a local minimum on each side of the map, and the best site need not lie in the lower one.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Array
from .anchors import Anchors

_MOST_STARTS = 8
_AS_WELL = 1.01  # times the best loss
_ELSEWHERE = 0.25  # of the map's size


class Descent(Protocol):
    """The losses of several points, which are called rows, and the way down from a start."""

    @property
    def anchors(self) -> Anchors: ...

    def site_losses(self) -> tuple[Array, Array]:
        """(sites, rows), in any unit; and whether a row's best position could lie near the site."""

    def descend(self, rows: Array, starts: Array, rivals: Array) -> tuple[Array, Array]:
        """A local minimum for each of these rows, and its loss, which may count as exactly 0.

        A descent that will not get below the loss of its rival may end early, with infinity.
        """

    def misfit(self, points: Array) -> tuple[Array, Array]:
        """Each row's Σ w (disparity - distance)² and Σ w disparity²."""


class Positions(NamedTuple):
    points: Array
    losses: Array
    ambiguous: Array  # a position elsewhere fits within 1% as well


def best_positions(descent: Descent) -> Positions:
    anchors = descent.anchors
    site_losses, promising = descent.site_losses()
    rows = np.arange(site_losses.shape[1])
    best = site_losses.argmin(axis=0)
    points, losses = descent.descend(rows, anchors.sites.points[best], np.full(len(rows), np.inf))

    promising[best, rows] = False
    sites, rows = _further_starts(site_losses, promising, anchors.sites.neighbours)
    ends, end_losses = descent.descend(rows, anchors.sites.points[sites], _AS_WELL * losses[rows])

    # The first descent is a rival like the others, and wins a tie.
    rows = np.r_[np.arange(len(points)), rows]
    ends, end_losses = np.vstack([points, ends]), np.r_[losses, end_losses]
    order = np.lexsort((end_losses, rows))
    winners = order[np.searchsorted(rows[order], np.arange(len(points)))]
    points, losses = ends[winners], end_losses[winners]
    elsewhere = np.linalg.norm(ends - points[rows], axis=1) > _ELSEWHERE * anchors.size
    ambiguous = np.zeros(len(points), bool)
    ambiguous[rows[elsewhere & (end_losses <= _AS_WELL * losses[rows])]] = True
    return Positions(points, losses, ambiguous)


def _further_starts(site_losses: Array, promising: Array, neighbours: Array) -> tuple[Array, Array]:
    """Their sites and rows: the best few promising sites that no neighbour beats."""
    sites, rows = np.divmod(np.flatnonzero(promising), promising.shape[1])
    for neighbour in neighbours:
        kept = site_losses[sites, rows] <= site_losses[neighbour[sites], rows]
        sites, rows = sites[kept], rows[kept]
    order = np.lexsort((site_losses[sites, rows], rows))
    sites, rows = sites[order], rows[order]
    kept = np.arange(len(rows)) - np.searchsorted(rows, rows) < _MOST_STARTS - 1
    return sites[kept], rows[kept]

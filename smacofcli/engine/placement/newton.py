"""The compiled descent, for Euclidean distances whose disparities are given or bounded."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..kernels import ThreadPool
from .anchors import Anchors
from .losses import Targets


@dataclass(frozen=True, eq=False)
class Newton:
    """A `Descent` of many rows. Its kernels work in the anchors' unit."""

    anchors: Anchors
    targets: Targets
    thread_pool: ThreadPool  # of one thread: the callers share out the rows

    def site_losses(self) -> tuple[Array, Array]:
        """Σ w (d² - 2·disparity·d) / Σ w, the loss but for a constant, is a matrix product.

        At a site it exceeds a local minimum by at most the square of the distance between them.
        """
        anchors, (_, lower, upper, weights) = self.anchors, self._arguments
        reach = anchors.site_distances
        middle = lower if self.targets.exact else (lower + upper) / 2
        if weights is None:
            products = reach @ middle.astype(np.float32).T
            losses = anchors.site_mean_squares[:, None] - products * (2 / reach.shape[1])
        else:
            shares = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
            losses = (reach * reach) @ shares.T - 2 * (reach @ (shares * middle.astype("f4")).T)
        for row in np.flatnonzero(~np.isfinite(losses[0])):  # an open bound has no middle
            errors = reach - np.clip(reach, lower[row], upper[row])
            own = None if weights is None else weights[row]
            losses[:, row] = np.average(errors**2, axis=1, weights=own)
        slack = np.square(anchors.sites.radii / anchors.unit).astype(np.float32)
        return losses, losses <= losses.min(axis=0) + slack[:, None]

    def descend(self, rows: Array, starts: Array, rivals: Array) -> tuple[Array, Array]:
        from ..kernels.placement_loops import descend

        unit = self.anchors.unit
        points, losses = np.ascontiguousarray(starts / unit), np.empty(len(rows))
        if len(rows):
            given = *self._arguments, self.anchors.size / unit, rows, rivals
            descend(self.thread_pool, len(rows), *given, points, losses)
        return points * unit, losses

    def misfit(self, points: Array) -> tuple[Array, Array]:
        sums, _ = self.sums(points, np.full(len(points), len(self.anchors.points)))
        return sums[:, 0], sums[:, 3]

    def sums(self, points: Array, counted: Array) -> tuple[Array, Array]:
        """Each row's `pair_sums` over its first `counted` anchors, and each anchor's Σ w e²."""
        from ..kernels.placement_loops import pair_sums

        unit = self.anchors.unit
        sums, columns = np.empty((len(points), 7)), np.zeros(len(self.anchors.points))
        given = *self._arguments, counted, np.ascontiguousarray(points / unit)
        pair_sums(self.thread_pool, len(points), *given, sums, columns)
        return sums * unit ** np.array([2.0, 0, 1, 2, 1, 2, 2]), columns * unit**2

    @cached_property
    def _arguments(self) -> tuple[Array, Array, Array, Array | None]:
        unit, (lower, upper, weights) = self.anchors.unit, self.targets
        if unit != 1:
            lower, upper = lower / unit, upper / unit
        return np.ascontiguousarray(self.anchors.points.T / unit), lower, upper, weights

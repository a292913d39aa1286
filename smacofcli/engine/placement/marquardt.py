"""The descent for any distance, surface and loss: one row at a time, by numerical derivatives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import leastsq, minimize

from ..arrays import Array
from .anchors import Anchors
from .losses import RowLoss

_STEP = 1e-6  # of central differences, in units of the map's size
_EXACT = 1e-12  # of the loss at a typical site


@dataclass(frozen=True, eq=False)
class Marquardt:
    """A `Descent` of one row."""

    anchors: Anchors
    loss: RowLoss

    def site_losses(self) -> tuple[Array, Array]:
        return self._site_losses[:, None], np.isfinite(self._site_losses)[:, None]

    def descend(self, rows: Array, starts: Array, rivals: Array) -> tuple[Array, Array]:
        if not len(starts):
            return starts, np.empty(0)
        ends = np.array([self._least_squares(start) for start in starts])
        if self.anchors.distance.smoothing is not None:
            ends = np.array([self._over_kinks(end) for end in ends])
        losses = self._losses(ends) / self._scale**2
        return self.anchors.admissible(ends), np.where(losses < _EXACT, 0.0, losses)

    def misfit(self, points: Array) -> tuple[Array, Array]:
        distances, weights = self.anchors.distances(points), self.loss.weights
        disparities = self.loss.disparities(distances)
        return (weights * (disparities - distances) ** 2).sum(1), (weights * disparities**2).sum(1)

    @cached_property
    def _site_losses(self) -> Array:
        return self._losses(self.anchors.sites.points)

    @cached_property
    def _scale(self) -> float:
        return float(np.sqrt(np.median(self._site_losses))) or 1.0

    def _losses(self, points: Array) -> Array:
        residuals = self.loss.residuals(self.anchors.distances(points))
        return np.nan_to_num(np.vecdot(residuals, residuals), nan=np.inf, posinf=np.inf)

    def _least_squares(self, start: Array) -> Array:
        """Levenberg and Marquardt's method, on the move from the start."""
        ndim, size = len(start), self.anchors.size
        steps = _STEP * np.vstack([np.eye(ndim), -np.eye(ndim)])

        def residuals(moves: Array) -> Array:
            found = self.loss.residuals(self.anchors.distances(start + size * moves))
            found = np.nan_to_num(found / self._scale, nan=1e100)
            return np.hstack([found, np.zeros(moves.shape)])  # MINPACK wants as many as unknowns

        def jacobian(move: Array) -> Array:
            found = residuals(move + steps)
            return (found[:ndim] - found[ndim:]) / (2 * _STEP)

        move = leastsq(
            lambda move: residuals(move[None])[0],
            np.zeros(ndim),
            Dfun=jacobian,
            col_deriv=True,
            full_output=True,
            ftol=1e-13,
            xtol=1e-10,
            maxfev=300,
            factor=0.3,
            diag=np.ones(ndim),
        )[0]
        return start + size * move

    def _over_kinks(self, start: Array) -> Array:
        """City-block loss has a kink at every anchor's coordinate, where derivatives mislead."""
        ndim, size = len(start), self.anchors.size
        simplex = 0.1 * np.eye(ndim + 1, ndim, -1)
        move = minimize(
            lambda move: self._losses(start + size * move[None])[0] / self._scale**2,
            np.zeros(ndim),
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-14},
        ).x
        return start + size * move

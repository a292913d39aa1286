"""A finished fit, as the map in which new objects are placed by the fit's own model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import SmacofError
from ..arrays import Array
from ..corrections import corrected
from ..kernels import ThreadPool
from ..settings import Settings
from .anchors import Anchors
from .curve import Curve
from .losses import Bounded, OwnTransformation, Targets
from .marquardt import Marquardt
from .newton import Newton
from .search import Descent, Positions, best_positions


class Unplaceable(SmacofError):
    """`reason` has a place for the names of the objects."""

    def __init__(self, objects: tuple[int, ...], reason: str) -> None:
        super().__init__(objects, reason)
        self.objects, self.reason = objects, reason


class Placed(NamedTuple):
    """Each has an entry for each new object."""

    points: Array
    errors: Array  # Σ w (disparity - distance)²
    squares: Array  # Σ w disparity²
    observed: Array  # how many values it has
    ambiguous: Array
    beyond: Array  # how many of its values lie outside the range of a free transformation


@dataclass(frozen=True, eq=False)
class FittedMap:
    """A new object has one value for each anchor: source by source, if there are sources."""

    settings: Settings
    anchors: Anchors
    curves: list[Curve]  # one for each source; none if the disparities are the values themselves
    weight_power: float = 0.0
    constant: float = 0.0  # the additive one, or that of a correction
    margin: float = 0.0  # of `bounds 2`
    open_ends: bool = False  # beyond its ends, a curve is only known to rise
    root_mean_squares: Array | None = None  # of each anchor's dissimilarities, in classical scaling

    def place(
        self, delta: Array, open_sides: Array | None, objects: range, thread_pool: ThreadPool
    ) -> Placed:
        """`delta` is (objects, anchors), with NaN for a gap.

        `open_sides` is -1 where the dissimilarity is at most that value, and 1 where at least.
        """
        delta = corrected(delta, self.settings.correction, self.constant)
        observed = ~np.isnan(delta)
        counts = observed.sum(axis=1)
        weights = self._weights(delta, observed)
        values = model_values(delta, self.settings)
        self._require_values(values, counts, objects)
        targets, likeliest, beyond = self._targets(values, weights, open_sides)
        points = np.empty((len(delta), self.anchors.points.shape[1]))
        errors, squares = np.empty((2, len(delta)))
        ambiguous = counts <= self.anchors.freedom

        for rows, columns in self._batches(observed, counts):
            anchors = self.anchors if columns is None else self.anchors.among(columns)
            own = targets.among(rows, columns)
            descent = self._descent(anchors, own, thread_pool)
            if self.root_mean_squares is not None:
                points[rows] = _gower(anchors, own.lower, self.root_mean_squares[columns])
            else:
                found = best_positions(descent)
                points[rows] = found.points
                ambiguous[rows] |= found.ambiguous
                if not own.exact:
                    data = Targets(likeliest, likeliest, weights).among(rows, columns)
                    exact = self._descent(anchors, data, thread_pool)
                    points[rows] = _nearest_to_the_data(found, descent, exact)
            errors[rows], squares[rows] = descent.misfit(points[rows])
        return Placed(points, errors, squares, counts, ambiguous, beyond)

    @property
    def own_transformations(self) -> bool:
        return self.settings.model == "unfolding" and self.settings.conditional

    @property
    def compiled(self) -> bool:
        classical = self.root_mean_squares is not None
        return self.anchors.euclidean and not (classical or self.own_transformations)

    def _require_values(self, values: Array, counts: Array, objects: range) -> None:
        empty = counts == 0
        if self.own_transformations:  # a row with a scale of its own says nothing by zeros alone
            empty = ~np.nan_to_num(values).any(axis=1)
        faults = {
            "there are no values that say where to put {}. Add some, or remove the object.": empty,
            "a distance of {} overflows, or is 0 where r 0 needs its logarithm. Rescale the "
            "features, or remove the object.": np.isinf(values).any(axis=1),
        }
        for reason, rows in faults.items():
            if rows.any():
                raise Unplaceable(tuple(objects[row] for row in np.flatnonzero(rows)), reason)

    def _batches(self, observed: Array, counts: Array) -> list[tuple[Array, Array | None]]:
        """Rows that are placed together, and their anchors if those are not all.

        An object with few values goes alone, so that the trial sites surround its own anchors.
        """
        together = (2 * counts > observed.shape[1]) & self.compiled
        batches: list[tuple[Array, Array | None]] = [
            (np.array([row]), np.flatnonzero(observed[row])) for row in np.flatnonzero(~together)
        ]
        if together.any():
            batches.append((np.flatnonzero(together), None))
        return batches

    def _descent(self, anchors: Anchors, targets: Targets, thread_pool: ThreadPool) -> Descent:
        if self.compiled:
            return Newton(anchors, targets, thread_pool)
        if not self.own_transformations:
            return Marquardt(anchors, Bounded(targets))
        values = targets.lower[0]
        weights = np.ones(len(values)) if targets.weights is None else targets.weights[0]
        return Marquardt(anchors, OwnTransformation(values, weights, self.settings))

    def _weights(self, delta: Array, observed: Array) -> Array | None:
        if not self.weight_power:
            return None if observed.all() else observed.astype(float)
        # A fit refuses a zero, but a new object may well be the twin of an old one.
        largest = np.nanmax(delta, axis=1, keepdims=True)
        floor = 1e-6 * np.where(largest > 0, largest, 1.0)
        return np.where(observed, np.maximum(delta, floor) ** self.weight_power, 0.0)

    def _targets(
        self, values: Array, weights: Array | None, open_sides: Array | None
    ) -> tuple[Targets, Array, Array]:
        """The targets, the likeliest disparities within them, and `Placed.beyond`."""
        settings, beyond = self.settings, np.zeros(len(values), int)
        if self.own_transformations:
            return Targets(values, values, weights), values, beyond
        filled = values if weights is None else np.nan_to_num(values)
        if self.curves:
            lower, upper, likeliest, beyond = self._along_curves(values, filled)
        else:
            lower = upper = likeliest = filled + self.constant if settings.constant else filled
        if settings.bounds >= 2:
            margins = np.abs(filled) / settings.alpha if settings.bounds == 3 else self.margin
            lower, upper = lower - margins, upper + margins
        if open_sides is not None:
            lower = np.where(open_sides < 0, -np.inf, lower)
            upper = np.where(open_sides > 0, np.inf, upper)
        if lower is not upper and np.array_equal(lower, upper):
            upper = lower
        if not settings.negative and lower.min() < 0:
            exact = lower is upper
            lower, likeliest = np.maximum(lower, 0), np.maximum(likeliest, 0)
            upper = lower if exact else np.maximum(upper, 0)
        return Targets(lower, upper, weights), likeliest, beyond

    def _along_curves(self, values: Array, filled: Array) -> tuple[Array, Array, Array, Array]:
        lower, upper, likeliest = np.empty((3, *values.shape))
        beyond, width = np.zeros(len(values), int), values.shape[1] // len(self.curves)
        for number, curve in enumerate(self.curves):
            own = np.s_[:, number * width : (number + 1) * width]
            lower[own], upper[own] = curve.bounds(filled[own])
            likeliest[own] = (lower[own] + upper[own]) / 2
            if self.settings.transform not in ("ordinal", "spline"):
                continue
            below, above = values[own] < curve.knots[0], values[own] > curve.knots[-1]
            beyond += (below | above).sum(axis=1)
            if self.open_ends:
                lower[own][below], upper[own][below] = -np.inf, curve.lows[0]
                lower[own][above], upper[own][above] = curve.highs[-1], np.inf
        return lower, upper, likeliest, beyond


def model_values(delta: Array, settings: Settings) -> Array:
    """The dissimilarities on the scale of the model's distances, before any transformation."""
    if settings.model == "rstress" and not settings.r:
        return np.log(delta)
    return delta ** (2 * settings.r) if settings.power_delta else delta


def _nearest_to_the_data(found: Positions, bounded: Descent, exact: Descent) -> Array:
    """Within bounds a whole region may fit equally well. Enter it from the fit to the values."""
    rows, no_rivals = np.arange(len(found.points)), np.full(len(found.points), np.inf)
    starts, _ = exact.descend(rows, found.points, no_rivals)
    points, losses = bounded.descend(rows, starts, no_rivals)
    return np.where((losses <= found.losses * (1 + 1e-6))[:, None], points, found.points)


def _gower(anchors: Anchors, delta: Array, root_mean_squares: Array) -> Array:
    """Gower's (1968) points for classical scaling: δ² - mean square = constant - 2·anchors·x."""
    size = anchors.size
    design = -2 * (anchors.points - anchors.points.mean(axis=0)) / size
    excess = (delta / size) ** 2 - (root_mean_squares / size) ** 2
    return size * np.linalg.lstsq(design, excess.T, rcond=1e-7)[0].T

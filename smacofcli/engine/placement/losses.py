"""What the distances from a point to its anchors should be."""

from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import TINY, Array
from ..pairs import Pairs
from ..settings import Settings
from ..transforms import cone_for
from ..transforms.groups import Groups
from ..transforms.reference import from_floor

# A row's own transformation is loose enough to need a pull towards the data, as it has in the fit.
_ROW_ANCHOR = 0.05


class RowLoss(Protocol):
    """Of one row. `distances` are (trial points, anchors)."""

    @property
    def weights(self) -> Array | float: ...

    def disparities(self, distances: Array) -> Array:
        """The best admissible ones."""

    def residuals(self, distances: Array) -> Array:
        """(trial points, any number), whose sum of squares is the loss."""


class Targets(NamedTuple):
    """Disparities that may lie anywhere between two bounds. All are (rows, anchors)."""

    lower: Array
    upper: Array
    weights: Array | None  # None: all are 1

    @property
    def exact(self) -> bool:
        return self.lower is self.upper

    def among(self, rows: Array, columns: Array | None = None) -> "Targets":
        if columns is None and len(rows) == len(self.lower):
            return self
        cells = rows if columns is None else np.ix_(rows, columns)
        lower = self.lower[cells]
        upper = lower if self.exact else self.upper[cells]
        return Targets(lower, upper, None if self.weights is None else self.weights[cells])


class Bounded:
    """The `RowLoss` of targets that have one row."""

    def __init__(self, targets: Targets) -> None:
        self._targets = targets
        self.weights = 1.0 if targets.weights is None else targets.weights

    def disparities(self, distances: Array) -> Array:
        return np.clip(distances, self._targets.lower, self._targets.upper)

    def residuals(self, distances: Array) -> Array:
        return np.sqrt(self.weights) * (distances - self.disparities(distances))


class OwnTransformation:
    """A new row of a row-conditional unfolding, whose transformation is fitted with its place.

    Far from every item all distances are alike and fit any order, so the loss carries the penalty
    of Busing, Groenen and Heiser (2005) on the variation of the disparities.
    """

    def __init__(self, values: Array, weights: Array, settings: Settings) -> None:
        self.weights, self._settings = weights, settings
        self._groups = Groups(Pairs.rectangle(1, len(values)), weights, conditional=True)
        self._cone = cone_for(values[None], self._groups, settings)
        self._shape = from_floor(values, weights > 0, None)
        self._penalty_weight = settings.penalty_omega * self._variation(self._shape[None])

    def disparities(self, distances: Array) -> Array:
        return np.vstack([self._cone.regress(row[None], None).values for row in distances])

    def residuals(self, distances: Array) -> Array:
        root_weights, fitted = np.sqrt(self.weights), self.disparities(distances)
        if self._settings.transform == "ratio":
            return root_weights * (distances - fitted)
        shares = self.weights / self.weights.sum()
        shape = self._shape - shares @ self._shape
        apart = distances - (distances @ shares)[:, None]
        slopes = np.maximum(apart @ (shares * shape), 0) / (shares @ shape**2 + TINY)
        pull = np.sqrt(_ROW_ANCHOR) * (apart - slopes[:, None] * shape)
        penalty = 1 + self._penalty_weight / (self._variation(fitted) + 1e-12)
        factor = penalty[:, None] ** (0.5 / self._settings.penalty_lambda)
        return factor * np.hstack([root_weights * (distances - fitted), root_weights * pull])

    def _variation(self, table: Array) -> Array:
        """The squared coefficient of variation of each row."""
        shares = self.weights / self.weights.sum()
        mean = table @ shares
        return (table - mean[:, None]) ** 2 @ shares / (mean**2 + TINY)

"""New matrices like the observed one: the map's own values, plus residuals that are drawn again.

The residuals are taken in the data's own scale, from a smooth regression of the dissimilarities on
the map's distances. Those of the fit would be too small wherever a transformation has absorbed
noise. A pair draws from pairs of about its own length, as errors often grow with the distance.
"""

from dataclasses import dataclass

import numpy as np

from ...engine import Data, Settings
from ...engine.arrays import Array, Random
from ...engine.transforms.basis import interval_basis, spline_basis
from ...readers.list_matrix import triangle_slots
from ..replicates import Study
from ..resampling import Sample

_FEWEST_ALIKE, _SHARE_ALIKE = 30, 0.1  # the pairs that one draws from
_PAIRS_A_KNOT, _MOST_KNOTS = 50, 6


@dataclass(frozen=True, eq=False)
class Residuals:
    """All arrays are for the pairs that count, from the shortest in the map to the longest."""

    sample: Sample
    settings: Settings
    slots: Array
    expected: Array
    residuals: Array  # times `precisions`, and enlarged by what the fit has taken from them
    precisions: Array  # the roots of the user's own weights
    freedom: int  # the pairs, less the numbers that were fitted to them

    @classmethod
    def of(cls, study: Study) -> "Residuals":
        """The study's data hold the fitted map as their start."""
        sample, settings = study.sample, study.settings
        pairs = study.from_start().solution(sample.data, None, None).shepard
        counted = np.flatnonzero(pairs.weight > 0)
        order = counted[np.argsort(pairs.distance[counted], kind="stable")]
        slots, distances = triangle_slots(pairs.row, pairs.column)[order], pairs.distance[order]
        values = np.log(pairs.delta[order]) if _logarithms(settings) else pairs.delta[order]
        weights = sample.own_weights
        precisions = np.ones(len(slots)) if weights is None else np.sqrt(weights[slots])
        terms = _terms(distances, settings)
        expected = np.linalg.lstsq((terms * precisions).T, values * precisions)[0] @ terms
        freedom = len(slots) - _coordinates(sample.data, settings) - (len(terms) - 1)
        residuals = (values - expected) * precisions * np.sqrt(len(slots) / max(freedom, 1))
        return cls(sample, settings, slots, expected, residuals, precisions, freedom)

    def drawn(self, random: Random) -> Data:
        count, delta = len(self.slots), self.sample.data.stored.delta.copy()
        alike = min(max(round(_SHARE_ALIKE * count), _FEWEST_ALIKE), count)
        first = np.clip(np.arange(count) - alike // 2, 0, count - alike)
        donors = first + random.integers(alike, size=count)
        values, observed = (
            self.expected + self.residuals[donors] / self.precisions,
            delta[self.slots],
        )
        if self.settings.transform == "ordinal":  # the observed values, so that the ties remain
            values[np.argsort(values)] = np.sort(observed)
        elif _logarithms(self.settings):
            values = np.exp(values)
        elif observed.min() >= 0:
            values = np.abs(values)
        delta[self.slots] = values
        return self.sample.with_delta(delta)


def _logarithms(settings: Settings) -> bool:
    return settings.model == "rstress" and not settings.r


def _terms(distances: Array, settings: Settings) -> Array:
    """(terms, pairs) of the regression: a line, unless the model bends the data."""
    if settings.power_delta and settings.r:
        distances = distances ** (0.5 / settings.r)
    if settings.transform in ("ratio", "interval"):
        return interval_basis(distances)(distances)
    knots = min(len(distances) // _PAIRS_A_KNOT, _MOST_KNOTS)
    return spline_basis(distances, degree=3, knots=knots)(distances)


def _coordinates(data: Data, settings: Settings) -> int:
    """How many numbers the map's distances depend on."""
    objects, ndim = data.stored.objects, settings.ndim
    count = objects * (ndim - (settings.model == "sphere"))
    if data.external is not None:
        bound = ndim - settings.free_dimensions
        each = 1 if settings.constraint == "diagonal" else data.external.shape[1]
        if settings.external_transform == "linear":
            return each * bound + objects * (settings.free_dimensions + settings.unique)
    return count + objects * settings.unique - ndim * (ndim + 1) // 2

"""Covariances and confidence regions, from the maps of a bootstrap."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from ...engine.arrays import Array
from ..procrustes import Freedom, match
from ..stability import sum_of_squares


@dataclass(frozen=True, eq=False)
class BootstrapStatistics:
    replicates: Array  # (replicates, objects, ndim), each matched to the full fit
    covariances: Array  # (objects, ndim, ndim)
    stability: float
    degrees: float  # of freedom, of the covariances

    def radius(self, level: float, ndim: int) -> float:
        """The Mahalanobis radius of a confidence region in `ndim` dimensions.

        It is Hotelling's, as the covariance is itself an estimate. With many units and many
        replicates it becomes the root of the usual χ² quantile.
        """
        rest = self.degrees - ndim + 1
        return float(np.sqrt(ndim * self.degrees / rest * fdtri(ndim, rest, level)))

    def ellipses(self, dimensions: list[int], level: float) -> tuple[Array, Array, Array]:
        """Semi-major axes, semi-minor axes and angles in degrees, in a plane or on a line."""
        values, vectors = np.linalg.eigh(self.covariances[:, dimensions][:, :, dimensions])
        axes = self.radius(level, len(dimensions)) * np.sqrt(np.maximum(values, 0))
        if len(dimensions) == 1:
            return axes[:, 0], np.zeros(len(axes)), np.zeros(len(axes))
        return axes[:, 1], axes[:, 0], np.degrees(np.arctan2(*vectors[:, ::-1, 1].T)) % 180


def bootstrap_statistics(
    configuration: Array, replicates: Array, units: int, freedom: Freedom
) -> BootstrapStatistics:
    """From replicates that each drew `units` units with replacement."""
    matched = match(replicates, configuration, freedom)(replicates)
    mean, count = matched.mean(axis=0), len(matched)
    apart = matched - mean
    # Drawing from a sample understates the variance of drawing from its population by this much.
    covariances = np.einsum("kip,kiq->ipq", apart, apart) / (count - 1) * units / (units - 1)
    stability = 1 - sum_of_squares(apart) / sum_of_squares(matched - mean.mean(axis=0))
    return BootstrapStatistics(
        matched, covariances, stability, 1 / (1 / (units - 1) + 1 / (count - 1))
    )

"""Feature scores, the weighted averages of vegan's `wascores` without its expansion."""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Array
from .blocks import Values, dense_blocks
from .distances import FeatureDistance


class FeatureScores(NamedTuple):
    features: Array  # the numbers of those that have a score
    points: Array  # the mean of the objects' points, weighted by the standardised feature
    totals: Array  # of those weights


def feature_scores(
    table: Values, distance: FeatureDistance, configuration: Array
) -> FeatureScores | None:
    """None if a standardised value is negative. Text and columns of zeros have no score."""
    sums, totals = np.zeros((table.shape[1], configuration.shape[1])), np.zeros(table.shape[1])
    for part, rows in dense_blocks(table):
        weights = distance.standardized(rows)
        if (weights < 0).any():
            return None
        weights = np.where(np.isnan(weights), 0, weights)
        # Not by BLAS, whose order of summation depends on its threads.
        for dimension, coordinates in enumerate(configuration[part].T):
            sums[:, dimension] += np.einsum("ij,i->j", weights, coordinates)
        totals += weights.sum(axis=0)
    scored = np.flatnonzero((totals > 0) & np.isfinite(sums).all(axis=1))
    if not len(scored):
        return None
    points = sums[scored] / totals[scored, None]
    return FeatureScores(scored, points, totals[scored])

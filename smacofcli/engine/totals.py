"""The sums behind the measures of fit, taken a panel of pairs at a time."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .arrays import TINY, Array, weighted
from .kernels import Disparities, Kernel
from .pairs import Pairs
from .plan import Plan
from .units import Units

_WORST = 10
_PAIRS_A_PIECE = 1 << 15  # they stay in the cache from one operation to the next


class Totals(NamedTuple):
    errors: Array  # Σ w (dhat - d)² at each point
    squares: float  # Σ w dhat²
    variation: float  # Σ w (dhat - mean dhat)²
    r2_linear: float | None  # the squared correlation of disparities and distances
    worst: Array  # the positions of the pairs with the largest w (dhat - d)²


def totals_of(plan: Plan, points: Array, disparities: Disparities, units: Units) -> Totals:
    weighted_pairs, distance = plan.problem.weighted_pairs, plan.problem.distance.at(points)
    ones, weights = np.ones((1, weighted_pairs.pairs.points)), weighted_pairs.weights
    # Moments about a typical value, so that a small variance does not cancel away.
    origin = float(disparities.at(np.zeros(1), slice(1))[0])

    def sums(panel: tuple[Pairs, slice, Kernel]) -> tuple[Array, Array, Array, Array]:
        _, where, kernel = panel
        misfits, moments = kernel.distances(points, distance), np.zeros(4)
        for low in range(0, len(misfits), _PAIRS_A_PIECE):
            residuals = misfits[low : low + _PAIRS_A_PIECE]
            piece = slice(where.start + low, where.start + low + len(residuals))
            values = disparities.at(residuals, piece)
            residuals -= values
            own, apart = None if weights is None else weights[piece], values - origin
            heavy, pulls = weighted(apart, own), weighted(residuals, own)
            moments += heavy.sum(), heavy @ apart, pulls.sum(), heavy @ residuals
            residuals *= pulls
        # The tenth largest of a few is a floor for the ten largest of all.
        floor = np.sort(misfits[:: len(misfits) // 1000 + 1])[-_WORST:][0]
        rivals = np.flatnonzero(misfits >= max(floor, TINY))
        rivals = rivals[np.argsort(-misfits[rivals], kind="stable")[:_WORST]]
        errors = kernel.multiply(misfits, ones)[0]
        return errors, moments, where.start + rivals, misfits[rivals]

    found = weighted_pairs.thread_pool.map(sums, weighted_pairs.panels)
    errors, moments, slots, heights = zip(*found, strict=True)
    worst = np.concatenate(slots)[np.argsort(-np.concatenate(heights), kind="stable")[:_WORST]]
    totals = summed(
        sum(errors[1:], errors[0]),
        weighted_pairs.total_weight,
        np.sum(moments, axis=0),
        origin + units.offset,
        worst,
    )
    scatter = plan.problem.transform.scatter(partial(plan.problem.distances, points), disparities)
    if scatter is None:
        return totals
    hidden, errors = float(scatter.sum()), weighted_pairs.kernel.multiply(scatter, ones)[0]
    return Totals(
        totals.errors + errors, totals.squares + hidden, totals.variation + hidden, None, worst
    )


def summed(
    errors: Array, total_weight: float, moments: Array, origin: float, worst: Array
) -> Totals:
    """From Σ w a, Σ w a², Σ w e and Σ w a e, where a = dhat - origin and e = d - dhat."""
    first, second, residual, product = moments.tolist()
    variation = max(second - first**2 / total_weight, 0.0)
    mean = origin + first / total_weight
    squares = variation + total_weight * mean**2
    covariation = product - first * residual / total_weight
    residual_variation = float(errors.sum()) / 2 - residual**2 / total_weight
    r2_linear = _r2(variation, covariation, residual_variation, 1e-14 * squares)
    return Totals(errors, squares, variation, r2_linear, worst)


def _r2(variation: float, covariation: float, residual: float, rounding: float) -> float | None:
    """From the centred sums of squares and products of the disparities and the residuals."""
    of_distances = variation + 2 * covariation + residual
    if not min(variation, of_distances) > rounding:
        return None
    return min((variation + covariation) ** 2 / variation / of_distances, 1.0)

"""The data on the scale from which penalised unfolding starts, and by which it is judged.

The penalty compares coefficients of variation, which depend on an origin. A free transformation
says that the data's own origin means nothing, so it must not reach the penalty.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..arrays import TINY, Array, spread, weighted
from .groups import Groups

_FLOOR = 0.05  # the smallest value, as a share of the range; about what rankings have
_BEYOND_RANKS = 0.5  # values that leave less of the misfit of their ranks say more than those
_LEAST_ANCHOR, _ANCHOR_A_MISFIT = 0.02, 4.0

# From packed values to the map of a quick metric fit, and its squared stress-1.
MetricFit: TypeAlias = Callable[[Array], tuple[Array, float]]


class Reference(NamedTuple):
    start: Array  # admissible disparities
    shape: Array  # the table that a plain metric unfolding fits best
    anchor: float  # the weight of the term that draws the disparities towards it
    kind: Literal["data", "ranks", "rank images"] = "data"


class _Candidate(NamedTuple):
    table: Array
    points: Array
    misfit: float
    score: float  # stress-1 favours a table that hardly varies, so this compares with the variance


def reference_for(data: Array, groups: Groups, transform: str, metric_fit: MetricFit) -> Reference:
    """Tries the data on one scale, on each group's own, and as ranks where they may be bent."""
    counted = np.ones(data.shape, bool) if groups.weights is None else groups.weights > 0
    total = groups.inner(data, data).sum()

    def sized(table: Array) -> Array:
        return table * np.sqrt(total / (groups.inner(table, table).sum() + TINY))

    def tried(table: Array) -> _Candidate:
        table = sized(table)
        points, misfit = metric_fit(groups.packed(table))
        return _Candidate(
            table, points, misfit, misfit * total / (_variation(table, groups) + TINY)
        )

    if transform == "ratio":
        sizes = np.sqrt(groups.mean(data * data))
        best = min(tried(data), tried(data / (sizes + TINY)), key=attrgetter("score"))
        return Reference(best.table, best.table, _ratio_anchor(best, groups))
    axes = (None, 1) if groups.count > 1 else (None,)
    linear = min((tried(from_floor(data, counted, axis)) for axis in axes), key=attrgetter("score"))
    if transform == "interval":
        if groups.count == 1:  # the disparities are a straight line already
            return Reference(linear.table, linear.table, 0.0)
        misfit = _misfit_by_row(linear, groups, intercept=True)
        return Reference(linear.table, linear.table, _ANCHOR_A_MISFIT * misfit)
    ranks = tried(_quantiles(data, counted))
    best = min(linear, ranks, key=attrgetter("score"))
    anchor = max(_LEAST_ANCHOR, _ANCHOR_A_MISFIT * best.misfit)
    if transform == "ordinal" and groups.count > 1 and best.score > _BEYOND_RANKS * ranks.score:
        from .rank_images import rank_images

        images = tried(rank_images(data, groups.weights, best.points))
        if images.score < best.score:
            # What they leave of the misfit is noise. They follow that too, so they count for less.
            share = (1 - images.score / best.score) ** 2
            table = sized(share * images.table + (1 - share) * best.table)
            return Reference(table, table, anchor, "rank images")
    start = best if transform == "ordinal" else linear
    return Reference(start.table, best.table, anchor, "ranks" if best is ranks else "data")


def _ratio_anchor(best: _Candidate, groups: Groups) -> float:
    """Zero unless some row varies so little that equal distances fit it about as well as a map."""
    apart, squares = best.table - groups.mean(best.table), groups.inner(best.table, best.table)
    far_away = np.min(groups.inner(apart, apart) / squares, where=squares > 0, initial=1.0)
    misfit = _misfit_by_row(best, groups, intercept=False)
    return _ANCHOR_A_MISFIT * max(misfit - float(far_away) / 2, 0.0)


def _misfit_by_row(candidate: _Candidate, groups: Groups, intercept: bool) -> float:
    """The squared stress-1 that a straight line for each row would leave: zero for exact data.

    It comes from the map whose distances correlate best with each row, which cannot collapse.
    """
    from scipy.optimize import minimize
    from scipy.spatial.distance import cdist

    def shape(values: Array) -> Array:
        return values - groups.mean(values) if intercept else values

    table, start = candidate.table, candidate.points
    data = shape(table) / np.sqrt(groups.inner(table, table).sum() + TINY)

    def unexplained(flat: Array) -> tuple[float, Array]:
        rows, columns = np.split(flat.reshape(-1, len(start)), [len(table)])
        distances = cdist(rows, columns)
        apart = shape(distances)
        slopes = np.maximum(groups.inner(data, apart), 0) / (groups.inner(apart, apart) + TINY)
        errors = slopes * apart - data
        pulls = weighted(2 * slopes * errors, groups.weights) / (distances + TINY)
        by_rows = pulls.sum(axis=1)[:, None] * rows - pulls @ columns
        by_columns = pulls.sum(axis=0)[:, None] * columns - pulls.T @ rows
        # Its logarithm makes the tolerance relative, so exact data are followed down to zero.
        squares = groups.inner(errors, errors).sum() + 1e-16
        return np.log(squares), np.vstack([by_rows, by_columns]).ravel() / squares

    flat = start.T.ravel() / (spread(start) or 1.0)
    options = {"maxiter": 1000, "ftol": 5e-5, "gtol": 0}
    least = np.exp(minimize(unexplained, flat, method="L-BFGS-B", jac=True, options=options).fun)
    # Short rows fit their own noise, which the degrees of freedom allow for.
    values = table.size if groups.weights is None else np.count_nonzero(groups.weights)
    residual_share = 1 - (len(flat) + (1 + intercept) * len(table)) / values
    return min(float(least / max(residual_share, 0.1)), candidate.misfit)


def from_floor(data: Array, counted: Array, axis: int | None) -> Array:
    """On a scale that begins just above zero: one for the table, or with `axis` one a group."""
    low = data.min(axis, keepdims=True, where=counted, initial=np.inf)
    width = data.max(axis, keepdims=True, where=counted, initial=-np.inf) - low
    return np.where(width > 0, np.maximum(data - low, 0) / width + _FLOOR, 0.5)


def _quantiles(data: Array, counted: Array) -> Array:
    """Each group's ranks as distances between normal points in a plane (Rayleigh quantiles)."""
    shares = np.empty(data.shape)
    for row, kept, own in zip(data, counted, shares, strict=True):
        ranked = np.sort(row[kept])
        places = ranked.searchsorted(row, "left") + ranked.searchsorted(row, "right")
        own[:] = (places + 1) / (2 * len(ranked) + 2)
    return np.sqrt(-np.log1p(-shares))


def _variation(table: Array, groups: Groups) -> float:
    apart = table - groups.mean(table)
    return float(groups.inner(apart, apart).sum())

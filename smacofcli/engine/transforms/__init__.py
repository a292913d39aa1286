"""Choosing the transformation that the settings ask for."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import TINY, Array
from ..kernels import Disparities, ThreadPool, worth_compiling
from ..pairs import Pairs
from ..settings import Settings
from ..units import Observations
from .base import Scaling, Transform
from .basis import BasisCone, interval_basis, ratio_basis, spline_basis
from .bounded import Bounded
from .cones import Cone
from .groups import Groups
from .margins import Margins
from .normalised import Levelled, Normalised, Ranked
from .ordinal import Ordinal
from .penalised import Penalised
from .prefscal import MajorizedPrefscal, Prefscal
from .reference import MetricFit, reference_for

__all__ = ["Margins", "Scaling", "Transform", "cone_for", "predictor_cone", "transform_for"]


def transform_for(
    observations: Observations,
    pairs: Pairs,
    settings: Settings,
    thread_pool: ThreadPool,
    metric_fit: MetricFit,
    small: bool = False,
) -> Transform:
    """Only the penalty of unfolding calls `metric_fit`. A `small` problem has compiled steps."""
    if settings.constant or settings.bounds or observations.lower is not None:
        lower, upper = _bounds(observations, settings)
        return Bounded(
            observations.values,
            lower,
            upper,
            observations.weights,
            settings.constant,
            settings.negative,
        )
    ratio = settings.transform == "ratio"
    if ratio and not settings.conditional:
        return Transform(Disparities(observations.values))
    groups = Groups(pairs, observations.weights, settings.conditional)
    variance = settings.normalize == "variance"
    start = _start(groups.table(observations.values), groups, pairs, settings)
    if ratio and not pairs.rows:
        return Transform(Disparities(groups.packed(start)))
    data = groups.table(observations.with_gaps())
    ordinal = settings.transform == "ordinal" and settings.ties != "tertiary"
    if small and ordinal and not (pairs.rows or variance):
        return Ranked(data, groups, start, settings.ties)
    cone = cone_for(data, groups, settings, thread_pool)
    if pairs.rows and not variance and (ratio or settings.penalty_omega > 0):
        strength, omega = settings.penalty_lambda, settings.penalty_omega
        if settings.prefscal and not ratio:
            kind = MajorizedPrefscal if settings.method == "plain" else Prefscal
            return kind(cone, groups, start, strength, omega)
        reference = reference_for(
            groups.table(observations.values), groups, settings.transform, metric_fit
        )
        if not ratio:
            return Penalised(cone, groups, reference, strength, omega)
        if reference.anchor and observations.values.min() >= 0:
            return Penalised(cone, groups, reference, strength, omega=0.0)  # a ratio cannot flatten
    if settings.r == 0:
        return Levelled(cone, groups, start, variance=False, pooled=False)
    # Sources count equally. Rows cannot: a respondent far from every item has longer distances.
    return Normalised(cone, groups, start, variance, pooled=pairs.rows > 0)


def _bounds(observations: Observations, settings: Settings) -> tuple[Array, Array | None]:
    """Censored values come with bounds of their own, which a margin widens like any other."""
    values = observations.values
    lower, upper = values if observations.lower is None else observations.lower, observations.upper
    if settings.bounds < 2:
        return lower, upper
    if settings.bounds == 2:
        data = observations.with_gaps()
        margin = (np.nanmax(data) - np.nanmin(data)) / settings.alpha
    else:
        margin = np.abs(values) / settings.alpha
    return lower - margin, (values if upper is None else upper) + margin


def _start(data: Array, groups: Groups, pairs: Pairs, settings: Settings) -> Array:
    """Admissible first disparities, as large as the data are."""
    start = data
    if not settings.negative and data.min() < 0:
        counted = True if groups.weights is None else groups.weights > 0
        start = np.maximum(data - data.min(axis=1, keepdims=True, where=counted, initial=0.0), 0)
        start *= np.sqrt(groups.inner(data, data).sum() / (groups.inner(start, start).sum() + TINY))
    if groups.count > 1 and not pairs.rows:
        shape = start - groups.mean(start) if settings.normalize == "variance" else start
        squares = groups.inner(shape, shape)
        varied = squares > 1e-24 * groups.inner(start, start)  # equal values leave only rounding
        start = start * np.sqrt(np.where(varied, squares.mean() / squares, 1.0))
    return start


def predictor_cone(values: Array, settings: Settings) -> Cone:
    """The admissible rescalings of one external variable."""
    own = replace(settings, transform=settings.external_transform, ties="primary", negative=True)
    return cone_for(values[None], Groups(Pairs.rectangle(1, len(values)), None, False), own)


def cone_for(
    data: Array, groups: Groups, settings: Settings, thread_pool: ThreadPool | None = None
) -> Cone:
    """Without a thread pool, nothing is compiled."""
    if settings.transform == "ordinal" and thread_pool is not None and worth_compiling(data.size):
        from .large_ordinal import large_ordinal

        return large_ordinal(data, groups, settings.ties, settings.negative, thread_pool)
    if settings.transform == "ordinal":
        return Ordinal(data, groups, settings.ties, settings.negative)
    if settings.transform == "ratio":
        return BasisCone(data, groups, ratio_basis, free_level=False)
    if settings.transform == "interval":
        return BasisCone(data, groups, interval_basis, settings.negative)
    spline = partial(spline_basis, degree=settings.degree, knots=settings.knots)
    return BasisCone(data, groups, spline, settings.negative)

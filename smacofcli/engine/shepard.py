"""The pairs of a fitted map, or a sample of them, in the units of the data."""

import numpy as np

from .arrays import Array
from .kernels import Disparities
from .losses import LOSSES
from .plan import Plan
from .search.starts import random_for
from .solution import Shepard
from .units import Units


def sampled_slots(plan: Plan, most: int | None) -> Array:
    """The positions of the observed pairs, or of a seeded sample, in the order of the input."""
    pairs, missing = plan.problem.weighted_pairs.pairs, plan.observations.missing
    observed = None if missing is None else np.flatnonzero(~missing)
    count = pairs.count if observed is None else len(observed)
    if not most or most >= count:
        slots = np.arange(0 if most == 0 else count)
    else:
        slots = np.sort(random_for(plan, 2).choice(count, most, replace=False, shuffle=False))
    slots = slots if observed is None else observed[slots]
    return slots[np.argsort(slots % pairs.rows, kind="stable")] if pairs.rows else slots


def shepard_pairs(
    plan: Plan,
    points: Array,
    disparities: Disparities,
    units: Units,
    tuning: float | None,
    slots: Array,
) -> Shepard:
    """`tuning` is the threshold of a robust loss, in the written units."""
    pairs, data = plan.problem.weighted_pairs.pairs, plan.data.stored
    later, earlier = pairs.ends(slots)[:: -1 if pairs.rows else 1]
    cell = (
        (later, earlier - pairs.rows) if pairs.rows else np.unravel_index(slots, data.delta.shape)
    )
    distances = plan.problem.distance.at(points).between(points[:, later], points[:, earlier])
    values = disparities.at(distances, slots)
    lower = upper = None
    if disparities.upper is not None:
        lower, upper = (
            units.values(side[slots] + (disparities.shift or 0.0))
            for side in (disparities.lower, disparities.upper)
        )
    if not plan.problem.signed:  # a pair without weight does not bind the constant
        values = np.maximum(values, 0)
    delta = data.delta[cell]
    untouched = disparities.lower is plan.observations.values
    exact = (
        untouched
        and disparities.upper is None
        and disparities.shift is None
        and units.value == plan.observations.units.value
    )
    plain = not (plan.settings.power_delta or plan.problem.distance.logarithm)
    robust_weight = None
    if tuning is not None:
        sizes = np.abs(values - distances) * (2.0**units.value / tuning)
        robust_weight = LOSSES[plan.settings.loss].weights(sizes)
    return Shepard(
        row=later % pairs.objects,
        column=earlier % pairs.objects,
        source=later // pairs.objects,
        delta=delta,
        weight=np.ones(len(slots)) if data.weights is None else data.weights[cell],
        disparity=delta if exact and plain else units.values(values),
        distance=units.values(distances),
        lower=lower,
        upper=upper,
        robust_weight=robust_weight,
    )


def as_delta(plan: Plan, values: Array) -> Array:
    """Working values as the dissimilarities that they came from."""
    distance, units = plan.problem.distance, plan.observations.units
    if distance.logarithm:
        return units.lengths(np.exp(values))
    if plan.settings.power_delta:
        return units.lengths(values ** (1 / distance.degree))
    return units.values(values)

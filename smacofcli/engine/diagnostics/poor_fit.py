"""Whether a map fits any better than the map of equal dissimilarities, which holds nothing."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..arrays import TINY
from ..comparisons import Comparisons
from ..kernels import ThreadPool
from ..pairs import Pairs
from ..plan import Plan
from ..problem import WeightedPairs
from ..search.surrogate import MetricSurrogate
from ..solution import FitWarning, Shepard

_POOR = 0.2  # Kruskal (1964); a few equal dissimilarities fit better than many sound data do
_MOST_OBJECTS = 64
# A free transformation can make any data equal, so its stress always ends a little below theirs.
_SHARE_IF_FIXED, _SHARE_IF_FREE = 0.99, 0.9
_MANY = 0.05  # share of the pairs
_OVERFIT, _CLEARLY = 0.55, 0.05  # see docs/evidence.md


def poor_fit(
    plan: Plan, statistics: dict[str, Any], sample: Callable[[], Shepard], outliers: bool
) -> list[FitWarning]:
    """`outliers`: whether another warning names some."""
    if statistics["status"] != "converged":
        return []
    stress1 = statistics["stress1"] or 0.0
    name = "Stress-1"
    if plan.settings.loss != "squares" and (pairs := sample()).robust_weight is not None:
        weights, name = pairs.weight * pairs.robust_weight, "Under the robust weights, stress-1"
        errors = weights @ (pairs.disparity - pairs.distance) ** 2
        stress1 = math.sqrt(errors / (weights @ pairs.disparity**2 + TINY))
    if (reference := _reference_if_reached(plan, stress1)) is not None:
        message = (
            f"{name} is {stress1:.3f}, and dissimilarities that are all equal would give about "
            f"{reference:.2f}, so this map shows little of the data."
        )
    elif stress1 > 0.01 and _zeros_lie_apart(sample()):
        message = "Pairs with the value 0 lie far apart in the map."
    else:
        return []
    return [FitWarning("poor-fit", f"{message} {_likely_cause(plan, sample(), outliers)}")]


def near_chance(plan: Plan, comparisons: Comparisons, agreement: float) -> list[FitWarning]:
    """A map reproduces some random answers too, the more so the fewer each coordinate has."""
    coordinates = comparisons.objects * plan.settings.ndim
    random = comparisons.chance + _OVERFIT * math.sqrt(coordinates / comparisons.total)
    if plan.settings.replicate or agreement > random + _CLEARLY:
        return []
    message = (
        f"The map reproduces {agreement:.0%} of the judgements, and would reproduce about "
        f"{min(random, 1):.0%} of as many random answers, so it shows little. Check which column "
        "was read as the answer, gather more judgements, or change ndim."
    )
    return [FitWarning("poor-fit", message)]


def _reference_if_reached(plan: Plan, stress1: float) -> float | None:
    problem = plan.problem
    pairs, distance = problem.weighted_pairs.pairs, problem.distance
    # Equal dissimilarities unfold perfectly, the stress of a power has another scale, and
    # classical scaling does not minimise stress.
    comparable = not (pairs.rows or distance.logarithm) and distance.degree == 1
    if not (comparable and plan.recipe.iterates and stress1 > _POOR):
        return None
    reference = stress_of_equal_dissimilarities(pairs.objects, plan.settings.ndim)
    share = _SHARE_IF_FIXED if problem.transform.fixed else _SHARE_IF_FREE
    return reference if stress1 >= share * reference else None


def _zeros_lie_apart(pairs: Shepard) -> bool:
    """Stress need not show it, since an ordinal fit may give tied zeros any short distance."""
    delta, distances = pairs.delta[pairs.weight > 0], pairs.distance[pairs.weight > 0]
    zero = delta == 0
    if not 1 / 3 < zero.mean() < 1 or delta.min() < 0 or len(np.unique(delta)) < 4:
        return False  # on a scale of two or three steps, the lowest is often common
    return bool(distances[zero].mean() > 0.4 * distances[~zero].mean())


def stress_of_equal_dissimilarities(objects: int, ndim: int) -> float:
    """Stress-1 of the best map in which every dissimilarity is the same.

    Counted over the whole square, diagonal included, the squared cosine between such data and
    their distances hardly changes with further objects, so a small fit gives it for any number.
    """
    fitted = min(objects, _MOST_OBJECTS)
    if ndim >= fitted - 1:
        return 0.0
    cosine = (1 - _equal_misfit(fitted, ndim)) * (1 - 1 / fitted) / (1 - 1 / objects)
    return math.sqrt(max(1 - cosine, 0.0))


@cache
def _equal_misfit(objects: int, ndim: int) -> float:
    pairs = Pairs.triangles(objects)
    equal = MetricSurrogate(WeightedPairs.of(pairs, None, ThreadPool()), np.ones(pairs.count), ndim)
    random = np.random.default_rng(0)
    return 2 * min(equal.relaxed(equal.random(random)).stress for _ in range(3)) / pairs.count


def _likely_cause(plan: Plan, pairs: Shepard, outliers: bool) -> str:
    delta = pairs.delta[pairs.weight > 0]
    zeros, highest = np.mean(delta == 0), np.mean(delta == delta.max())
    if zeros > _MANY:
        return f'{zeros:.0%} of the values are 0. If that means "not measured", set missing 0.'
    others = delta[delta < delta.max()]
    if len(others) and delta.max() > 3 * others.max():
        return (
            f"The value {delta.max():g} is far above all others. If it is a code for "
            f'"not measured", set missing {delta.max():g}; if it is mistyped, correct it.'
        )
    if outliers:
        return "The outliers are the likely cause."
    if plan.settings.constraint != "none" or plan.settings.model == "sphere":
        return "The data may not agree with the constraint: compare a fit without it."
    if highest > 4 * _MANY and len(others):
        return f"{highest:.0%} of the values are {delta.max():g}, the largest. Raise ndim."
    advice = "If the data are similarities, set the key similarity"
    if plan.settings.loss == "squares" and plan.recipe.iterates:
        advice += "; if some values may be wrong, set loss tukey"
    return f"{advice}; otherwise raise ndim."

"""Reasons not to trust a fit. Each check gives a list of warnings, empty for a sound fit."""

from collections.abc import Callable
from typing import Any

from ..arrays import Array
from ..comparisons import Comparisons
from ..plan import Plan
from ..problem import State
from ..search.starts import Outcome
from ..solution import FitWarning, Shepard
from .convergence import unconverged
from .degeneracy import degenerate, few_objects
from .fixed_scale import other_scale
from .local_minima import unstable
from .outliers import outliers
from .poor_fit import near_chance, poor_fit

__all__ = ["fit_warnings", "unstable"]


def fit_warnings(
    plan: Plan,
    statistics: dict[str, Any],
    outcome: Outcome,
    state: State,
    worst: Array,
    configuration: Array,
    sample: Callable[[], Shepard],
) -> list[FitWarning]:
    warnings = unconverged(plan, statistics["status"], outcome)
    if isinstance(plan.data.stored, Comparisons):
        return [*warnings, *near_chance(plan, plan.data.stored, statistics["agreement"])]
    collapsed = degenerate(plan, statistics, configuration, sample)
    warnings += [*few_objects(plan), *collapsed]
    # A collapsed map's stress-1 means nothing, but zeros that stand for gaps may be its cause.
    if plan.settings.replicate or (collapsed and not (sample().delta == 0).any()):
        return warnings
    if other_unit := other_scale(plan, outcome):
        return [*warnings, *other_unit]
    least_squares = plan.settings.loss == "squares" and plan.recipe.iterates
    if least_squares and statistics["status"] == "converged":
        warnings += outliers(plan, state, worst)
    explained = any(each.code == "outlier" for each in warnings)
    return [*warnings, *poor_fit(plan, statistics, sample, explained)]

"""Reasons not to trust a fit. Each check gives a list of warnings, empty for a sound fit."""

from collections.abc import Callable
from typing import Any

from ..arrays import Array
from ..plan import Plan
from ..search.starts import Outcome
from ..solution import FitWarning, Shepard
from .convergence import unconverged
from .degeneracy import degenerate, few_objects
from .fixed_scale import other_scale
from .local_minima import unstable
from .poor_fit import poor_fit

__all__ = ["fit_warnings", "unstable"]


def fit_warnings(
    plan: Plan,
    statistics: dict[str, Any],
    outcome: Outcome,
    configuration: Array,
    sample: Callable[[], Shepard],
) -> list[FitWarning]:
    collapsed = degenerate(plan, statistics, configuration, sample)
    # A collapsed map's stress-1 means nothing, but zeros that stand for gaps may be its cause.
    judged = not plan.settings.replicate and (not collapsed or (sample().delta == 0).any())
    return [
        *unconverged(plan, statistics["status"], outcome),
        *few_objects(plan),
        *collapsed,
        *(other_scale(plan, outcome) or poor_fit(plan, statistics, sample) if judged else []),
    ]

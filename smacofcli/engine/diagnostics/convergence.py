"""Fits that ended before they reached a minimum."""

import math

from ..loop import Status
from ..plan import Plan
from ..search.starts import Outcome
from ..solution import FitWarning


def unconverged(plan: Plan, status: str, outcome: Outcome) -> list[FitWarning]:
    iterations = len(outcome.rows) - 1
    if status == Status.ITMAX and plan.settings.max_iterations:  # with 0, a map is only scored
        advice = "Raise itmax" if plan.fast else "Raise itmax, or use method fast"
        message = f"The fit was still improving after {iterations} iterations. {advice}."
        return [FitWarning("itmax", message)]
    if status == Status.STALLED:
        return [_stalled(plan, iterations)]
    return _small_units(plan, outcome) if status == Status.CONVERGED and iterations else []


def _stalled(plan: Plan, iterations: int) -> FitWarning:
    if plan.data.projection is not None:
        advice = "Check that the function under projection returns the nearest admissible map."
    else:
        other = "plain" if plan.fast else "fast"
        advice = f"Check the data and weights for extreme values, or set method {other}."
    return FitWarning(
        "stalled",
        f"The step after iteration {iterations} raised the loss, or gave no number, so the fit "
        f"ended there and may not be at a minimum. {advice}",
    )


def _small_units(plan: Plan, outcome: Outcome) -> list[FitWarning]:
    """smacofAC's rule stops on the raw gain, which is tiny from the start if the data are."""
    tolerance, size = plan.settings.tolerance, plan.problem.size / 2
    strictness = plan.gain(tolerance) / (tolerance * size) if tolerance else 1.0
    last_gain = outcome.rows[-2][1] - outcome.loss
    if strictness < 100 or last_gain < 1e-7 * size:
        return []
    epsi = math.ceil(math.log10(strictness) - math.log10(tolerance))
    message = (
        f"The fit stopped after iteration {len(outcome.rows) - 1} while it was still improving, "
        "because method plain compares the raw gain in stress with 10^-epsi, and these data are "
        f"in small units. Set epsi {epsi}, or use method fast."
    )
    return [FitWarning("small-units", message)]

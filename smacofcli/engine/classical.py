"""The model `classical`: principal coordinates and their eigenvalues."""

from dataclasses import replace
from typing import Any

import numpy as np

from .arrays import Array
from .constraints.free import Free
from .corrections import LENGTH_POWERS, corrected, correction_constant
from .finish import finish
from .kernels import Disparities
from .loop import Status
from .plan import Plan
from .problem import WeightedPairs
from .redundancy import constrained_axes
from .search.starts import Outcome
from .search.torgerson import classical, lowest_eigenpair, scalar_products
from .solution import FitWarning, Solution
from .transforms import Transform

# All the eigenvalues take time n³: for this many objects, about as long as an iterative fit.
_MOST_OBJECTS_FOR_ALL = 2000
_MATTERS = 0.15  # the negative eigenvalues' sum, as a share of the positive ones'


def fit_classical(plan: Plan) -> Solution:
    weighted_pairs, ndim = plan.problem.weighted_pairs, plan.settings.ndim
    units, values = plan.observations.units.writable(), plan.observations.values
    statistics: dict[str, Any] = {}
    if (correction := plan.settings.correction) != "none":
        constant = correction_constant(weighted_pairs, values, correction)
        statistics["constant"] = float(np.ldexp(constant, LENGTH_POWERS[correction] * units.length))
        values = corrected(values, correction, constant)
        plan = replace(
            plan, problem=replace(plan.problem, transform=Transform(Disparities(values)))
        )
    if plan.data.external is not None:
        solution = _constrained(plan, values)
        return replace(solution, statistics=solution.statistics | statistics)
    layout, eigenvalues = classical(weighted_pairs, values, ndim, 1e-11)
    solution = _solution(plan, layout)

    total = weighted_pairs.squares(values) / weighted_pairs.pairs.points  # of all the eigenvalues
    lowest, negative = _negative_part(weighted_pairs, values, eigenvalues, total)
    statistics["eigenvalues"] = np.ldexp(eigenvalues, 2 * units.length).tolist()
    statistics["explained"] = (eigenvalues[:ndim] / total).tolist()
    if negative is not None:
        shares = np.maximum(eigenvalues[:ndim], 0) / (total + negative)
        statistics["explained_positive"] = shares.tolist()
    share = None if negative is None else negative / (total + negative)
    warnings = (*solution.warnings, *_negative_eigenvalues(eigenvalues[:ndim], lowest, share))
    return replace(solution, statistics=solution.statistics | statistics, warnings=warnings)


def _solution(plan: Plan, layout: Array) -> Solution:
    state = plan.problem.evaluate(layout.ravel())
    rows = [(state.stress, state.loss)]
    outcome = Outcome(state.parameters, None, rows, Status.CONVERGED, "torgerson")
    return finish(plan, [outcome], 0, False)


class _GivenAxes(Free):
    """Constrained axes come before residual ones, however short they are."""

    def rotation(self, points: Array, start: Array | None) -> Array:
        return np.eye(self.ndim)


def _constrained(plan: Plan, values: Array) -> Solution:
    units, problem = plan.observations.units.writable(), plan.problem
    products = scalar_products(problem.weighted_pairs.pairs, values)
    axes = constrained_axes(products, plan.data, plan.settings)
    problem = replace(problem, constraint=_GivenAxes(plan.settings.ndim))
    solution = _solution(replace(plan, problem=problem), axes.layout)
    eigenvalues = np.ldexp(axes.eigenvalues, 2 * units.length).tolist()
    # The map shows only what the predictors explain, so a high stress is no fault of it.
    warnings = [each for each in solution.warnings if each.code == "rescaled"]
    groups = list(plan.data.indicators)
    axes.biplot[groups] = units.lengths(axes.biplot[groups])
    return replace(
        solution,
        statistics=solution.statistics | axes.statistics | {"eigenvalues": eigenvalues},
        warnings=(*warnings, *axes.warnings),
        arrays={"coefficients": units.lengths(axes.coefficients), "biplot": axes.biplot},
    )


def _negative_part(
    weighted_pairs: WeightedPairs, values: Array, known: Array, total: float
) -> tuple[float, float | None]:
    """The lowest eigenvalue, and the size of the sum of the negative ones if that can be had."""
    objects = weighted_pairs.pairs.points
    if len(known) < objects <= _MOST_OBJECTS_FOR_ALL:
        known = np.linalg.eigvalsh(scalar_products(weighted_pairs.pairs, values))
    if len(known) == objects:
        return float(known.min()), -float(known[known < 0].sum())
    lowest = lowest_eigenpair(weighted_pairs, values, 1e-4)[0]
    return lowest, 0.0 if -lowest * objects < 1e-6 * total else None


def _negative_eigenvalues(shown: Array, lowest: float, share: float | None) -> list[FitWarning]:
    """They matter if they add up to much, or if one outweighs a dimension of the map."""
    outweighed = int(np.sum(shown < -lowest)) if -lowest > 0.01 * shown[0] else 0
    if outweighed:
        cause = f"the lowest outweighs dimension {len(shown) - outweighed + 1}"
    elif share is not None and share > _MATTERS:
        cause = f"they add up to {share:.0%} of the positive ones"
    else:
        return []
    message = (
        f"The dissimilarities are far from Euclidean: there are negative eigenvalues, and {cause}. "
        "Set correction lingoes or cailliez, or use model metric or nonmetric."
    )
    return [FitWarning("negative-eigenvalues", message)]

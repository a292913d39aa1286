"""Whether a few pairs carry most of the stress, as a mistyped value does."""

import numpy as np

from ..arrays import Array, weighted
from ..loop import Trace
from ..plan import Plan
from ..problem import State
from ..robust import reweighted
from ..search.descent import descend_from
from ..search.starts import random_for
from ..solution import FitWarning

_FEW = 0.05  # of the pairs
_SUSPECT = 0.4  # of the stress; least squares spreads the rest of an error over other pairs
_LEFT = 0.4  # of the stress, at most, in a fit without the suspects
# Of the other pairs' residuals. A monotone regression absorbs much of those, so it needs more.
_DEVIATIONS, _ORDINAL_DEVIATIONS = 6.0, 12.0
_BROKEN = 1.1  # times the sum of the other two sides
_GROSS = 0.25  # of the median distance: in precise data, a lesser error harms no map


def outliers(plan: Plan, state: State, worst: Array) -> list[FitWarning]:
    """`worst` are the positions of the pairs with the most stress, the first first."""
    problem, weights = plan.problem, plan.problem.weighted_pairs.weights
    pairs = problem.weighted_pairs.pairs
    count = pairs.count if weights is None else np.count_nonzero(weights)
    freedom = count - len(state.parameters)
    suspects = worst[: max(1, int(_FEW * count))]
    if freedom <= len(suspects) or not state.stress > 1e-8 * problem.size:
        return []
    if _misfits(plan, state, suspects)[1].sum() < _SUSPECT * 2 * state.stress:
        return []
    impossible = np.array([_breaks_triangles(plan, slot) for slot in suspects])
    if not impossible.any():
        return []
    others = np.ones(pairs.count)
    others[suspects] = 0
    without, trace = reweighted(plan, others), Trace(limit=100)
    refit = descend_from(without, state.parameters, None, trace, 1e-3, random_for(plan, 3))[0]
    if refit.stress / without.problem.size > _LEFT * state.stress / problem.size:
        return []
    residuals, misfits = _misfits(plan, refit, suspects)
    typical = 1.0 if problem.distance.logarithm else np.median(problem.distances(refit.points))
    variance = 2 * refit.stress / (freedom - len(suspects))
    deviations = _ORDINAL_DEVIATIONS if plan.settings.transform == "ordinal" else _DEVIATIONS
    gross = (misfits > deviations**2 * variance) & (residuals > _GROSS * typical)
    named = suspects[gross & impossible]
    if not len(named):
        return []
    few, are = ("One pair", "is") if len(named) == 1 else (f"{len(named)} pairs", "are")
    message = (
        f"{few} {are} far out of line with the others, and most of the stress comes from that. "
        "Check for a mistyped value or a code for missing, or set loss tukey to discount such "
        "pairs."
    )
    ends = np.column_stack(pairs.ends(named)[::-1]) % pairs.objects
    return [FitWarning("outlier", message, tuple(ends.ravel().tolist()), paired=True)]


def _breaks_triangles(plan: Plan, slot: int) -> bool:
    """Whether no space could hold this value beside some third object's, if any has both.

    A sound value may merely need more dimensions, as the Pacific does in a flat map of the world.
    """
    pairs = plan.problem.weighted_pairs.pairs
    ends, thirds = np.array(pairs.ends(np.array([slot]))), np.arange(pairs.points)
    slots = pairs.slots(ends, thirds)
    delta = plan.data.stored.delta.ravel()
    sides = delta[slots[:, (slots >= 0).all(axis=0)]]
    one, other = sides[:, ~np.isnan(sides).any(axis=0)]
    if not len(one):
        return True
    longest = np.maximum(np.maximum(one, other), delta[slot])
    return bool((longest > _BROKEN * (one + other + delta[slot] - longest)).any())


def _misfits(plan: Plan, state: State, slots: Array) -> tuple[Array, Array]:
    """The size of these pairs' residuals, and w·residual²."""
    weighted_pairs, points = plan.problem.weighted_pairs, state.points
    later, earlier = weighted_pairs.pairs.ends(slots)
    distances = plan.problem.distance.at(points).between(points[:, later], points[:, earlier])
    residuals = np.abs(state.scaling.disparities.at(distances, slots) - distances)
    weights = None if weighted_pairs.weights is None else weighted_pairs.weights[slots]
    return residuals, weighted(residuals**2, weights)

"""From the winning parameters to a solution. Every figure is recomputed from the final points."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .comparisons import Comparisons
from .constraints import CanonicalForm, Movable
from .diagnostics import fit_warnings, unstable
from .distance import Distance
from .loop import Status
from .plan import Plan
from .problem import State
from .search.evidence import Evidence
from .search.initial import is_smoothed
from .search.starts import Outcome
from .shepard import as_delta, sampled_slots, shepard_pairs
from .solution import FitWarning, Solution, StartRecord
from .totals import Totals, totals_of
from .units import Units

if TYPE_CHECKING:
    from .robust import RobustFit

_DIAGNOSED = 20000  # pairs that are enough to judge a fit by


def finish(
    plan: Plan,
    outcomes: list[Outcome],
    winner: int,
    stopped: bool,
    robust: "RobustFit | None" = None,
) -> Solution:
    """A `robust` fit went on from the winner."""
    problem, written = plan.problem, plan.observations.units.writable()
    pairs = problem.weighted_pairs.pairs
    if robust is None:
        state, outcome = _final_state(plan, outcomes[winner])
        outcomes = [*outcomes[:winner], outcome, *outcomes[winner + 1 :]]
    else:
        state, outcome = robust.state, robust.outcome
    evidence, replicate = Evidence(plan, outcomes), plan.settings.replicate
    numbers = range(len(outcomes))
    differences = [math.nan] * len(numbers) if replicate else evidence.differences(numbers, winner)
    minimised = plan if robust is None else replace(plan, problem=robust.problem)
    units = written.stretched(problem.constraint.stretch(state.parameters), problem.distance)
    disparities = state.scaling.disparities
    canonical, totals = _canonical_form(plan, state, units)
    statistics: dict[str, Any] = {
        "status": (Status.INTERRUPTED if stopped else outcome.status).value,
        "iterations": len(outcome.rows) - 1,
        **measures_of_fit(problem.distance, totals, units),
        "starts": len(outcomes),
        "best_start": winner + 1,
        "starts_at_best": len(evidence.finds(winner)),
        **canonical.statistics,
    }
    statistics |= minimised.problem.transform.statistics(
        state.scaling, statistics["stress1"] or 0.0
    )
    if robust is not None:
        statistics |= {"tuning": robust.threshold * 2.0**units.value, "outliers": robust.outliers}
    if plan.recipe.iterates:
        statistics["search"] = _search_record(plan, outcomes, winner, stopped)
    if disparities.shift is not None:
        statistics["constant"] = float(units.values(np.array(disparities.shift)))

    errors = float(totals.errors.sum())
    shares = totals.errors.reshape(pairs.sources, -1) * (100 / errors if errors else 0.0)
    arrays = canonical.arrays | (
        {"source_shares": shares.sum(axis=1)} if "sources" in canonical.arrays else {}
    )
    if isinstance(plan.data.stored, Comparisons):
        overall, arrays["agreement"] = plan.data.stored.agreement(problem.distances(state.points))
        statistics |= {"agreement": overall, "comparisons": plan.data.stored.total}
        arrays["comparisons"] = plan.data.stored.by_object(plan.data.stored.counts)
    listed = partial(
        shepard_pairs, plan, canonical.points, disparities, units, statistics.get("tuning")
    )
    configuration = np.ascontiguousarray(units.lengths(canonical.configuration).T)
    sample = cache(lambda: listed(sampled_slots(plan, _DIAGNOSED)))
    warnings = fit_warnings(
        minimised, statistics, outcome, state, totals.worst, configuration, sample
    )
    if not (stopped or replicate) and not any(
        each.code in ("poor-fit", "degenerate", "outlier") for each in warnings
    ):
        warnings += unstable(evidence, winner)
    if written != plan.observations.units:
        warnings.append(_rescaled(plan.observations.units, written, statistics))
    by_row = pairs.rows and plan.settings.conditional
    curves = [] if by_row or replicate else minimised.problem.transform.curves(state.scaling)
    shepard = listed(sampled_slots(plan, plan.settings.shepard))
    return Solution(
        configuration=configuration,
        statistics=statistics,
        warnings=tuple(warnings),
        trace=np.array(outcome.rows) * units.stress,
        starts=tuple(map(partial(_record, units.stress), outcomes, differences)),
        shares=shares.sum(axis=0),
        shepard=shepard,
        worst=shepard if replicate else listed(totals.worst),
        curves=[(as_delta(plan, data), units.values(levels)) for data, levels in curves],
        arrays=arrays,
    )


def _final_state(plan: Plan, outcome: Outcome) -> tuple[State, Outcome]:
    problem = plan.problem
    if len(outcome.rows) == 1 and not plan.fast:
        state = problem.evaluate_at(outcome.parameters, problem.transform.initial)
    else:
        state = problem.evaluate(outcome.parameters, outcome.warm_start)
    if state.loss <= outcome.loss:  # a penalised transformation gains a little at every visit
        outcome = outcome._replace(rows=[*outcome.rows[:-1], (state.stress, state.loss)])
    return state, outcome


def _canonical_form(plan: Plan, state: State, units: Units) -> tuple[CanonicalForm, Totals]:
    problem, disparities = plan.problem, state.scaling.disparities
    canonical = problem.constraint.canonical_form(state.parameters, units, plan.given_start)
    totals = totals_of(plan, canonical.points, disparities, units)
    change = abs(totals.errors.sum() / 4 - state.stress)
    changed = change > 1e-7 * state.stress + 1e-14 * problem.size
    if changed and canonical.configuration is canonical.points:
        # A small power magnifies the rounding that turning the map adds to tiny distances.
        canonical = replace(canonical, points=state.points, configuration=state.points)
        totals = totals_of(plan, canonical.points, disparities, units)
    return canonical, totals


def measures_of_fit(distance: Distance, totals: Totals, units: Units) -> dict[str, float | None]:
    errors = float(totals.errors.sum()) / 2
    measures = {
        "stress": errors / 2 * units.stress,
        "stress1": _root_ratio(errors, totals.squares),
        "stress2": _root_ratio(errors, totals.variation),
        "r2_linear": totals.r2_linear,
    }
    if distance.power is not None or distance.logarithm:
        measures["rstress"] = errors / totals.squares if totals.squares else None
    return measures


def _root_ratio(errors: float, total: float) -> float | None:
    if total > 0:
        return math.sqrt(errors / total)
    return None if errors else 0.0


def _record(unit: float, outcome: Outcome, procrustes: float) -> StartRecord:
    stress, loss = outcome.rows[-1]
    return StartRecord(
        stress * unit,
        loss * unit,
        len(outcome.rows) - 1,
        outcome.status.value,
        outcome.kind,
        procrustes,
    )


def _search_record(
    plan: Plan, outcomes: list[Outcome], winner: int, stopped: bool
) -> dict[str, Any]:
    """What the search did, so that an account of the method need not guess it from the keys."""
    kinds = {outcome.kind for outcome in outcomes}
    constraint = plan.problem.constraint
    movable = isinstance(constraint, Movable) and not constraint.immobile
    refined = not (plan.large_network or (stopped and plan.screens and len(outcomes) > 1))
    return {
        "first": outcomes[0].kind,
        "further": dict(Counter(outcome.kind for outcome in outcomes[1:])),
        "best": outcomes[winner].kind,
        "screened": sum(outcome.status is Status.SCREENED for outcome in outcomes),
        "smoothing": is_smoothed(plan) and not kinds <= {"file", "seriation", "sources"},
        "quasi_newton": plan.fast,
        "relocation": plan.fast and refined and movable,
        "perturbations": outcomes[winner].perturbations,
    }


def _rescaled(true: Units, written: Units, statistics: dict[str, Any]) -> FitWarning:
    length = statistics["log10_coordinate_unit"] = (true.length - written.length) * math.log10(2)
    value = statistics["log10_disparity_unit"] = (true.value - written.value) * math.log10(2)
    return FitWarning(
        "rescaled",
        "In the data's units this result is beyond the range of floating point, so coordinates "
        f"are written in units of 10^{length:.6g}, and disparities and distances in units of "
        f"10^{value:.6g}. Stress-1 is not affected. Rescale the data to be near 1 to avoid this.",
    )

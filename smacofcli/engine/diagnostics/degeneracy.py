"""Fits whose stress is low for a reason that has nothing to do with the data."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array, spread
from ..plan import Plan
from ..settings import Settings
from ..solution import FitWarning, Shepard

_FAR = 10  # times the typical distance among the other objects
_EXAGGERATED = 3  # times what the data say


def few_objects(plan: Plan) -> list[FitWarning]:
    ndim, objects = plan.settings.ndim, plan.problem.weighted_pairs.pairs.objects
    if plan.settings.transform == "ratio" or objects > 4 * ndim + 1:
        return []
    message = (
        f"{objects} objects are too few to pin down {ndim} dimensions under a free transformation, "
        f"so low stress may mean little. Use at least {4 * ndim + 2} objects, fewer dimensions, "
        "or transform ratio."
    )
    return [FitWarning("few-objects", message)]


def degenerate(
    plan: Plan, statistics: dict[str, Any], configuration: Array, sample: Callable[[], Shepard]
) -> list[FitWarning]:
    settings, stress1, messages = plan.settings, statistics["stress1"] or 0.0, []
    if (settings.constant or settings.normalize == "variance") and _vanished(plan, sample()):
        advice = (
            "Narrow any bounds, or set constant 0" if settings.constant else "Use normalize squares"
        )
        messages.append(
            f"The fitted origin cancels the data, so the map is a single point. {advice}."
        )
    axes = statistics.get("surface", {}).get("semi_axes")
    if axes and not 0.05 < max(axes) / (spread(configuration.T) or 1.0) < 100:
        messages.append(
            "The surface has run off towards a limit (crossing or parallel lines, a cone or a "
            "parabola), so its equation means little. Try another surface."
        )
    warnings = [FitWarning("degenerate", message) for message in messages]
    if far := _far_objects(plan, configuration, sample):
        few = "one object is" if len(far) == 1 else f"{len(far)} objects are"
        message = (
            f"The map has collapsed, because {few} unlike all the others, which shrink almost to a "
            "point. The stress says little of those."
        )
        return [*warnings, FitWarning("degenerate", message, far, to_drop=True)]
    collapse = _collapse(plan, stress1, sample)
    if collapse is not None:
        unfolding = plan.problem.weighted_pairs.pairs.rows > 0
        *others, last = _unfolding_remedies(settings) if unfolding else _remedies(settings)
        advice = f"{', '.join(others)}, or {last}" if others else last
        warnings.append(FitWarning("degenerate", f"{collapse} Try {advice}."))
    return warnings


def _far_objects(
    plan: Plan, configuration: Array, sample: Callable[[], Shepard]
) -> tuple[int, ...]:
    """A few whose dissimilarities exceed all others, and so fit their order at any distance."""
    objects, rectangle = len(configuration), plan.problem.weighted_pairs.pairs.rows > 0
    if plan.settings.transform == "ratio" or rectangle or objects < 5:
        return ()
    radii = np.linalg.norm(configuration - np.median(configuration, axis=0), axis=1)
    order = np.argsort(-radii, kind="stable")
    most = min(max(3, objects // 10), (objects - 1) // 2)
    gaps = np.flatnonzero(radii[order[:most]] > _EXAGGERATED * radii[order[1 : most + 1]])
    if not len(gaps):
        return ()
    far, pairs = np.sort(order[: gaps[-1] + 1]), sample()
    ends = np.isin(pairs.row, far).astype(int) + np.isin(pairs.column, far)
    across, among = ((ends == count) & (pairs.weight > 0) for count in (1, 0))
    if not (across.any() and among.any()):
        return ()
    in_map, in_data = (
        np.median(values[among]) / np.median(values[across])
        for values in (pairs.distance, pairs.delta)
    )
    return tuple(far.tolist()) if in_map < min(1 / _FAR, in_data / _EXAGGERATED) else ()


def _collapse(plan: Plan, stress1: float, sample: Callable[[], Shepard]) -> str | None:
    unfolding = plan.problem.weighted_pairs.pairs.rows > 0
    free = plan.settings.transform != "ratio"
    if unfolding and free and (rows := _collapsed_rows(sample())) is not None:
        return (
            f"The unfolding has collapsed: {rows:.0%} of the rows are about equally far from most "
            "columns, which fits any order."
        )
    if unfolding and (free or plan.settings.conditional) and _rows_have_shrunk(sample()):
        return (
            "The unfolding has collapsed: a few rows lie far away and hold nearly all the "
            "disparities, so the fit of the others hardly counts."
        )
    if free and stress1 < 0.01 and _few_distances(sample()):
        return (
            "Stress is near zero only because the map has collapsed to a few distinct distances; "
            "the order of the data is mostly lost."
        )
    return None


def _unfolding_remedies(settings: Settings) -> list[str]:
    """Only settings that are not in force."""
    if settings.transform == "ratio":
        return ["conditional 0", "transform interval"]
    if settings.normalize == "variance":
        remedies = ["normalize squares"]
    elif settings.penalty_omega == 0:
        remedies = ["omega 1"]
    else:
        remedies = [
            f"an omega above {settings.penalty_omega:g}",
            f"a lambda below {settings.penalty_lambda:g}",
        ]
    if settings.prefscal:
        remedies.insert(0, "prefscal 0")
    return [*remedies, "transform ratio"]


def _remedies(settings: Settings) -> list[str]:
    """Only settings that are not in force."""
    by_stiffness = ["ordinal", "spline", "interval", "ratio"]
    stiffer = by_stiffness[by_stiffness.index(settings.transform) + 1 :]
    remedies = [f"a stiffer transform ({', '.join(stiffer)})"]
    if settings.transform == "ordinal" and settings.ties != "secondary":
        remedies.append("ties secondary")
    return [*remedies, "a fit of each cluster by itself"]


def _vanished(plan: Plan, pairs: Shepard) -> bool:
    """The distances are negligible beside the data's range; or their size, if all are equal."""
    data = plan.observations.with_gaps()
    extent = np.array(np.nanmax(data) - np.nanmin(data) or abs(np.nanmax(data)))
    return bool(pairs.distance.max() <= 1e-3 * plan.observations.units.writable().values(extent))


def _collapsed_rows(pairs: Shepard) -> float | None:
    """The share of rows whose disparities hardly vary although their data do, if it is most."""
    counted = pairs.weight > 0
    rows = np.unique(pairs.row[counted], return_inverse=True)[1]
    delta, disparities, sizes = pairs.delta[counted], pairs.disparity[counted], np.bincount(rows)
    varied = (_interquartile(rows, delta) > 0.05 * np.ptp(delta)) & (sizes > 3)
    if not varied.any():
        return None
    means = np.bincount(rows, np.abs(disparities)) / sizes
    share = float(np.mean((_interquartile(rows, disparities) <= 0.03 * means)[varied]))
    return share if share > 0.5 else None


def _rows_have_shrunk(pairs: Shepard) -> bool:
    """The typical row's disparities are negligible beside those of all, as its data are not."""
    rows = np.unique(pairs.row, return_inverse=True)[1]
    of_disparities, of_data = (
        np.bincount(rows, values**2) / np.bincount(rows)
        for values in (pairs.disparity, pairs.delta)
    )
    shrunk = np.median(of_disparities) < 0.03 * of_disparities.mean()
    return bool(shrunk and np.median(of_data) > 0.1 * of_data.mean())


def _interquartile(groups: Array, values: Array) -> Array:
    """The interquartile range within each group, in the order of the groups."""
    ordered = values[np.lexsort((values, groups))]
    sizes = np.bincount(groups)
    firsts, quarter = np.cumsum(sizes) - sizes, (sizes - 1) // 4
    return ordered[firsts + sizes - 1 - quarter] - ordered[firsts + quarter]


def _few_distances(pairs: Shepard) -> bool:
    kept = (pairs.weight > 0) & (pairs.source == pairs.source[0])
    delta, disparities = pairs.delta[kept], pairs.disparity[kept]
    if len(delta) < 3:
        return False
    width = np.abs(disparities).max() or 1.0
    return _levels(np.round(disparities / width * 300)) < 0.4 * min(_levels(delta), 30)


def _levels(values: Array) -> float:
    """The effective number of distinct values: the exponential of their entropy."""
    shares = np.unique(values, return_counts=True)[1] / len(values)
    return float(np.exp(-shares @ np.log(shares)))

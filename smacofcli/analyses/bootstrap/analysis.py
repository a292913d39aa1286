"""Fits of features, sources, rows, residuals or judgements that are drawn with replacement."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ...engine import Comparisons, Data, FitWarning
from ...engine.arrays import Random
from ...errors import InputError
from ..context import AnalysisContext
from ..judgements import comparisons_of, drawn_judgements
from ..replicate_fits import Replicate, batch_size
from ..replicates import BOOTSTRAP_STREAM, Study, replicate_warnings
from ..result import AnalysisResult, Picture, plane_of
from ..rivals import count_rivals, refit, rival_warnings
from ..stability import freedom_of, least_stable, map_table, replicate_tables, spread_of
from .residuals import Residuals
from .statistics import bootstrap_statistics

_FEW_UNITS = 10
_ASSUMES = (
    "that the model and its number of dimensions are right, and that the pairs' errors are "
    "independent. Dissimilarities that come from the same features or respondents share errors, "
    "so their regions are too small: resample those instead."
)
_RIVALS = (
    "Some points thus have more than one likely position, which an ellipse describes poorly. "
    "Interpret only what the maps in matched.csv share, or raise ndim."
)


def bootstrap(
    context: AnalysisContext, replicates: int, level: float, dimensions: Sequence[int] = ()
) -> AnalysisResult:
    keys, rows = context.keys, context.inputs.rows
    plane, things = plane_of(dimensions, keys.ndim), _resampled_things(context)
    context.require_free_frame("a bootstrap turns its maps to agree, which would move fixed points")
    full = context.full_fit()
    draws, units, freedom = _draws(context, context.study.near(full.configuration), things)
    numbers = range(1, replicates + 1)
    fits = context.workers.map(resampled_fits, draws, numbers, batch_size(context.inputs.data))
    maps, points = np.array([each.configuration for each in fits]), full.configuration[rows:]
    found = bootstrap_statistics(points, maps, freedom + 1, freedom_of(context.study.settings))
    objects = {key: column[rows:] for key, column in context.objects.items()}
    shapes, spread = found.ellipses(plane, level), spread_of(found.replicates)
    covariances = {
        f"cov{one + 1}_{other + 1}": found.covariances[:, one, other]
        for one, other in combinations_with_replacement(range(keys.ndim), 2)
    }
    table = {**map_table(objects, points), "spread": spread}
    table |= dict(zip(("major", "minor", "angle"), shapes, strict=True)) | covariances
    names = {"replicate": np.array(numbers)}
    statistics = {
        "replicates": replicates,
        "resampled": things,
        "units": units,
        "level": level,
        "plane": [number + 1 for number in plane],
        "radius": found.radius(level, len(plane)),
        "degrees_of_freedom": found.degrees,
        "stress1": full.stress1,
        "fit_stress1": full.stress1,
        "methods": _methods(things, units, replicates, level),
        "stability": found.stability,
        "rivals": count_rivals(fits),
        "least_stable": least_stable(objects, spread),
    }
    warnings = [*full.warnings, *replicate_warnings(fits), *rival_warnings(fits, _RIVALS)]
    if things == "residuals":
        statistics["assumes"] = _ASSUMES
    if freedom + 1 < _FEW_UNITS:
        warnings.append(_few_units(units, things))
    title = f"{100 * level:g}% regions, from {replicates} draws of {units} {things}"
    draw = Picture(
        f"{__package__}.picture:ellipses",
        (points, found.replicates, shapes, objects["label"], plane, title),
    )
    tables = {"bootstrap": table, **replicate_tables(names, fits, objects, found.replicates)}
    return AnalysisResult(statistics, tables, draw, warnings)


class Draws(NamedTuple):
    """What a worker needs."""

    study: Study  # whose data hold the fitted map as their start
    make: Callable[[Random], Data]


def resampled_fits(shared: Draws, numbers: Sequence[int], threads: int | None) -> list[Replicate]:
    """Of an unfolding only the columns are returned, since the rows are not the same ones."""
    study, make = shared
    draws = [study.draw(make, BOOTSTRAP_STREAM, number) for number in numbers]
    batch = {number: data for number, (data, _) in zip(numbers, draws, strict=True)}
    fits = [each.best for each in refit(study, batch, threads)]
    return [
        each._replace(configuration=each.configuration[study.sample.rows :], redrawn=redrawn)
        for each, (_, redrawn) in zip(fits, draws, strict=True)
    ]


def _draws(context: AnalysisContext, study: Study, things: str) -> tuple[Draws, int, int]:
    """With the number of things that are drawn, and their degrees of freedom."""
    if things == "judgements":
        total = comparisons_of(study.sample.data).total
        return Draws(study, partial(drawn_judgements, study.sample.data)), total, total - 1
    if things != "residuals":
        return Draws(study, study.sample.drawn), study.sample.units, study.sample.units - 1
    residuals = Residuals.of(study)
    if residuals.freedom < 2:
        raise InputError(
            f"{context.keys.origin}: a map in {context.keys.ndim} dimensions takes about as many "
            f"numbers as the {len(residuals.slots)} pairs give, so its residuals say nothing of "
            "the noise. Lower ndim, or add pairs."
        )
    return Draws(study, residuals.drawn), len(residuals.slots), residuals.freedom


def _methods(things: str, units: int, replicates: int, level: float) -> str:
    drawn = f"the {units:,} {things} were drawn with replacement"
    if things == "residuals":
        drawn = (
            "each pair's expected dissimilarity was given the residual of a pair of similar "
            "length, which assumes that the model is right and the errors independent"
        )
    return (
        f"The points' {100 * level:g}% confidence regions came from {replicates:,} bootstrap "
        f"replicates, in which {drawn}. Each replicate was fitted again and matched to the map "
        "by Procrustes analysis."
    )


def _few_units(units: int, things: str) -> FitWarning:
    remedy = "Lower ndim" if things == "residuals" else f"Use {_FEW_UNITS} or more"
    return FitWarning(
        "few-units",
        f"{units} {things} say little about how others would differ, so the regions are wide and "
        f"their level is rough. {remedy}, or use `smacof jackknife`.",
    )


def _resampled_things(context: AnalysisContext) -> str:
    keys, inputs, units = context.keys, context.inputs, context.study.sample.units
    if keys.paths:
        raise keys.refuse("paths", "a bootstrap cannot take paths again. Use `smacof jackknife`.")
    things = "rows" if inputs.rows else "sources" if inputs.sources else "features"
    if isinstance(inputs.stored, Comparisons):
        things = "judgements"
    elif not units:
        things = "residuals"
        if inputs.stored.lower is not None:
            raise InputError(
                f"{keys.origin}: a pair that is censored, or has bounds from a file, has no "
                "residual to draw. Use `smacof jackknife`."
            )
    elif units < 3:
        raise InputError(
            f"{keys.origin}: a bootstrap needs at least 3 {things} to draw from, and there are "
            f"{units}. Use `smacof jackknife`."
        )
    if (compared := len(inputs.labels) - inputs.rows) < max(keys.ndim + 1, 3):
        raise InputError(
            f"{keys.origin}: {compared} points are too few to match maps of {keys.ndim} "
            "dimensions to each other. Lower ndim, or add objects."
        )
    if things == "features":
        context.require_resamplable_features()
    return things

"""Fits of features, sources or rows that are drawn with replacement."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from ...engine import FitWarning
from ...errors import InputError
from ..context import AnalysisContext
from ..replicate_fits import Replicate
from ..replicates import BOOTSTRAP_STREAM, Study, replicate_warnings
from ..result import AnalysisResult, Picture, plane_of
from ..rivals import count_rivals, refit, rival_warnings
from ..stability import freedom_of, least_stable, map_table, replicate_tables, spread_of
from .statistics import bootstrap_statistics

_FEW_UNITS = 10
_RIVALS = (
    "Some points thus have more than one likely position, which an ellipse describes poorly. "
    "Interpret only what the maps in matched.csv share, or raise ndim."
)


def bootstrap(
    context: AnalysisContext, replicates: int, level: float, dimensions: Sequence[int] = ()
) -> AnalysisResult:
    keys, rows, units = context.keys, context.inputs.rows, context.study.sample.units
    plane, things = plane_of(dimensions, keys["ndim"]), _resampled_units(context)
    context.require_free_frame("a bootstrap turns its maps to agree, which would move fixed points")
    full = context.full_fit()
    numbers = range(1, replicates + 1)
    fits = context.replicates(resampled_fits, context.study.near(full.configuration), numbers)
    maps, points = np.array([each.configuration for each in fits]), full.configuration[rows:]
    found = bootstrap_statistics(points, maps, units, freedom_of(context.study.settings))
    objects = {key: column[rows:] for key, column in context.objects.items()}
    shapes, spread = found.ellipses(plane, level), spread_of(found.replicates)
    covariances = {
        f"cov{one + 1}_{other + 1}": found.covariances[:, one, other]
        for one, other in combinations_with_replacement(range(keys["ndim"]), 2)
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
        "stress1": full.stress1,
        "stability": found.stability,
        "rivals": count_rivals(fits),
        "least_stable": least_stable(objects, spread),
    }
    warnings = [*full.warnings, *replicate_warnings(fits), *rival_warnings(fits, _RIVALS)]
    if units < _FEW_UNITS:
        message = (
            f"{units} {things} say little about how others would differ, so the regions are "
            f"wide and their level is rough. Use {_FEW_UNITS} or more, or `smacof jackknife`."
        )
        warnings.append(FitWarning("few-units", message))
    title = f"{100 * level:g}% regions, from {replicates} draws of {units} {things}"
    draw = Picture(
        f"{__package__}.picture:ellipses",
        (points, found.replicates, shapes, objects["label"], plane, title),
    )
    tables = {"bootstrap": table, **replicate_tables(names, fits, objects, found.replicates)}
    return AnalysisResult(statistics, tables, draw, warnings)


def resampled_fits(study: Study, numbers: Sequence[int], threads: int | None) -> list[Replicate]:
    """Of an unfolding only the columns are returned, since the rows are not the same ones."""
    draws = [study.draw(study.sample.drawn, BOOTSTRAP_STREAM, number) for number in numbers]
    fits = [each.best for each in refit(study, [data for data, _ in draws], threads)]
    return [
        each._replace(configuration=each.configuration[study.sample.rows :], redrawn=redrawn)
        for each, (_, redrawn) in zip(fits, draws, strict=True)
    ]


def _resampled_units(context: AnalysisContext) -> str:
    """What is drawn."""
    keys, inputs, units = context.keys, context.inputs, context.study.sample.units
    if keys["paths"]:
        raise keys.refuse("paths", "a bootstrap cannot take paths again. Use `smacof jackknife`.")
    if not units:
        raise InputError(
            f"{keys.origin}: a single matrix holds nothing to resample. Give the table behind "
            "it (layout features) or each source's matrix (model indiff; individual identity "
            "fits them one common map), or use `smacof jackknife`."
        )
    things = "rows" if inputs.rows else "sources" if inputs.sources else "features"
    if units < 3:
        raise InputError(
            f"{keys.origin}: a bootstrap needs at least 3 {things} to draw from, and there are "
            f"{units}. Use `smacof jackknife`."
        )
    if (compared := len(inputs.labels) - inputs.rows) < max(keys["ndim"] + 1, 3):
        raise InputError(
            f"{keys.origin}: {compared} points are too few to match maps of {keys['ndim']} "
            "dimensions to each other. Lower ndim, or add objects."
        )
    if things == "features":
        context.require_resamplable_features()
    return things

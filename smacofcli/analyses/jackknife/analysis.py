"""A fit without each object in turn."""

from collections.abc import Sequence

import numpy as np

from ...engine import FitWarning
from ...errors import InputError
from ...readers.reading import some
from ..context import AnalysisContext
from ..replicate_fits import Replicate
from ..replicates import JACKKNIFE_STREAM, Study, replicate_warnings
from ..result import AnalysisResult, Picture, plane_of
from ..rivals import count_rivals, refit, rival_warnings
from ..stability import freedom_of, least_stable, map_table, replicate_tables, spread_of
from .statistics import jackknife_statistics

_RIVALS = (
    "The statistics describe only the maps near yours, so the map is less stable than it seems. "
    "replicates.csv marks the objects on which it depends. Try a higher ndim."
)


def jackknife(
    context: AnalysisContext, replicates: int, dimensions: Sequence[int] = ()
) -> AnalysisResult:
    """Of more objects than `replicates`, a sample is left out."""
    keys, objects = context.keys, context.objects
    plane, labels = plane_of(dimensions, keys.ndim), objects["label"]
    context.require_free_frame("a jackknife turns its maps to agree, which would move fixed points")
    context.require_dissimilarities()
    _require_enough(context)
    full = context.full_fit()
    random = np.random.default_rng([keys.seed, JACKKNIFE_STREAM])
    chosen = sorted(random.permutation(len(labels))[:replicates].tolist())
    answers = context.replicates(leave_one_out_fits, context.study.near(full.configuration), chosen)
    left_out = [number for number, each in zip(chosen, answers, strict=True) if each]
    fits = [each for each in answers if each]
    warnings = [*full.warnings, *replicate_warnings(fits), *rival_warnings(fits, _RIVALS)]
    if connecting := labels[sorted(set(chosen) - set(left_out))].tolist():
        message = (
            f"Without any one of {some(connecting)} the other objects are not connected by "
            "observed pairs, so those were never left out, and the map is less stable than it "
            "seems. Add data."
        )
        if len(fits) < 3:
            raise InputError(f"{keys.origin}: too few objects can be left out. {message}")
        warnings.append(FitWarning("not-left-out", message))
    maps = np.array([each.configuration for each in fits])
    found = jackknife_statistics(full.configuration, maps, freedom_of(context.study.settings))
    spread = spread_of(found.replicates)
    statistics = {
        "replicates": len(fits),
        "stress1": full.stress1,
        "stability": found.stability,
        "cross_validity": found.cross_validity,
        "dispersion": found.dispersion,
        "rivals": count_rivals(fits),
        "least_stable": least_stable(objects, spread),
    }
    centroids = {f"centroid{n}": column for n, column in enumerate(found.centroids.T, 1)}
    names = {
        {"label": "left_out", "set": "left_out_set"}[key]: column[left_out]
        for key, column in objects.items()
    }
    tables = {
        "jackknife": {**map_table(objects, full.configuration), **centroids, "spread": spread},
        **replicate_tables(names, fits, objects, found.replicates),
    }
    title = f"Stability {found.stability:.4f}, cross-validity {found.cross_validity:.4f}"
    draw = Picture(
        f"{__package__}.picture:star_plot",
        (full.configuration, found.replicates, labels, plane, title),
    )
    return AnalysisResult(statistics, tables, draw, warnings)


def leave_one_out_fits(
    study: Study, objects: Sequence[int], threads: int | None
) -> list[Replicate | None]:
    """NaN stands for the object left out. None if the others are not connected without it."""
    batch = {number: study.sample.without(number) for number in objects}
    batch = {number: data for number, data in batch.items() if study.can_fit(data)}
    fits = [each.nearby for each in refit(study, batch, threads)]
    found = {
        number: each._replace(configuration=np.insert(each.configuration, number, np.nan, axis=0))
        for number, each in zip(batch, fits, strict=True)
    }
    return [found.get(number) for number in objects]


def _require_enough(context: AnalysisContext) -> None:
    keys, objects, rows = context.keys, len(context.inputs.labels), context.inputs.rows
    if keys.constraint == "custom":
        raise keys.refuse(
            "constraint",
            "a jackknife leaves objects out, but your projection knows them only by their "
            "rows. Use `smacof permute`, or a file without the constraint.",
        )
    if objects < keys.ndim + 3 or 1 in (rows, objects - rows):
        raise InputError(
            f"{keys.origin}: these {objects} objects are too few to leave one out of "
            f"{keys['ndim']} dimensions. A jackknife needs ndim + 3, and in an unfolding two "
            "rows and two columns."
        )

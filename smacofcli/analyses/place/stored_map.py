"""From a result's tables to the map that the engine places objects in."""

import numpy as np

from ...engine import Settings
from ...engine.arrays import Array, spread
from ...engine.distance import Distance
from ...engine.models import RECIPES
from ...engine.placement.anchors import Anchors, Quadric
from ...engine.placement.curve import Curve
from ...engine.placement.fitted_map import FittedMap, model_values
from ...inputs.new_objects.loading import NewObjects
from ...parameters import Parameters
from ...results import Result, coordinates


def stored_map(
    result: Result, keys: Parameters, placement_data: dict[str, Array], new: NewObjects
) -> FittedMap:
    settings, margin = keys.settings(), 0.0
    if settings.bounds == 2:
        margin = np.ptp(model_values(placement_data["delta_extremes"], settings)) / settings.alpha
    anchors = _anchors(result, settings, new)
    return FittedMap(
        settings,
        anchors,
        _curves(result, settings, placement_data, anchors.size),
        keys.weightpower,
        result.summary.get("constant", 0.0),
        margin,
        open_ends="landmarks" not in result.summary,  # those placed their own objects without
        root_mean_squares=(
            placement_data["root_mean_squares"] if settings.model == "classical" else None
        ),
    )


def _anchors(result: Result, settings: Settings, new: NewObjects) -> Anchors:
    points, maps, surface = result.configuration, None, None
    if settings.unique:
        points = np.column_stack([points, result.tables["configuration"]["uniqueness"]])
    size, points = spread(points.T) or 1.0, points[new.anchors]
    distance = RECIPES[settings.model].distance(settings)
    if distance.radius is not None:
        distance = Distance(radius=result.radius)
    if "sources" in result.tables:
        weights = coordinates(result.tables["source_weights"])
        weights = weights.reshape(-1, settings.ndim, settings.ndim)
        maps, points = np.repeat(weights, len(points), axis=0), np.tile(points, (len(weights), 1))
    elif fitted := result.summary.get("surface"):
        surface = Quadric(np.array(fitted["quadratic"]), np.array(fitted["linear"]))
    elif settings.circle == f"{new.kind}s":
        surface = Quadric(np.full(settings.ndim, result.radius**-2.0), np.zeros(settings.ndim))
    return Anchors(points, size, distance, maps, surface)


def _curves(
    result: Result, settings: Settings, placement_data: dict[str, Array], size: float
) -> list[Curve]:
    if settings.model == "unfolding" and settings.conditional:
        return []
    negative = settings.negative
    if settings.transform == "ratio":
        if not settings.conditional:
            return []
        factors = placement_data["source_factors"]
        ends = np.array([0.0, size])
        return [Curve.from_corners(ends, factor * ends, negative) for factor in factors]
    table = result.tables["transformation"]
    sources = table.get("source", np.zeros(len(table["delta"])))
    return [
        Curve.from_corners(
            model_values(table["delta"][own], settings), table["dhat"][own], negative
        )
        for own in (sources == source for source in dict.fromkeys(sources))
    ]

"""One recipe for each value of the key `model`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..constraints import Constraint
from ..constraints.circle import Circle
from ..constraints.custom import Custom
from ..constraints.external import Diagonal, Linear, Unique
from ..constraints.fixed import FixedPoints
from ..constraints.free import FixedAxes, Free
from ..constraints.individual import SeparateSpaces, SharedSpace
from ..constraints.predictors import ScaledPredictors
from ..constraints.quadrics import Central, Paraboloid, Sphere
from ..distance import Distance
from ..laplacian import Laplacian
from ..settings import Data, Settings
from ..steps.dimensionwise import dimensionwise_update
from ..steps.majorization import Update, guttman
from ..steps.powered import powered_update
from ..transforms import predictor_cone
from ..units import Units


def _fixed(fixed: Array, settings: Settings, metric: Laplacian, units: Units) -> Constraint:
    """A free transformation discards the data's unit, so the map takes that of the fixed points."""
    framed = settings.transform != "ratio" and not settings.fixed_scale
    given = np.ldexp(fixed.T.copy(), -units.length)
    return FixedPoints(given, metric, settings.fixed_scale or framed, framed)


def _external(data: Data, settings: Settings, metric: Laplacian, units: Units) -> Constraint:
    constraint: Constraint = Free(settings.ndim)
    if data.fixed is not None:
        constraint = _fixed(data.fixed, settings, metric, units)
    elif data.projection is not None:
        constraint = Custom(settings.ndim, data.projection, metric, units)
    elif data.external is not None and settings.external_transform != "linear":
        cones = [
            None if column in data.indicators else predictor_cone(values, settings)
            for column, values in enumerate(data.external.T)
        ]
        shape = settings.free_dimensions, settings.ndim - settings.free_dimensions
        diagonal = settings.constraint == "diagonal"
        constraint = ScaledPredictors(shape, data.external, cones, diagonal, metric)
    elif data.external is not None and settings.constraint == "diagonal":
        constraint = Diagonal(data.external, metric)
    elif data.external is not None:
        constraint = Linear(settings.ndim, settings.free_dimensions, data.external, metric)
    return Unique(constraint, metric.pairs.objects) if settings.unique else constraint


@dataclass(frozen=True)
class Recipe:
    """The defaults are metric MDS."""

    distance: Callable[[Settings], Distance] = lambda settings: Distance(unique=settings.unique)
    constraint: Callable[[Data, Settings, Laplacian, Units], Constraint] = _external
    update: Callable[[Settings], Update] = lambda settings: guttman
    raw_gain: bool = False  # `plain` stops on the raw gain for AC1 to AC4, as smacofAC does
    iterates: bool = True


def _two_sets(data: Data, settings: Settings, metric: Laplacian, units: Units) -> Constraint:
    if settings.circle == "none":
        return _external(data, settings, metric, units)
    rows = metric.pairs.rows
    bound = slice(0, rows) if settings.circle == "rows" else slice(rows, None)
    return Circle(settings.ndim, bound, metric)


def _individual(data: Data, settings: Settings, metric: Laplacian, units: Units) -> Constraint:
    ndim, pairs = settings.ndim, metric.pairs
    if settings.individual == "free":
        return SeparateSpaces(ndim, pairs.sources, pairs.objects)
    patterns = {"identity": np.zeros((ndim, ndim)), "indscal": np.eye(ndim)}
    pattern = patterns.get(settings.individual, np.ones((ndim, ndim)))
    return SharedSpace(pattern, pairs.sources, metric)


def _surface(data: Data, settings: Settings, metric: Laplacian, units: Units) -> Constraint:
    if settings.surface == "sphere":
        return Sphere(settings.ndim, metric)
    if settings.surface == "paraboloid":
        return Paraboloid(settings.ndim, metric)
    return Central(settings.ndim, metric, closed=settings.surface == "ellipsoid")


def _block_axes(data: Data, settings: Settings, metric: Laplacian, units: Units) -> Constraint:
    if data.fixed is not None:
        return _fixed(data.fixed, settings, metric, units)
    return FixedAxes(settings.ndim, angles=0 if settings.init == "file" else 24)


def _power(settings: Settings) -> Distance:
    return Distance(power=float(settings.r)) if settings.r else Distance(logarithm=True)


def _power_update(settings: Settings) -> Update:
    """The paper has no algorithm for logarithms or constraints, and its steps are tiny."""
    covered = settings.r > 0 and settings.constraint == "none"
    return powered_update if covered and settings.method == "plain" else guttman


RECIPES = {
    "metric": Recipe(raw_gain=True),
    "nonmetric": Recipe(),
    "classical": Recipe(iterates=False),
    "unfolding": Recipe(constraint=_two_sets),
    "indiff": Recipe(constraint=_individual),
    "sphere": Recipe(
        distance=lambda settings: Distance(radius=1.0 if settings.geodesic else None),
        constraint=_surface,
    ),
    "rstress": Recipe(distance=_power, update=_power_update),
    "cityblock": Recipe(
        distance=lambda settings: Distance(smoothing=0.0),
        constraint=_block_axes,
        update=lambda settings: dimensionwise_update if settings.constraint == "none" else guttman,
    ),
}

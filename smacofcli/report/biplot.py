"""External variables as directions in a map: each is regressed on the dimensions shown."""

from typing import NamedTuple

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..readers.reading import some
from ..readers.variables import Variable
from ..results import Result, Table, coordinates, text_column
from .formatting import p_value
from .options import Dimensions
from .permutation_tests import SIGNIFICANT
from .spec import PlotSpec
from .style import INK, literal
from .taxa import short_name

_NOT_SIGNIFICANT = "#8c8c8c"


class Arrows(NamedTuple):
    names: list[str]
    labels: list[str]  # the names with R², and with p where it was tested
    colours: list[str]
    origin: Array
    tips: Array  # (variables, dimensions)
    table: Table


def regress(points: Array, values: Array) -> tuple[float, Array, float]:
    """The intercept, slopes and R² of values on (objects, dimensions), by least squares."""
    size, unit = np.abs(points).max() or 1.0, np.abs(values).max()
    design, target = points / size, values / unit
    design, target = design - design.mean(axis=0), target - target.mean()
    slopes = np.linalg.lstsq(design, target, rcond=1e-10)[0]
    explained = float(np.sum((design @ slopes) ** 2) / (target @ target))
    slopes *= unit / size
    return float(values.mean() - points.mean(axis=0) @ slopes), slopes, min(explained, 1.0)


def arrows_for(spec: PlotSpec, view: Dimensions) -> Arrows | None:
    """An arrow points where its variable rises fastest, and its length is proportional to R."""
    if not spec.columns.vectors:
        return _predictor_arrows(spec, view)
    if not (variables := chosen_vectors(spec)):
        return None
    points = spec.points(view)
    fits = [regress(points[each.known], each.values[each.known]) for each in variables]
    intercepts, slopes, explained = map(np.array, zip(*fits, strict=True))
    table = {
        "variable": text_column([each.name for each in variables]),
        "objects": np.array([each.known.sum() for each in variables]),
        "r2": explained,
        "intercept": intercepts,
        **{f"dim{number}": column for number, column in zip(view, slopes.T, strict=True)},
    }
    # `smacof explain` tests the whole map, so a view of fewer dimensions shows no p.
    p_values = [_p(spec, each) if len(view) == spec.result.ndim else None for each in variables]
    if any(p is not None for p in p_values):
        table["p"] = np.array(p_values, object)
    names = [literal(short_name(each.name), 26) for each in variables]
    labels = list(map(_arrow_label, names, explained, p_values))
    colours = [_NOT_SIGNIFICANT if p is not None and p > SIGNIFICANT else INK for p in p_values]
    return Arrows(names, labels, colours, *_ends(points, slopes, explained), table)


def _predictor_arrows(spec: PlotSpec, view: Dimensions) -> Arrows | None:
    """Of a dbRDA. Its axes are uncorrelated, so a slope is a correlation over the axis's spread."""
    predictors, correlations = biplot_scores(spec.result, "number", view)
    if not predictors:
        return None
    points = spec.points(view)
    spreads = points.std(axis=0)
    slopes, explained = correlations / np.where(spreads > 0, spreads, 1), (correlations**2).sum(1)
    table = {"variable": text_column(predictors), "r2": explained}
    table |= {f"correlation{k}": column for k, column in zip(view, correlations.T, strict=True)}
    names = [literal(name, 26) for name in predictors]
    return Arrows(names, names, [INK] * len(names), *_ends(points, slopes, explained), table)


def biplot_scores(result: Result, kind: str, view: Dimensions) -> tuple[list[str], Array]:
    """A dbRDA's predictors of this kind: numbers with their correlations, or levels' centroids."""
    if (table := result.tables.get("biplot")) is None:
        return [], np.empty((0, len(view)))
    own = table["kind"] == kind
    return list(table["predictor"][own]), coordinates(table)[own][:, np.array(view) - 1]


def _ends(points: Array, slopes: Array, explained: Array) -> tuple[Array, Array]:
    origin = points.mean(axis=0)
    length = 0.9 * np.quantile(np.linalg.norm(points - origin, axis=1), 0.95)
    directions = np.array([_unit(row) for row in slopes])
    return origin, origin + length * np.sqrt(explained)[:, None] * directions


def chosen_vectors(spec: PlotSpec) -> list[Variable]:
    """Those that pass `--max-p`."""
    variables, most = spec.columns.vectors, spec.options.max_p
    if most is None:
        return list(variables)
    tested = [(each, _p(spec, each)) for each in variables]
    if untested := [each.name for each, p in tested if p is None]:
        raise InputError(
            f"--max-p needs a test of each arrow, and this map has none of {some(untested)}. Run "
            "`smacof explain` on this result and table first, or choose with --columns."
        )
    return [each for each, p in tested if p is not None and p <= most]


def _p(spec: PlotSpec, variable: Variable) -> float | None:
    row = spec.tests.row_of(variable, spec.result.configuration) if spec.tests else None
    return row["p"] if row else None


def _arrow_label(name: str, r2: float, p: float | None) -> str:
    test = "" if p is None else f", p = {p_value(p)}"
    return f"{name} (R² {r2:.2f}{test})"


def _unit(vector: Array) -> Array:
    if not vector.any():
        return vector
    vector = vector / np.abs(vector).max()
    return vector / np.linalg.norm(vector)

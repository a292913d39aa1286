"""What placing needs to know of a fit's data, beyond the result's tables: `placing.npz`."""

import io

import numpy as np

from ..engine.arrays import Array
from ..engine.corrections import corrected
from ..inputs import Inputs
from ..inputs.chunks import extremes
from ..inputs.new_objects.features import fitted_table_arrays
from ..inputs.similarity import BY_EXTREMES
from ..parameters import Parameters
from ..readers.matrix import triangle_rows
from ..results import Result
from ..results.placement import PLACEMENT_FILE


def placement_files(keys: Parameters, inputs: Inputs, result: Result) -> dict[str, bytes]:
    """Most fits need none."""
    arrays: dict[str, Array] = {}
    delta = inputs.stored.delta
    if features := inputs.features:
        chosen = inputs.landmarks.chosen if inputs.landmarks else None
        arrays |= fitted_table_arrays(features, chosen)
    if keys.similarity in BY_EXTREMES and inputs.similarity_extremes is not None:
        arrays["similarity_extremes"] = inputs.similarity_extremes
    if inputs.column_bases is not None:
        arrays["column_bases"] = inputs.column_bases
    if keys.bounds == 2:
        arrays["delta_extremes"] = np.array(extremes(delta))
    if keys.model == "classical":
        fitted = corrected(delta, keys.correction, result.summary.get("constant", 0.0))
        arrays["root_mean_squares"] = _root_mean_squares(fitted, len(inputs.labels))
    if inputs.sources and keys.conditional and keys.transform == "ratio":
        arrays["source_factors"] = _source_factors(delta, inputs.stored.weights)
    if not arrays:
        return {}
    file = io.BytesIO()
    np.savez(file, **arrays)  # type: ignore[arg-type]
    return {PLACEMENT_FILE: file.getvalue()}


def _root_mean_squares(delta: Array, objects: int) -> Array:
    """Of each object's dissimilarities, its own zero included."""
    sums, unit = np.zeros(objects), max(map(abs, extremes(delta)))
    for row, part in triangle_rows(objects):
        squares = np.square(delta[part] / unit)
        sums[row] += squares.sum()
        sums[:row] += squares
    return unit * np.sqrt(sums / objects)


def _source_factors(delta: Array, weights: Array | None) -> Array:
    """What gives the sources equal sums of squares."""
    unit = max(map(abs, extremes(delta)))
    heavy = np.ones(len(delta)) if weights is None else weights / np.nanmax(weights)
    squares = np.array(
        [np.nansum(w * (own / unit) ** 2) for own, w in zip(delta, heavy, strict=True)]
    )
    return np.sqrt(squares.mean() / squares)

"""The dissimilarities behind a result, from its Shepard table or else from its data files."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..inputs import Inputs, load_inputs
from ..jobs.checksum import delta_checksum
from ..parameters import Keys, Parameters
from ..readers.matrix import pairs_of
from ..results import Result
from .fit_keys import keys_of
from .large_data import with_every_pair

# What only the search needed need not be there, and no code of the user's is run.
_UNUSED = {"projection": None, "xini": None, "external": None, "landmarks": 0}
_CENSORED = "some dissimilarities are censored. Write their limits as numbers"


class NoTriangleError(InputError):
    """The fit has no single matrix of measured dissimilarities, or it can no longer be had."""


def fitted_triangle(result: Result, folder: Path) -> Array:
    """Row by row, with NaN for a missing pair. The paths among the keys begin at `folder`."""
    if not has_one_matrix(result):
        raise NoTriangleError(f"this {result.model} has no single matrix of dissimilarities")
    if "comparisons" in result.summary:
        raise NoTriangleError(
            "comparisons give no dissimilarities, so only their map can be tested"
        )
    if result.summary.get("censored"):
        raise NoTriangleError(_CENSORED)
    pairs, shepard = pairs_of(len(result.labels)), result.tables.get("shepard", {"delta": ()})
    listed, most = len(shepard["delta"]), Keys.stored(result.parameters).shepard
    whole = "landmarks" not in result.summary and (most is None or listed < most)
    if listed == pairs or (listed and whole):
        delta = np.full(pairs, np.nan)
        delta[_slots(result)] = _counted(
            np.asarray(shepard["delta"]), np.asarray(shepard["weight"])
        )
        return delta
    try:
        keys, inputs = read_again(result, folder)
        delta = triangle_of(keys, inputs)
    except InputError as error:
        raise NoTriangleError(
            f"shepard.csv does not hold every pair, and the fit's data cannot be read again "
            f'({str(error).rstrip(".")}). Restore them, or fit with shepard = "all"'
        ) from None
    if not _same_data(result, inputs, delta):
        raise InputError(
            f"{result.name}: the data have changed since the fit, so the map is no longer theirs. "
            "Run the fit again, or restore the data."
        )
    return delta


def read_again(result: Result, folder: Path) -> tuple[Parameters, Inputs]:
    """The fit's keys, and its data with every pair."""
    keys = keys_of(result, folder)
    return keys, load_inputs(replace(keys, values={**keys.values, **_UNUSED}))


def has_one_matrix(result: Result) -> bool:
    return "nrows" not in result.summary and "nsources" not in result.summary


def triangle_of(keys: Parameters, inputs: Inputs) -> Array:
    if inputs.censored:
        raise NoTriangleError(_CENSORED)
    stored = with_every_pair(keys, inputs).stored
    return _counted(stored.delta, stored.weights)


def _counted(delta: Array, weights: Array | None) -> Array:
    """A pair without weight was left out of the fit, so its value may be a mere placeholder."""
    return delta if weights is None else np.where(weights > 0, delta, np.nan)


def _same_data(result: Result, inputs: Inputs, triangle: Array) -> bool:
    """Early results and fits on landmarks have no checksum, which leaves the sample of pairs."""
    delta, checksum = inputs.stored.delta, result.summary.get("delta_checksum")
    if inputs.labels != result.labels:
        return False
    if checksum is not None and not math.isclose(checksum, delta_checksum(delta), rel_tol=1e-11):
        return False
    if "shepard" not in result.tables:
        return True
    shepard = result.tables["shepard"]
    counted = shepard["weight"] > 0
    now, then = triangle[_slots(result)][counted], shepard["delta"][counted]
    return bool(np.allclose(now, then, rtol=1e-9, atol=1e-9 * np.abs(then).max(initial=0)))


def _slots(result: Result) -> Array:
    """Where each row of the Shepard table stands in the triangle."""
    numbers = {label: number for number, label in enumerate(result.labels)}
    shepard = result.tables["shepard"]
    ends = np.array([[numbers[label] for label in shepard[end]] for end in ("row", "column")], int)
    low, high = np.sort(ends, axis=0)
    return high * (high - 1) // 2 + low

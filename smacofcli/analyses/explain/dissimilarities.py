"""The dissimilarities behind a result, from its Shepard table or else from its data files."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...inputs import Inputs, load_inputs
from ...jobs.checksum import delta_checksum
from ...readers.limits import require_memory
from ...readers.matrix import pairs_of, triangle_rows
from ...results import Result
from ..fit_keys import keys_of
from ..large_data import with_every_pair

# The squares, and what the eigenvectors for a test of dispersion take beside them.
_SQUARE_MATRICES = 4


@dataclass(frozen=True, eq=False)
class Dissimilarities:
    """Square matrices, filled below the diagonal. Without `squares` there are no tests."""

    squares: Array | None  # of the dissimilarities over their largest; 0 where a pair is missing
    unit: float = 1.0
    missing: Array | None = None
    warnings: Sequence[FitWarning] = ()

    @classmethod
    def of(cls, delta: Array, objects: int) -> "Dissimilarities":
        """From the row-major lower triangle, with NaN for a missing pair."""
        if np.nanmin(delta) < 0:
            return _unavailable("some dissimilarities are negative. Add a constant to the data")
        squares, unit = np.zeros((objects, objects)), float(np.nanmax(delta)) or 1.0
        for row, part in triangle_rows(objects):
            np.square(delta[part] / unit, out=squares[row, :row])
        if not np.isnan(delta.max()):
            return cls(squares, unit)
        squares[missing := np.isnan(squares)] = 0
        return cls(squares, unit, missing)

    def complete_for(self, objects: Array) -> bool:
        return self.missing is None or not self.missing[np.ix_(objects, objects)].any()


def dissimilarities_of(result: Result, folder: Path) -> Dissimilarities:
    """`folder` is where the paths among the result's keys begin."""
    objects, shepard = len(result.labels), result.tables.get("shepard", {"delta": ()})
    if result.model in ("unfolding", "indiff"):  # they have no single square matrix
        return Dissimilarities(None)
    if result.summary.get("censored"):
        return _unavailable("some dissimilarities are censored. Write their limits as numbers")
    try:
        remedy = "Use a machine with more memory, or fit a sample of the objects"
        require_memory(8 * _SQUARE_MATRICES * objects**2, result.name, "testing all pairs", remedy)
    except InputError as error:
        return _unavailable(str(error))
    listed, most = len(shepard["delta"]), result.parameters.get("shepard", 100000)
    whole = "landmarks" not in result.summary and (most == "all" or listed < most)
    if listed == pairs_of(objects) or (listed and whole):
        delta = np.full(pairs_of(objects), np.nan)
        delta[_slots(result)] = _counted(
            np.asarray(shepard["delta"]), np.asarray(shepard["weight"])
        )
        return Dissimilarities.of(delta, objects)
    return _from_data(result, folder)


def _from_data(result: Result, folder: Path) -> Dissimilarities:
    try:
        keys = keys_of(result, folder)
        # What only the search needed need not be there, and no code of the user's is run.
        unused: dict[str, int | None] = {"projection": None, "xini": None, "external": None}
        unused |= {"landmarks": 0}
        inputs = load_inputs(replace(keys, values={**keys.values, **unused}))
        data = with_every_pair(keys, inputs).stored
    except InputError as error:
        return _unavailable(
            f"shepard.csv does not hold every pair, and the fit's data cannot be read again "
            f'({str(error).rstrip(".")}). Restore them, or fit with shepard = "all"'
        )
    if not _same_data(result, inputs, data.delta):
        raise InputError(
            f"{result.name}: the data have changed since the fit, so the map is no longer theirs. "
            "Run the fit again, or restore the data."
        )
    return Dissimilarities.of(_counted(data.delta, data.weights), len(inputs.labels))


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
    now, then = triangle[_slots(result)], result.tables["shepard"]["delta"]
    return bool(np.allclose(now, then, rtol=1e-9, atol=1e-9 * np.abs(then).max(initial=0)))


def _slots(result: Result) -> Array:
    """Where each row of the Shepard table stands in the triangle."""
    numbers = {label: number for number, label in enumerate(result.labels)}
    shepard = result.tables["shepard"]
    ends = np.array([[numbers[label] for label in shepard[end]] for end in ("row", "column")], int)
    low, high = np.sort(ends, axis=0)
    return high * (high - 1) // 2 + low


def _unavailable(reason: str) -> Dissimilarities:
    message = f"There is no PERMANOVA and no test of dispersion: {reason.rstrip('.')}."
    return Dissimilarities(None, warnings=[FitWarning("no-permanova", message)])

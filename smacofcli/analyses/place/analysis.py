"""The positions of new objects, and how well each fits there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...engine import FitWarning, Observer
from ...engine.arrays import Array
from ...engine.fitting import threads_of_a_fit
from ...engine.landmarks.placing import rows_a_panel
from ...engine.placement.fitted_map import FittedMap, Placed, Unplaceable
from ...errors import InputError
from ...inputs.new_objects.loading import NewObjects, load_new_objects, shown
from ...parameters import Parameters
from ...readers.reading import some
from ...results import Result, dimension_columns, text_column
from ..result import AnalysisResult, Picture, plane_of, records
from ..workers import Workers
from .stored_map import stored_map

_PANELS_A_BATCH = 8
_UNCOMPILED_ROWS = 16  # of a panel, where each row takes milliseconds


def place(
    result: Result,
    origin: str,
    keys: Parameters,
    placement_data: dict[str, Array],
    workers: Workers,
    dimensions: Sequence[int] = (),
) -> AnalysisResult:
    """`keys` are the fit's, with the new objects' data as `delta`. `origin` names the result."""
    plane = plane_of(dimensions, result.ndim)
    _require_common_space(result, keys, origin)
    try:
        new = load_new_objects(result, keys, placement_data)
        fitted_map = stored_map(result, keys, placement_data, new)
    except KeyError as error:
        raise InputError(
            f"{origin} lacks a part that placing needs ({error.args[0]}). Run the fit again."
        ) from None
    try:
        points, errors, squares, observed, ambiguous, beyond = _placed(fitted_map, new, workers)
    except Unplaceable as fault:
        names = some([new.labels[number] for number in fault.objects])
        raise InputError(f"{shown(keys.delta[0])}: {fault.reason.format(names)}") from None
    labels = text_column(new.labels)
    with np.errstate(invalid="ignore", divide="ignore"):
        stresses, overall = np.sqrt(errors / squares), np.sqrt(errors.sum() / squares.sum())
    table = {"label": labels, **dimension_columns(points[:, : result.ndim])}
    if new.kind:
        table["set"] = text_column([new.kind] * len(labels))
    if keys.unique:
        table["uniqueness"] = points[:, -1]
    table |= {"stress1": stresses, "observed": observed, "ambiguous": ambiguous.astype(int)}
    worst = np.argsort(-stresses, kind="stable")[:5]
    worst = worst[~np.isnan(stresses[worst])]
    statistics = {
        **{key: result.summary[key] for key in ("model", "ndim", "transform", "nobj")},
        "fit_fingerprint": result.summary.get("fingerprint"),
        "fit_stress1": result.stress1,
        "placed": len(labels),
        "stress1": overall,
        "worst": records({"label": labels[worst], "stress1": stresses[worst]}),
    }
    flagged = {
        "ambiguous": ambiguous,
        "extrapolated": 2 * beyond > observed,
        "poor-fit": stresses > 2 * result.stress1 + 0.1,
    }
    draw = Picture(
        f"{__package__}.picture:placed_map",
        (
            result.configuration,
            result.tables["configuration"].get("set"),
            points[:, : result.ndim],
            [*result.labels, *new.labels],
            plane,
            result.name,
        ),
    )
    return AnalysisResult(statistics, {"place": table}, draw, _warnings(result, keys, new, flagged))


@dataclass(frozen=True, eq=False)
class _Rows:
    """Consecutive new objects, which may be sent to a worker."""

    numbers: range
    values: Array
    open_sides: Array | None

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, part: slice) -> "_Rows":
        sides = None if self.open_sides is None else self.open_sides[part]
        return _Rows(self.numbers[part], self.values[part], sides)


@dataclass(frozen=True, eq=False)
class _Job:
    fitted_map: FittedMap
    to_anchors: Callable[[Array], Array]
    panel: int  # rows; it never depends on the workers, so neither does a digit


def _placed(fitted_map: FittedMap, new: NewObjects, workers: Workers) -> Placed:
    panel = rows_a_panel(len(new.anchors)) if fitted_map.compiled else _UNCOMPILED_ROWS
    rows = _Rows(range(len(new.labels)), new.rows, new.open_sides)
    job = _Job(fitted_map, new.to_anchors, panel)
    found = np.array(workers.map(_place_batch, job, rows, _PANELS_A_BATCH * panel))
    errors, squares, observed, ambiguous, beyond = found[:, -5:].T
    return Placed(found[:, :-5], errors, squares, observed.astype(int), ambiguous > 0, beyond)


def _place_batch(job: _Job, rows: _Rows, threads: int | None) -> Array:
    """For each row, the fields of `Placed` side by side."""

    def panel(low: int) -> Array:
        own = rows[low : low + job.panel]
        delta = job.to_anchors(own.values)
        placed = job.fitted_map.place(delta, own.open_sides, own.numbers, thread_pool.alone())
        return np.column_stack(placed)

    with threads_of_a_fit(Observer(), threads) as thread_pool:
        return np.vstack(thread_pool.map(panel, range(0, len(rows), job.panel)))


def _require_common_space(result: Result, keys: Parameters, origin: str) -> None:
    if keys.paths:
        raise InputError(
            f"{origin}: this map is one of shortest paths, which new objects would shorten. Fit "
            "them with the others."
        )
    if keys.model == "classical" and keys.constraint != "none":
        raise InputError(
            f"{origin}: the axes of a redundancy analysis depend on every object's predictors. Fit "
            "the new objects with the others."
        )
    if keys.comparisons:
        raise InputError(
            f"{origin}: this is a map of comparisons, which give no dissimilarities to place an "
            "object by. Fit the new judgements with the others, and name this map under fixed."
        )
    if keys.loss != "squares":
        raise InputError(
            f"{origin}: objects are placed by least squares, but this map has loss {keys.loss}. "
            "Fit the new objects with the others, and name this map under fixed."
        )
    if keys.model == "indiff" and keys.individual == "free":
        raise InputError(
            f"{origin}: under individual free the sources share no space that a new object could "
            "enter. Fit with individual indscal, idioscal or identity."
        )
    if "log10_coordinate_unit" in result.summary:
        raise InputError(
            f"{origin}: its coordinates are not in the units of its data, which were too large or "
            "too small. Rescale the data to be near 1, and fit again."
        )


_MESSAGES = {
    "ambiguous": "Another place fits {} about as well. Give dissimilarities to more of the fitted "
    "objects, from different parts of the map, or fit in more dimensions.",
    "extrapolated": "Most values of {} lie outside the range of the fitted data, where the "
    "transformation is not known. Check their units, or fit them with the others.",
    "poor-fit": "The map fits {} much worse than its own objects. Check that the new data have "
    "the units and the direction of the fitted ones, or fit them with the others.",
}


def _warnings(
    result: Result, keys: Parameters, new: NewObjects, flagged: dict[str, Array]
) -> list[FitWarning]:
    found = list(new.warnings)
    for code, which in flagged.items():
        if which.any():
            names = some([new.labels[number] for number in np.flatnonzero(which)])
            found.append(FitWarning(code, _MESSAGES[code].format(names)))
    if keys.constraint != "none":
        message = (
            f"New objects are placed by their dissimilarities alone: constraint "
            f"{keys.constraint} does not bind them. To bind them, fit them with the others."
        )
        found.append(FitWarning("unconstrained", message))
    if result.status == "interrupted":
        found.append(FitWarning("interrupted", "The fit was interrupted. Run it to its end first."))
    return found

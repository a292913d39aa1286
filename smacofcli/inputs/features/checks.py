"""The values of a table of features, checked against its standardisation and its distance."""

from collections.abc import Iterator

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import Table
from ...readers.reading import some
from ...readers.text.numbers import is_empty
from .blocks import dense_blocks
from .distances import FeatureDistance
from .standardize import TAKE_NEGATIVES

_MANY_EMPTY = 0.2  # with no zero at all and this share of empty cells, those may be the zeros


def check_features(table: Table, distance: FeatureDistance) -> list[FitWarning]:
    """Refuses the first value that cannot be used, and warns of those that may mislead."""
    empty_rows: list[int] = []
    for part, rows in dense_blocks(table.values):
        stages = list(distance.stages(rows))
        for wrong, message in _faults(rows, stages, distance):
            if wrong.any():
                row, *column = np.argwhere(wrong)[0].tolist()
                raise InputError(f"{table.place(part.start + row, *column)}: {message}")
        if distance.metric.by_convention or "total" in distance.steps:
            counts = stages[-1 if distance.metric.by_convention else distance.steps.index("total")]
            empty_rows += (part.start + np.flatnonzero(~(counts > 0).any(axis=1))).tolist()
    return _empty_sample_warnings(table, empty_rows, distance)


def _faults(
    rows: Array, stages: list[Array], distance: FeatureDistance
) -> Iterator[tuple[Array, str]]:
    """Masks of cells or of rows, each with what to say of them."""
    options, metric, last = distance.options, distance.metric, stages[-1]
    yield np.isinf(rows), "the value is not a finite number. Correct it, or write NA."
    yield (
        np.isnan(np.fmax.reduce(rows, axis=1)),
        "all its values are missing. Leave it out with the key drop.",
    )
    if metric.branches:
        yield np.isnan(rows), "UniFrac needs every count. If an empty cell is 0, set blank = 0."
    for number, (step, values) in enumerate(zip(distance.steps, stages, strict=False)):
        if step == "clr":
            yield from _logarithm_faults(values, "standardize clr", options.pseudocount, number > 0)
        elif step not in TAKE_NEGATIVES:
            yield values < 0, _negative(f"the step {step} of standardize", number > 0)
    name = f"distance {options.distance}"
    if metric.logarithms:
        yield from _logarithm_faults(last, name, options.pseudocount, len(stages) > 1)
    if metric.counts:
        yield last < 0, _negative(name, len(stages) > 1)
    if metric.undefined:
        after = " after standardize" if len(stages) > 1 else ""
        least, most = np.fmin.reduce(last, axis=1), np.fmax.reduce(last, axis=1)
        yield (
            (least == most) & ((most == 0) | (metric.undefined == "equal")),
            f"all its values are {metric.undefined}{after}, so {name} is not defined for it. Leave "
            "it out with the key drop, or use another distance.",
        )


def _negative(user: str, standardized: bool) -> str:
    if standardized:
        return (
            f"standardize makes the value negative, but {user} is for counts and amounts. Change "
            "standardize, or use another distance."
        )
    other = "change standardize" if "standardize" in user else "use another distance"
    return (
        f"the value is negative, but {user} is for counts and amounts. If it stands for a missing "
        f"value, set missing to it. Otherwise {other}."
    )


def _logarithm_faults(
    values: Array, user: str, pseudocount: float, standardized: bool
) -> Iterator[tuple[Array, str]]:
    yield (values < 0) & (values + pseudocount <= 0), _negative(user, standardized)
    yield (
        values + pseudocount == 0,
        f"the value is zero, and {user} takes its logarithm. Set pseudocount, such as 1 for "
        "counts.",
    )


def _empty_sample_warnings(
    table: Table, rows: list[int], distance: FeatureDistance
) -> list[FitWarning]:
    if not rows:
        return []
    names = some([_row_name(table, row) for row in rows])
    noun = "row" if len(rows) == 1 else "rows"
    effect = "Such a row has no proportions, and standardize leaves it at zero"
    if distance.metric.by_convention:
        effect = (
            f"Under distance {distance.options.distance}, such a row is as far as can be from all "
            "that are not empty"
        )
    message = (
        f"{table.origin}: all the values are zero in {noun} {names}. {effect}, so its position "
        "means little and may distort the map. Leave it out with the key mintotal or drop, add a "
        "column of ones as a dummy species, or use distance euclidean or cityblock on the counts."
    )
    return [FitWarning("empty-sample", message)]


def count_gaps(
    table: Table, distance: FeatureDistance, blank_given: bool
) -> tuple[int, list[FitWarning]]:
    """With warnings of empty cells that may be zeros, and of rows that are mostly gaps."""
    if table.is_sparse or table.values.dtype.kind != "f":
        return 0, []
    gaps, empty, least = np.zeros(table.shape[0], int), 0, np.inf
    for part, rows in dense_blocks(table.values):
        gaps[part] = np.count_nonzero(np.isnan(rows), axis=1)
        empty += int(np.count_nonzero(is_empty(rows))) if gaps[part].any() else 0
        least = np.fmin(least, np.fmin.reduce(rows, None))
    if not gaps.any():
        return 0, []
    of_counts = distance.metric.counts or distance.metric.logarithms
    unwritten = least > 0 and empty > _MANY_EMPTY * table.values.size and not distance.categorical
    if blank_given or not (empty and (of_counts or unwritten)):
        return int(gaps.sum()), _few_features_warnings(table, table.shape[1] - gaps)
    message = (
        f"{table.origin}: {empty:,} cell{'s are' if empty > 1 else ' is'} empty, and taken as not "
        "measured. If an empty cell means that the feature is absent, set blank = 0; otherwise set "
        'blank = "missing".'
    )
    return int(gaps.sum()), [FitWarning("layout", message)]


def _few_features_warnings(table: Table, observed: Array) -> list[FitWarning]:
    typical = int(np.sort(observed)[len(observed) // 2])
    if not (few := np.flatnonzero(3 * observed <= typical).tolist()):
        return []
    names = some([f"{_row_name(table, row)} ({observed[row]})" for row in few])
    message = (
        f"{table.origin}: a typical row has values for {typical} features, but these have far "
        f"fewer: {names}. Their distances rest on those alone, and count as much as any other. "
        "Leave such rows out with the key drop, or set blank = 0 if an empty cell means that a "
        "feature is absent."
    )
    return [FitWarning("few-features", message)]


def _row_name(table: Table, row: int) -> str:
    return table.row_labels[row] if table.row_labels else str(row + 1)

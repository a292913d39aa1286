"""New rows of features, in the columns of the fitted table and by its statistics."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers import Hints, Table, are_serial
from ...readers.reading import some
from ..features import FeatureDistance, FeatureOptions
from ..features.checks import check_features, count_gaps
from .columns import column_order, numeric_columns, read_columns, unused_columns


def read_new_features(
    path: Path, hints: Hints, placement_data: dict[str, Array], options: FeatureOptions
) -> tuple[Table, FeatureDistance, list[FitWarning]]:
    """`hints` are those that read the fitted table."""
    fitted, names = placement_data["features"], placement_data["feature_names"].tolist()
    if "column_scalings" in placement_data:
        distance = FeatureDistance.from_arrays(placement_data, options)
    else:  # early results hold only the table
        distance = FeatureDistance.of(fitted, options)
    left_out = list(placement_data.get("annotations", ()))
    table, warnings = _matched_features(path, hints, names, left_out)
    table = replace(table, values=table.matrix())
    if distance.metric.columns or options.standardize:  # else a number is a category like any other
        _refuse_new_text(table, distance.categorical)
    warnings += check_features(table, distance) + count_gaps(table, distance, hints.blank_given)[1]
    return table, distance, warnings


def _matched_features(
    path: Path, hints: Hints, names: Sequence[str], left_out: Sequence[str]
) -> tuple[Table, list[FitWarning]]:
    """The columns that the fit has, in its order. It `left_out` some, so those need no warning."""
    choosing = replace(hints, features=True, fitted_features=tuple(names))
    table = read_columns(path, replace(choosing, include=(), exclude=()), names)
    unnamed = table.column_names is None or are_serial(table.column_names)
    if unnamed and len(numeric_columns(table)) > len(names) and (hints.include or hints.exclude):
        table = read_columns(path, choosing, names)  # the keys chose columns by their numbers
    if table.column_names is None or are_serial(names):
        table = table.columns(numeric_columns(table))
    order = column_order(names, table.column_names, table.shape[1])
    if order.min() < 0:
        absent = [name for name, at in zip(names, order, strict=True) if at < 0]
        raise InputError(
            f"{table.origin}: the fit was made from {len(names)} features, and these "
            f"{table.shape[1]} columns lack {some(absent)}. Give each new object the same "
            "features, with 0 for a species that it does not have."
        )
    known = [k for k in range(table.shape[1]) if table.column_name(k) in left_out]
    warnings = unused_columns(table, np.r_[order, known, table.categorical], "features of the fit")
    text = tuple(k for k, column in enumerate(order.tolist()) if column in table.categorical)
    return replace(table.columns(order.tolist()), categorical=text), warnings


def _refuse_new_text(table: Table, categorical: tuple[int, ...]) -> None:
    for column in sorted(set(table.categorical) - set(categorical)):
        row = int(np.nanargmax(table.values[:, column]))  # the codes of text are the largest
        raise InputError(
            f"{table.place(row, column)}: this is text, but the fit had numbers for this feature. "
            "Correct it, or write NA."
        )

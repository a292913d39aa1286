"""New rows of features, in the columns of the fitted table and by its statistics."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Hints, Table, are_serial
from ...readers.reading import some
from ...readers.tables.selection import Selection
from ..features import FeatureDistance, FeatureOptions
from ..features.blocks import Values, stored_values
from ..features.branches import Branches
from ..features.checks import check_features, count_gaps
from ..features.counts import COUNT_KEYS, Rarefaction
from ..features.on_demand import ToLandmarks
from ..features.table import Features
from ..files import delta_file
from ..objects import match_warnings
from .columns import (
    feature_labels,
    match_columns,
    new_labels,
    numeric_columns,
    read_columns,
    unused_columns,
)
from .counts import read_new_counts


class NewRows(NamedTuple):
    """Their dissimilarities to the fitted rows are `to_fitted(rows)`."""

    labels: tuple[str, ...]
    rows: Array
    to_fitted: Callable[[Array], Array]
    warnings: list[FitWarning]


def fitted_table_arrays(features: Features, landmarks: Array | None) -> dict[str, Array]:
    """What a result keeps of its table. With several rarefactions they are drawn again."""
    table = features.counts if features.draws > 1 else features.values
    table = table if landmarks is None else table[landmarks]
    arrays = {
        "features": stored_values(table),
        "feature_names": np.array(features.names),
        "annotations": np.array(features.annotations, str),
        **features.distance.to_arrays(),
    }
    if not isinstance(table, np.ndarray):
        arrays |= {"feature_columns": table.indices, "feature_row_starts": table.indptr}
    if "nfeatures_at_rank" in features.sizes:
        arrays["feature_lineages"] = np.array(features.lineages)
    return arrays


def _fitted_table(arrays: Mapping[str, Array], width: int) -> Values:
    """With columns of zeros up to this width."""
    if "feature_columns" in arrays:
        from scipy.sparse import csr_array

        parts = arrays["features"], arrays["feature_columns"], arrays["feature_row_starts"]
        return csr_array(parts, (len(parts[2]) - 1, width))
    added = width - arrays["features"].shape[1]
    return np.pad(arrays["features"], ((0, 0), (0, added))) if added else arrays["features"]


def read_new_features(
    keys: Parameters, placement_data: Mapping[str, Array], fitted_labels: Sequence[str]
) -> NewRows:
    """`keys` are the fit's, with the new objects' data as `delta`."""
    path, hints = keys.delta[0], replace(delta_file(keys).hints, objects=None)
    names, options = placement_data["feature_names"].tolist(), FeatureOptions.of(keys)
    if "column_scalings" in placement_data:
        distance = FeatureDistance.from_arrays(placement_data, options)
    else:  # early results hold only the table
        distance = FeatureDistance.of(placement_data["features"], options)
    left_out = list(placement_data.get("annotations", ()))
    if keys.tree is not None or any(keys.values[key] is not None for key in COUNT_KEYS):
        table, warnings = read_new_counts(keys, hints, placement_data, distance)
    else:
        table, warnings = _matched_features(path, hints, names, left_out)
        table = replace(table, values=table.matrix())
    labels = new_labels(table.row_labels, table.shape[0], table.origin)
    all_names = (*names, *table.names_of(range(len(names), table.shape[1])))
    if distance.branches:
        branches = Branches.of(distance.branches.tree, all_names, table.origin)
        distance = replace(distance, branches=branches)
    if distance.metric.columns or options.standardize:  # else a number is a category like any other
        _refuse_new_text(table, distance.categorical)
    counts, rarefaction = table.values, Rarefaction.of(keys, all_names)
    if rarefaction:
        table = replace(table, values=rarefaction.draw(counts, labels))
    warnings += check_features(table, distance) + count_gaps(table, distance, hints.blank_given)[1]
    fitted = _fitted_table(placement_data, table.shape[1])
    if not rarefaction or rarefaction.draws == 1:
        return NewRows(labels, table.values, ToLandmarks(distance, fitted), warnings)
    total = np.zeros((len(labels), len(fitted_labels)))
    for number in range(rarefaction.draws):
        drawn = rarefaction.draw(fitted, fitted_labels, number)
        to_drawn = ToLandmarks(distance.refitted(drawn), drawn)
        total += to_drawn(rarefaction.draw(counts, labels, number))
    return NewRows(labels, total / rarefaction.draws, np.asarray, warnings)


def _matched_features(
    path: Path, hints: Hints, names: Sequence[str], left_out: Sequence[str]
) -> tuple[Table, list[FitWarning]]:
    """The columns that the fit has, in its order. It `left_out` some, so those need no warning."""
    choosing = replace(hints, features=True, fitted_features=tuple(names))
    table = read_columns(path, replace(choosing, include=(), exclude=()), names)
    unnamed = table.column_names is None or are_serial(table.column_names)
    if unnamed and len(numeric_columns(table)) > len(names) and (hints.include or hints.exclude):
        # The keys chose columns by their numbers.
        table = table.without_columns(Selection(table, hints).columns_left_out())
    if table.column_names is None or are_serial(names):
        table = table.columns(numeric_columns(table))
    match = match_columns(feature_labels(names), table)
    order = match.rows
    if order.min() < 0:
        absent = [name for name, at in zip(names, order, strict=True) if at < 0]
        raise InputError(
            f"{table.origin}: the fit was made from {len(names)} features, and these "
            f"{table.shape[1]} columns lack {some(absent)}. Give each new object the same "
            "features, with 0 for a species that it does not have."
        )
    known = [k for k in range(table.shape[1]) if table.column_name(k) in left_out]
    warnings = unused_columns(table, np.r_[order, known, table.categorical], "features of the fit")
    warnings += match_warnings(match, table.origin)
    text = tuple(k for k, column in enumerate(order.tolist()) if column in table.categorical)
    return replace(table.columns(order.tolist()), categorical=text), warnings


def _refuse_new_text(table: Table, categorical: tuple[int, ...]) -> None:
    for column in sorted(set(table.categorical) - set(categorical)):
        row = int(np.nanargmax(table.values[:, column]))  # the codes of text are the largest
        raise InputError(
            f"{table.place(row, column)}: this is text, but the fit had numbers for this feature. "
            "Correct it, or write NA."
        )

"""A new table of counts, taken through the steps that prepared the fitted one.

Such a table lists only the features that its own objects have. One that it lacks is 0.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Hints, Table, positions
from ...readers.reading import some
from ...readers.table import Margin
from ...readers.tables.selection import matching
from ..features import FeatureDistance
from ..features.counts import check_counts, row_totals
from ..features.taxonomy import summed_to_rank, taxon_of, with_lineages
from .columns import (
    feature_labels,
    match_columns,
    new_labels,
    numeric_columns,
    read_columns,
    unused_columns,
)


def read_new_counts(
    keys: Parameters, hints: Hints, placement_data: Mapping[str, Array], distance: FeatureDistance
) -> tuple[Table, list[FitWarning]]:
    """With the fitted features first, and then any new ones that count."""
    names = placement_data["feature_names"].tolist()
    known = () if keys.rank is not None else tuple(names)
    choosing = replace(hints, features=True, fitted_features=known, include=(), exclude=())
    table = read_columns(keys.delta[0], choosing, names)
    table = _features_only(table, keys, names, placement_data["annotations"].tolist())
    labels = new_labels(table.row_labels, table.shape[0], table.origin)
    table = replace(table, values=table.matrix(), row_labels=labels)
    check_counts(table, keys)
    if keys.rank is None:
        order = match_columns(feature_labels(names), table).rows
    else:
        table = summed_to_rank(with_lineages(table, keys), keys)
        fitted = placement_data["feature_lineages"].tolist()
        order = positions(list(map(taxon_of, fitted)), list(map(taxon_of, table.lineages or ())))
    if order.max() < 0:
        raise InputError(
            f"{table.origin}: none of its {table.shape[1]} columns is a feature of the fit, such "
            f"as {some(names, 3)}. Give the new objects the same names for their features."
        )
    table, warnings = _without_low_totals(table, keys, "mintotal")
    further = np.setdiff1d(np.arange(table.shape[1]), order)
    # Without the fitted table's statistics of a feature, a new one cannot be standardised.
    if keys.minprevalence or distance.scalings:
        if not keys.minprevalence:
            warnings += unused_columns(table, order, "features of the fit")
        further = further[:0]
    values = np.hstack([np.where(order < 0, 0, table.values[:, order]), table.values[:, further]])
    all_names = (*names, *table.names_of(further.tolist()))
    table = replace(table, values=values, column_names=all_names, of_columns=Margin(), types=())
    table, few = _without_low_totals(table, keys, "rarefy")
    return table, warnings + few


def _features_only(
    table: Table, keys: Parameters, fitted: Sequence[str], left_out: Sequence[str]
) -> Table:
    """As `include` and `exclude` chose them, although these need not match anything here."""
    names = table.names_of(range(table.shape[1]))
    kept = set(numeric_columns(table))
    if keys.include:
        kept &= set().union(*(matching(pattern, names) for pattern in keys.include))
    kept -= set().union(*(matching(pattern, names) for pattern in keys.exclude))
    unwanted = set(left_out).difference(fitted)
    return table.columns([k for k in sorted(kept) if names[k] not in unwanted])


def _without_low_totals(table: Table, keys: Parameters, key: str) -> tuple[Table, list[FitWarning]]:
    least = keys.values[key]
    if least is None or not len(low := np.flatnonzero(row_totals(table.values) < least)):
        return table, []
    names = some([(table.row_labels or ())[row] for row in low])
    said = f"{table.origin}: the total of {names} is below the fit's {key}, {least:.10g}"
    if len(low) == table.shape[0]:
        raise InputError(f"{said}, so there is nothing to place. Fit again with a lower {key}.")
    return table.without_rows(low), [FitWarning("low-total", f"{said}, so they are not placed.")]

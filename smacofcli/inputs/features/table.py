"""A table of features, read and checked, from which no distance has been taken yet."""

from dataclasses import dataclass, replace

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Reading, Table
from ...readers.reading import EMPTY_COLUMNS
from .blocks import ColumnStatistics
from .checks import check_features, count_gaps
from .distances import FeatureDistance, FeatureOptions
from .dominance import dominance_warnings
from .scores import FeatureScores, feature_scores


@dataclass(frozen=True, eq=False)
class Features:
    values: Array  # (objects, features), before `standardize`; perhaps the caller's own memory
    names: tuple[str, ...]
    distance: FeatureDistance
    origin: str
    labels: tuple[str, ...] | None
    annotations: tuple[str, ...]  # the columns that were left out
    gaps: int
    reading: Reading
    notes: tuple[str, ...]
    warnings: tuple[FitWarning, ...]

    @property
    def objects(self) -> int:
        return self.values.shape[0]

    def scores(self, configuration: Array) -> FeatureScores | None:
        return feature_scores(self.values, self.names, self.distance, configuration)


def checked_features(table: Table, keys: Parameters) -> Features:
    table, options = _without_empty_columns(table), FeatureOptions.of(keys)
    if table.shape[0] < 2:
        raise InputError(f"{table.origin}: there is only one row. Give one row for each object.")
    distance = FeatureDistance.of(table.values, options, table.categorical)
    warnings = check_features(table, distance)
    gaps, gap_warnings = count_gaps(table, distance, "blank" in keys.places)
    return Features(
        table.values,
        tuple(map(table.column_name, range(table.shape[1]))),
        distance,
        table.origin,
        table.row_labels,
        table.annotations,
        gaps,
        table.reading,
        (f"{table.shape[1]} features", *_applied(distance, gaps), *table.notes),
        (*table.warnings, *warnings, *gap_warnings, *dominance_warnings(table, distance)),
    )


def _without_empty_columns(table: Table) -> Table:
    """They would count among the features to which a sum with gaps is scaled up."""
    if table.values.dtype.kind != "f" or not np.isnan(table.values[0]).any():
        return table
    empty = np.isnan(ColumnStatistics(table.values, np.asarray).extremes[0])
    if empty.all():
        raise InputError(
            f"{table.origin}: every value is missing. Check the file, and the key missing."
        )
    if not empty.any():
        return table
    names, kept = list(map(table.column_name, range(len(empty)))), np.flatnonzero(~empty).tolist()
    left_out = [names[k] for k in np.flatnonzero(empty).tolist()]
    return replace(
        replace(table, column_names=tuple(names)).columns(kept),
        categorical=tuple(kept.index(column) for column in table.categorical),
        annotations=(*table.annotations, *left_out),
        reading=table.reading.without(EMPTY_COLUMNS, left_out),
    )


def _applied(distance: FeatureDistance, gaps: int) -> list[str]:
    options, notes = distance.options, []
    if options.standardize:
        notes.append(f"standardized ({' then '.join(options.standardize)})")
    if options.pseudocount:
        notes.append(f"pseudocount {options.pseudocount:g}")
    notes.append(f"{options.distance} distances")
    if gaps:
        notes.append(f"{gaps:,} gap{'s' * (gaps > 1)} (each pair uses the features that both have)")
    return notes

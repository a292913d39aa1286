"""A map from a result, or from a table of coordinates."""

from collections import Counter
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...readers import Table, read_table
from ...readers.formats.ordination import named_axes
from ...readers.label_matching import Labels
from ...results import SUMMARY, Result, load, result_folder, text_column
from .alignment import Map


def read_map(path: Path) -> Map:
    """A result, or a table of coordinates from anywhere."""
    if path.name != SUMMARY and (str(path) == "-" or (path.exists() and not path.is_dir())):
        return map_from_table(read_table(path), path)
    return map_from_result(load(path), result_folder(path))


def map_from_result(result: Result, path: Path) -> Map:
    labels = Labels.of_result(result)
    sets = result.tables["configuration"].get("set", text_column([""] * labels.count))
    stopped = result.status == "interrupted"
    return Map(path, result.name, labels, sets, result.configuration, stopped)


def map_from_table(table: Table, path: Path) -> Map:
    names, objects = table.column_names or (), table.shape[0]
    sets = table.texts("set") if "set" in names else []
    if named := named_axes(table):
        table = table.columns(named)
    points, labels = table.matrix(), Labels.of_rows(table)
    ordination = table.ordered_axes
    if not (ordination or 0 < points.shape[1] < objects):
        raise InputError(
            f"{table.origin}: {objects} rows of {points.shape[1]} numbers are not a configuration. "
            "Name a result folder, or a table with an object a row and a dimension a column."
        )
    if np.isnan(points).any():
        place = table.place(*map(int, np.argwhere(np.isnan(points))[0]))
        raise InputError(f"{place}: the coordinate is missing. Fill it in, or remove the row.")
    sets = sets if set(sets) == {"row", "column"} else [""] * objects
    (_, label), times = Counter(zip(sets, labels.shown, strict=True)).most_common(1)[0]
    if times > 1:
        raise InputError(
            f"{table.origin}: {times} rows have the label {label}, and objects are matched by "
            "label. Rename them."
        )
    return Map(path, path.stem, labels, text_column(sets), points, ordination=ordination)

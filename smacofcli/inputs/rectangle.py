"""The data of an unfolding: rows by columns."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..engine import Data
from ..engine.arrays import Array
from ..engine.dissimilarities import Rectangle
from ..errors import InputError
from ..parameters import Parameters
from ..readers import Table, read_rectangle
from ..readers.text.censoring import CensoredCells, allowing_censored_cells
from .chunks import extremes
from .conversion import (
    NEGATIVE_WEIGHT,
    ROUNDING_NOTE,
    negative_data_fault,
    only_rounding_is_negative,
)
from .files import InputFile, delta_file, pair_files
from .inputs import Inputs
from .labels import Objects, labelled_objects, match_labels, require_count
from .open_bounds import bounds_of, name_classes, open_sides, with_censoring
from .similarity import out_of_range, outside, to_dissimilarities


def load_rectangle(keys: Parameters) -> Inputs:
    file = delta_file(keys)
    given = file.value, file.hints, keys.nrows, keys.ncols, file.key
    with allowing_censored_cells() as censored:
        table = read_rectangle(*given)
    if censored and name_classes(table, censored, file.hints):
        table, censored = read_rectangle(*given), CensoredCells()
    sides = open_sides(table.values, censored, keys) if censored else None
    table = replace(table, values=censored.limits(table.values)) if censored else table
    _check_counts(table, keys)
    rows = labelled_objects(keys, "rowlabels", table.row_labels, table.shape[0])
    columns = labelled_objects(keys, "columnlabels", table.column_names, table.shape[1])
    tables = {"delta": table}
    tables |= {each.key: _companion(each, rows, columns) for each in pair_files(keys)}
    tables = {
        key: replace(each, row_labels=rows.labels, column_names=columns.labels)
        for key, each in tables.items()
    }
    arrays = {
        key: bounds_of(each) if key in ("lower", "upper") else each.matrix()
        for key, each in tables.items()
    }

    def place(key: str, position: int) -> str:
        return tables[key].place(*divmod(position, table.shape[1]))

    ends = None if keys.similarity == "none" else np.array([extremes(arrays["delta"])])
    rounded = _convert(arrays, keys, place)
    labels = rows.labels + columns.labels
    inputs = Inputs(
        Data(Rectangle(**arrays)),
        Objects(labels, [labels], []),
        table.origin,
        (f"{table.shape[0]} rows by {table.shape[1]} columns", *table.notes, *rounded),
        (*table.warnings, *rows.warnings, *columns.warnings),
        place,
        table.reading,
        similarity_extremes=ends,
    )
    return inputs if sides is None else with_censoring(inputs, sides, keys)


def _check_counts(table: Table, keys: Parameters) -> None:
    rows, columns = table.shape
    require_count(keys, "nrows", rows, "rows", table.origin)
    require_count(keys, "ncols", columns, "columns", table.origin)
    if keys.nobj not in (None, rows + columns):
        raise keys.refuse(
            "nobj",
            f"nobj is {keys.nobj}, but {table.origin} has {rows} rows and {columns} columns. "
            "Remove nobj; unfolding counts with nrows and ncols.",
        )


def _companion(file: InputFile, rows: Objects, columns: Objects) -> Table:
    """Weights or bounds, in the order of delta's rows and columns."""
    height, width = len(rows.labels), len(columns.labels)
    table = read_rectangle(file.value, file.hints, height, width, file.key)
    down = match_labels(rows.aliases, table.row_labels, table.shape[0], height, table.origin)
    across = match_labels(columns.aliases, table.column_names, table.shape[1], width, table.origin)
    return table.rows(down).columns(across.tolist())


def _convert(
    arrays: dict[str, Array], keys: Parameters, place: Callable[[str, int], str]
) -> list[str]:
    """Makes dissimilarities of `arrays["delta"]`, and returns any notes on that."""
    method, negative, notes = keys.similarity, negative_data_fault(keys), []
    if len(wrong := np.flatnonzero(outside(arrays["delta"], method))):
        raise out_of_range(place("delta", wrong[0]), arrays["delta"].flat[wrong[0]], str(method))
    arrays["delta"] = to_dissimilarities(arrays["delta"], method)
    if negative and only_rounding_is_negative(*extremes(arrays["delta"])):
        arrays["delta"], notes = np.maximum(arrays["delta"], 0), [ROUNDING_NOTE]
    for key, fault in (("delta", negative), ("weights", NEGATIVE_WEIGHT)):
        if fault and key in arrays and len(wrong := np.flatnonzero(arrays[key] < 0)):
            raise InputError(f"{place(key, wrong[0])}: {fault.format(arrays[key].flat[wrong[0]])}")
    return notes

"""The data of an unfolding: rows by columns."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..engine import Data, FitWarning
from ..engine.arrays import Array
from ..engine.dissimilarities import Rectangle
from ..errors import InputError
from ..parameters import Parameters
from ..readers import Table, read_rectangle
from ..readers.label_matching import Labels
from .chunks import extremes
from .conversion import (
    NEGATIVE_WEIGHT,
    ROUNDING_NOTE,
    negative_data_fault,
    only_rounding_is_negative,
)
from .files import InputFile, delta_file, pair_files
from .inputs import Inputs
from .objects import Objects, labelled_objects, match_warnings, require_count
from .open_bounds import bounds_of, name_classes, open_sides, with_censoring
from .selection import chosen_objects
from .similarity import column_bases, log_titres, out_of_range, outside, to_dissimilarities


def load_rectangle(keys: Parameters) -> Inputs:
    file = delta_file(keys)
    titres = keys.similarity == "titre"
    table = read_rectangle(file.value, file.hints, keys.nrows, keys.ncols, file.key)
    if not titres and name_classes(table, file.hints):
        as_text = replace(file.hints, censored=False)
        table = read_rectangle(file.value, as_text, keys.nrows, keys.ncols, file.key)
    _check_counts(table, keys)
    rows, columns = chosen_objects(
        keys,
        table.origin,
        labelled_objects(keys, "rowlabels", Labels.of_rows(table)),
        labelled_objects(keys, "columnlabels", Labels(table.shape[1], table.column_names)),
    )
    objects = rows.followed_by(columns)
    if objects.left_out:
        table = table.rows(rows.kept).columns(columns.kept.tolist())
    tables = {"delta": table}
    for each in pair_files(keys):
        tables[each.key], doubts = _companion(each, rows, columns)
        objects = objects.warned(doubts)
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
    if len(wrong := np.flatnonzero(outside(arrays["delta"], keys.similarity))):
        value = arrays["delta"].flat[wrong[0]]
        raise out_of_range(place("delta", wrong[0]), value, str(keys.similarity))
    bases = None
    if titres:
        logarithms = log_titres(arrays["delta"], table.censored)
        bases = column_bases(logarithms, keys.minbasis)
        arrays["delta"] = bases - logarithms
    else:
        arrays["delta"] = to_dissimilarities(arrays["delta"], keys.similarity)
    rounded = _without_negatives(arrays, keys, place)
    inputs = Inputs(
        Data(Rectangle(**arrays)),
        objects,
        table.origin,
        (
            f"{table.shape[0]} rows by {table.shape[1]} columns",
            *objects.notes(),
            *table.notes,
            *rounded,
        ),
        (*table.warnings, *objects.warnings),
        place,
        table.reading,
        similarity_extremes=ends,
        column_bases=bases,
    )
    if table.censored is None:
        return inputs
    return with_censoring(inputs, open_sides(table.censored, keys), keys)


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


def _companion(
    file: InputFile, rows: Objects, columns: Objects
) -> tuple[Table, tuple[FitWarning, ...]]:
    """Weights or bounds in the order of delta's rows and columns, and any doubt of that order."""
    height, width = len(rows.all_labels), len(columns.all_labels)
    table = read_rectangle(file.value, file.hints, height, width, file.key)
    down = rows.match(Labels.of_rows(table), table.origin)
    across = columns.match(Labels(table.shape[1], table.column_names), table.origin)
    doubts = match_warnings(down, table.origin) + match_warnings(across, table.origin)
    return table.rows(down.rows).columns(across.rows.tolist()), doubts


def _without_negatives(
    arrays: dict[str, Array], keys: Parameters, place: Callable[[str, int], str]
) -> list[str]:
    """Sets rounding errors to zero and refuses the rest. Returns any notes on that."""
    negative, notes = negative_data_fault(keys), []
    if negative and only_rounding_is_negative(*extremes(arrays["delta"])):
        arrays["delta"], notes = np.maximum(arrays["delta"], 0), [ROUNDING_NOTE]
    for key, fault in (("delta", negative), ("weights", NEGATIVE_WEIGHT)):
        if fault and key in arrays and len(wrong := np.flatnonzero(arrays[key] < 0)):
            raise InputError(f"{place(key, wrong[0])}: {fault.format(arrays[key].flat[wrong[0]])}")
    return notes

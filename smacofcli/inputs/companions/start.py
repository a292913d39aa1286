"""The configuration that the user gives as a start."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...parameters import Parameters
from ...readers import Table, read_table
from ...readers.formats.ordination import leading_axes, named_axes
from ...readers.grid import Grid
from ...readers.label_matching import Labels, Match, match_labels
from ...readers.layouts.tabular import to_table
from ...readers.opening import open_data
from ..files import InputFile, object_table
from ..inputs import Inputs
from ..objects import Objects, match_warnings


def with_start(inputs: Inputs, keys: Parameters) -> Inputs:
    if keys.xini is None:
        return inputs
    file, ndim, objects = object_table(keys, "xini"), keys.ndim, len(inputs.labels)
    classic = "kitmax" in keys.places  # smacofAC reads numbers whatever their lines
    table = leading_axes(_read(file, inputs, ndim, classic), ndim)
    match = _match(table, inputs)
    order, inputs = match.rows, inputs.warned(match_warnings(match, table.origin))
    dimensions = named_axes(table)
    table = table.rows(order).columns(dimensions) if dimensions else table.rows(order)
    if table.shape[1] != ndim:
        raise InputError(
            f"{table.origin}: the start has {table.shape[1]} dimensions, but ndim is {ndim}. "
            f"Give {objects} rows of {ndim} numbers, or change ndim."
        )
    start = table.matrix()
    if np.isnan(start).any():
        place = table.place(*map(int, np.argwhere(np.isnan(start))[0]))
        raise InputError(f"{place}: the coordinate is missing. A start needs every one.")
    if (start == start[0]).all():
        raise InputError(
            f"{table.origin}: the start puts every object at one point, from which nothing can "
            "move. Spread them out, or use init torgerson."
        )
    return replace(inputs, data=replace(inputs.data, start=start))


def _read(file: InputFile, inputs: Inputs, ndim: int, classic: bool) -> Table:
    _, source, hints = file
    labels = inputs.objects.all_labels
    origin = str(source) if isinstance(source, Path) else "xini"
    if isinstance(source, Path):
        source = open_data(source, hints)
    if isinstance(source, Grid):
        even = len(source) > 1 and (source.lengths == source.lengths[0]).all()
        count = int(source.lengths.sum())
        shape = _shape(count, inputs.objects, ndim)
        transposed = even and len(source) == shape[1] != shape[0]
        if source.words.any() or (
            count != shape[0] * shape[1] and len(source) >= shape[0] > 1 < source.lengths.max()
        ):
            return to_table(source, hints, labels)
        if transposed and count == shape[0] * shape[1] and not classic:
            raise source.refuse(0, "the start has one dimension a row. Give one object a row.")
        source = np.concatenate([source.row(row) for row in range(len(source))])
    table = read_table(getattr(source, "configuration", source), hints, name=origin)
    shape = _shape(table.values.size, inputs.objects, ndim)
    if table.shape[1] > 1 or table.shape[0] == shape[0]:
        return table
    if table.shape[0] != shape[0] * shape[1]:
        raise InputError(
            f"{origin}: a start for {shape[0]} objects in {shape[1]} dimensions has "
            f"{shape[0] * shape[1]} numbers, but there are {table.shape[0]}. Correct the file or "
            "ndim."
        )
    return read_table(table.values.reshape(shape), hints, name=origin)


def _shape(numbers: int, objects: Objects, ndim: int) -> tuple[int, int]:
    """Bare numbers are for the fitted objects, or else for all those of the data."""
    fitted = len(objects.labels)
    return fitted if numbers == fitted * ndim else len(objects.all_labels), ndim


def _match(table: Table, inputs: Inputs) -> Match:
    if inputs.rows and table.row_labels and "set" in (table.column_names or ()):
        named = tuple(map(" ".join, zip(table.texts("set"), table.row_labels, strict=True)))
        return match_labels(Labels.of(inputs.stored_labels()), Labels.of(named), table.origin)
    return inputs.objects.match(Labels.of_rows(table), table.origin)

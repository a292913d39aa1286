"""The predictors Z of a constrained configuration, X = ZC."""

from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Table, read_table
from ...readers.label_matching import Labels
from ...readers.reading import some
from ..files import object_table
from ..inputs import Inputs
from ..objects import match_warnings


def with_external(inputs: Inputs, keys: Parameters) -> Inputs:
    """A factor becomes one indicator for each of its levels."""
    if keys.external is None:
        return inputs
    file, constrained = object_table(keys, "external"), keys.ndim - keys.nfree
    table = read_table(file.value, file.hints, inputs.labels, file.key)
    match = inputs.objects.match(Labels.of_rows(table), table.origin)
    table, inputs = table.rows(match.rows), inputs.warned(match_warnings(match, table.origin))
    columns = [
        each for column in range(table.shape[1]) for each in _predictors(table, column, inputs)
    ]
    if keys.constraint == "diagonal":
        columns = _one_for_each_dimension(table, columns, constrained)
    elif (rank := _rank([values for _, values in columns if np.ptp(values) > 0])) < constrained:
        raise InputError(
            f"{table.origin}: the predictors vary in only {rank} independent directions, but "
            f"{constrained} dimensions are constrained. Add predictors, lower ndim, or "
            "raise nfree."
        )
    names, numeric = (
        [name for name, _ in columns],
        set(map(table.column_name, range(table.shape[1]))),
    )
    indicators = tuple(column for column, name in enumerate(names) if name not in numeric)
    external = np.column_stack([values for _, values in columns])
    data = replace(inputs.data, external=external, indicators=indicators)
    return replace(inputs, data=data, predictors=tuple(names))


def _one_for_each_dimension(
    table: Table, columns: list[tuple[str, Array]], ndim: int
) -> list[tuple[str, Array]]:
    # Of a factor with two levels, one indicator says it all.
    second = {
        f"{table.column_name(k)}={min(levels)}"
        for k in range(table.shape[1])
        if table.has_text(k) and len(levels := set(table.texts(k))) == 2
    }
    columns = [(name, values) for name, values in columns if name not in second]
    if constant := [name for name, values in columns if np.ptp(values) == 0]:
        raise InputError(
            f"{table.origin}: the column {constant[0]} is constant, so its dimension would "
            "collapse. Remove it."
        )
    if len(columns) != ndim:
        raise InputError(
            f"{table.origin}: constraint diagonal gives each predictor its own dimension, but "
            f"there are {len(columns)} ({some([name for name, _ in columns])}) and ndim is "
            f"{ndim}. Set ndim {len(columns)}, or use constraint linear."
        )
    return columns


def _predictors(table: Table, column: int, inputs: Inputs) -> list[tuple[str, Array]]:
    name, texts = table.column_name(column), table.texts(column)
    if "" in texts:
        row = texts.index("")
        place = table.place(row, column) + ("" if table.row_labels else f" ({inputs.labels[row]})")
        raise InputError(f"{place}: the predictor is missing. Fill it in, or remove the column.")
    # A word or two among many different numbers is a slip, not a factor.
    numbers = table.values[:, column][~np.isnan(table.values[:, column])]
    slip = len(numbers) > 0.75 * len(texts)
    if not table.has_text(column) or slip:
        return [(name, table.numbers(column))]
    cells = np.array(texts)
    return [(f"{name}={level}", (cells == level).astype(float)) for level in sorted(set(texts))]


def _rank(columns: list[Array]) -> int:
    if not columns:
        return 0
    centred = np.array([values / np.abs(values).max() for values in columns])
    centred -= centred.mean(axis=1, keepdims=True)
    return int(
        np.linalg.matrix_rank(centred / np.linalg.norm(centred, axis=1, keepdims=True), 1e-9)
    )

"""The predictors Z of a constrained configuration, X = ZC."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...engine.linear_model import added_basis, basis_of, unit_columns
from ...errors import InputError
from ...parameters import Parameters
from ...readers.reading import some
from ...readers.sample_data import SampleData, read_sample_data
from ..files import object_table
from ..inputs import Inputs
from ..objects import match_warnings

_NO_OPTIONS = "A fit has no such option, so edit the file: NA for a gap, and letters for a group."


class _Column(NamedTuple):
    name: str
    values: Array
    source: int  # the column of the table
    indicator: bool


def with_external(inputs: Inputs, keys: Parameters) -> Inputs:
    """A factor becomes one indicator for each of its levels."""
    if keys.external is None:
        return inputs
    data, objects = _read(inputs, keys)
    covariates = list(map(data.index, keys.covariates))
    chosen = list(map(data.index, keys.predictors)) or range(len(data.names))
    warnings, columns = list(match_warnings(data.match, data.origin)), []
    for source in dict.fromkeys([*chosen, *covariates]):
        found, doubts = _columns(data, source, objects, inputs.labels)
        columns += found
        warnings += doubts
    given = tuple(k for k, column in enumerate(columns) if column.source in covariates)
    if keys.constraint == "diagonal":
        columns = _one_for_each_dimension(data.origin, columns, keys.ndim)
    external = np.column_stack([column.values for column in columns])
    if keys.constraint == "linear":
        _require_rank(data.origin, external, given, keys)
    indicators = tuple(k for k, column in enumerate(columns) if column.indicator)
    return replace(
        inputs.warned(warnings),
        data=replace(inputs.data, external=external, indicators=indicators, covariates=given),
        predictors=tuple(column.name for column in columns),
    )


def _read(inputs: Inputs, keys: Parameters) -> tuple[SampleData, Array]:
    """And each fitted object's number there. The table may lack those that were left out."""
    file, objects = object_table(keys, "external"), inputs.objects
    if objects.left_out:
        with suppress(InputError):
            data = read_sample_data(file.value, objects.known_as, file.hints, file.key)
            if np.isin(objects.kept, data.objects).all():
                return data, objects.kept
    data = read_sample_data(file.value, objects.fitted, file.hints, file.key, partial=False)
    if not data.names:
        raise InputError(f"{data.origin}: it has labels alone. Add a column for each predictor.")
    return data, data.objects


def _columns(
    data: SampleData, source: int, objects: Array, labels: Sequence[str]
) -> tuple[list[_Column], list[FitWarning]]:
    try:
        variable = data.variable(source)
    except InputError as error:
        raise InputError(f"{error} {_NO_OPTIONS}") from None
    values = variable.values[objects]
    if np.isnan(values).any():
        gap = int(np.argmax(np.isnan(values)))
        place = data.table.place(int(np.searchsorted(data.objects, objects[gap])), source)
        named = "" if data.table.row_labels else f" ({labels[gap]})"
        raise InputError(
            f"{place}{named}: the predictor is missing. Fill it in, drop the object, or choose "
            "other columns with the key predictors."
        )
    warnings = [
        each._replace(message=f"{each.message} {_NO_OPTIONS}") if "--" in each.message else each
        for each in variable.warnings
    ]
    if variable.levels is None:
        return [_Column(variable.name, values, source, False)], warnings
    levels = sorted((variable.levels[int(code)], code) for code in np.unique(values))
    return [
        _Column(f"{variable.name}={level}", (values == code).astype(float), source, True)
        for level, code in levels
    ], warnings


def _one_for_each_dimension(origin: str, columns: list[_Column], ndim: int) -> list[_Column]:
    # Of a factor with two levels, one indicator says it all.
    by_source = [list(each) for _, each in groupby(columns, lambda column: column.source)]
    columns = [column for own in by_source for column in (own[1:] if len(own) == 2 else own)]
    if constant := [column.name for column in columns if np.ptp(column.values) == 0]:
        raise InputError(
            f"{origin}: the column {constant[0]} is constant, so its dimension would "
            "collapse. Remove it."
        )
    if len(columns) != ndim:
        raise InputError(
            f"{origin}: constraint diagonal gives each predictor its own dimension, but "
            f"there are {len(columns)} ({some([column.name for column in columns])}) and ndim is "
            f"{ndim}. Set ndim {len(columns)}, or use constraint linear."
        )
    return columns


def _require_rank(origin: str, external: Array, given: Sequence[int], keys: Parameters) -> None:
    """A redundancy analysis fills any further dimensions with residual axes."""
    centred = (external - external[0]) / np.maximum(np.abs(external).max(axis=0), 1e-300)
    centred -= centred.mean(axis=0)
    covariates = basis_of(unit_columns(centred[:, list(given)]))
    rank = added_basis(covariates, unit_columns(centred)).shape[1]
    if keys.model == "classical" and rank == 0:
        beyond = " beyond the covariates" if given else ""
        raise InputError(f"{origin}: no predictor varies{beyond}. Add one that does.")
    if keys.model != "classical" and rank < keys.ndim - keys.nfree:
        raise InputError(
            f"{origin}: the predictors vary in only {rank} independent directions, but "
            f"{keys.ndim - keys.nfree} dimensions are constrained. Add predictors, lower ndim, or "
            "raise nfree."
        )

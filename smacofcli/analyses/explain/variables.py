"""The user's variables, as numbers and factors of the objects that have a value."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers.sample_data import sample_data_for
from ...readers.variables import natural_order
from ...results import Result


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    objects: Array  # the numbers of those that have a value, rising
    values: Array  # for each of them a number, or the position of its group among the levels
    levels: tuple[str, ...] | None = None  # of a factor

    @property
    def degrees(self) -> int:
        """The degrees of freedom that it takes."""
        return 1 if self.levels is None else len(self.levels) - 1

    @cached_property
    def sizes(self) -> Array:
        """Of a factor's groups."""
        return np.bincount(self.values)

    @cached_property
    def unit_vector(self) -> Array:
        """A number's values, centred and of length 1."""
        scaled = self.values / np.abs(self.values).max()
        scaled -= scaled.mean()
        return scaled / np.linalg.norm(scaled)

    def group_sums(self, values: Array) -> Array:
        """(any, objects, …) as (any, groups, …)."""
        ordered = values[:, np.argsort(self.values, kind="stable")]
        return np.add.reduceat(ordered, np.cumsum(self.sizes) - self.sizes, axis=1)


@dataclass(frozen=True, eq=False)
class Design:
    variables: Sequence[Variable]
    strata: Variable | None = None  # every variable's objects are among its objects
    warnings: Sequence[FitWarning] = ()

    def strata_of(self, variable: Variable) -> tuple[int, ...] | None:
        if self.strata is None:
            return None
        return tuple(
            self.strata.values[np.searchsorted(self.strata.objects, variable.objects)].tolist()
        )


def factor(name: str, objects: Array, texts: Sequence[str]) -> Variable:
    """An empty text is a gap."""
    levels = sorted(set(texts) - {""}, key=natural_order)
    positions = {level: position for position, level in enumerate(levels)}
    codes = np.array([positions.get(text, -1) for text in texts], int)
    return Variable(name, objects[codes >= 0], codes[codes >= 0], tuple(levels))


def read_design(source: Any, result: Result, factors: Sequence[str], strata: str | None) -> Design:
    """`source` is a table's path, or a table that is held in Python."""
    data = sample_data_for(source, result)
    if not data.names:
        raise InputError(f"{data.origin}: it has labels alone. Add a column for each variable.")
    grouped = set(map(data.index, [*factors, *filter(None, [strata])]))
    read = [data.variable(column, column in grouped) for column in range(len(data.names))]
    kept = read[data.index(strata)].known if strata else np.ones(data.count, bool)
    variables = []
    for each in read:
        objects = np.flatnonzero(each.known & kept)
        if each.levels is None:
            variables.append(Variable(each.name, objects, each.values[objects]))
        else:
            texts = [each.levels[int(code)] for code in each.values[objects]]
            variables.append(factor(each.name, objects, texts))
    warnings = [*data.warnings, *(warning for each in read for warning in each.warnings)]
    return Design(variables, variables[data.index(strata)] if strata else None, warnings)

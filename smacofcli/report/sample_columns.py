"""The columns of sample data that the options name: for colours, shapes, panels and arrows."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..engine import FitWarning
from ..errors import InputError
from ..parameters import Keys
from ..readers import Hints
from ..readers.reading import some
from ..readers.sample_data import SampleData, sample_data_for
from ..readers.sample_options import missing_codes
from ..readers.variables import Variable, are_codes
from ..results import Result
from .options import MapOptions, comma_separated
from .trajectories import Trajectory, trajectories_of


@dataclass(frozen=True, eq=False)
class SampleColumns:
    colour: Variable | None = None
    shape: Variable | None = None
    facet: Variable | None = None
    trajectories: Sequence[Trajectory] = ()
    time: str = ""  # the column that orders them
    vectors: Sequence[Variable] = ()


def read_columns(
    result: Result, options: MapOptions, tested_factors: Collection[str] = ()
) -> tuple[SampleColumns, list[FitWarning]]:
    reader = _Reader(result, options)
    colour, shape, facet = (reader.grouping(name) for name in ("color", "shape", "facet"))
    trajectories, time = reader.trajectories(facet)
    vectors = reader.vectors(tested_factors)
    reader.refuse_unused_names()
    columns = SampleColumns(colour, shape, facet, trajectories, time, vectors)
    return columns, list(dict.fromkeys(reader.warnings))


class _Reader:
    """Reads each file once, since it may be a pipe, and gathers the warnings."""

    def __init__(self, result: Result, options: MapOptions) -> None:
        self.result, self.options = result, options
        self.keys = Keys.stored(result.parameters)
        self.metadata = self.keys.metadata
        self.warnings: list[FitWarning] = []
        self._files: dict[str, SampleData] = {}
        self._used: list[Variable] = []
        self._factors = {name.casefold() for name in options.factor}

    def grouping(self, option: str) -> Variable | None:
        """Only the colours can show a measurement."""
        if (request := getattr(self.options, option)) is None:
            return None
        data, column = self._request(request, option)
        if column is None and len(data.names) != 1:
            raise InputError(
                f"{data.origin}: say which column is meant, as in --{option} {data.origin}:COLUMN. "
                f"Choose one of: {some(data.names, 30)}."
            )
        number = 0 if column is None else data.index(column)
        groups = option != "color" or data.holds_groups(number) or self._is_factor(data, number)
        return self._variable(data, number, groups or are_codes(data.variable(number).values))

    def trajectories(self, facet: Variable | None) -> tuple[list[Trajectory], str]:
        if self.options.connect is None:
            return [], ""
        data, named = self._request(self.options.connect, "connect")
        columns = data.names if named is None else comma_separated(named)
        if len(columns) < 2 or (named is None and len(columns) > 2):
            raise InputError(
                f"{data.origin}: --connect needs the subjects and their times, as in "
                f"{data.origin}:SUBJECT,TIME. Choose among: {some(data.names, 30)}."
            )
        *subjects, last = map(data.index, columns)
        parts = [self._variable(data, number, groups=True) for number in subjects]
        time = self._variable(data, last, groups=False)
        found, warnings = trajectories_of(parts, time, facet, self.options.order)
        self.warnings += warnings
        return found, time.name

    def vectors(self, tested_factors: Collection[str]) -> list[Variable]:
        """Columns that are known to hold groups are left out in silence."""
        options = self.options
        if options.vectors is None and not options.columns and options.max_p is None:
            return []
        if options.vectors is None and self.metadata is None:
            raise InputError("--columns and --max-p choose among arrows. Add --vectors FILE.")
        data = self._read(self.metadata if options.vectors is None else options.vectors, "vectors")
        grouping = {each.name for each in self._used if each.levels is not None}
        vectors, left = [], []
        chosen = dict.fromkeys(map(data.index, options.columns))
        for number in chosen or range(len(data.names)):
            name = data.names[number]
            if self._is_factor(data, number) or (name in tested_factors and not options.columns):
                left += [f"{name} (groups)"] if options.columns else []
            elif data.holds_groups(number):
                left += [f"{name} (text)"] if options.columns or name not in grouping else []
            elif fault := self._without_direction(variable := data.variable(number)):
                left.append(f"{name} ({fault})")
            else:
                vectors.append(variable)
                self.warnings += variable.warnings
        if not vectors or (left and options.columns):
            raise InputError(
                f"{data.origin}: no arrow can be drawn for {some(left) if left else 'groups'}. "
                "Give columns of numbers; a column of groups goes with --color."
            )
        if left:
            message = f"{data.origin}: there is no arrow for {some(left)}."
            self.warnings.append(FitWarning("figure", f"{message} Choose with --columns."))
        return vectors

    def refuse_unused_names(self) -> None:
        if unused := [name for name in self.options.factor if not self._has_column(name)]:
            raise InputError(
                f"--factor names {some(unused)}, but the sample data of this figure have no such "
                "column. Check the spelling."
            )
        groups = [level for each in self._used for level in each.levels or ()]
        if unused := [name for name in self.options.order if name not in groups]:
            remedy = f"Choose among: {some(groups, 30)}."
            if not groups:
                remedy = "Add a --color of groups; --factor takes numbers as groups."
            raise InputError(f"--order names {some(unused)}, which is no group here. {remedy}")

    def _has_column(self, name: str) -> bool:
        known = (each for data in self._files.values() for each in data.names)
        return name.casefold() in map(str.casefold, known)

    def _is_factor(self, data: SampleData, number: int) -> bool:
        return data.names[number].casefold() in self._factors

    def _without_direction(self, variable: Variable) -> str:
        needed = min(self.result.ndim, 3) + 2  # any fewer values would be fitted perfectly
        present = variable.values[variable.known]
        if len(present) < needed:
            return f"fewer than {needed} values"
        return "constant" if present.min() == present.max() else ""

    def _variable(self, data: SampleData, number: int, groups: bool) -> Variable:
        variable = _ordered(data.variable(number, groups), self.options.order)
        if not variable.known.any():
            raise InputError(
                f"{data.origin}: the column {variable.name} has no values. Choose another."
            )
        if data.table.column_names is None and len(data.names) == 1:
            variable = replace(variable, name=os.path.splitext(os.path.basename(data.origin))[0])
        self.warnings += variable.warnings
        self._used.append(variable)
        return variable

    def _request(self, request: object, option: str) -> tuple[SampleData, str | None]:
        """Both a path and a column's name may hold colons, so the file that exists decides."""
        if not isinstance(request, str | os.PathLike):
            return self._read(request, option), None
        text = os.fspath(request)
        cuts = [place for place, letter in enumerate(text) if letter == ":"]
        for cut in (len(text), *reversed(cuts)):
            if text[:cut] == "-" or (os.path.exists(text[:cut]) and not os.path.isdir(text[:cut])):
                return self._read(text[:cut], option), text[cut + 1 :] or None
        path, _, column = text.rpartition(":")
        if self.metadata is not None and not os.path.splitext(path)[1]:
            return self._read(self.metadata, option), text
        if not path and not os.path.splitext(text)[1]:
            raise InputError(
                f"--{option} {text}: there is no such file. Write FILE:COLUMN; a column's name is "
                "enough only if the fit has the key metadata."
            )
        return self._read(path or text, option), column

    def _read(self, source: object, option: str) -> SampleData:
        key = os.fspath(source) if isinstance(source, str | os.PathLike) else f"\0{option}"
        if key not in self._files:
            options = self.options
            hints = Hints(
                sheet=options.sheet,
                separator=options.separator,
                missing=missing_codes(options.missing),
            )
            if source is self.metadata:  # as the fit read it
                hints = replace(hints, encoding=self.keys.encoding, decimal=self.keys.decimal)
            self._files[key] = sample_data_for(source, self.result, hints, option)
            self.warnings += self._files[key].warnings
        return self._files[key]


def _ordered(variable: Variable, order: Sequence[str]) -> Variable:
    """The groups that `order` names come first, and the others keep their natural order."""
    if variable.levels is None:
        return variable
    named = [name for name in order if name in variable.levels]
    levels = tuple(dict.fromkeys([*named, *variable.levels]))
    place = {level: float(number) for number, level in enumerate(levels)}
    places = np.array([place[level] for level in variable.levels])
    values = variable.values.copy()
    values[variable.known] = places[values[variable.known].astype(int)]
    return replace(variable, values=values, levels=levels)

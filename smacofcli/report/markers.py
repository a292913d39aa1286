"""The colour and the shape of each point, shared by the printed maps and the interactive one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from ..readers.variables import Variable
from ..results import Result
from .palettes import MANY_COLOURS, colour_scale, group_colours
from .style import BLUE, MARKERS, VERMILION

SCALE_STEPS = 256
SHAPES = ("o", "^", "s", "D", "v", "P", "X", "*", "<", ">", "p", "d")  # of a second grouping
_NO_SHAPE = "."
_UNKNOWN, _NEUTRAL, _HOLLOW = "#b4b4b4", "#555555", "#ffffff00"


class LegendEntry(NamedTuple):
    name: str
    colour: str
    shape: str
    outlined: bool = False


class Group(NamedTuple):
    entry: LegendEntry
    members: Array  # a mask


@dataclass(frozen=True, eq=False)
class Markers:
    palette: list[str]  # with a scale, its steps come first
    colour_of: Array  # each point's place in the palette
    shapes: Array
    outlined: Array  # the columns of an unfolding
    fixed: Array
    groups: list[Group]  # those with a colour of their own
    legend: list[LegendEntry]
    title: str | None = None
    limits: tuple[float, float] | None = None  # of a colour scale
    shape_legend: Sequence[LegendEntry] = ()
    shape_title: str | None = None

    @cached_property
    def colours(self) -> Array:
        return np.array(self.palette, object)[self.colour_of]


def markers_for(
    result: Result,
    colour: Variable | None = None,
    shape: Variable | None = None,
    palette: Sequence[str] = (),
) -> Markers:
    """Without a second grouping, shapes repeat what the colours say, for print in grey."""
    count = len(result.labels)
    columns = np.arange(count) >= result.summary.get("nrows", count)
    colours, colour_of, limits = [BLUE], np.zeros(count, int), None
    shapes = np.where(columns, "s", "o")
    groups: list[Group] = []
    if colour is None:
        others = _rows_and_columns(columns, palette)
        colours = group_colours(palette, 1)
    elif colour.levels is None:
        colours = colour_scale(SCALE_STEPS, palette)
        limits, colour_of[colour.known] = _scale_steps(colour.values[colour.known])
        others = _without_value(colour.known, columns)
    else:
        groups, smaller = _groups(colour, palette, shaped=shape is None)
        others = [smaller, *_without_value(colour.known, columns)]
    legend = []
    for entry, members in [*groups, *others]:
        if members.any():
            colour_of[members], shapes[members] = len(colours), entry.shape
            colours.append(entry.colour)
            legend.append(entry)
    if colour is not None and colour.known[columns].any():
        legend.append(LegendEntry("columns are outlined", _HOLLOW, "s", True))
    second = _shape_groups(shape, columns) if shape else []
    for entry, members in second:
        shapes[members] = entry.shape
    fixed = np.asarray(result.tables["configuration"].get("fixed", np.zeros(count)), float) > 0
    return Markers(
        colours,
        colour_of,
        shapes,
        columns,
        fixed,
        groups,
        legend,
        title=colour.name if colour else None,
        limits=limits,
        shape_legend=[group.entry for group in second],
        shape_title=shape.name if shape else None,
    )


def _rows_and_columns(columns: Array, palette: Sequence[str]) -> list[Group]:
    if not columns.any():
        return []
    of_rows, of_columns = group_colours(palette or (BLUE, VERMILION), 2)
    return [
        Group(LegendEntry("rows", of_rows, "o"), ~columns),
        Group(LegendEntry("columns", of_columns, "s", True), columns),
    ]


def _groups(colour: Variable, palette: Sequence[str], shaped: bool) -> tuple[list[Group], Group]:
    """The largest groups, each with its own colour; and all the others as one."""
    levels = colour.levels or ()
    sizes = np.bincount(colour.values[colour.known].astype(int), minlength=len(levels))
    most = max(len(MANY_COLOURS), len(palette))
    largest = np.sort(np.argsort(-sizes, kind="stable")[:most])
    groups = []
    for place, own in enumerate(group_colours(palette, len(largest))):
        shape = MARKERS[place % len(MARKERS)] if shaped else "o"
        entry = LegendEntry(levels[largest[place]], own, shape)
        groups.append(Group(entry, colour.values == largest[place]))
    rest = LegendEntry(f"{len(levels) - len(largest)} smaller groups", _UNKNOWN, "s")
    return groups, Group(rest, colour.known & ~np.isin(colour.values, largest))


def _without_value(known: Array, columns: Array) -> list[Group]:
    name = "no value" if known[~columns].any() else "rows"
    entry = LegendEntry("columns", _HOLLOW, "s", True)
    if known[columns].any():
        entry = LegendEntry("column with no value", _UNKNOWN, "s", True)
    return [
        Group(LegendEntry(name, _UNKNOWN, "o"), ~known & ~columns),
        Group(entry, ~known & columns),
    ]


def _shape_groups(shape: Variable, columns: Array) -> list[Group]:
    levels = shape.levels or ()
    if len(levels) > len(SHAPES):
        raise InputError(
            f"--shape: {shape.name} has {len(levels)} groups, and only {len(SHAPES)} shapes can be "
            "told apart. Use --color or --facet for it."
        )
    groups = [
        Group(LegendEntry(name, _NEUTRAL, SHAPES[code]), shape.values == code)
        for code, name in enumerate(levels)
    ]
    described = np.where(columns, shape.known[columns].any(), shape.known[~columns].any())
    if (unknown := described & ~shape.known).any():
        groups.append(Group(LegendEntry("no value", _NEUTRAL, _NO_SHAPE), unknown))
    return groups


def _scale_steps(values: Array) -> tuple[tuple[float, float], Array]:
    """The limits of the colour scale, and each value's step on it."""
    low, high = float(values.min()), float(values.max())
    if low == high:
        low, high = low - (abs(low) or 1), low + (abs(low) or 1)
    return (low, high), np.rint(np.interp(values, (low, high), (0, SCALE_STEPS - 1))).astype(int)

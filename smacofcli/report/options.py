"""The options that `plot` and `report` share, on the command line and in Python."""

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, TypeAlias

from ..options import Option, UsageError, dimensions, names
from ..readers.sample_options import Missing, Separator, Sheet

Dimensions: TypeAlias = tuple[int, ...]  # one, two or three of them, counted from 1
# Here and not beside their drawing, so that `--help` need not load matplotlib.
FIGURES = (
    *("map", "weights", "sources", "drift", "shepard", "fit", "residuals", "stress"),
    *("source-stress", "trace", "starts", "eigenvalues"),
)
OUTLINES = ("hull", "ellipse", "spider")


def comma_separated(value: str | Iterable[str]) -> tuple[str, ...]:
    """As in a CSV file, a name that holds a comma goes in double quotes."""
    if not isinstance(value, str):
        return names(value)
    [words] = csv.reader([" ".join(value.splitlines())], skipinitialspace=True)
    if not words or not all(map(str.strip, words)):
        raise UsageError("Give names, separated by commas.")
    return tuple(map(str.strip, words))


def _numbers(value: object, separators: str) -> list[float]:
    """Empty unless all are finite numbers."""
    parts = re.split(separators, value) if isinstance(value, str) else value
    try:
        numbers = list(map(float, parts if isinstance(parts, Iterable) else [str(parts)]))
    except (TypeError, ValueError):
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _views(value: list[str] | Iterable[int]) -> tuple[Dimensions, ...]:
    if isinstance(value, list) and value and all(isinstance(each, str) for each in value):
        return tuple(map(dimensions, value))
    return (dimensions(value),)  # type: ignore[arg-type]


def _angles(value: object) -> tuple[float, float]:
    numbers = _numbers(value, ",")
    if len(numbers) != 2 or abs(numbers[1]) > 90:
        raise UsageError("Give an azimuth and an elevation from -90 to 90, such as 30,20.")
    return numbers[0], numbers[1]


def _spacing(value: object) -> float:
    numbers = _numbers(value, ",")
    if len(numbers) != 1 or numbers[0] <= 0:
        raise UsageError("Give a distance above 0, in the units of the map.")
    return numbers[0]


def _probability(value: object) -> float:
    numbers = _numbers(value, ",")
    if len(numbers) != 1 or not 0 < numbers[0] <= 1:
        raise UsageError("Give a p-value above 0 and at most 1, such as 0.05.")
    return numbers[0]


def _millimetres(value: object) -> tuple[float, float]:
    numbers = _numbers(value, "[xX×]")
    if len(numbers) != 2 or not 30 <= min(numbers) <= max(numbers) <= 600:
        raise UsageError("Give a width and a height from 30 to 600 millimetres, such as 89x89.")
    return numbers[0], numbers[1]


def _column(help: str, metavar: str = "FILE:COLUMN", *aliases: str) -> Option:
    """A list on the command line, which can then say that a second one replaces the first."""
    return Option(help, metavar, aliases=aliases, typed_as=list[str])


def _list(help: str, metavar: str) -> Option:
    return Option(help, metavar, typed_as=str, parse=comma_separated)


@dataclass(frozen=True, eq=False)
class MapOptions:
    """From Python, the values themselves may stand in place of FILE:COLUMN, and a frame of FILE."""

    dims: Annotated[
        tuple[Dimensions, ...],
        Option("The dimensions to show. Repeatable.", "A,B[,C]", typed_as=list[str], parse=_views),
    ] = ()
    color: Annotated[
        object, _column("Colour points by a group or a number.", "FILE:COLUMN", "--colour")
    ] = None
    shape: Annotated[object, _column("A second grouping, by the shape of the points.")] = None
    facet: Annotated[object, _column("A panel for each group, on shared axes.")] = None
    connect: Annotated[
        object, _column("Join each subject's objects in order.", "FILE:SUBJECT,TIME")
    ] = None
    factor: Annotated[
        tuple[str, ...],
        Option(
            "Take its numbers as groups. Repeatable.", "COLUMN", typed_as=list[str], parse=names
        ),
    ] = ()
    order: Annotated[tuple[str, ...], _list("The order of the groups.", "A,B,C")] = ()
    palette: Annotated[
        tuple[str, ...],
        _list("Colours, such as '#112233,#445566', or a palette, such as Dark2.", "COLOURS"),
    ] = ()
    outline: Annotated[
        str | None,
        Option("A hull, ellipse or spider for each group of --color.", "KIND", choices=OUTLINES),
    ] = None
    centroids: Annotated[
        bool, Option("Mark the centre of each group of --color.", flag="--centroids")
    ] = False
    features: Annotated[
        bool, Option("Draw the feature scores, such as species scores.", flag="--features")
    ] = False
    vectors: Annotated[object, _column("Draw this table's variables as arrows.", "FILE")] = None
    columns: Annotated[tuple[str, ...], _list("Draw only these arrows.", "A,B")] = ()
    max_p: Annotated[
        float | None,
        Option(
            "Draw only arrows whose p in `smacof explain` is at most P.", "P", parse=_probability
        ),
    ] = None
    grid: Annotated[
        float | None, Option("Grid lines at this spacing.", "DISTANCE", parse=_spacing)
    ] = None
    title: Annotated[str | None, Option("Of the figures, or of the report.", "TEXT", parse=str)] = (
        None
    )
    view: Annotated[
        tuple[float, float] | None,
        Option(
            "Where a 3-D map is seen from, in degrees.",
            "AZIMUTH,ELEVATION",
            typed_as=str,
            parse=_angles,
        ),
    ] = None
    no_labels: Annotated[bool, Option("Leave the names out of the map.", flag="--no-labels")] = (
        False
    )
    missing: Missing = ()
    sheet: Sheet = None
    separator: Separator = "auto"


@dataclass(frozen=True, eq=False)
class PlotOptions(MapOptions):
    size: Annotated[
        tuple[float, float] | None,
        Option("Width and height in millimetres.", "89x89", typed_as=str, parse=_millimetres),
    ] = None

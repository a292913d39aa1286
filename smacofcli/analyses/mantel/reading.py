"""The two sets of dissimilarities, each from a result or from data."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...inputs import load_inputs
from ...jobs.pipes import rereadable
from ...options import UsageError
from ...parameters import Entry, resolve
from ...readers.label_matching import Labels
from ...results import SUMMARY, Result, load, result_folder
from ..fitted_data import NoTriangleError, fitted_triangle, triangle_of

_OF_THE_FIT = ("model", "ndim", "transform", "starts", "constraint", "delta", "landmarks")


@dataclass(frozen=True, eq=False)
class Side:
    name: str
    labels: Labels
    delta: Array  # the lower triangle row by row, with NaN for a missing pair
    warnings: Sequence[FitWarning] = ()


def read_sides(sources: Sequence[object], entries: Sequence[Entry]) -> list[Side]:
    if entries and all(map(_is_result, sources)):
        raise UsageError(f"the key {entries[0].key} says how to read a file, but both are results.")
    for entry in entries:
        if entry.key in _OF_THE_FIT:
            raise UsageError(f"mantel fits no map, so the key {entry.key} has no meaning here.")
    return [_side(source, entries, name) for source, name in zip(sources, "AB", strict=True)]


def _is_result(source: object) -> bool:
    if isinstance(source, Path):
        return source.is_dir() or source.name == SUMMARY
    return isinstance(source, Result)


def _side(source: object, entries: Sequence[Entry], name: str) -> Side:
    try:
        if isinstance(source, Result):
            return Side(name, Labels.of_result(source), fitted_triangle(source, Path()))
        if isinstance(source, Path) and _is_result(source):
            result, folder = load(source), result_folder(source)
            return Side(result.name, Labels.of_result(result), fitted_triangle(result, folder))
        given = {"delta": source, "ndim": 1, "landmarks": 0}
        own = [Entry(key, value, "mantel", Path()) for key, value in given.items()]
        keys = rereadable(resolve([*entries, *own], "mantel", Path(), "mantel"))
        inputs = load_inputs(keys)
        delta, name = triangle_of(keys, inputs), source.name if isinstance(source, Path) else name
    except NoTriangleError as error:
        raise InputError(f"{source if isinstance(source, Path) else name}: {error}.") from None
    warnings = [
        FitWarning(each.code, each.entry(inputs.labels)["message"]) for each in inputs.warnings
    ]
    return Side(name, inputs.objects.fitted, delta, warnings)

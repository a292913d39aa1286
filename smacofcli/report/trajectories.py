"""Each subject's objects in the order of time, for `--connect`."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..readers.reading import some
from ..readers.variables import Variable

_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ][\d:.]+Z?)?)?")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


class Trajectory(NamedTuple):
    subject: str
    times: list[float | str]
    steps: list[list[int]]  # the objects at each time

    @property
    def objects(self) -> list[int]:
        return [number for step in self.steps for number in step]

    def line(self, points: Array) -> Array:
        """Through the mean of objects that share a time."""
        return np.array([points[step].mean(axis=0) for step in self.steps])


def trajectories_of(
    subject: Sequence[Variable], time: Variable, facet: Variable | None, order: Sequence[str]
) -> tuple[list[Trajectory], list[FitWarning]]:
    """Several columns may together name a subject. A trajectory stays within one panel."""
    parts = [each.cells() for each in subject]
    panels = facet.cells() if facet else [None] * len(time.values)
    known = np.logical_and.reduce([each.known for each in (*subject, time)])
    visits: dict[tuple[str, object], dict[float, list[int]]] = defaultdict(dict)
    for number in np.flatnonzero(known).tolist():
        name = ", ".join(str(cells[number]) for cells in parts)
        visits[name, panels[number]].setdefault(time.values[number], []).append(number)
    times, found = time.cells(), []
    for (name, _), objects in visits.items():
        steps = [objects[when] for when in sorted(objects)]
        if len(steps) > 1:
            found.append(Trajectory(name, [times[step[0]] or 0.0 for step in steps], steps))
    names = ",".join(each.name for each in subject)
    if not found:
        raise InputError(
            f"--connect has nothing to join: no {names} has two values of {time.name}"
            f"{' in one panel' if facet else ''}. Name the subjects first, and then the times."
        )
    doubts = []
    if tied := [each.subject for each in found if len(each.objects) > len(each.steps)]:
        doubts.append(
            f"{some(list(dict.fromkeys(tied)))}: several objects have the same {time.name}, so the "
            "line runs through their mean. If another column tells them apart, add it, as in "
            f"--connect FILE:{names},COLUMN,{time.name}."
        )
    if time.levels and not _have_an_order(time.levels) and not set(time.levels) <= set(order):
        doubts.append(
            f"--connect takes {time.name} in the order {some(time.levels, 12)}. Confirm or "
            "correct that with --order, or give the times as numbers or as YYYY-MM-DD."
        )
    return found, [FitWarning("figure", doubt) for doubt in doubts]


def _have_an_order(times: Sequence[str]) -> bool:
    """Numbers, ISO dates, single letters, or one word with a count, such as week2."""
    if all(map(_ISO_DATE.fullmatch, times)) or all(map(_NUMBER.fullmatch, times)):
        return True
    patterns = {re.sub(r"\d+", "0", time) for time in times}
    counted = len(patterns) == 1 and patterns.pop().count("0") == 1
    return counted or all(len(time) == 1 for time in times)

"""Maps with their objects aligned by label."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...readers.label_matching import Basis, Labels, Naming, find_match, positions
from ...readers.reading import some
from ...results import text_column
from ..procrustes import joining_order, present


@dataclass(frozen=True, eq=False)
class Map:
    path: Path  # or, of one that is in no file, what to call it
    name: str
    known_as: Labels
    sets: Array  # `row` or `column` in an unfolding, else empty
    points: Array
    interrupted: bool = False
    ordination: bool = False  # its axes come in order, and the later ones may be left out

    @cached_property
    def labels(self) -> Array:
        return text_column(self.known_as.shown)


@dataclass(frozen=True, eq=False)
class AlignedMaps:
    names: list[str]
    labels: Array  # of every object that any configuration has
    sets: Array
    stack: Array  # (configurations, objects, ndim), with NaN for an absent object
    warnings: list[FitWarning]

    def distinct_labels(self) -> Array:
        """A row and a column of the same name say which they are."""
        shared = set(self.labels[self.sets == "row"]) & set(self.labels[self.sets == "column"])
        pairs = zip(self.labels, self.sets, strict=True)
        return text_column([f"{name} ({kind})" if name in shared else name for name, kind in pairs])


def align_by_label(maps: Sequence[Map]) -> AlignedMaps:
    axes = max((each.points.shape[1] for each in maps if not each.ordination), default=2)
    maps, doubts = _with_names(maps)
    maps = _comparable([replace(each, points=each.points[:, :axes]) for each in maps])
    known: dict[str, list[str]] = {"row": [], "column": [], "": []}
    found = [_numbers(each, known) for each in maps]
    firsts = dict(zip(known, np.cumsum([0, *map(len, known.values())]), strict=False))
    labels = text_column([label for group in known.values() for label in group])
    sets = np.repeat(text_column(list(known)), list(map(len, known.values())))
    ndim = max(each.points.shape[1] for each in maps)
    stack = np.full((len(maps), len(labels), ndim), np.nan)
    for points, each, numbers in zip(stack, maps, found, strict=True):
        if not np.ptp(each.points, axis=0).any():
            raise InputError(f"{each.path}: all its points coincide, so it has no shape to match.")
        rows = numbers + np.array([firsts[kind] for kind in each.sets])
        points[rows] = np.pad(each.points, ((0, 0), (0, ndim - each.points.shape[1])))
    joined = joining_order(stack, ndim + 1)
    if apart := [each for number, each in enumerate(maps) if number not in joined]:
        raise InputError(
            f"{apart[0].path} ({some(apart[0].labels.tolist(), 4)}) and {maps[0].path} "
            f"({some(maps[0].labels.tolist(), 4)}) share fewer than the {ndim + 1} objects that "
            "a match needs. Objects are matched by label: give them the same labels."
        )
    return AlignedMaps(_names(maps), labels, sets, stack, doubts + _warnings(maps, labels, stack))


def _with_names(maps: Sequence[Map]) -> tuple[list[Map], list[FitWarning]]:
    """A map whose rows are only numbered takes its labels from the map that has the best."""
    model = min(maps, key=lambda each: (_is_numbered(each), each.known_as.names is None))
    named, doubts = [], []
    for each in maps:
        own = each.known_as
        wanted = each is not model and _is_numbered(each) and not each.sets[0]
        match = find_match(model.known_as, own) if wanted else None
        if match is None or not match.found or (model.sets[0] and match.basis is Basis.LABEL):
            named.append(each)
            continue
        objects, taken = match.objects(own.count), set(model.labels)
        spare = [f"row {label}" if label in taken else label for label in own.shown]
        labels = np.where(objects < 0, text_column(spare), model.labels[objects])
        named.append(replace(each, known_as=Labels.of(labels.tolist()), sets=model.sets[objects]))
        doubt = match.doubt
        if match.basis is Basis.ORDER and own.naming is Naming.POSITION and not _is_numbered(model):
            doubt = f"its objects have no labels, so they are taken in the order of {model.path}."
        if doubt:
            doubts.append(FitWarning("unmatched", f"{each.path}: {doubt}"))
    return named, doubts


def _is_numbered(each: Map) -> bool:
    return each.known_as.made_up or each.known_as.naming is Naming.INDEX


def _comparable(maps: Sequence[Map]) -> list[Map]:
    """Beside ordinary maps, an unfolding offers whichever of its sets has their labels."""
    plain = [label for each in maps if not each.sets[0] for label in each.labels]
    if not plain:
        return list(maps)

    def offered(each: Map) -> Map:
        shared = {
            kind: np.sum(positions(each.labels[each.sets == kind].tolist(), plain) >= 0)
            for kind in ("column", "row")
        }
        chosen = each.sets == max(shared, key=shared.__getitem__)
        return replace(each, sets=np.where(chosen, "", each.sets))

    return [offered(each) if each.sets[0] else each for each in maps]


def _numbers(each: Map, known: dict[str, list[str]]) -> Array:
    """Each object's number within its set. Those not yet `known` are added."""
    numbers = np.empty(len(each.labels), int)
    for kind in set(each.sets):
        own = each.labels[each.sets == kind]
        found = positions(own.tolist(), known[kind])
        new = found < 0
        found[new] = len(known[kind]) + np.arange(new.sum())
        known[kind] += own[new].tolist()
        numbers[each.sets == kind] = found
    return numbers


def _names(maps: Sequence[Map]) -> list[str]:
    for names in [each.name for each in maps], [str(each.path) for each in maps]:
        if len(set(names)) == len(names):
            return names
    return [f"{each.name} ({number})" for number, each in enumerate(maps, 1)]


def _warnings(maps: Sequence[Map], labels: Array, stack: Array) -> list[FitWarning]:
    found = []
    if len(partial := labels[~present(stack).all(axis=0)]):
        message = (
            f"Not every configuration has {some(partial.tolist())}. Each match uses the objects "
            "that are shared. If these are the same objects under other names, rename them."
        )
        found.append(FitWarning("unmatched", message))
    if stopped := [str(each.path) for each in maps if each.interrupted]:
        message = f"The fit of {some(stopped)} was interrupted. Run it to its end first."
        found.append(FitWarning("interrupted", message))
    return found

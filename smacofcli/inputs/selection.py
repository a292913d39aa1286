"""The keys `metadata`, `where` and `drop`, which choose the objects of any layout."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..parameters import Parameters
from ..readers import positions
from ..readers.label_matching import Labels
from ..readers.reading import some
from ..readers.sample_data import SampleData, read_sample_data
from ..readers.tables.selection import matching
from .files import object_table
from .objects import Objects, labelled_objects, require_count


def objects_of_sources(keys: Parameters, owns: Sequence[Labels], origins: Sequence[str]) -> Objects:
    """Labelled, counted and chosen. `owns` are the labels that each source has in its file."""
    own = owns[0]
    for other, origin in zip(owns[1:], origins[1:], strict=True):
        own = _union(own, other, origin)
    require_count(keys, "nobj", own.count, "objects", origins[0])
    require_count(keys, "nsources", len(owns), "sources", origins[0])
    return chosen_objects(keys, origins[0], labelled_objects(keys, "labels", own))[0]


def _union(earlier: Labels, other: Labels, origin: str) -> Labels:
    """The objects of both, in the order in which they first appear."""
    if earlier.names is None or other.names is None:
        return earlier if other.names is None else other
    order = positions(other.names, earlier.names)
    if order.max() < 0:
        raise InputError(
            f"{origin}: its objects ({some(other.names, 3)}) are in no earlier source "
            f"({some(earlier.names, 3)}). Sources are matched by label: use the same labels."
        )
    names = (*earlier.names, *(other.names[k] for k in np.flatnonzero(order < 0).tolist()))
    return replace(earlier, count=len(names), names=names)


def chosen_objects(keys: Parameters, origin: str, *sets: Objects) -> list[Objects]:
    """`sets` are all the objects of the data, or the rows and the columns of an unfolding."""
    if keys.metadata is None and not keys.drop:
        return list(sets)
    dropped = _dropped(keys, origin, sets)
    described = [None] * len(sets) if keys.metadata is None else _metadata(keys, sets)
    chosen = []
    for objects, unwanted, data in zip(sets, dropped, described, strict=True):
        if data is not None:
            objects = objects.warned(_match_warnings(keys, data, objects, unwanted))
        if data is not None and keys.where is not None:
            from .condition import satisfying

            holds, warnings = satisfying(data, objects.all_labels, keys)
            objects = objects.without(~holds, "where").warned(warnings)
        objects = objects.without(unwanted[objects.kept], "drop")
        chosen.append(_require_enough(objects, keys, origin, 1 if sets[1:] else 2))
    return chosen


def _require_enough(objects: Objects, keys: Parameters, origin: str, least: int) -> Objects:
    if objects.left_out and len(objects.kept) < least:
        *_, key = objects.left_out
        raise keys.refuse(
            key,
            f"{key} leaves {len(objects.kept)} of the {len(objects.all_labels)} objects of "
            f"{origin}, too few for a map. Keep more of them.",
        )
    return objects


def _dropped(keys: Parameters, origin: str, sets: Sequence[Objects]) -> list[Array]:
    """Patterns are matched against all objects, so that one `drop` serves a sweep over `where`."""
    labels = [label for objects in sets for label in objects.all_labels]
    marked = np.zeros(len(labels), bool)
    for pattern in keys.drop:
        if not (found := matching(pattern, labels)):
            near = get_close_matches(pattern, labels[:20000], 1)
            remedy = f"Did you mean {near[0]}?" if near else f"They are {some(labels, 8)}."
            raise keys.refuse(
                "drop", f"drop names {pattern}, which matches no object of {origin}. {remedy}"
            )
        if sets[1:] and pattern in sets[0].all_labels and pattern in sets[1].all_labels:
            raise keys.refuse(
                "drop",
                f"drop names {pattern}, which is both a row and a column of {origin}. Give them "
                "different labels, with rowlabels or columnlabels.",
            )
        marked[list(found)] = True
    return np.split(marked, [len(sets[0].all_labels)])[: len(sets)]


def _read(keys: Parameters, objects: Labels) -> SampleData:
    file = object_table(keys, "metadata")
    return read_sample_data(file.value, objects, file.hints, file.key)


def _metadata(keys: Parameters, sets: Sequence[Objects]) -> list[SampleData | None]:
    """Of an unfolding the table may describe the rows, the columns, or both."""
    found: list[SampleData | None] = []
    errors, used = [], set[str]()
    for objects in sets:
        try:
            data = _read(keys, objects.known_as)
        except InputError as error:
            errors.append(error)
            found.append(None)
            continue
        own = set(data.table.row_labels or [""])
        found.append(data if used.isdisjoint(own) else None)
        used |= own
    if len(errors) == len(sets):
        raise errors[0]
    return found


def _match_warnings(
    keys: Parameters, data: SampleData, objects: Objects, dropped: Array
) -> Sequence[FitWarning]:
    """An object that is dropped needs no row."""
    if np.isin(np.flatnonzero(dropped), data.objects).all() or dropped[data.objects].all():
        return data.warnings
    return _read(keys, objects.without(dropped, "drop").fitted).warnings

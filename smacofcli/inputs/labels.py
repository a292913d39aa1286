"""The objects' labels, and the matching of one file's labels to another's."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from ..parameters import Parameters
from ..readers import are_serial, positions, read_labels
from ..readers.table import some as listed


def numbered(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, count + 1)))


class Objects(NamedTuple):
    labels: tuple[str, ...]  # unique within a set
    aliases: list[Sequence[str] | None]  # every list that another file may call the objects by
    warnings: list[FitWarning]

    @property
    def shown(self) -> tuple[str, ...] | None:
        """For messages, which say "object 3" of objects that have no labels."""
        return self.labels if any(self.aliases) else None


def labelled_objects(keys: Parameters, key: str, own: Sequence[str] | None, count: int) -> Objects:
    """By the labels that this key gives, else by the data's `own`, else by numbers."""
    given = _given_labels(keys, key, count)
    if given and own and (order := positions(own, given)).min() >= 0:
        given = tuple(given[place] for place in order)  # the same names must not change owners
    known = given or own
    if known and keys.values[f"have{key}"] != 2:
        labels, warnings = _unique(known)
    else:
        labels, warnings = numbered(count), []
    return Objects(labels, [own, given, labels if known else None], warnings)


def _given_labels(keys: Parameters, key: str, count: int) -> tuple[str, ...] | None:
    source = keys.values[key]
    if source is None:
        return None
    if isinstance(source, Path):
        return read_labels(source, count, keys.encoding)
    labels = tuple(map(str, source)) if hasattr(source, "__iter__") else ()
    if len(labels) != count:
        raise keys.refuse(
            key, f"{key} has {len(labels)} names for {count} objects. Give one for each."
        )
    return labels


def require_count(keys: Parameters, key: str, count: int, things: str, origin: str) -> None:
    if keys.values[key] not in (None, count):
        raise keys.refuse(
            key,
            f"{key} is {keys.values[key]}, but {origin} has {count} {things}. Correct {key}, or "
            "remove it.",
        )


def _unique(known: Sequence[str]) -> tuple[tuple[str, ...], list[FitWarning]]:
    """Labels that can serve as keys: a repeated one gets a number, an empty one its position."""
    known = [label or str(place) for place, label in enumerate(known, 1)]
    times: dict[str, int] = {}
    taken, labels = set(known), []
    for label in known:
        times[label] = times.get(label, 0) + 1
        if times[label] > 1:
            while f"{label}_{times[label]}" in taken:
                times[label] += 1
            label = f"{label}_{times[label]}"
            taken.add(label)
        labels.append(label)
    repeated = [label for label, count in times.items() if count > 1]
    if not repeated:
        return tuple(labels), []
    example = next(new for new, old in zip(labels, known, strict=True) if new != old)
    message = (
        f"Some labels occur more than once: {listed(repeated)}. They are kept as separate "
        f"objects, with a number added ({example}). Rename them to tell them apart."
    )
    return tuple(labels), [FitWarning("duplicate-labels", message)]


def match_labels(
    aliases: Sequence[Sequence[str] | None],
    offered: Sequence[str] | None,
    size: int,
    count: int,
    origin: str,
    partial: bool = False,
) -> Array:
    """For each of `count` objects, its place among the `size` that another file has.

    `aliases` are the lists that the objects go by. Where both sides have labels they decide, and
    the other file may have more; else the order does. `partial` allows -1 for an absent object.
    """
    lists = [each for each in aliases if each is not None]
    if offered is not None and lists:
        found = [positions(each, offered) for each in lists]
        best = max(range(len(lists)), key=lambda k: (found[k] >= 0).sum())
        order, labels = found[best], lists[best]
        made_up = size == count and (are_serial(offered) or all(map(are_serial, lists)))
        if order.min() >= 0 or (partial and order.max() >= 0 and not made_up):
            return order
        if not made_up:
            absent = [labels[k] for k in np.flatnonzero(order < 0).tolist()]
            spare = [offered[k] for k in np.setdiff1d(np.arange(size), order).tolist()]
            raise InputError(
                f"{origin}: there is nothing for {listed(absent)}"
                + (f", but there is for {listed(spare)}" if spare else "")
                + ". Rows are matched by label: use the same labels as in delta."
            )
    if size != count:
        raise InputError(
            f"{origin}: there are {size} objects here, but {count} in delta. Give one for each."
        )
    if offered is not None and not lists:  # objects without labels go by their numbers
        order = positions(numbered(count), offered)
        if order.min() >= 0:
            return order
    return np.arange(count)

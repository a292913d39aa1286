"""The objects of the data: their labels, which are fitted, and their rows in other files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..parameters import Parameters
from ..readers import positions, read_labels
from ..readers.label_matching import Labels, Match, Naming, find_match, match_labels, numbered
from ..readers.reading import some


@dataclass(frozen=True, eq=False)
class Objects:
    all_labels: tuple[str, ...]  # unique within a set, as a result would have them
    known_as: Labels  # every list by which another file may call them all
    kept: Array  # the numbers of those that are fitted
    left_out: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by the key that did it
    warnings: tuple[FitWarning, ...] = ()
    all_rows: int = 0  # how many of them all are the rows of an unfolding

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self._of_kept(self.all_labels)

    @property
    def shown(self) -> tuple[str, ...] | None:
        """For messages, which say "object 3" of objects that have no labels."""
        return None if self.known_as.made_up and not self.left_out else self.labels

    @cached_property
    def fitted(self) -> Labels:
        """As `known_as`, of the fitted objects alone."""
        names, *aliases = map(self._of_kept, (self.known_as.shown, *self.known_as.aliases))
        return Labels(len(self.kept), names, self.known_as.naming, aliases)

    def _of_kept(self, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(names[k] for k in self.kept.tolist()) if self.left_out else tuple(names)

    def match(self, offered: Labels, origin: str, partial: bool = False) -> Match:
        """For each fitted object, its row in another file, which may lack those left out."""
        if self.left_out and (match := find_match(self.known_as, offered)):
            match = replace(match, rows=match.rows[self.kept])
            if match.found == len(self.kept) or (partial and match.found):
                return match
        return match_labels(self.fitted, offered, origin, partial)

    def without(self, unwanted: Array, key: str) -> "Objects":
        """`unwanted` marks some of the objects that are still kept."""
        if not unwanted.any():
            return self
        names = tuple(self.all_labels[k] for k in self.kept[unwanted].tolist())
        return replace(self, kept=self.kept[~unwanted], left_out={**self.left_out, key: names})

    def warned(self, warnings: Sequence[FitWarning]) -> "Objects":
        return replace(self, warnings=(*self.warnings, *warnings))

    def notes(self) -> list[str]:
        return [
            f"{len(names):,} left out by {key} ({some(names, 3)})"
            for key, names in self.left_out.items()
        ]

    def followed_by(self, other: "Objects") -> "Objects":
        """The rows of an unfolding, and then its columns."""
        labels = self.all_labels + other.all_labels
        made_up = self.known_as.made_up and other.known_as.made_up
        return Objects(
            labels,
            Labels(len(labels), labels, Naming.POSITION if made_up else Naming.GIVEN),
            np.concatenate([self.kept, len(self.all_labels) + other.kept]),
            {
                key: self.left_out.get(key, ()) + other.left_out.get(key, ())
                for key in (*self.left_out, *other.left_out)
            },
            self.warnings + other.warnings,
            len(self.all_labels),
        )


def match_warnings(match: Match, origin: str) -> tuple[FitWarning, ...]:
    return (FitWarning("unmatched", f"{origin}: {match.doubt}"),) if match.doubt else ()


def labelled_objects(keys: Parameters, key: str, own: Labels) -> Objects:
    """By the labels that this key gives, else by the data's `own`, else by numbers."""
    count, given = own.count, _given_labels(keys, key, own.count)
    if given and own.names and (order := positions(own.names, given)).min() >= 0:
        given = tuple(given[place] for place in order)  # the same names must not change owners
    labels, warnings = numbered(count), list[FitWarning]()
    if not (known := given or own.names):
        return Objects(labels, Labels(count, labels, Naming.POSITION), np.arange(count))
    if keys.values[f"have{key}"] != 2:
        labels, warnings = _unique(known)
    names, *aliases = dict.fromkeys(tuple(each) for each in (own.names, given, labels) if each)
    naming = Naming.INDEX if own.naming is Naming.INDEX and not aliases else Naming.GIVEN
    known_as = Labels(count, names, naming, aliases)
    return Objects(labels, known_as, np.arange(count), warnings=tuple(warnings))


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
        f"Some labels occur more than once: {some(repeated)}. They are kept as separate "
        f"objects, with a number added ({example}). Rename them to tell them apart."
    )
    return tuple(labels), [FitWarning("duplicate-labels", message)]

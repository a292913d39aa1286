"""A job's data. Each step of loading takes one `Inputs` and returns another."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..engine import Data, FitWarning
from ..engine.arrays import Array
from ..engine.dissimilarities import Dissimilarities, Landmarks, OnDemand, Rectangle, Stored
from ..engine.drift import SkewPart
from ..parameters.pins import Pins
from ..readers import Reading
from .features.table import Features
from .objects import Objects


@dataclass(frozen=True, eq=False)
class Inputs:
    data: Data  # what the engine is given
    objects: Objects  # for unfolding the rows, then the columns
    origin: str  # the data file, for messages
    notes: tuple[str, ...]  # how it was read, and what was left out or changed
    warnings: tuple[FitWarning, ...] = ()
    # The file, line and objects of a key's value at a flat position, while values have lines.
    place_in_file: Callable[[str, int], str] | None = None
    reading: Reading | None = None  # of delta; None if it is a list of files
    pins: Pins = field(default_factory=dict)  # that reading, as keys
    sources: tuple[str, ...] = ()  # the names of an indiff's sources
    predictors: tuple[str, ...] = ()  # the names of the columns of `data.external`
    features: Features | None = None  # the table behind `layout features`
    similarity_heading: str = ""  # the file's name for the values, if it is one for similarities
    similarity_extremes: Array | None = None  # (sources, 2), before the conversion
    column_bases: Array | None = None  # of titres, as log₂
    skew: SkewPart | None = None  # of an asymmetric matrix
    censored: int = 0  # how many values are known only to lie beyond a limit

    @property
    def labels(self) -> tuple[str, ...]:
        return self.objects.labels

    @property
    def description(self) -> str:
        """The `read` line: "21 objects, lower triangle, semicolons, 2 missing"."""
        return ", ".join(self.notes)

    @property
    def stored(self) -> Stored:
        return self.data.stored

    @property
    def landmarks(self) -> Landmarks | None:
        dissimilarities = self.data.dissimilarities
        return dissimilarities.landmarks if isinstance(dissimilarities, OnDemand) else None

    @property
    def rows(self) -> int:
        """Of an unfolding; else 0."""
        return len(self.stored.delta) if isinstance(self.stored, Rectangle) else 0

    def stored_labels(self) -> tuple[str, ...]:
        """Of the objects of `stored`, for messages. A row and a column may share a label."""
        if self.landmarks:
            return tuple(self.labels[k] for k in self.landmarks.chosen)
        if not self.rows:
            return self.labels
        sets = ["row"] * self.rows + ["column"] * (len(self.labels) - self.rows)
        return tuple(f"{name} {label}" for name, label in zip(sets, self.labels, strict=True))

    def place(self, key: str, position: int) -> str:
        """The start of a message about the value of a key at a flat position of `stored`."""
        if self.place_in_file:
            return self.place_in_file(key, position)
        labels, (one, other) = self.stored_labels(), self.stored.pairs.ends(np.array([position]))
        return f"{self.origin}, between {labels[one[0]]} and {labels[other[0]]}"

    def with_values(self, **arrays: Array) -> "Inputs":
        """With other values of delta, weights or bounds for the same pairs."""
        changed: Dissimilarities = replace(self.stored, **arrays)  # type: ignore[arg-type]
        if isinstance(self.data.dissimilarities, OnDemand):
            changed = replace(self.data.dissimilarities, among_landmarks=changed)  # type: ignore[arg-type]
        return replace(self, data=replace(self.data, dissimilarities=changed))

    def derived(self, dissimilarities: Dissimilarities) -> "Inputs":
        """With dissimilarities that stand on no line of a file."""
        data = replace(self.data, dissimilarities=dissimilarities)
        return replace(self, data=data, place_in_file=None)

    def noted(self, *notes: str) -> "Inputs":
        return replace(self, notes=(*self.notes, *notes))

    def warned(self, warnings: Iterable[FitWarning]) -> "Inputs":
        return replace(self, warnings=(*self.warnings, *warnings))

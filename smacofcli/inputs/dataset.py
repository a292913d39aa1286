"""A job's data: as they pass from step to step, and as they are handed on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..engine import Data, FitWarning
from ..engine.arrays import Array
from ..engine.dissimilarities import Landmarks, OnDemand, Stored
from ..engine.drift import SkewPart
from ..engine.pairs import PairList

if TYPE_CHECKING:
    from .features.table import Features


@dataclass(eq=False)
class Dataset:
    """Dissimilarities that are read and matched by label, but not yet checked against the model."""

    origin: str
    arrays: dict[str, Array]  # delta, and any weights and bounds, by key; all of one shape
    place: Callable[[str, int], str]  # names the cell of a key at a flat position
    labels: tuple[str, ...]
    aliases: list[Sequence[str] | None]  # every list of labels that the objects go by
    notes: list[str]
    warnings: list[FitWarning] = field(default_factory=list)
    rows: int = 0
    sources: tuple[str, ...] = ()
    features: "Features | None" = None
    similarity_extremes: Array | None = None
    fixed: Array | None = None  # (objects, ndim); NaN for an object that is free
    skew: SkewPart | None = None
    open_sides: Array | None = None  # of censored values, shaped like delta
    censored: int = 0
    similarity_heading: str = ""  # the file's name for the values, if it is one for similarities
    pairs: PairList | None = None  # if the arrays hold only these
    landmarks: "Landmarks | None" = None  # if they hold only the pairs among these

    def labels_with_sets(self) -> tuple[str, ...]:
        """In an unfolding, a row and a column may share a name."""
        if not self.rows:
            return self.labels
        sets = ["row"] * self.rows + ["column"] * (len(self.labels) - self.rows)
        return tuple(f"{name} {label}" for name, label in zip(sets, self.labels, strict=True))


@dataclass(frozen=True, eq=False)
class Inputs:
    data: Data
    labels: tuple[str, ...]  # unique within a set; for unfolding the rows, then the columns
    description: str  # how `delta` was read: "21 objects, lower triangle, semicolons, 2 missing"
    warnings: tuple[FitWarning, ...] = ()
    rows: int = 0  # of an unfolding
    sources: tuple[str, ...] = ()  # the names of an indiff's sources
    predictors: tuple[str, ...] = ()  # the names of the columns of `data.external`
    features: "Features | None" = None  # the table behind `layout features`
    similarity_extremes: Array | None = None  # (sources, 2), before the conversion
    skew: SkewPart | None = None  # of an asymmetric matrix
    censored: int = 0  # how many values are known only to lie beyond a limit

    @property
    def stored(self) -> Stored:
        return self.data.stored

    @property
    def landmarks(self) -> Landmarks | None:
        dissimilarities = self.data.dissimilarities
        return dissimilarities.landmarks if isinstance(dissimilarities, OnDemand) else None

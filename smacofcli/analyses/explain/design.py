"""The variables of a study, and how each of them may be permuted."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from ...readers.variables import Variable


@dataclass(frozen=True, eq=False)
class Predictor:
    """A variable on the objects that are tested with it, which all have a value."""

    name: str
    objects: Array  # their numbers, rising
    values: Array  # for each of them a number, or the position of its group among the levels
    levels: tuple[str, ...] | None = None  # of a factor; each of them has an object

    @classmethod
    def of(cls, variable: Variable, wanted: Array) -> "Predictor":
        """`wanted` marks the objects that may take part."""
        objects = np.flatnonzero(variable.known & wanted)
        if variable.levels is None:
            return cls(variable.name, objects, variable.values[objects])
        used, codes = np.unique(variable.values[objects].astype(int), return_inverse=True)
        return cls(variable.name, objects, codes, tuple(variable.levels[k] for k in used))

    @property
    def degrees(self) -> int:
        """The degrees of freedom that it takes."""
        return 1 if self.levels is None else len(self.levels) - 1

    @cached_property
    def sizes(self) -> Array:
        """Of a factor's groups."""
        return np.bincount(self.values)

    @cached_property
    def unit_vector(self) -> Array:
        """A number's values, centred and of length 1."""
        scaled = self.values / np.abs(self.values).max()
        scaled -= scaled.mean()
        return scaled / np.linalg.norm(scaled)

    def columns(self) -> Array:
        """(objects, any): an indicator for each group, or the number itself."""
        return self.unit_vector[:, None] if self.levels is None else indicators(self.values)

    def group_sums(self, values: Array) -> Array:
        """(any, objects, …) as (any, groups, …)."""
        ordered = values[:, np.argsort(self.values, kind="stable")]
        return np.add.reduceat(ordered, np.cumsum(self.sizes) - self.sizes, axis=1)


class Permuted(StrEnum):
    FREE = "free"  # among all objects, or all those of a stratum
    BETWEEN = "between"  # whole subjects exchange their values
    WITHIN = "within"  # among the objects of each subject


@dataclass(frozen=True, eq=False)
class Scheme:
    """What changes places in a test: objects, or whole subjects."""

    permuted: Permuted
    units: Array  # for each object the number of what moves: its subject's, or its own
    blocks: Array | None = None  # a code for each unit; only those of one block change places

    @property
    def count(self) -> int:
        return int(self.units.max()) + 1

    @cached_property
    def firsts(self) -> Array:
        """An object of each unit."""
        return np.unique(self.units, return_index=True)[1]


@dataclass(frozen=True, eq=False)
class Design:
    """Which objects are not independent of each other."""

    count: int  # of the objects
    strata: Variable | None = None
    subjects: Variable | None = None

    @cached_property
    def usable(self) -> Array:
        """An object without a stratum or a subject cannot be permuted."""
        known = [each.known for each in (self.strata, self.subjects) if each]
        return np.all([np.ones(self.count, bool), *known], axis=0)

    def scheme(self, predictor: Predictor) -> Scheme:
        own = np.arange(len(predictor.objects))
        strata = codes_of(self.strata.values[predictor.objects]) if self.strata else None
        subjects = codes_of(self.subjects.values[predictor.objects]) if self.subjects else own
        if subjects.max() + 1 == len(own):
            return Scheme(Permuted.FREE, own, strata)
        if not is_constant_within(predictor.values, subjects):
            blocks = subjects if strata is None else codes_of(np.c_[subjects, strata])
            return Scheme(Permuted.WITHIN, own, blocks)
        if strata is None:
            return Scheme(Permuted.BETWEEN, subjects)
        met = indicators(subjects).T @ indicators(strata) > 0  # the strata of each subject
        return Scheme(Permuted.BETWEEN, subjects, codes_of(met))


def codes_of(values: Array) -> Array:
    """The different values, or rows, numbered from 0."""
    return np.unique(values, axis=0, return_inverse=True)[1].ravel()


def indicators(codes: Array) -> Array:
    return (codes[:, None] == np.arange(codes.max() + 1)).astype(float)


def is_constant_within(values: Array, groups: Array) -> bool:
    some = np.empty(groups.max() + 1, values.dtype)
    some[groups] = values
    return bool((values == some[groups]).all())

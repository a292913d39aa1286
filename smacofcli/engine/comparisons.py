"""Judgements of three objects at a time, as the pairs that they compare."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .arrays import Array
from .dissimilarities import Listed
from .pairs import PairList


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparisons(Listed):
    """A pair's weight is the number of its comparisons, and `delta` the share that it lost.

    A triplet (anchor, nearer, farther) is one comparison of two pairs. An odd one out
    (one, other, odd) is two: the first pair is shorter than both of the others.
    """

    judgements: Array  # (rows, 3) objects
    counts: Array  # how often each row was given
    odd_one_out: bool
    shorter: Array  # the position of each row's first pair, (rows,)
    longer: Array  # and of those that it beats, (1 or 2, rows)

    @classmethod
    def of(
        cls, judgements: Array, objects: int, odd_one_out: bool, counts: Array | None = None
    ) -> Self:
        """Every count must be above zero, and every object in some row."""
        first, second, third = judgements.T.astype(np.int64)
        counts = np.ones(len(judgements)) if counts is None else counts
        sides = [(first, second), (first, third), (second, third)][: 3 if odd_one_out else 2]
        keys = np.array([np.maximum(*ends) * objects + np.minimum(*ends) for ends in sides])
        distinct, slots = np.unique(keys.ravel(), return_inverse=True)
        slots = slots.reshape(keys.shape)
        shorter, longer = slots[0], slots[1:]
        won = len(longer) * np.bincount(shorter, counts, len(distinct))
        lost = np.sum([np.bincount(own, counts, len(distinct)) for own in longer], axis=0)
        return cls(
            lost / (won + lost),
            won + lost,
            pairs=PairList.of(distinct // objects, distinct % objects, objects),
            judgements=judgements,
            counts=counts,
            odd_one_out=odd_one_out,
            shorter=shorter,
            longer=longer,
        )

    @property
    def total(self) -> int:
        """The number of judgements, with repeats."""
        return round(self.counts.sum())

    @property
    def chance(self) -> float:
        """The agreement of a map that has nothing to do with the judgements."""
        return 1 / (1 + len(self.longer))

    def reproduced(self, distances: Array) -> Array:
        """For each row, whether these distances of the pairs agree with all that it says."""
        return distances[self.shorter] < distances[self.longer].min(axis=0)

    def agreement(self, distances: Array) -> tuple[float, Array]:
        """The share of all the judgements that is reproduced, and of each object's."""
        reproduced = self.counts * self.reproduced(distances)
        overall = float(reproduced.sum() / self.counts.sum())
        return overall, self.by_object(reproduced) / self.by_object(self.counts)

    def by_object(self, values: Array) -> Array:
        """For each object, the sum of the values of the rows that it is in."""
        return np.sum([np.bincount(own, values, self.objects) for own in self.judgements.T], axis=0)

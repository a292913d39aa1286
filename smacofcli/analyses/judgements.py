"""Comparisons whose judgements are drawn again, or split into folds."""

from dataclasses import replace

import numpy as np

from ..engine import Comparisons, Data
from ..engine.arrays import Array, Random

_ABSENT = 1e-6  # the count of a row that is left out, so that none of its objects drops out


def comparisons_of(data: Data) -> Comparisons:
    assert isinstance(data.stored, Comparisons)
    return data.stored


def with_counts(data: Data, counts: Array) -> Data:
    given = comparisons_of(data)
    counts = np.maximum(counts, _ABSENT)
    drawn = Comparisons.of(given.judgements, given.objects, given.odd_one_out, counts)
    return replace(data, dissimilarities=drawn)


def drawn_judgements(data: Data, random: Random) -> Data:
    """As many as there are, with replacement. A row that was given twice is two judgements."""
    given = comparisons_of(data)
    return with_counts(data, random.multinomial(given.total, given.counts / given.counts.sum()))


def counts_by_fold(given: Comparisons, folds: int, random: Random) -> Array:
    """(folds, rows), in folds of equal size."""
    rows = np.repeat(np.arange(len(given.counts)), np.ceil(given.counts).astype(int))
    shares = (given.counts / np.ceil(given.counts))[rows]
    numbers = random.permutation(len(rows)) % folds
    return np.array([np.bincount(rows, shares * (numbers == fold)) for fold in range(folds)])

"""Cross-validation: each part of the data in turn is predicted by a fit to the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...engine import Data, FitWarning, Rectangle, Settings, Shepard
from ...engine.arrays import Array, Random
from ...engine.dissimilarities import Stored
from ...engine.placement.curve import Curve
from ...engine.placement.fitted_map import model_values
from ...readers.list_matrix import triangle_slots
from ..judgements import comparisons_of, counts_by_fold, with_counts
from ..replicates import FOLD_STREAM, Study

_MOST_SCORED = 2_000_000  # pairs of a fit, of which the fold's are scored


class FoldScore(NamedTuple):
    """Its ratio is the square of a stress-1, or a share of judgements."""

    numerator: float
    denominator: float
    warnings: tuple[FitWarning, ...]
    redrawn: int = 0


@dataclass(frozen=True, eq=False)
class PairFolds:
    study: Study
    numbers: Array  # of each value's fold; -1 if it is never left out

    @classmethod
    def of(cls, study: Study, count: int) -> "PairFolds":
        random = np.random.default_rng([study.settings.seed, FOLD_STREAM])
        return cls(study, _fold_numbers(study.sample.data.stored, count, random))

    def score(self, fold: int, ndim: int, threads: int | None) -> FoldScore:
        """Σ w (disparity - distance)² and Σ w disparity² of the pairs left out."""
        data, settings = self.study.sample.data, replace(self.study.settings, ndim=ndim)
        stored = data.stored
        weights = np.ones(stored.delta.shape) if stored.weights is None else stored.weights
        # Without weight a pair has no part in the fit, which still reports its distance.
        training = replace(stored, weights=np.where(self.numbers == fold, 0.0, weights))
        solution = replace(self.study, settings=settings).solution(
            replace(data, dissimilarities=training), _MOST_SCORED, threads
        )
        pairs, cells = solution.shepard, _cells(data, solution.shepard)
        own = np.where(self.numbers[cells] == fold, weights[cells], 0.0)
        disparities = _disparities(pairs, settings)
        errors = own @ np.square(disparities - pairs.distance)
        return FoldScore(float(errors), float(own @ np.square(disparities)), solution.warnings)


@dataclass(frozen=True, eq=False)
class JudgementFolds:
    study: Study
    counts: Array  # (folds, rows)

    @classmethod
    def of(cls, study: Study, count: int) -> "JudgementFolds":
        random = np.random.default_rng([study.settings.seed, FOLD_STREAM])
        return cls(study, counts_by_fold(comparisons_of(study.sample.data), count, random))

    def score(self, fold: int, ndim: int, threads: int | None) -> FoldScore:
        """How many of the judgements left out the map reproduces, and how many there are."""
        data, left_out = self.study.sample.data, self.counts[fold]
        given = comparisons_of(data)
        study = replace(self.study, settings=replace(self.study.settings, ndim=ndim))
        solution = study.solution(with_counts(data, given.counts - left_out), None, threads)
        reproduced = given.reproduced(solution.shepard.distance)
        return FoldScore(left_out @ reproduced, left_out.sum(), solution.warnings)


def fold_scores(
    folds: PairFolds | JudgementFolds, items: Sequence[tuple[int, int]], threads: int | None
) -> list[FoldScore]:
    """For each (fold, ndim)."""
    return [folds.score(fold, ndim, threads) for fold, ndim in items]


def _fold_numbers(stored: Stored, count: int, random: Random) -> Array:
    """A pair stays in every fit if leaving out its fold would cut objects off from the rest."""
    counted, pairs = stored.counted(), stored.pairs
    # As the engine numbers the pairs.
    order: Literal["F", "C"] = "F" if isinstance(stored, Rectangle) else "C"
    slots = np.flatnonzero(counted.ravel(order))
    folds, (one, other) = random.permutation(len(slots)) % count, pairs.ends(slots)
    for fold in range(count):
        kept = folds != fold
        links = np.ones(np.count_nonzero(kept), bool), (one[kept], other[kept])
        parts = connected_components(coo_array(links, (pairs.points,) * 2), directed=False)[1]
        folds[parts[one] != parts[other]] = -1
    numbers = np.full(counted.size, -1)
    numbers[slots] = folds
    return numbers.reshape(counted.shape, order=order)


def _cells(data: Data, pairs: Shepard) -> tuple[Array, ...]:
    """Where these pairs stand in the data's arrays."""
    stored = data.stored
    if isinstance(stored, Rectangle):
        return pairs.row, pairs.column - len(stored.delta)
    slots = triangle_slots(pairs.row, pairs.column)
    return (slots,) if stored.delta.ndim == 1 else (pairs.source, slots)


def _disparities(pairs: Shepard, settings: Settings) -> Array:
    """A free transformation is known from the fitted pairs alone, and is read off their curve."""
    if settings.transform == "ratio" and not settings.conditional:
        return pairs.disparity
    groups = np.zeros(len(pairs.delta), int)
    if settings.conditional:
        groups = pairs.row if settings.model == "unfolding" else pairs.source
    values, disparities = model_values(pairs.delta, settings), np.empty(len(groups))
    order = np.argsort(groups, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        fitted = own[pairs.weight[own] > 0]
        curve = Curve.through(values[fitted], pairs.disparity[fitted], settings.negative)
        disparities[own] = np.clip(pairs.distance[own], *curve.bounds(values[own]))
    return disparities

"""The start for data with many gaps, which classical scaling would fold."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ..arrays import Array, Random, centred, principal_axes, spread
from ..graph import Graph, pivot_scaling
from ..loop import Trace, descend
from ..pairs import PairList
from ..problem import WeightedPairs
from ..steps.quasi_newton import QuasiNewton
from .patches import stitched_patches
from .surrogate import MetricSurrogate

Stages: TypeAlias = Sequence[tuple[int, float]]

_PIVOTS = 30
FURTHER_DIMENSIONS = 2
_STAGES: Stages = (40, 0.5), (10, 0.3), (10, 0.0)
_STAGES_AFTER_PATCHES: Stages = (20, 0.4), (10, 0.0)  # which leave only small folds
_PATCHES_AGREE = 0.2  # stress-1; above it the whole network may scale better than its patches
_WELL_HELD = 100  # pairs of the average object; so many leave no room for a fold


def along_paths(surrogate: MetricSurrogate, random: Random) -> Array:
    """Scale the shortest paths, as a whole or in patches, and take out the folds that are left."""
    surrogate = _observed(surrogate)
    pairs = surrogate.weighted_pairs.pairs
    assert isinstance(pairs, PairList)
    if 2 * pairs.count > _WELL_HELD * pairs.points:
        return _by_pivots(pairs, surrogate, random)
    layout = stitched_patches(pairs, surrogate.values, surrogate.ndim, random)
    stress1 = np.inf if layout is None else _stress1(surrogate, layout)
    averagings, stages = 1, _STAGES_AFTER_PATCHES
    if layout is None or not stress1 < _PATCHES_AGREE:
        whole = _by_pivots(pairs, surrogate, random)
        if layout is None or not stress1 < _stress1(surrogate, whole):
            layout, averagings, stages = whole, 10, _STAGES
    layout = _relaxed(surrogate, surrogate.scaled(_averaged(surrogate, layout, averagings)), 30)
    return _unfolded(surrogate, layout, stages, random)


def _by_pivots(pairs: PairList, surrogate: MetricSurrogate, random: Random) -> Array:
    def farthest(gaps: Array) -> int:
        return int(random.choice(np.flatnonzero(gaps == gaps.max())))

    count = min(pairs.points, max(_PIVOTS, 3 * surrogate.ndim))
    return pivot_scaling(*Graph(pairs, surrogate.values).pivots(count, farthest), surrogate.ndim)


def _stress1(surrogate: MetricSurrogate, layout: Array) -> float:
    problem = surrogate.problem
    return float(
        np.sqrt(2 * problem.evaluate(surrogate.scaled(layout).ravel()).loss / problem.size)
    )


def _observed(surrogate: MetricSurrogate) -> MetricSurrogate:
    """The pairs that have weight, as a list. Equal weights leave fewer folds than unequal ones."""
    given = surrogate.weighted_pairs
    assert given.weights is not None
    if isinstance(given.pairs, PairList) and (given.weights == 1).all():
        return surrogate
    slots = np.flatnonzero(given.weights)
    listed = WeightedPairs.of(given.pairs.listed(slots), np.ones(len(slots)), given.thread_pool)
    return MetricSurrogate(listed, surrogate.values[slots], surrogate.ndim)


def _averaged(surrogate: MetricSurrogate, layout: Array, times: int) -> Array:
    """Each point at the mean of its neighbours, several times, while the map keeps its size.

    Paths zigzag, so they get the order of near points wrong; the neighbours' mean restores it.
    """
    laplacian, least = surrogate.weighted_pairs.laplacian, 0.8 * spread(layout)
    for _ in range(times):
        averaged = (layout + laplacian.neighbours(layout)) / (laplacian.degrees + 1)
        if not spread(averaged) > least:
            break
        layout = averaged
    return layout


def _unfolded(surrogate: MetricSurrogate, layout: Array, stages: Stages, random: Random) -> Array:
    """Let folded parts swing back through further dimensions, which are then squeezed out."""
    ndim, points = layout.shape
    further = 0.3 * surrogate.values.mean() * random.normal(size=(FURTHER_DIMENSIONS, points))
    lifted = np.vstack([layout, further])
    relax = partial(_relaxed, surrogate)
    unfolded = relax(squeezed(lifted, ndim, relax, stages), 30)
    return min(unfolded, layout, key=lambda each: surrogate.problem.evaluate(each.ravel()).loss)


def squeezed(
    lifted: Array,
    ndim: int,
    relax: Callable[[Array, int], Array],
    stages: Stages,
) -> Array:
    """A stage is so many iterations of `relax`, and the share kept of the further dimensions."""
    for iterations, share in stages:
        lifted = centred(relax(lifted, iterations))
        lifted = principal_axes(lifted) @ lifted
        lifted[ndim:] *= share
    return lifted[:ndim]


def _relaxed(surrogate: MetricSurrogate, layout: Array, iterations: int) -> Array:
    problem = replace(surrogate, ndim=len(layout)).problem
    state = problem.evaluate(layout.ravel())
    return descend(state, QuasiNewton(problem), Trace(iterations), 0.0, 1e-3)[0].points

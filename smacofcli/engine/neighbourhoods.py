"""Trustworthiness and continuity (Venna and Kaski 2001): whether a map keeps the neighbours.

With k neighbours among n objects, an object's trustworthiness is 1 - 2 Σ max(rank - k, 0) /
(k (2n - 3k - 1)), over the ranks in the data of its k nearest in the map. Continuity exchanges
the data and the map. Tied dissimilarities prescribe no order, so they take that of the map.
"""

from dataclasses import replace

import numpy as np

from .arrays import Array, spread
from .dissimilarities import OnDemand, Source, Triangle
from .distance import Distance
from .fitting import threads_of_a_fit
from .kernels import ThreadPool, worth_compiling
from .landmarks.source import PathSource
from .settings import Data, Observer, Settings
from .solution import Solution

NEIGHBOURS = 10
_MOST_SCORED = 1000  # objects; of more, a sample is scored
_CELLS_ON_DEMAND = 10_000_000  # dissimilarities that are computed for the sample of a larger map
_SAMPLE_ON_DEMAND = 25, 100  # the least and the most objects
_ROWS_A_BLOCK = 2048


def with_neighbourhoods(
    solution: Solution, data: Data, settings: Settings, observer: Observer, threads: int | None
) -> Solution:
    """With both measures in the statistics and for each object, if the data define them."""
    objects = len(solution.configuration)
    if objects <= 2 * NEIGHBOURS or observer.stopping or not _complete(data):
        return solution
    if not np.isfinite(solution.configuration).all():  # the caller reports the failed fit
        return solution
    given, points = data.dissimilarities, solution.configuration.T
    points = np.ascontiguousarray(points / (spread(points) or 1.0))
    city_block = settings.model == "cityblock"  # other models keep the order of Euclid's distances
    scored = _scored(objects, isinstance(given, OnDemand), settings.seed)
    if isinstance(given, OnDemand):
        with threads_of_a_fit(observer, threads) as thread_pool:
            rows = _rows(given.landmarks.source, scored, thread_pool)
            if np.isnan(rows.max()):
                return solution
            errors = _compiled(rows.ravel(), False, scored, points, city_block, thread_pool)
    elif worth_compiling(len(given.delta)):
        with threads_of_a_fit(observer, threads) as thread_pool:
            errors = _compiled(given.delta, True, scored, points, city_block, thread_pool)
    else:
        errors = _by_sorting(given.pairs.square(given.delta), points, city_block)
    scores = 1 - 2 * errors / (NEIGHBOURS * (2 * objects - 3 * NEIGHBOURS - 1))

    statistics, arrays = dict(solution.statistics), dict(solution.arrays)
    for name, own in zip(("trustworthiness", "continuity"), scores.T, strict=True):
        statistics[name], arrays[name] = float(own.mean()), np.full(objects, np.nan)
        arrays[name][scored] = own
        if len(scored) < objects:
            variance = own.var(ddof=1) * (1 / len(scored) - 1 / objects)
            statistics |= {f"{name}_error": float(np.sqrt(variance)), "objects_scored": len(scored)}
    return replace(solution, statistics=statistics, arrays=arrays)


def _complete(data: Data) -> bool:
    """Whether there is one value for every pair, whose rank is known at little cost."""
    given = data.dissimilarities
    if isinstance(given, OnDemand):
        return not isinstance(given.landmarks.source, PathSource)
    if not isinstance(given, Triangle) or given.delta.ndim != 1 or np.isnan(given.delta.max()):
        return False
    if any(side is not None and np.isinf(side).any() for side in (given.lower, given.upper)):
        return False
    return given.weights is None or bool(given.weights.min() > 0)


def _scored(objects: int, on_demand: bool, seed: int) -> Array:
    if objects <= _MOST_SCORED:
        return np.arange(objects)
    count = _MOST_SCORED
    if on_demand:
        count = int(np.clip(_CELLS_ON_DEMAND // objects, *_SAMPLE_ON_DEMAND))
    return np.sort(np.random.default_rng([seed, 7]).choice(objects, count, replace=False))


def _rows(source: Source, scored: Array, thread_pool: ThreadPool) -> Array:
    rows = np.empty((len(scored), source.objects))

    def fill(low: int) -> None:
        others = np.arange(low, min(low + _ROWS_A_BLOCK, source.objects))
        rows[:, low : low + _ROWS_A_BLOCK] = source.between(others, scored).T

    thread_pool.map(fill, range(0, source.objects, _ROWS_A_BLOCK))
    rows[np.arange(len(scored)), scored] = 0.0
    return rows


def _compiled(
    delta: Array,
    triangle: bool,
    scored: Array,
    points: Array,
    city_block: bool,
    thread_pool: ThreadPool,
) -> Array:
    from .kernels.rank_loops import rank_errors

    delta, errors = delta.view(), np.empty((len(scored), 2))
    delta.flags.writeable = False  # so that one compiled version serves the caller's arrays too
    given = delta, triangle, scored, points, city_block, NEIGHBOURS
    rank_errors(thread_pool, len(scored), *given, errors)
    return errors


def _by_sorting(square: Array, points: Array, city_block: bool) -> Array:
    """(objects, 2): the sums of ranks beyond the neighbours, in the data and in the map."""
    distance = Distance(smoothing=0.0) if city_block else Distance()
    distances = distance.between(points[:, :, None], points[:, None])
    np.fill_diagonal(distances, np.inf)
    by_map = np.argsort(distances, axis=1, kind="stable")[:, :-1]
    # At the place of each rank in the data, the rank in the map; both count from 0.
    in_map = np.argsort(np.take_along_axis(square, by_map, axis=1), axis=1, kind="stable")
    beyond = np.maximum(np.arange(1, len(square)) - NEIGHBOURS, 0)
    return np.column_stack([(in_map < NEIGHBOURS) @ beyond, beyond[in_map[:, :NEIGHBOURS]].sum(1)])

"""Fit the landmarks to each other in the one loop, and then every other object to them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ...errors import SmacofError
from ..arrays import Array, centred, principal_axes, spread
from ..dissimilarities import Landmarks, OnDemand, Stored
from ..distance import Distance
from ..finish import measures_of_fit
from ..fitting import fit_pairs, threads_of_a_fit
from ..kernels import ThreadPool
from ..placement.anchors import Anchors
from ..placement.curve import Curve
from ..settings import Data, Observer, Settings
from ..solution import Shepard, Solution
from ..totals import summed
from ..units import Units
from .pivots import by_pivots, fit_pivots
from .placing import Block, Placed, Placer, joined
from .sampled import sampled_stress
from .source import PathSource

# Yields what the placer makes of each block, in order, wherever it has that computed.
DistributeBlocks: TypeAlias = Callable[[Placer, Iterable[Block]], Iterable[Placed]]

_CURVE_PAIRS = 200000
_WORST = 10


def fit_landmarks(
    data: Data,
    settings: Settings,
    observer: Observer,
    threads: int | None,
    distribute: DistributeBlocks | None = None,
) -> Solution:
    """Neither `threads` nor `distribute` changes the solution."""
    assert isinstance(data.dissimilarities, OnDemand)
    landmarks = data.dissimilarities.landmarks
    objects, count = landmarks.source.objects, len(landmarks.chosen)
    with threads_of_a_fit(observer, threads) as thread_pool:
        if isinstance(landmarks.source, PathSource) and by_pivots(landmarks.weight_power, settings):
            solution, degrees = fit_pivots(landmarks, settings, observer, thread_pool)
            method, bounds = "pivots", _as_they_are
        else:
            solution, placer = _fit_and_place(data, settings, observer, thread_pool, distribute)
            method, bounds, degrees = "placement", placer.bounds, np.full(objects, count)
            degrees[landmarks.chosen] = objects - 1
        points, misfits = solution.configuration.T, solution.shares / degrees
        sampled = sampled_stress(landmarks, points, bounds, misfits, settings.seed, thread_pool)
    added = {"landmarks": count, "landmark_method": method, "pairs_fitted": int(degrees.sum()) // 2}
    return replace(
        solution,
        statistics=solution.statistics | added | sampled,
        arrays=solution.arrays | {"landmark": np.bincount(landmarks.chosen, minlength=objects)},
    )


def _as_they_are(delta: Array) -> tuple[Array, Array]:
    return delta, delta


def _fit_and_place(
    data: Data,
    settings: Settings,
    observer: Observer,
    thread_pool: ThreadPool,
    distribute: DistributeBlocks | None,
) -> tuple[Solution, Placer]:
    assert isinstance(data.dissimilarities, OnDemand)
    landmarks = data.dissimilarities.landmarks
    free = settings.transform != "ratio" or settings.constant
    own_settings = replace(settings, shepard=_CURVE_PAIRS if free else 0)
    start = None if data.start is None else data.start[landmarks.chosen]
    own = fit_pairs(Data(data.stored, start), own_settings, observer, thread_pool.threads)
    fitted = own.shepard.weight > 0
    placer = Placer(
        landmarks.source.to_landmarks,
        landmarks.chosen,
        Anchors(own.configuration, spread(own.configuration.T) or 1.0),
        Curve.through(own.shepard.delta[fitted], own.shepard.disparity[fitted]) if free else None,
        landmarks.weight_power,
        2 * own.statistics["stress"] / _total_weight(data.stored),
    )
    cells = _sampled_cells(placer, landmarks.source.objects, settings)
    blocks = _blocks(landmarks, placer.rows_a_block, cells)
    parts = distribute(placer, blocks) if distribute else (placer(b, thread_pool) for b in blocks)
    placed = joined(list(_watched(parts, landmarks.source.objects, observer)))
    points = centred(placed.points.T)
    if data.start is None:
        points = principal_axes(points) @ points
    errors = placed.errors.copy()
    errors[landmarks.chosen] += placed.landmark_errors
    totals = summed(errors, float(placed.totals[0]), placed.totals[1:], 0.0, np.empty(0))
    solution = replace(
        own,
        configuration=np.ascontiguousarray(points.T),
        statistics=own.statistics | measures_of_fit(Distance(), totals, Units()),
        warnings=tuple(
            warning._replace(objects=tuple(landmarks.chosen[list(warning.objects)].tolist()))
            for warning in own.warnings
        ),
        shares=errors * (100 / (errors.sum() or 1.0)),
        shepard=_shepard(placer, points, *np.divmod(cells, len(placer.chosen)), placed.sampled),
        worst=_worst(landmarks, placer, points, placed.largest),
        curves=[placer.curve.corners()] if placer.curve and own.curves else [],
    )
    return solution, placer


def _total_weight(stored: Stored) -> float:
    counted = stored.counted()
    return float(counted.sum() if stored.weights is None else stored.weights[counted].sum())


def _blocks(landmarks: Landmarks, size: int, cells: Array) -> Iterator[Block]:
    count = len(landmarks.chosen)
    for low in range(0, landmarks.source.objects, size):
        own = cells[slice(*np.searchsorted(cells, [low * count, (low + size) * count]))]
        yield Block(low, landmarks.source.rows(slice(low, low + size)), own - low * count)


def _watched(parts: Iterable[Placed], objects: int, observer: Observer) -> Iterator[Placed]:
    done = 0
    for part in parts:
        done += len(part.points)
        observer.progress("placing the objects", done, objects)
        yield part
        if observer.stopping:
            break
    if done < objects:
        raise SmacofError("interrupted before every object was placed, so there is no result.")


def _sampled_cells(placer: Placer, objects: int, settings: Settings) -> Array:
    """The fitted pairs, or a seeded sample, as positions in the (objects, landmarks) table."""
    offsets = np.r_[0, np.cumsum(placer.counted(np.arange(objects)))]
    if settings.shepard is None or settings.shepard >= offsets[-1]:
        slots = np.arange(offsets[-1])
    else:
        random = np.random.default_rng([settings.seed, 2])
        slots = np.sort(random.choice(offsets[-1], settings.shepard, replace=False, shuffle=False))
    rows = np.searchsorted(offsets, slots, side="right") - 1
    return rows * len(placer.chosen) + slots - offsets[rows]


def _shepard(placer: Placer, points: Array, rows: Array, ranks: Array, delta: Array) -> Shepard:
    observed = ~np.isnan(delta)
    rows, columns, delta = rows[observed], placer.chosen[ranks[observed]], delta[observed]
    distances = Distance().between(points[:, rows], points[:, columns])
    return Shepard(
        row=np.maximum(rows, columns),
        column=np.minimum(rows, columns),
        source=np.zeros(len(delta), int),
        delta=delta,
        weight=delta**placer.weight_power,
        disparity=np.clip(distances, *placer.bounds(delta)) if len(delta) else delta,
        distance=distances,
        lower=None,
        upper=None,
    )


def _worst(landmarks: Landmarks, placer: Placer, points: Array, largest: Array) -> Shepard:
    """The worst pairs of all lie in the rows whose own worst pairs are worst."""
    rows = np.sort(np.argsort(-largest, kind="stable")[:_WORST])
    delta = placer.to_landmarks(landmarks.source.rows(rows))
    counted = np.arange(delta.shape[1]) < placer.counted(rows)[:, None]
    down, ranks = np.nonzero(counted & ~np.isnan(delta))
    pairs = _shepard(placer, points, rows[down], ranks, delta[down, ranks])
    misfits = pairs.weight * (pairs.disparity - pairs.distance) ** 2
    worst = np.argsort(-misfits, kind="stable")[: min(_WORST, np.count_nonzero(misfits))]
    return _shepard(placer, points, rows[down[worst]], ranks[worst], pairs.delta[worst])

"""Refits for the jackknife and the bootstrap, which may find another map than the fitted one.

A descent from the fitted map stays in its local minimum, even where a replicate's data prefer a
rival. A fresh search alone often misses the fitted map's minimum, which adds the search's own
noise to that of the data. So each replicate gets both.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..engine import Data, FitWarning
from ..engine.arrays import Array
from .procrustes import Freedom, match
from .replicate_fits import Replicate, fit_batch
from .replicates import Study

# (up to so many pairs, fresh starts), and beyond them one. Few objects have the most minima.
_FRESH_STARTS = ((300, 6), (5000, 2))
_RIVAL_DIFFERENCE = 0.1  # Procrustes; less is the same map with a few points moved
_MANY_RIVALS = 0.05


class Refit(NamedTuple):
    nearby: Replicate  # the descent from the fitted map
    best: Replicate  # both are marked as `rival` if this is a clearly different map


def refit(study: Study, batch: Mapping[int, Data], threads: int | None) -> list[Refit]:
    """The data, by their numbers, hold the fitted map as their start."""
    settings = study.settings
    pairs = study.sample.data.stored.delta.size
    fresh = next((starts for most, starts in _FRESH_STARTS if pairs <= most), 1)
    # A result folder records all its starts, and must give what its parameter file gives.
    if settings.starts == 1 or settings.method == "plain":
        fresh = 1

    def fits(numbers: Sequence[int], starts: int) -> list[Replicate]:
        # With one seed, all replicates would get the same few starts, and miss a rival together.
        own = (
            replace(settings, init="file", starts=starts, seed=settings.seed + k) for k in numbers
        )
        jobs = list(zip((batch[number] for number in numbers), own, strict=True))
        return fit_batch(jobs, study.observer, threads)

    searched = dict(zip(batch, fits(list(batch), 1 + fresh), strict=True))
    # With few objects, relocating one of them can also lead the first start to another map.
    moved = [k for k, each in searched.items() if each.fresh or _differ(batch[k].start, each)]
    nearby = dict(zip(moved, fits(moved, 1), strict=True))
    return [_compared(nearby.get(k, each), each) for k, each in searched.items()]


def _compared(nearby: Replicate, searched: Replicate) -> Refit:
    """A gain that a fit does not resolve leaves the replicate at the fitted map."""
    if not (searched.loss < (1 - 1e-5) * nearby.loss and nearby.stress1 > 1e-4):
        return Refit(nearby, nearby)
    rival = _differ(nearby.configuration, searched)
    return Refit(nearby._replace(rival=rival), searched._replace(rival=rival))


def _differ(points: Array | None, replicate: Replicate) -> bool:
    assert points is not None
    one, other = (each - each.mean(axis=0) for each in (points, replicate.configuration))
    left = one - match(other, one, Freedom())(other)
    return bool(np.vdot(left, left) > _RIVAL_DIFFERENCE * np.vdot(one, one))


def count_rivals(replicates: Sequence[Replicate]) -> int:
    return sum(each.rival for each in replicates)


def rival_warnings(replicates: Sequence[Replicate], advice: str) -> list[FitWarning]:
    if (rivals := count_rivals(replicates)) <= _MANY_RIVALS * len(replicates):
        return []
    message = (
        f"{rivals} of {len(replicates)} replicates are fitted better by a clearly different map "
        f"than by one near yours. {advice}"
    )
    return [FitWarning("rivals", message)]

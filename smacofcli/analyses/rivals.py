"""Refits for the jackknife and the bootstrap, which may find another map than the fitted one.

A descent from the fitted map stays in its local minimum, even where a replicate's data prefer a
rival. A fresh search alone often misses the fitted map's minimum, which adds the search's own
noise to that of the data. So each replicate gets both.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..engine import Data, FitWarning
from ..engine.models import RECIPES
from .procrustes import Freedom, match
from .replicate_fits import Replicate
from .replicates import Study

_MOST_STARTS = 4
_MOST_PAIRS_FOR_STARTS = 5000  # beyond these, the fresh search is one start
_RIVAL_DIFFERENCE = 0.1  # Procrustes; less is the same map with a few points moved
_MANY_RIVALS = 0.05


class Refit(NamedTuple):
    nearby: Replicate  # the descent from the fitted map
    best: Replicate  # both are marked as `rival` if this is a clearly different map


def refit(study: Study, batch: Sequence[Data], threads: int | None) -> list[Refit]:
    """The data hold the fitted map as their start, and the study has the user's settings."""
    from_map = replace(study, settings=replace(study.settings, init="file", starts=1))
    nearby = from_map.fit(batch, threads)
    if not RECIPES[study.settings.model].iterates:
        return [Refit(each, each) for each in nearby]
    large = study.sample.data.stored.delta.size > _MOST_PAIRS_FOR_STARTS
    # A result folder records all its starts, and must give what its parameter file gives.
    search = study.afresh()
    starts = min(search.settings.starts or 1, 1 if large else _MOST_STARTS)
    search = replace(search, settings=replace(search.settings, starts=starts))
    searched = search.fit([replace(data, start=None) for data in batch], threads)
    return [_compared(*pair) for pair in zip(nearby, searched, strict=True)]


def _compared(nearby: Replicate, searched: Replicate) -> Refit:
    """A gain that a fit does not resolve leaves the replicate at the fitted map."""
    if not (searched.loss < (1 - 1e-5) * nearby.loss and nearby.stress1 > 1e-4):
        return Refit(nearby, nearby)
    one, other = (
        each.configuration - each.configuration.mean(axis=0) for each in (nearby, searched)
    )
    left = one - match(other, one, Freedom())(other)
    rival = bool(np.vdot(left, left) > _RIVAL_DIFFERENCE * np.vdot(one, one))
    return Refit(nearby._replace(rival=rival), searched._replace(rival=rival))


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

"""The one place where the analyses call the engine, a batch of replicates at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import engine
from ..engine import Data, FitWarning, Observer, Settings, Solution
from ..engine.arrays import Array
from ..engine.fitting import threads_of_a_fit
from ..errors import SmacofError

_MOST_IN_BATCH = 16
_PAIRS_IN_BATCH = 80000
# With fewer pairs Python's own share, which threads cannot divide, is the larger. With more, a
# fit divides its passes itself.
_SIDE_BY_SIDE = range(1000, 40000)


class Replicate(NamedTuple):
    configuration: Array
    stress1: float
    stress: float
    loss: float  # what was minimised: the stress and any penalty
    warnings: tuple[FitWarning, ...]
    fresh: bool = False  # a start other than the first found it
    redrawn: int = 0  # how many draws before this one could not be fitted
    rival: bool = False  # whether it is a clearly different map from the fitted one
    agreement: float | None = None  # of a fit to comparisons


def batch_size(data: Data) -> int:
    """It depends on the data alone, so that the batches are the same with any workers."""
    return max(1, min(_MOST_IN_BATCH, _PAIRS_IN_BATCH // data.stored.delta.size))


def fit_batch(
    batch: Sequence[tuple[Data, Settings]], observer: Observer, threads: int | None
) -> list[Replicate]:
    """Each answer depends on its own data and settings alone, not on the others in the batch."""

    def fit(job: tuple[Data, Settings], threads: int | None = 1) -> Replicate:
        data, settings = job
        return _replicate(engine.fit(data, replace(settings, shepard=0), observer, threads))

    if len(batch) < 2 or batch[0][0].stored.delta.size not in _SIDE_BY_SIDE:
        return [fit(job, threads) for job in batch]
    with threads_of_a_fit(observer, threads) as thread_pool:
        return thread_pool.map(fit, batch)


def _replicate(solution: Solution) -> Replicate:
    stress1, stress = solution.statistics["stress1"], solution.statistics["stress"]
    if stress1 is None or not np.isfinite(stress1):
        raise SmacofError(
            "the fit of a replicate failed, because its numbers went beyond the range of floating "
            "point. Check the data for extreme values."
        )
    loss = float(solution.trace[-1, 1])
    fresh = solution.statistics["best_start"] > 1
    found = Replicate(solution.configuration, stress1, stress, loss, solution.warnings, fresh)
    return found._replace(agreement=solution.statistics.get("agreement"))

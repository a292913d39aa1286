"""What replicates share. Each depends only on the study and its own number.

The functions that take (study, batch of items, threads) can be run anywhere by an executor.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .. import engine
from ..engine import Data, FitWarning, Observer, Settings, Solution
from ..engine.arrays import Array, Random
from ..errors import SmacofError
from .replicate_fits import Replicate, fit_batch
from .resampling import Sample, fittable

_MOST_DRAWS = 200
_STARTS = 4  # of a replicate, unless the user sets the key
_REPLICATE_WARNINGS = {
    "itmax": "were still improving at itmax. Raise itmax, or use method fast.",
    "degenerate": "collapsed to a few distinct distances, so their low stress means little. Use "
    "a stiffer transformation, or fewer dimensions.",
}
# Random streams, apart from each other and from those of the engine.
BOOTSTRAP_STREAM, PERMUTATION_STREAM, JACKKNIFE_STREAM, FOLD_STREAM = 101, 102, 103, 104


@dataclass(frozen=True, eq=False)
class Study:
    sample: Sample
    settings: Settings  # of a replicate's fit
    within: str = "all"  # where a permutation moves values
    observer: Observer = field(default_factory=Observer)

    def near(self, configuration: Array) -> "Study":
        """With the fitted map as the start that each replicate's data inherit."""
        return self.starting(configuration, replace(self.settings, replicate=True))

    def from_start(self) -> "Study":
        """With one descent from the data's own start, and no search."""
        return replace(self, settings=replace(self.settings, init="file", starts=1))

    def afresh(self) -> "Study":
        """Without the user's start, which suits the observed data and no others."""
        settings = self.settings
        init = "torgerson" if settings.init == "file" else settings.init
        starts = settings.starts or (_STARTS if settings.method == "fast" else 1)
        return self.starting(None, replace(settings, init=init, starts=starts, replicate=True))

    def starting(self, start: Array | None, settings: Settings) -> "Study":
        sample = replace(self.sample, data=replace(self.sample.data, start=start))
        return replace(self, sample=sample, settings=settings)

    def fit(self, batch: Sequence[Data], threads: int | None) -> list[Replicate]:
        return fit_batch([(data, self.settings) for data in batch], self.observer, threads)

    def solution(self, data: Data, pairs: int | None, threads: int | None) -> Solution:
        """A whole solution, which lists so many of its pairs; None lists them all."""
        return engine.fit(data, replace(self.settings, shepard=pairs), self.observer, threads)

    def can_fit(self, data: Data) -> bool:
        settings = self.settings
        if settings.model == "rstress" and not settings.r and (data.stored.delta <= 0).any():
            return False
        if settings.model == "classical" and np.isnan(data.stored.delta).any():
            return False  # two rows with gaps share none of the features that were drawn
        apart = settings.model == "indiff" and settings.individual == "free"
        return fittable(data, self.sample.rows > 0, apart)

    def draw(self, make: Callable[[Random], Data], stream: int, number: int) -> tuple[Data, int]:
        """The data of a replicate, and how many draws before them could not be fitted."""
        random = np.random.default_rng([self.settings.seed, stream, number])
        for attempt in range(_MOST_DRAWS):
            if self.can_fit(data := make(random)):
                return data, attempt
        raise SmacofError(
            f"none of {_MOST_DRAWS} draws for replicate {number} could be fitted: each left an "
            "object without data, or a dissimilarity or weight undefined. With the key drop, "
            "leave out the objects that have the fewest observed or non-zero values."
        )


def observed_fits(study: Study, dimensions: Sequence[int], threads: int | None) -> list[Replicate]:
    """The observed data, searched as `smacof run` searches them."""
    init = "torgerson" if study.settings.init == "file" else study.settings.init
    found = []
    for ndim in dimensions:
        other = study.starting(None, replace(study.settings, ndim=ndim, init=init))
        own = study if ndim == study.settings.ndim else other
        found += own.fit([own.sample.data], threads)
    return found


def stresses_of(replicates: Sequence[Replicate]) -> Array:
    return np.array([each.stress1 for each in replicates])


def replicate_warnings(
    replicates: Sequence[Replicate], codes: Iterable[str] = _REPLICATE_WARNINGS
) -> list[FitWarning]:
    """One warning for all the replicates that had it."""
    counts = Counter(warning.code for each in replicates for warning in each.warnings)
    found = [
        FitWarning(
            f"replicates-{code}",
            f"{counts[code]} of {len(replicates)} replicates {_REPLICATE_WARNINGS[code]}",
        )
        for code in codes
        if counts[code]
    ]
    if (redrawn := sum(each.redrawn for each in replicates)) > 0.05 * len(replicates):
        message = (
            f"{redrawn} draws left an object without data and were drawn again, so the replicates "
            "are not a plain random sample. With the key drop, leave out the objects that have "
            "the fewest values."
        )
        found.append(FitWarning("redrawn", message))
    return found

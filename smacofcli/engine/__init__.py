"""Arrays in, a solution out: no files, no terminal."""

from typing import TYPE_CHECKING

from .comparisons import Comparisons
from .dissimilarities import Listed, OnDemand, Rectangle, Stored, Triangle
from .fitting import fit_pairs
from .kernels import available_cores
from .search.multistart import Distribute
from .search.starts import Outcome
from .settings import Data, Observer, Settings
from .solution import FitWarning, Shepard, Solution

if TYPE_CHECKING:
    from .landmarks.fitting import DistributeBlocks

__all__ = [
    "Comparisons",
    "Data",
    "Distribute",
    "FitWarning",
    "Listed",
    "Observer",
    "OnDemand",
    "Outcome",
    "Rectangle",
    "Settings",
    "Shepard",
    "Solution",
    "Stored",
    "Triangle",
    "available_cores",
    "fit",
]


def fit(
    data: Data,
    settings: Settings,
    observer: Observer | None = None,
    threads: int | None = None,
    distribute: Distribute | None = None,
    distribute_blocks: "DistributeBlocks | None" = None,
) -> Solution:
    """Fit the model. Neither threads nor distributing the work changes the solution."""
    observer = observer or Observer()
    if not isinstance(data.dissimilarities, OnDemand):
        return fit_pairs(data, settings, observer, threads, distribute)
    from .landmarks.fitting import fit_landmarks  # a small fit need not load it

    return fit_landmarks(data, settings, observer, threads, distribute_blocks)

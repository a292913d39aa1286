"""What a transformation is: a rule that finds the best admissible disparities for distances."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from ..arrays import Array
from ..kernels import Disparities, Ranking, Sweep, in_single_precision


class Scaling(NamedTuple):
    disparities: Disparities
    factor: float = 1.0  # the loss is factor·stress + offset
    offset: float = 0.0
    warm_start: Any = None  # lets the next fit begin where this one ended
    scatter: float = 0.0  # stress that is hidden where a pair has the mean of several disparities


class Measure(Protocol):
    """The current configuration, as a transformation sees it."""

    def distances(self) -> Array: ...

    def sweep(self, disparities: Disparities) -> Sweep: ...


class Transform:
    """The simplest one: disparities that stay as they begin."""

    fixed = True
    regresses = False  # new disparities take a regression on all the distances
    effort = 1.0  # how many times fewer starts its cost allows

    def __init__(self, initial: Disparities) -> None:
        self.initial = Scaling(initial)

    @property
    def rule(self) -> Disparities | Ranking | None:
        """How the compiled steps of a small problem find the disparities, if they can."""
        return self.initial.disparities if self.fixed else None

    def fit(self, measure: Measure, warm_start: Any) -> Scaling:
        return self.initial

    def approximate(self, measure: Measure, warm_start: Any) -> Scaling:
        """Admissible disparities that are nearly the best, for a pass in single precision."""
        return self._rounded if self.fixed else self.fit(measure, warm_start)

    @cached_property
    def _rounded(self) -> Scaling:
        return Scaling(Disparities(in_single_precision(self.initial.disparities.lower)))

    def reweighted(self, weights: Array) -> "Transform":
        """The same under other weights, which are zero for the same pairs."""
        return self

    def scatter(self, measure: Callable[[], Array], disparities: Disparities) -> Array | None:
        """Each pair's part of twice `Scaling.scatter`, given a function for the distances."""
        return None

    def statistics(self, scaling: Scaling, stress1: float) -> dict[str, Any]:
        """What it adds to the summary."""
        return {}

    def curves(self, scaling: Scaling) -> list[tuple[Array, Array]]:
        """The fitted function of each group, as corners (data, disparity) of a broken line."""
        return []

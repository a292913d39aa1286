"""The one iteration loop. Models and methods differ only in the step that they give it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise
from typing import TypeAlias

from .problem import State
from .settings import Observer

Step: TypeAlias = Callable[[State], State]


class Status(StrEnum):
    """Why a descent ended."""

    CONVERGED = "converged"
    ITMAX = "itmax"
    STALLED = "stalled"  # a step raised the loss
    INTERRUPTED = "interrupted"
    SCREENED = "screened"  # stopped early, to be compared with other starts


@dataclass
class Trace:
    """Stress and loss after each iteration of one start, from iteration 0."""

    limit: int
    observer: Observer = field(default_factory=Observer)
    rows: list[tuple[float, float]] = field(default_factory=list)

    @property
    def iterations(self) -> int:
        return len(self.rows) - 1

    def record(self, state: State) -> None:
        if self.rows:
            middle = state.stress if state.middle is None else state.middle
            self.observer.iteration(len(self.rows), self.rows[-1][0], middle, state.stress)
        self.rows.append((state.stress, state.loss))

    def extend(self, losses: list[float]) -> None:
        """Record iterations that ran in one compiled call, and whose loss is their stress."""
        if self.observer.wants_middle:
            olds = [self.rows[-1][0], *losses]
            for number, (old, new) in enumerate(pairwise(olds), len(self.rows)):
                self.observer.iteration(number, old, new, new)
        self.rows += zip(losses, losses, strict=True)

    def amend(self, state: State) -> None:
        """Replace the last row by the same map's figures in another precision.

        Rows that now seem lower owed that to rounding, and go.
        """
        self.rows.pop()
        while self.rows and not self.rows[-1][1] >= state.loss:
            self.rows.pop()
        self.rows.append((state.stress, state.loss))


def rises(state: State, proposal: State) -> bool:
    """The proposal's loss is higher by more than rounding, or is not a number."""
    return not proposal.loss <= state.loss + state.rounding


def descend(
    state: State, step: Step, trace: Trace, least_gain: float, least_share: float = 0.0
) -> tuple[State, Status]:
    """Step until an iteration gains less than `least_gain`, or than that share of the loss.

    No step should raise the loss. One that does is not taken, and the status is `stalled`.
    """
    if not trace.rows:
        trace.record(state)
    while trace.iterations < trace.limit:
        if trace.observer.stopping:
            return state, Status.INTERRUPTED
        proposal = step(state)
        if rises(state, proposal):
            return state, Status.STALLED
        gain = state.loss - proposal.loss
        if gain >= 0:
            state = proposal
        trace.record(state)
        if not (gain > 0 and gain >= max(least_gain, least_share * state.loss)):
            return state, Status.CONVERGED
    return state, Status.ITMAX

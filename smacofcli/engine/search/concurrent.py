"""Starts side by side on the threads, where a pass is too short to share well."""

from collections.abc import Callable, Generator
from functools import partial
from itertools import pairwise

from ..plan import Plan
from ..problem import Problem
from ..settings import Observer
from .evidence import fewest_starts
from .starts import Outcome

_FEWEST_PAIRS = 400  # with fewer, Python's share of a start, which threads cannot divide, is large
_MOST_AT_ONCE = 8  # the search may end after any of them
_SHORT_AT_ONCE = 4
_MOST_PAIRS = 5_000_000  # each start at work has disparities of its own


def repays_threads(problem: Problem) -> bool:
    """Whether its compiled descents are long enough to run side by side."""
    return problem.compiled is not None and problem.weighted_pairs.pairs.count >= _FEWEST_PAIRS


def outcomes_of(
    plan: Plan, count: int, observer: Observer, run: Callable[[int, Observer], Outcome]
) -> Generator[Outcome, None, None]:
    """In order. The observer hears of each start's iterations together, as if it ran alone."""
    problem = plan.problem
    thread_pool = problem.weighted_pairs.thread_pool
    pairs, threads = problem.weighted_pairs.pairs.count, min(thread_pool.threads, _MOST_AT_ONCE)
    large = plan.fast and problem.approximable and problem.constraint.unconstrained
    together = min(count, threads) > 1 and (
        repays_threads(problem) or (large and pairs <= _MOST_PAIRS)
    )
    if not together:
        yield from (run(number, observer) for number in range(count))
        return

    def recorded(number: int) -> tuple[Outcome, _Recorder]:
        recorder = _Recorder(observer)
        return run(number, recorder), recorder

    first = size = threads
    if problem.compiled is not None:
        # Starts differ in length, so a thread that has several waits less for the others.
        first, size = max(threads, fewest_starts(problem)), max(threads, _SHORT_AT_ONCE)
    for low, high in pairwise([0, *range(first, count, size), count]):
        for outcome, recorder in thread_pool.map(recorded, range(low, high)):
            for event in recorder.events:
                event()
            yield outcome


class SilentObserver(Observer):
    """Passes on a request to stop, and reports nothing."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer

    @property
    def stopping(self) -> bool:  # type: ignore[override]
        return self._observer.stopping


class _Recorder(SilentObserver):
    def __init__(self, observer: Observer) -> None:
        super().__init__(observer)
        self.wants_middle = observer.wants_middle
        self.events: list[Callable[[], None]] = []

    def start(self, number: int, count: int) -> None:
        self.events.append(partial(self._observer.start, number, count))

    def iteration(self, number: int, old: float, middle: float, new: float) -> None:
        self.events.append(partial(self._observer.iteration, number, old, middle, new))

"""The parts of one fit, spread over an executor: its starts, or its blocks of objects to place on
landmarks. Each part gives the same outcome anywhere.
"""

import time
from collections.abc import Generator, Iterable, Iterator
from typing import TYPE_CHECKING

from ..engine import Data, Observer, Outcome, Settings
from ..engine.fitting import planned, threads_of_a_fit
from ..engine.search.multistart import one_start
from ..errors import SmacofError
from ..parameters import Parameters
from . import stopping
from .executors.tasks import Executor, Task
from .progress import StoppableObserver

if TYPE_CHECKING:
    from ..engine.landmarks.placing import Block, Placed, Placer

_LEAST_PARALLEL_SECONDS = 1.5  # seconds of work; starting local workers takes a good part of that
_TASK_SECONDS = 1.0
_USUAL_STARTS = 12  # of a search that stops on evidence


def has_several_starts(parameters: Parameters) -> bool:
    if parameters.starts is not None:
        return parameters.starts > 1
    searches = parameters.model != "classical" and parameters.method == "fast"
    return searches and parameters.init != "file"


def distribute_starts(
    executor: Executor,
    data: Data,
    settings: Settings,
    observer: Observer,
    threads: int | None,
    count: int,
) -> Generator[Outcome, None, None]:
    """The outcomes in order. The first is computed here: it shows what a start costs, and leaves
    something to write if the run is interrupted."""
    likely = settings.starts or min(count, _USUAL_STARTS)
    with planned(data, settings, observer, threads) as plan:
        for done in range(1, count + 1):
            began = time.perf_counter()
            yield one_start(plan, done - 1, count, observer)
            seconds = time.perf_counter() - began
            if executor.remote or seconds * (likely - done) > _LEAST_PARALLEL_SECONDS:
                break
    del plan
    size = max(1, int(min(_TASK_SECONDS / (seconds + 1e-6), likely / (4 * executor.width))))
    shared = data, settings, count
    tasks = (
        Task(first, _run_starts, shared, range(first, min(first + size, count)))
        for first in range(done, count, size)
    )
    out_of_order: dict[int, Outcome] = {}
    for first, answer in executor.run(tasks):
        if isinstance(answer, SmacofError):
            raise answer
        out_of_order |= enumerate(answer, start=first)
        while done in out_of_order and not stopping.requested():
            observer.start(done + 1, count)
            yield out_of_order.pop(done)
            done += 1
    if out_of_order:  # interrupted, and the search takes only one more
        yield min(out_of_order.values(), key=lambda outcome: outcome.loss)


def _run_starts(
    shared: tuple[Data, Settings, int], numbers: range, threads: int | None
) -> list[Outcome]:
    (data, settings, count), observer = shared, StoppableObserver()
    with planned(data, settings, observer, threads) as plan:
        return [one_start(plan, n, count, observer) for n in numbers if not observer.stopping]


def may_use_landmarks(parameters: Parameters) -> bool:
    """With `auto`, only the data can tell."""
    if parameters.landmarks is None:
        return parameters.paths or parameters.features
    return parameters.landmarks > 0


def distribute_blocks(
    executor: Executor, placer: "Placer", blocks: Iterable["Block"]
) -> Iterator["Placed"]:
    """A block travels with its task, so no worker needs the file or holds the table."""
    return executor.map(_place, placer, blocks)


def _place(placer: "Placer", block: "Block", threads: int | None) -> "Placed":
    with threads_of_a_fit(Observer(), threads) as thread_pool:
        return placer(block, thread_pool)

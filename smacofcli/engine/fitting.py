"""A fit of all the pairs that are given, and the threads that it runs on."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .blas import single_threaded_blas
from .finish import finish
from .kernels import ThreadPool, available_cores
from .plan import Plan
from .search.multistart import Distribute, search
from .settings import Data, Observer, Settings
from .solution import Solution


def fit_pairs(
    data: Data,
    settings: Settings,
    observer: Observer,
    threads: int | None = None,
    distribute: Distribute | None = None,
) -> Solution:
    with planned(data, settings, observer, threads) as plan:
        if not plan.recipe.iterates:
            from .classical import fit_classical

            return fit_classical(plan)
        if settings.loss != "squares":
            from .robust import robust_search

            outcomes, winner, robust = robust_search(plan, observer)
            return finish(plan, outcomes, winner, observer.stopping, robust)
        outcomes, winner = search(plan, observer, distribute)
        return finish(plan, outcomes, winner, observer.stopping)


@contextmanager
def planned(
    data: Data, settings: Settings, observer: Observer, threads: int | None
) -> Iterator[Plan]:
    with threads_of_a_fit(observer, threads) as thread_pool:
        yield Plan.of(data, settings, thread_pool)


@contextmanager
def threads_of_a_fit(observer: Observer, threads: int | None) -> Iterator[ThreadPool]:
    thread_pool = ThreadPool(threads or available_cores(), observer.compiling)
    # BLAS sums in an order that depends on its threads, and they would fight the kernels' own.
    # Overflow belongs to trial steps, which the loop refuses.
    try:
        with single_threaded_blas(), np.errstate(all="ignore"):
            yield thread_pool
    finally:
        thread_pool.close()

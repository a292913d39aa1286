"""Fits give BLAS its threads back, however they overlap."""

import os
import random
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import smacofcli
from smacofcli.engine import blas


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def overlap(inside, after=lambda: None):
    """Two fits in two threads, of which the first to begin is the first to end.

    Returns what `inside` finds in the second once the first is over, and `after` in each.
    """
    first_began, second_began, first_ended = (threading.Event() for _ in range(3))
    seen = []

    def first(points):
        first_began.set()
        assert second_began.wait(60)
        return points

    def second(points):
        second_began.set()
        assert first_ended.wait(60)
        seen.append(inside())
        return points

    def fit(projection):
        smacofcli.fit([3, 4, 5], constraint="custom", projection=projection, starts=1, itmax=50)
        return after()

    with ThreadPoolExecutor(2) as pool:
        one = pool.submit(fit, first)
        assert first_began.wait(60)
        other = pool.submit(fit, second)
        one.add_done_callback(lambda future: first_ended.set())
        return [one.result(), other.result()], seen


def set_blas_threads(threads):
    """From a thread that ends, so that threadpoolctl keeps the setting for no thread."""
    setter = threading.Thread(target=threadpool_limits, args=(threads, "blas"))
    setter.start()
    setter.join()


@pytest.fixture
def three_threads():
    before = max(blas_threads())
    set_blas_threads(3)
    if blas_threads() != {3}:
        pytest.skip("this BLAS has no setting for the whole process")
    yield
    set_blas_threads(before)


def test_overlapping_fits_hold_blas_to_one_thread_and_then_restore_it(three_threads):
    _, seen = overlap(blas_threads)
    assert seen[0] == {1} and blas_threads() == {3}


def test_a_fit_leaves_the_process_as_it_found_it(three_threads):
    def state():
        handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
        environment = dict(os.environ), list(warnings.filters), np.geterr()
        return blas_threads(), threading.active_count(), handlers, environment, random.getstate()

    smacofcli.fit([3, 4, 5])  # imports may have their own effects
    before = state()
    smacofcli.fit([3, 4, 5])
    assert state() == before
    with ThreadPoolExecutor(1) as pool:  # no thread has kept control of the setting
        set_blas_threads(2)
        assert pool.submit(blas_threads).result() == {2}


def test_a_blas_with_a_setting_for_each_thread_is_restored_in_each(monkeypatch):
    class Library(threading.local):
        num_threads, filepath = 4, "blas"

        def get_num_threads(self):
            return self.num_threads

        def set_num_threads(self, threads):
            self.num_threads = threads

    library = Library()
    monkeypatch.setattr(blas, "_libraries", lambda modules: [library])
    after, seen = overlap(lambda: library.num_threads, lambda: library.num_threads)
    assert (after, seen[0]) == ([4, 4], 1)

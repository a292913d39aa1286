"""Holding BLAS to one thread while fits run, and giving it its threads back afterwards.

Most BLAS libraries have one setting for the whole process. If each fit restored what it found, the
second of two overlapping fits would find one thread, and leave that for good. So such a limit lasts
from the first fit's start to the last one's end. MKL and OpenMP builds may have a setting for each
thread instead, which each fit restores itself.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController


class _Limits:
    def __init__(self) -> None:
        self._lock, self._fits = threading.Lock(), 0
        self._shared = ExitStack()
        self._process_wide: dict[str, bool] = {}  # by the library's path

    def acquire(self, own: ExitStack) -> None:
        """Closing the stack releases them."""
        with self._lock:
            own.callback(self._release)
            self._fits += 1
            for library in _libraries(len(sys.modules)):
                if (threads := library.get_num_threads() or 1) > 1:
                    self._limit(library, threads, own)

    def _limit(self, library: Any, threads: int, own: ExitStack) -> None:
        unknown = library.filepath not in self._process_wide
        before = _threads_elsewhere(library) if unknown else None
        _set_threads(library, 1)
        if library.get_num_threads() != 1:  # the caller has set a limit from another thread
            return
        if unknown:
            self._process_wide[library.filepath] = _threads_elsewhere(library) != before
        stack = self._shared if self._process_wide[library.filepath] else own
        stack.callback(_set_threads, library, threads)

    def _release(self) -> None:
        with self._lock:
            self._fits -= 1
            if not self._fits:
                self._shared.close()


_limits = _Limits()


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Safe to nest, and to enter from several threads."""
    with ExitStack() as stack:
        _limits.acquire(stack)
        yield


def _set_threads(library: Any, threads: int) -> None:
    library.set_num_threads(threads)
    # From threadpoolctl 3.8, no other thread could change OpenBLAS's setting without this.
    if hasattr(library, "clear_controlling_thread"):
        library.clear_controlling_thread()


def _threads_elsewhere(library: Any) -> list[int]:
    """The setting as another thread finds it."""
    found: list[int] = []
    other = threading.Thread(target=lambda: found.append(library.get_num_threads()))
    other.start()
    other.join()
    return found


@lru_cache(maxsize=1)
def _libraries(imported_modules: int) -> list[Any]:
    """Searched again after any import, since scipy brings a BLAS of its own."""
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)

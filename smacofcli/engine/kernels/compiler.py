"""Compiling with numba: once, for the user's processor, into a cache that jobs can share."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import numba
import numpy as np
from filelock import FileLock
from llvmlite.ir import FunctionType
from numba.core import event
from numba.extending import intrinsic

from .cache import attach_cache
from .thread_pool import ThreadPool

# Everything in fastmath but the promise of no NaN and no infinity, which a wild trial step breaks.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "arcp", "nsz", "afn"},
    "error_model": "numpy",
    "nogil": True,
    "no_cfunc_wrapper": True,
}
_LOCK_SECONDS = 120  # longer than any kernel takes, so the holder must have been suspended


def inline(function: Callable[..., Any]) -> Any:
    """A helper that is compiled into the kernels that call it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def helper(function: Callable[..., Any]) -> Any:
    """A helper that is compiled once however often it is called, and that allocates nothing."""
    return numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


@intrinsic
def multiply_add(context: Any, one: Any, other: Any, addend: Any) -> Any:
    """one·other + addend in one instruction. Left alone, LLVM shares a product and adds twice."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = [argument.type for argument in arguments]
        function = builder.module.declare_intrinsic(
            "llvm.fmuladd", kinds[:1], FunctionType(kinds[0], kinds)
        )
        return builder.call(function, arguments)

    return one(one, other, addend), generate


class _Cached:
    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        self._function = numba.njit(**_OPTIONS, **options)(function)
        self.cache_folder = attach_cache(self._function)

    @contextmanager
    def _compiling(self, thread_pool: ThreadPool) -> Iterator[None]:
        notice = event.install_listener("numba:compile", _Notice(thread_pool.on_compile))
        with _locked(self.cache_folder), notice:
            yield


class Compiled(_Cached):
    """A kernel whose first two arguments are a range of blocks, which threads share.

    An argument that is None is compiled away, so each kind of problem has its own tight loop.
    """

    def __init__(self, function: Callable[..., None]) -> None:
        super().__init__(function)
        self._ready: set[tuple[Any, ...]] = set()

    def __call__(self, thread_pool: ThreadPool, blocks: int, *arguments: Any) -> None:
        kinds = tuple(
            (value.dtype.char, value.flags.writeable) if type(value) is np.ndarray else type(value)
            for value in arguments
        )
        if kinds not in self._ready:
            with self._compiling(thread_pool):
                self._function(0, 0, *arguments)
            self._ready.add(kinds)
        thread_pool.share(blocks, lambda first, stop: self._function(first, stop, *arguments))


class Routine(_Cached):
    """A kernel for one thread, with one signature, that allocates nothing.

    That makes it quick to compile, to load and to call. The types of the first call's arguments are
    the signature, and later ones are not checked against it.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, _nrt=False)
        self._entry: Any = None

    def __call__(self, thread_pool: ThreadPool, *arguments: Any) -> Any:
        if self._entry is None:
            with self._compiling(thread_pool):
                self._entry = self._function.compile(tuple(map(numba.typeof, arguments)))
        return self._entry(*arguments)


class _Notice(event.Listener):
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify: Callable[[], None] | None = notify

    def on_start(self, event: Any) -> None:
        if self._notify is not None:
            self._notify()
            self._notify = None

    def on_end(self, event: Any) -> None:
        """Only the start is news."""


@contextmanager
def _locked(folder: str | None) -> Iterator[None]:
    """While one process compiles, the others wait and then load its work.

    This only saves time: the cache is sound without the lock, so failing to get it is no error.
    """
    with ExitStack() as stack:
        if folder is not None:
            with suppress(OSError, NotImplementedError):
                path = os.path.join(folder, "kernels.lock")
                # A soft lock would outlive a job that is killed.
                stack.enter_context(FileLock(path, timeout=_LOCK_SECONDS, fallback_to_soft=False))
        yield

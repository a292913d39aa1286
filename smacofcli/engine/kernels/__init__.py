"""Passes over the pairs: in numpy for small problems, compiled and threaded for large ones."""

from ...resources import available_cores
from ..pairs import PairList, Pairs, Runs
from .base import Disparities, Kernel, Ranking, Stage, Sweep, in_single_precision
from .reference import ReferenceKernel
from .thread_pool import ThreadPool

__all__ = [
    "Disparities",
    "Kernel",
    "Ranking",
    "ReferenceKernel",
    "Stage",
    "Sweep",
    "ThreadPool",
    "available_cores",
    "in_single_precision",
    "kernel_for",
    "worth_compiling",
]

# From about 100 objects on, a default search saves more time than loading numba takes.
_MOST_REFERENCE_PAIRS = 5000


def worth_compiling(pairs: int) -> bool:
    return pairs > _MOST_REFERENCE_PAIRS


def kernel_for(pairs: Pairs, thread_pool: ThreadPool) -> Kernel:
    if not worth_compiling(pairs.count):
        return ReferenceKernel(pairs)
    if isinstance(pairs, PairList):
        from .listed import ListKernel

        return ListKernel(pairs, thread_pool)
    assert isinstance(pairs, Runs)
    from .threaded import ThreadedKernel

    return ThreadedKernel(pairs, thread_pool)

"""The p-values of many tests, from one series of permutations."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...engine import available_cores
from ...engine.arrays import Array
from ...engine.blas import single_threaded_blas
from ..permutations import p_values, permutations
from ..workers import Workers
from .design import Scheme

_PIECE = 250  # permutations for one thread


class Statistic(Protocol):
    def shares(self, orders: Array) -> Array:
        """The explained share of a sum of squares, where unit `order[k]` gets the value of k."""


class PermutationTest(NamedTuple):
    statistic: Statistic
    observed: float
    scheme: Scheme


@dataclass(eq=False)
class Row:
    """The cells of a table's row, and the tests that will give it its p-values, by column."""

    cells: dict[str, Any] = field(default_factory=dict)
    tests: dict[str, PermutationTest] = field(default_factory=dict)

    def add_test(
        self, column: str, statistic: Statistic, scheme: Scheme, observed: float | None = None
    ) -> None:
        if observed is None:
            observed = unpermuted(statistic, scheme.count)
        self.tests[column] = PermutationTest(statistic, observed, scheme)


def unpermuted(statistic: Statistic, units: int) -> float:
    return float(statistic.shares(np.arange(units)[None])[0])


def fill_p_values(rows: Sequence[Row], replicates: int, seed: int, workers: Workers) -> None:
    places = [(row, column) for row in rows for column in row.tests]
    found = permutation_p_values([row.tests[key] for row, key in places], replicates, seed, workers)
    for (row, column), p in zip(places, found, strict=True):
        row.cells[column] = p


def permutation_p_values(
    tests: Sequence[PermutationTest], replicates: int, seed: int, workers: Workers
) -> Array:
    if not tests:
        return np.empty(0)
    batch = _PIECE * (available_cores() if workers.executor.width == 1 else 1)
    permuted = workers.map(_permuted_shares, (tests, seed), range(1, replicates + 1), batch)
    return p_values(np.array([[test.observed for test in tests], *permuted]))


def _permuted_shares(
    shared: tuple[Sequence[PermutationTest], int], numbers: Sequence[int], threads: int | None
) -> Array:
    """(permutations, tests). The pieces are the same with any number of threads."""
    tests, seed = shared

    @single_threaded_blas()
    def piece(low: int) -> Array:
        @lru_cache(4)
        def orders(units: int, blocks: tuple[int, ...] | None) -> Array:
            codes = None if blocks is None else np.array(blocks)
            return permutations(units, numbers[low : low + _PIECE], seed, codes)

        columns = []
        for statistic, _, scheme in tests:
            blocks = None if scheme.blocks is None else tuple(scheme.blocks.tolist())
            columns.append(statistic.shares(orders(scheme.count, blocks)))
        return np.column_stack(columns)

    with ThreadPoolExecutor(threads or available_cores()) as pool:
        return np.vstack(list(pool.map(piece, range(0, len(numbers), _PIECE))))

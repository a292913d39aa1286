"""The compiled loops of monotone regression. Block b covers `edges[b]:edges[b + 1]`."""

from ..arrays import Array
from .compiler import Compiled, helper


@helper
def pool_adjacent(
    bottom: int,
    stop: int,
    values: Array,
    weights: Array | None,
    sums: Array,
    masses: Array,
    ends: Array,
) -> int:
    """Pool the adjacent violators of `values[bottom:stop]`. The pools fill `bottom:` the answer."""
    top, k = bottom, bottom
    while k < stop:
        mass = 1.0 if weights is None else weights[k]
        total = mass * values[k]
        k += 1
        while True:
            # Looking ahead first absorbs most values without touching the stack.
            while k < stop and values[k] * mass <= total:
                weight = 1.0 if weights is None else weights[k]
                total, mass, k = total + weight * values[k], mass + weight, k + 1
            if top == bottom or sums[top - 1] * mass < total * masses[top - 1]:
                break
            top -= 1
            total, mass = total + sums[top], mass + masses[top]
        sums[top], masses[top], ends[top] = total, mass, k
        top += 1
    return top


@Compiled
def pool(
    first_block: int,
    stop_block: int,
    edges: Array,
    values: Array,
    weights: Array | None,
    sums: Array,
    masses: Array,
    ends: Array,
    counts: Array,
) -> None:
    """Pool adjacent violators within each block. Its `counts[b]` pools begin at `edges[b]`."""
    for block in range(first_block, stop_block):
        bottom, stop = edges[block], edges[block + 1]
        counts[block] = pool_adjacent(bottom, stop, values, weights, sums, masses, ends) - bottom


@Compiled
def sort_ties(first_block: int, stop_block: int, tied: Array, values: Array, slots: Array) -> None:
    """Sort each run of values that are `tied` to the one before, and their slots with them.

    Equal values go by their slots, so that the order in which they came leaves no trace.
    """
    for k in range(len(values) if stop_block else 0):
        value, slot, hole = values[k], slots[k], k
        while tied[hole] and (
            values[hole - 1] > value or (values[hole - 1] == value and slots[hole - 1] > slot)
        ):
            values[hole], slots[hole] = values[hole - 1], slots[hole - 1]
            hole -= 1
        values[hole], slots[hole] = value, slot

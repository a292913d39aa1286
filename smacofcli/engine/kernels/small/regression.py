"""The monotone regression of the compiled steps. Each one starts from what the last one found.

Short ties are sorted by their distances. Long ones are not: the primary approach squeezes a tie's
distances between two borders, so those below the one act as a single value, as do those above the
other. Which these are is found by Newton's method, as in `transforms/banded_ordinal.py`.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import TINY
from ..compiler import helper
from ..monotone import pool_adjacent
from .simd import (
    DOUBLES,
    Pointer,
    broadcast,
    clip,
    gather,
    keep_loops,
    load,
    scatter,
    store,
    total,
    where_less,
)

FAR = 1e100  # the upper border of a tie that no pair follows
_UNCROSSED = 1e-130  # the weight with which a border stays put if no distance crosses it
_JOINT_STEPS, _MOST_STEPS = 6, 200  # of Newton's method


class Ranks(NamedTuple):
    """The pairs by their data: first those outside the long ties, and then each long tie."""

    length: int  # with the padding of each long tie to whole vectors; 0 without a regression
    order: Pointer  # the slots
    weights: Pointer
    primary: bool  # the approach to ties; else secondary, under which no tie is long
    short_count: int
    short_ties: Pointer  # where each begins and ends
    long_count: int
    long_ties: Pointer  # where each begins, and the last one ends
    places: Pointer  # where each belongs among the other pairs, and where those end
    borders: Pointer  # a first guess at the two of each long tie
    size: float  # Σ w disparity²


class Regression(NamedTuple):
    """What one regression leaves to the next, and scratch space. A run lies within one pool."""

    order: Pointer  # with the short ties sorted
    pool_ends: Pointer
    run_ends: Pointer
    border_runs: Pointer  # the first of each long tie's two
    weights: Pointer
    distances: Pointer
    borders: Pointer
    run_means: Pointer
    run_weights: Pointer
    pool_sums: Pointer
    pool_weights: Pointer


@helper
def forget(ranks: Ranks, last: Regression) -> None:
    """Begin anew, so that no earlier descent leaves a trace in the rounding."""
    keep_loops()
    for k in range(ranks.length + DOUBLES):
        last.order[k], last.weights[k] = ranks.order[k], ranks.weights[k]
        last.pool_ends[k] = 32 * (k + 1)  # a guess, on which only the speed depends
    for border in range(2 * ranks.long_count):
        last.borders[border] = ranks.borders[border]


@helper
def _resolve_short_ties(ranks: Ranks, last: Regression) -> None:
    """Sort their distances, or for the secondary approach replace these by their mean."""
    keep_loops()
    order, weights, distances = last.order, last.weights, last.distances
    for tie in range(ranks.short_count):
        begin, end = ranks.short_ties[2 * tie], ranks.short_ties[2 * tie + 1]
        if ranks.primary:
            for k in range(begin + 1, end):
                distance, slot, weight, hole = distances[k], order[k], weights[k], k
                while hole > begin and distances[hole - 1] > distance:
                    distances[hole], order[hole] = distances[hole - 1], order[hole - 1]
                    weights[hole] = weights[hole - 1]
                    hole -= 1
                distances[hole], order[hole], weights[hole] = distance, slot, weight
        else:
            summed = mass = 0.0
            for k in range(begin, end):
                summed, mass = summed + weights[k] * distances[k], mass + weights[k]
            for k in range(begin, end):
                distances[k] = summed / mass


@helper
def _find_runs(ranks: Ranks, last: Regression) -> int:
    """Leaves two runs free at each long tie, and returns the number of runs.

    A pool can end only where the cumulative sum lies below all its chords. Those across the last
    pools rule out most places, without the branches that make pooling slow.
    """
    keep_loops()
    distances, weights = last.distances, last.weights
    sums, masses, ends = last.run_means, last.run_weights, last.run_ends
    runs = begin = pool = 0
    for tie in range(ranks.long_count + 1):
        place = ranks.places[tie]
        while begin < place:
            while last.pool_ends[pool] <= begin:
                pool += 1
            end = last.pool_ends[pool] if last.pool_ends[pool] < place else place
            summed = mass = 0.0
            for k in range(begin, end):
                summed, mass = summed + weights[k] * distances[k], mass + weights[k]
            mean, excess, joined = summed / mass, 0.0, 0.0
            for k in range(begin, end):
                excess += weights[k] * (distances[k] - mean)
                summed = joined * summed + weights[k] * distances[k]
                mass = joined * mass + weights[k]
                sums[runs], masses[runs], ends[runs] = summed, mass, k + 1
                runs += excess < 0
                joined = where_less(-TINY, excess, 1.0)
            runs, begin = runs + (excess >= 0), end
        last.border_runs[tie] = runs
        sums[runs], masses[runs], ends[runs] = 0.0, 1.0, place
        sums[runs + 1], masses[runs + 1], ends[runs + 1] = 0.0, 1.0, place
        runs += 2
    for run in range(0, runs, DOUBLES):
        store(sums, run, load(sums, run) / load(masses, run))
    return runs - 2


@helper
def _pool(ranks: Ranks, last: Regression, runs: int) -> None:
    """Pool the runs, and find the borders.

    Moving both borders of the ties at once is quickest, but it can cycle. Moving the upper ones
    only when the lower ones are at rest cannot: that is a nested Newton method.
    """
    keep_loops()
    means, masses, borders, ends = last.run_means, last.run_weights, last.borders, last.pool_ends
    for step in range(_MOST_STEPS):
        moved = step == 0
        for side in range(2):
            if side and moved and step > _JOINT_STEPS:
                break
            sign = 1.0 - 2 * side
            for tie in range(ranks.long_count):
                border, run = borders[2 * tie + side], last.border_runs[tie] + side
                begin, crossing, sums = ranks.long_ties[tie], broadcast(0.0), broadcast(0.0)
                for k in range(begin, ranks.long_ties[tie + 1] if border < FAR / 2 else 0, DOUBLES):
                    distance = load(last.distances, k)
                    weight = where_less(sign * distance, sign * border, load(last.weights, k))
                    crossing, sums = crossing + weight, sums + weight * distance
                mass = total(crossing) + _UNCROSSED
                moved |= mass != masses[run]
                means[run], masses[run] = (total(sums) + _UNCROSSED * border) / mass, mass
        if not moved:
            break
        pool_adjacent(np.intp(0), runs, means, masses, last.pool_sums, last.pool_weights, ends)
        pool = 0
        for border in range(2 * ranks.long_count):
            while ends[pool] <= last.border_runs[border >> 1] + (border & 1):
                pool += 1
            borders[border] = last.pool_sums[pool] / last.pool_weights[pool]


@helper
def regress(ranks: Ranks, last: Regression, distances: Pointer, disparities: Pointer) -> None:
    """The monotone regression of the distances, stretched to its size."""
    keep_loops()
    order, ranked, ends, levels = last.order, last.distances, last.pool_ends, last.pool_sums
    for k in range(0, ranks.length, DOUBLES):
        store(ranked, k, gather(distances, order, k))
    _resolve_short_ties(ranks, last)
    runs = _find_runs(ranks, last)
    _pool(ranks, last, runs)
    tied = broadcast(0.0)
    for tie in range(ranks.long_count):
        low, high = last.borders[2 * tie], last.borders[2 * tie + 1]
        for k in range(ranks.long_ties[tie], ranks.long_ties[tie + 1], DOUBLES):
            disparity = clip(load(ranked, k), low, high)
            store(ranked, k, disparity)
            tied += load(last.weights, k) * disparity * disparity
        last.run_weights[last.border_runs[tie]] = last.run_weights[last.border_runs[tie] + 1] = 0.0
    squares, run, pools = total(tied) + TINY, 0, 0
    while run < runs:
        levels[pools] = level = last.pool_sums[pools] / last.pool_weights[pools]
        while run < ends[pools]:
            squares, run = squares + last.run_weights[run] * level * level, run + 1
        ends[pools], pools = last.run_ends[run - 1], pools + 1
    stretch, begin = math.sqrt(ranks.size / squares), 0
    for pool in range(pools):  # what is written beyond a pool's end, the next one overwrites
        for k in range(begin, ends[pool], DOUBLES):
            scatter(disparities, order, k, broadcast(stretch * levels[pool]))
        begin = ends[pool]
    for k in range(begin, ranks.length, DOUBLES):
        scatter(disparities, order, k, stretch * load(ranked, k))

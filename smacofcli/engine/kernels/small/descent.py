"""Quasi-Newton steps and relocation, in stages. `steps/quasi_newton.py` is the general form."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler import Routine, helper
from .regression import Ranks, Regression, forget, regress
from .relocation import SITES, Sites, relocate
from .simd import DOUBLES, Pointer, at, broadcast, clip, keep_loops, load, pointers, store, total
from .stress import PaddedPairs, measure_distances, stress

DEPTH = 6  # remembered steps
DRAWS = 4096  # places in the noise, at which a relocation may begin
_FIELDS = 7  # of a stage


class Steps(NamedTuple):
    """A state is the points, their gradient and V⁺ times that, one after the other."""

    dense: bool
    inverse: Pointer  # V⁺ if it is dense, and else the inverse of V's diagonal
    rounding: float  # a gain that is none
    noise: Pointer
    present: Pointer  # a state
    trial: Pointer  # another
    history: Pointer  # differences between states, divided by the root of their curvature
    shares: Pointer  # scratch space for the recursion


class Batch(NamedTuple):
    """Configurations that each go through the same stages, and are overwritten by their ends."""

    size: int
    rows: int  # of each
    configurations: Pointer
    draw: int  # where in the noise each one's relocations begin
    stage_count: int
    stages: Pointer  # the fields of each `Stage`
    most_steps: int
    losses: Pointer  # (size, most_steps + 2): after each step, then their number, and at the end


@helper
def _dot(one: Pointer, other: Pointer, length: int) -> float:
    keep_loops()
    sums = broadcast(0.0)
    for k in range(0, length, DOUBLES):
        sums += load(one, k) * load(other, k)
    return total(sums)


@helper
def _add(result: Pointer, one: Pointer, multiple: float, other: Pointer, length: int) -> None:
    keep_loops()
    for k in range(0, length, DOUBLES):
        store(result, k, load(one, k) + multiple * load(other, k))


@helper
def _assign(result: Pointer, multiple: float, vector: Pointer, length: int) -> None:
    keep_loops()
    for k in range(0, length, DOUBLES):
        store(result, k, multiple * load(vector, k))


@helper
def _precondition(steps: Steps, gradient: Pointer, stride: int, length: int) -> None:
    keep_loops()
    inverse, result = steps.inverse, at(gradient, length)
    if not steps.dense:
        for row in range(0, length, stride):
            for k in range(0, stride, DOUBLES):
                store(result, row + k, load(inverse, k) * load(gradient, row + k))
        return
    # Four sums at once, since each waits for its last addition. An odd row is paired with itself.
    for point in range(0, stride, 2):
        one, other = at(inverse, point * stride), at(inverse, (point + 1) * stride)
        for x in range(0, length, 2 * stride):
            y = x + stride if x + stride < length else x
            one_x = one_y = other_x = other_y = broadcast(0.0)
            for k in range(0, stride, DOUBLES):
                along_x, along_y = load(gradient, x + k), load(gradient, y + k)
                one_x, one_y = one_x + load(one, k) * along_x, one_y + load(one, k) * along_y
                other_x += load(other, k) * along_x
                other_y += load(other, k) * along_y
            result[x + point], result[x + point + 1] = total(one_x), total(other_x)
            result[y + point], result[y + point + 1] = total(one_y), total(other_y)


@helper
def _direction(steps: Steps, known: int, length: int) -> Pointer:
    """The negative of the next step, by the two-loop recursion (Nocedal 1980)."""
    keep_loops()
    rest = at(steps.history, 3 * length * DEPTH)
    result, oldest = at(rest, length), known - DEPTH if known > DEPTH else 0
    _assign(rest, 1.0, at(steps.present, length), 2 * length)
    for step in range(known - 1, oldest - 1, -1):
        move = at(steps.history, 3 * length * (step % DEPTH))
        steps.shares[step - oldest] = share = _dot(move, rest, length)
        _add(rest, rest, -share, at(move, length), 2 * length)
    if known:
        change = at(steps.history, 3 * length * ((known - 1) % DEPTH) + length)
        _assign(result, 1 / _dot(change, at(change, length), length), result, length)
    for step in range(oldest, known):
        move = at(steps.history, 3 * length * (step % DEPTH))
        share = steps.shares[step - oldest] - _dot(at(move, length), result, length)
        _add(result, result, share, move, length)
    return result


@helper
def _minimise(
    pairs: PaddedPairs,
    ranks: Ranks,
    last: Regression,
    steps: Steps,
    stage: Pointer,
    ndim: int,
    losses: Pointer,
    limit: int,
) -> tuple[float, int]:
    """Step until two in a row gain too little. Returns the loss, and the number of steps."""
    keep_loops()
    length, kept = np.intp(stage[0]) * pairs.stride, ndim * pairs.stride
    penalty, least_gain, least_share = stage[1], stage[3], stage[4]
    present, trial, gradient = steps.present, steps.trial, at(steps.trial, length)
    spare, direction = at(trial, kept), present
    loss, rate, reach, was_small, known, taken = math.inf, 0.0, 0.0, False, 0, -1
    while True:
        begun = taken >= 0
        hopeless = begun and not reach * rate > 1e-15 * loss
        _add(
            trial, present, 0.0 if hopeless else -reach, present if hopeless else direction, length
        )
        finite = measure_distances(pairs, trial, length) < math.inf
        if finite and ranks.length:
            regress(ranks, last, pairs.distances, pairs.lower)
        if hopeless:  # and the disparities are those of the points again
            return loss, taken
        found = stress(pairs, trial, gradient, length)
        found += penalty * _dot(spare, spare, length - kept) / 2
        if begun and not found <= loss - 1e-4 * reach * rate:
            reach *= 0.4
            continue
        _add(at(gradient, kept), at(gradient, kept), penalty, spare, length - kept)
        _precondition(steps, gradient, pairs.stride, length)
        curvature = reach * (rate - _dot(direction, gradient, length))
        if curvature > 0:
            change, known = at(steps.history, 3 * length * (known % DEPTH)), known + 1
            _add(change, trial, -1.0, present, 3 * length)
            _assign(change, 1 / math.sqrt(curvature), change, 3 * length)
        _assign(present, 1.0, trial, 3 * length)
        if begun:
            losses[taken] = found
        gain, loss, taken = loss - found, found, taken + 1
        # Near a perfect fit every gain is small, so go on while steps still cut the loss itself.
        large = gain > least_gain or gain > 0.01 * loss
        small = not (large and gain > least_share * loss and gain > steps.rounding)
        if (small and was_small) or taken == limit:  # one short step is no sign of a minimum
            return loss, taken
        direction, was_small = _direction(steps, known, length), small
        rate, reach = _dot(at(present, length), direction, length), 1.0


@Routine
def descend(
    pair_arrays: PaddedPairs,
    rank_arrays: Ranks,
    regression_arrays: Regression,
    site_arrays: Sites,
    step_arrays: Steps,
    batch_arrays: Batch,
) -> None:
    """The gradient and the disparities of the last configuration stay in the scratch space."""
    keep_loops()
    pairs, ranks, last = pointers(pair_arrays), pointers(rank_arrays), pointers(regression_arrays)
    sites, steps, batch = pointers(site_arrays), pointers(step_arrays), pointers(batch_arrays)
    length, most = batch.rows * pairs.stride, batch.most_steps
    for number in range(batch.size):
        configuration, draw = at(batch.configurations, number * length), batch.draw
        losses, loss, taken = at(batch.losses, number * (most + 2)), math.inf, 0
        _assign(steps.present, 1.0, configuration, length)
        if ranks.length:
            forget(ranks, last)
        for index in range(batch.stage_count):
            stage = at(batch.stages, index * _FIELDS)
            limit = np.intp(clip(taken + stage[2], 0.0, np.float64(most)))
            for relocations_left in range(np.intp(stage[5]), -1, -1):
                loss, more = _minimise(
                    pairs, ranks, last, steps, stage, sites.ndim, at(losses, taken), limit - taken
                )
                taken += more
                if not relocations_left:
                    break
                draw = (draw + (sites.ndim + 1) * SITES) % DRAWS
                gain = relocate(pairs, sites, steps.present, at(steps.noise, draw))
                loss -= gain
                if taken == limit or not gain > stage[4] * loss:
                    break
            if not loss <= stage[6]:
                break
        _assign(configuration, 1.0, steps.present, length)
        losses[most], losses[most + 1] = taken, loss

"""Fitting objects to the landmarks. Each block of them is independent work."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..kernels import ThreadPool
from ..placement.anchors import Anchors
from ..placement.curve import Curve
from ..placement.losses import Targets
from ..placement.newton import Newton
from ..placement.search import best_positions
from .source import UnusablePair, pair_weights

_CELLS_A_PANEL = 1 << 19  # with their bounds and weights, they stay in the last cache
_PANELS_A_BLOCK = 16
_FEW_SITES = 128
_POOR_FIT = 2  # times the mean error


def rows_a_panel(anchors: int) -> int:
    return min(max(_CELLS_A_PANEL // anchors, 16), 1024)


class Block(NamedTuple):
    """Consecutive objects. Its extent never depends on who places it, so neither does a digit."""

    first: int
    rows: Array
    sampled: Array  # positions in its (objects, landmarks) table whose dissimilarities are wanted


class Placed(NamedTuple):
    points: Array  # (objects, ndim)
    errors: Array  # each object's Σ w e² over its pairs with the landmarks, for e = d - dhat
    landmark_errors: Array  # each landmark's, over these objects
    totals: Array  # Σ w, Σ w dhat, Σ w dhat², Σ w e and Σ w e dhat
    largest: Array  # each object's largest w e²
    sampled: Array


@dataclass(frozen=True, eq=False)
class Placer:
    """All that a worker needs beside a block."""

    to_landmarks: Callable[[Array], Array]
    chosen: Array
    anchors: Anchors
    curve: Curve | None
    weight_power: float
    mean_error: float  # Σ w e² / Σ w among the landmarks

    @property
    def rows_a_block(self) -> int:
        return _PANELS_A_BLOCK * rows_a_panel(len(self.chosen))

    def __call__(self, block: Block, thread_pool: ThreadPool | None = None) -> Placed:
        """The threads share the block's panels."""
        thread_pool, step = thread_pool or ThreadPool(), rows_a_panel(len(self.chosen))
        lows = range(0, block.rows.shape[0], step)
        parts: dict[int, Placed] = {}

        def work(first: int, stop: int) -> None:
            with np.errstate(all="ignore"):
                for low in lows[first:stop]:
                    cells = block.sampled - low * len(self.chosen)
                    cells = cells[(cells >= 0) & (cells < step * len(self.chosen))]
                    panel = Block(block.first + low, block.rows[low : low + step], cells)
                    parts[low] = self._panel(panel, thread_pool.alone())

        thread_pool.share(len(lows), work)
        return joined([parts[low] for low in lows])

    def counted(self, objects: Array) -> Array:
        """How many of the landmarks each object's pairs count, so that no pair counts twice."""
        ranks = np.minimum(np.searchsorted(self.chosen, objects), len(self.chosen) - 1)
        return np.where(self.chosen[ranks] == objects, ranks, len(self.chosen))

    def bounds(self, delta: Array) -> tuple[Array, Array]:
        """Of the disparities."""
        return (delta, delta) if self.curve is None else self.curve.bounds(delta)

    def _panel(self, panel: Block, thread_pool: ThreadPool) -> Placed:
        delta = self.to_landmarks(panel.rows)
        objects, sampled = panel.first + np.arange(len(delta)), delta.ravel()[panel.sampled]
        weights = pair_weights(delta, self.weight_power, objects, self.chosen)
        if weights is not None:
            _require_pairs(weights, objects)
            delta = np.nan_to_num(delta)
        descent = Newton(self._few_sites, Targets(*self.bounds(delta), weights), thread_pool)
        points, counted = self._best_points(descent), self.counted(objects)
        landmarks = counted < len(self.chosen)
        points[landmarks] = self.anchors.points[counted[landmarks]]
        sums, columns = descent.sums(points, counted)
        return Placed(points, sums[:, 0], columns, sums[:, 1:6].sum(axis=0), sums[:, 6], sampled)

    def _best_points(self, descent: Newton) -> Array:
        """Few trial sites serve most objects. One that fits poorly has a wide and shallow valley
        of positions, whose lowest part it takes many to find."""
        points, losses, _ = best_positions(descent)
        weights = descent.targets.weights
        masses = len(self.chosen) if weights is None else weights.sum(axis=1)
        poor = np.flatnonzero(losses * self.anchors.unit**2 > _POOR_FIT * self.mean_error * masses)
        if len(poor):
            again = replace(descent, anchors=self.anchors, targets=descent.targets.among(poor))
            points[poor] = best_positions(again).points
        return points

    @cached_property
    def _few_sites(self) -> Anchors:
        return replace(self.anchors, site_count=_FEW_SITES)


def joined(parts: list[Placed]) -> Placed:
    added = "landmark_errors", "totals"
    fields = zip(Placed._fields, zip(*parts, strict=True), strict=True)
    return Placed(
        *(np.sum(own, 0) if name in added else np.concatenate(own) for name, own in fields)
    )


def _require_pairs(weights: Array, objects: Array) -> None:
    if len(alone := objects[~weights.any(axis=1)]):
        reason = (
            "no pair with a landmark has a value and a weight. Leave it out with the key drop, or "
            "raise landmarks."
        )
        raise UnusablePair((int(alone[0]),), reason)

"""The keys `mintotal`, `minprevalence` and `rarefy`, and the warning `low-total`."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array
from ...errors import InputError
from ...parameters import Parameters
from ...readers import Table
from ...readers.label_matching import Labels
from ...readers.reading import some
from ..objects import Objects
from .blocks import BLOCK_CELLS, Values, dense_blocks, stored_values
from .distances import FeatureDistance

COUNT_KEYS = ("rank", "mintotal", "minprevalence", "rarefy")
_RAREFYING_STREAM = 7
_MOST_READS = 10**9  # NumPy's limit for one draw
_LOW = 0.01  # of the median total


def check_counts(table: Table, keys: Parameters) -> None:
    """The keys that add values up need amounts, and rarefying needs whole counts."""
    if (key := next((key for key in COUNT_KEYS if keys.values[key] is not None), None)) is None:
        return
    if table.categorical:
        raise keys.refuse(
            key,
            f"{key} is for counts, but {table.origin} has columns of text "
            f"({some(table.names_of(table.categorical))}). Leave them out with the key exclude.",
        )
    values = stored_values(table.values)
    if values.size and not (np.nanmin(values) >= 0 and np.nanmax(values) < np.inf):
        fault = (
            f"the value is negative or infinite, but {key} is for counts and amounts. If it stands "
            "for a missing value, set missing to it."
        )
        _refuse_first(table, lambda block: (block < 0) | np.isinf(block), fault)
    if keys.rarefy is not None and not _is_whole(table.values):
        fault = (
            "rarefy draws from whole counts, and this is none. Give raw counts, with blank = 0 if "
            "an empty cell is 0. For proportions, use standardize total in place of rarefy."
        )
        _refuse_first(table, lambda block: block != np.rint(block), fault)


def _is_whole(values: Values) -> bool:
    if not isinstance(values, np.ndarray):
        return bool((values.data == np.rint(values.data)).all())
    return all((block == np.rint(block)).all() for _, block in dense_blocks(values))


def _refuse_first(table: Table, test: Callable[[Array], Array], fault: str) -> None:
    for part, block in dense_blocks(table.values):
        for row, column in np.argwhere(test(block))[:1].tolist():
            raise InputError(f"{table.place(part.start + row, column)}: {fault}")


def row_totals(values: Values) -> Array:
    totals = np.array(values.sum(axis=1, dtype=float))
    for row in np.flatnonzero(np.isnan(totals)):
        totals[row] = np.nansum(values[row])
    return totals


def without_low_totals(
    table: Table, objects: Objects, keys: Parameters, key: Literal["mintotal", "rarefy"]
) -> tuple[Table, Objects]:
    if (least := keys.values[key]) is None:
        return table, objects
    totals = row_totals(table.values)
    low = totals < least * (1 - 1e-12)  # proportions add up to 1 only roughly
    if np.count_nonzero(~low) < 2:
        raise keys.refuse(
            key,
            f"{key} {least:.10g} leaves fewer than two objects, since the totals of {table.origin} "
            f"run from {totals.min():.10g} to {totals.max():.10g}, with a median of "
            f"{np.median(totals):.10g}. Lower it.",
        )
    return table.without_rows(np.flatnonzero(low)), objects.without(low, key)


def prevalent_features(table: Table, keys: Parameters) -> Table:
    if (least := keys.minprevalence) is None:
        return table
    present = np.asarray((table.values > 0).sum(axis=0))
    # As a share, since 0.07 × 100 is more than 7.
    kept = np.flatnonzero(present / table.shape[0] >= least if least < 1 else present >= least)
    if not len(kept):
        raise keys.refuse(
            "minprevalence",
            f"minprevalence {least:g} leaves no feature of {table.origin}: the commonest is in "
            f"{present.max()} of the {table.shape[0]} objects. Lower it.",
        )
    names = tuple(table.names_of(range(table.shape[1])))
    return replace(table, column_names=names).columns(kept.tolist())


@dataclass(frozen=True, eq=False)
class Rarefaction:
    """Draws without replacement.

    An object's random numbers go by its label, and meet its features in the order of their names.
    So its draw is the same in any table, whatever else that holds and however it is sorted.
    """

    depth: int
    draws: int
    seed: int
    feature_ranks: Array

    @classmethod
    def of(cls, keys: Parameters, names: Sequence[str]) -> "Rarefaction | None":
        if keys.rarefy is None:
            return None
        ranks = np.argsort(np.argsort(np.array(names), kind="stable"))
        return cls(keys.rarefy, keys.rarefactions, keys.seed, ranks)

    def draw(self, counts: Values, labels: Sequence[str], number: int = 0) -> Values:
        drawn = counts.astype(float)
        if isinstance(drawn, np.ndarray):
            for row, label in zip(drawn, labels, strict=True):
                self._draw_row(row, self.feature_ranks, label, number)
            return drawn
        for (low, high), label in zip(pairwise(drawn.indptr), labels, strict=True):
            ranks = self.feature_ranks[drawn.indices[low:high]]
            self._draw_row(drawn.data[low:high], ranks, label, number)
        drawn.eliminate_zeros()
        return drawn

    def _draw_row(self, cells: Array, ranks: Array, label: str, number: int) -> None:
        present = np.flatnonzero(cells)
        present = present[np.argsort(ranks[present])]
        if cells.sum() >= _MOST_READS:
            raise InputError(
                f"{label} has {cells.sum():,.0f} counts, and rarefy takes fewer than "
                f"{_MOST_READS:,}. Use standardize total."
            )
        name = zlib.crc32(label.encode(errors="replace"))
        random = np.random.default_rng([self.seed, _RAREFYING_STREAM, number, name])
        cells[present] = random.multivariate_hypergeometric(cells[present].astype(int), self.depth)


def low_total_warnings(table: Table, distance: FeatureDistance) -> list[FitWarning]:
    """Whole numbers are counts if the distance takes them for such, or if many of them are 0."""
    metric, sample = distance.metric, table.sample(max(BLOCK_CELLS // table.shape[1], 10))
    of_counts = metric.counts or metric.logarithms or {"total", "clr"} & set(distance.steps)
    if table.categorical or (sample < 0).any() or not (of_counts or np.mean(sample == 0) > 0.3):
        return []
    if (sample % 1 > 0).any():
        return []
    totals = row_totals(table.values)
    median = float(np.median(totals))
    low = np.flatnonzero(totals < _LOW * median)
    if metric.by_convention or "total" in distance.steps:
        low = low[totals[low] > 0]  # the others have the warning `empty-sample`
    if not len(low) or _LOW * median <= 1:
        return []
    labels = Labels.of_rows(table).shown
    named = [f"{labels[row]} ({totals[row]:,.0f})" for row in sorted(low.tolist(), key=totals.item)]
    message = (
        f"{table.origin}: the median total is {median:,.0f}, but these rows have less than 1% of "
        f"it: {some(named)}. So few counts make an object look unlike all others. Leave them out "
        f"with mintotal = {np.ceil(_LOW * median):.0f} or more, or even out the totals with rarefy."
    )
    return [FitWarning("low-total", message)]

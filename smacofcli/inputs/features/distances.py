"""Distances between rows: first the statistics of a table, then any block against any other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...engine.arrays import Array
from ...parameters import Parameters
from ...readers.matrix import new_triangle, pairs_of
from .blocks import BLOCK_CELLS, ColumnScaling, ColumnStatistics, row_blocks
from .metrics import METRICS, Metric
from .standardize import COLUMN_STEPS, ROW_STEPS, elementary_steps
from .sums import PairedSums, Sums, SumsWithGaps
from .whole_numbers import WholeRows

_PAIRED_CELLS = 2**15  # several arrays of this size stay in the cache


@dataclass(frozen=True)
class FeatureOptions:
    distance: str
    standardize: tuple[str, ...] = ()
    pseudocount: float = 0.0

    @classmethod
    def of(cls, keys: Parameters) -> "FeatureOptions":
        return cls(keys.distance, keys.standardize, keys.pseudocount)


@dataclass(frozen=True, eq=False)
class FeatureDistance:
    """A distance with all that it takes from the fitted table, so that it treats any row alike.

    Rows may be of any numeric type, with NaN for a gap. A distance that is not defined is NaN.
    """

    options: FeatureOptions
    categorical: tuple[int, ...] = ()  # columns whose values are codes of text
    scalings: tuple[ColumnScaling, ...] = ()  # of the steps by column, then the metric's own

    @classmethod
    @np.errstate(all="ignore")
    def of(
        cls, table: Array, options: FeatureOptions, categorical: tuple[int, ...] = ()
    ) -> "FeatureDistance":
        """Reads the table in blocks, so it may be mapped from a file."""
        distance = cls(options, categorical)
        scalers = [COLUMN_STEPS[step] for step in distance.steps if step in COLUMN_STEPS]
        for scaler in filter(None, [*scalers, distance.metric.columns]):
            scaling = scaler(ColumnStatistics(table, distance.standardized))
            distance = replace(distance, scalings=(*distance.scalings, scaling))
        return distance

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], options: FeatureOptions) -> "FeatureDistance":
        scalings = tuple(ColumnScaling(*each) for each in arrays["column_scalings"])
        return cls(options, tuple(arrays["categorical"].tolist()), scalings)

    def to_arrays(self) -> dict[str, Array]:
        return {
            "column_scalings": np.array(self.scalings),
            "categorical": np.array(self.categorical, int),
        }

    @property
    def metric(self) -> Metric:
        return METRICS[self.options.distance]

    @property
    def steps(self) -> list[str]:
        return elementary_steps(self.options.standardize)

    def stages(self, rows: Array) -> Iterator[Array]:
        """The numbers as they enter each step, and as they leave the last. Text counts as gaps.

        While the statistics are being gathered, it ends before the first step that lacks them.
        """
        rows, scalings = np.ascontiguousarray(rows, float), list(self.scalings)
        if self.categorical:
            rows = rows.copy()
            rows[:, self.categorical] = np.nan
        yield rows
        for step in self.steps:
            if step in COLUMN_STEPS and not scalings:
                return
            with np.errstate(all="ignore"):
                rows = rows + self.options.pseudocount if step == "clr" else rows
                rows = ROW_STEPS[step](rows) if step in ROW_STEPS else scalings.pop(0)(rows)
            yield rows

    def standardized(self, rows: Array) -> Array:
        for stage in self.stages(rows):
            last = stage
        return last

    @np.errstate(all="ignore")
    def prepare(self, rows: Array) -> Array:
        """The rows in the form that `between` takes."""
        metric, prepared = self.metric, np.empty(rows.shape)
        for part in row_blocks(rows):
            block = self.standardized(rows[part])
            block = block + self.options.pseudocount if metric.logarithms else block
            block = metric.rows(block) if metric.rows else block
            prepared[part] = self.scalings[-1](block) if metric.columns else block
        prepared[:, self.categorical] = rows[:, self.categorical]
        return prepared

    @np.errstate(all="ignore")
    def between(self, one: Array, other: Array) -> Array:
        """(rows of one, rows of other). It holds a few arrays of that size, so give it blocks."""
        gaps = [np.isnan(rows.max(axis=1)) for rows in (one, other)]
        if not (gaps[0].any() or gaps[1].any()):
            distances = self.metric.formula(Sums(one, other, self.categorical))
        elif self.metric.squares_only:
            distances = self.metric.formula(SumsWithGaps(one, other))
        else:
            distances = self._with_gaps(one, other, *gaps)
        for _ in range(self.metric.unit_power):
            distances *= self.scalings[-1].scale[0]
        return distances

    @np.errstate(all="ignore")
    def _with_gaps(self, one: Array, other: Array, gaps: Array, other_gaps: Array) -> Array:
        distances = np.empty((len(one), len(other)))
        if not (gaps.all() or other_gaps.all()):
            complete = Sums(one[~gaps], other[~other_gaps], self.categorical)
            distances[np.ix_(~gaps, ~other_gaps)] = self.metric.formula(complete)
        pairs = np.flatnonzero(gaps[:, None] | other_gaps)
        step = max(_PAIRED_CELLS // one.shape[1], 1)
        for low in range(0, len(pairs), step):
            rows, columns = np.divmod(pairs[low : low + step], len(other))
            distances[rows, columns] = self._paired(one[rows], other[columns])
        return distances

    def _paired(self, one: Array, other: Array) -> Array:
        """Row k with row k, on the features that both have. It writes to its arguments."""
        absent = np.isnan(one) | np.isnan(other)
        if renormalise := self.metric.renormalise:
            scales = self.scalings[-1].scale if self.metric.columns else np.ones(1)
            one, other = (renormalise(np.where(absent, np.nan, x), scales) for x in (one, other))
        np.copyto(one, 0, where=absent)
        np.copyto(other, 0, where=absent)
        shared = absent.shape[1] - np.count_nonzero(absent, axis=1)
        distances = self.metric.formula(PairedSums(one, other, self.categorical, shared))
        return np.where(shared > 0, distances, np.nan)

    def triangle(self, table: Array) -> Array:
        """The row-major lower triangle. No square is held, and equal rows are exactly 0 apart."""
        objects = len(table)
        triangle, points = new_triangle(objects, "the table of features"), self.prepare(table)
        # Each panel also passes over its rows' features, so a wide table needs square panels.
        step = max(BLOCK_CELLS // objects, min(table.shape[1], 1024)) if objects > 2000 else 128
        for left in range(0, objects, width := BLOCK_CELLS // step):
            columns = slice(left, left + width)
            whole = self.whole_rows(table[columns]) if objects > 2000 else None
            for low in range(left, objects, step):
                rows = slice(low, min(low + step, objects))
                panel = whole.distances_to(table[rows]) if whole else None
                if panel is None:
                    panel = self.between(points[rows], points[columns][: rows.stop - left])
                for row, values in enumerate(panel, start=low):
                    own = triangle[pairs_of(row) : pairs_of(row + 1)][columns]
                    own[:] = values[: len(own)]
        return triangle

    def whole_rows(self, rows: Array) -> WholeRows | None:
        """The rows in a form that gives the same distances faster, if they have one."""
        plain = self.options.distance == "euclidean" and not self.steps
        return WholeRows.of(rows) if plain else None

    def resampled(self, table: Array, columns: Array | None = None) -> Array:
        """The triangle of another table, standardised by its own statistics.

        `columns` says which column of the fitted table each of its columns is.
        """
        categorical = self.categorical
        if columns is not None:
            categorical = tuple(np.flatnonzero(np.isin(columns, categorical)).tolist())
        return FeatureDistance.of(table, self.options, categorical).triangle(table)

"""Distances between rows: first the statistics of a table, then any block against any other."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...engine.arrays import Array
from ...parameters import Parameters
from ...readers.matrix import new_triangle, pairs_of
from .blocks import (
    BLOCK_CELLS,
    ColumnScaling,
    ColumnStatistics,
    Values,
    dense,
    dense_blocks,
    is_wide,
    stored_values,
)
from .branches import Branches
from .metrics import METRICS, Metric
from .standardize import COLUMN_STEPS, ROW_STEPS, elementary_steps
from .sums import PairedSums, Sums, SumsWithGaps
from .whole_numbers import WholeRows

_PAIRED_CELLS = 2**15  # several arrays of this size stay in the cache
_DENSE_CELLS = 2**23  # of a sparse table that standardising fills, so many are held at once
_SPARSE = 0.3  # share of cells that are not zero, below which skipping the others is faster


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
    branches: Branches | None = None

    @classmethod
    @np.errstate(all="ignore")
    def of(
        cls,
        table: Values,
        options: FeatureOptions,
        categorical: tuple[int, ...] = (),
        branches: Branches | None = None,
    ) -> "FeatureDistance":
        """Reads the table in blocks, so it may be mapped from a file."""
        distance = cls(options, categorical, branches=branches)
        scalers = [COLUMN_STEPS[step] for step in distance.steps if step in COLUMN_STEPS]
        for scaler in filter(None, [*scalers, distance.metric.columns]):
            scaling = scaler(ColumnStatistics(table, distance.standardized))
            distance = replace(distance, scalings=(*distance.scalings, scaling))
        return distance

    def refitted(self, table: Values, columns: Array | None = None) -> "FeatureDistance":
        """For another table, by its own statistics.

        `columns` says which column of the fitted table each of its columns is.
        """
        categorical, branches = self.categorical, self.branches
        if columns is not None:
            categorical = tuple(np.flatnonzero(np.isin(columns, categorical)).tolist())
            branches = branches and branches.of_columns(columns)
        return FeatureDistance.of(table, self.options, categorical, branches)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], options: FeatureOptions) -> "FeatureDistance":
        scalings = tuple(ColumnScaling(*each) for each in arrays["column_scalings"])
        branches = Branches.from_arrays(arrays) if "tree_tips" in arrays else None
        return cls(options, tuple(arrays["categorical"].tolist()), scalings, branches)

    def to_arrays(self) -> dict[str, Array]:
        return {
            "column_scalings": np.array(self.scalings),
            "categorical": np.array(self.categorical, int),
            **(self.branches.to_arrays() if self.branches else {}),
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
    def _prepare_block(self, rows: Array) -> Array:
        metric, block = self.metric, self.standardized(rows)
        if metric.logarithms:
            block = block + self.options.pseudocount
        if metric.rows:
            block = metric.rows(block)
        if metric.columns:
            block = self.scalings[-1](block)
        if metric.branches:
            assert self.branches is not None
            block = metric.branches(self.branches.sums(block)) * self.branches.lengths
        if self.categorical:  # `stages` has copied the rows
            block[:, self.categorical] = rows[:, self.categorical]
        return block

    def stays_sparse(self, table: Values) -> bool:
        """Whether the table is large, and mostly zeros even when it is prepared."""
        if not is_wide(table) or not self.metric.skips_zeros or self.categorical:
            return False
        sample = self._prepare_block(dense(table[:: table.shape[0] // 16 + 1]))
        return int(np.count_nonzero(sample)) < _SPARSE * sample.size

    def prepare(self, rows: Values) -> Values:
        """The rows in the form that `between` takes."""
        if not self.stays_sparse(rows):
            return self._prepare_dense(rows)
        from scipy.sparse import csr_array, vstack

        blocks = [csr_array(self._prepare_block(block)) for _, block in dense_blocks(rows)]
        prepared = vstack(blocks, format="csr")
        return prepared.toarray() if np.isnan(prepared.data).any() else prepared

    def _prepare_dense(self, rows: Values) -> Array:
        width = len(self.branches.lengths) if self.branches else rows.shape[1]
        prepared = np.empty((rows.shape[0], width))
        for part, block in dense_blocks(rows):
            prepared[part] = self._prepare_block(block)
        return prepared

    @np.errstate(all="ignore")
    def between(self, one: Values, other: Values) -> Array:
        """(rows of one, rows of other). It holds a few arrays of that size, so give it blocks."""
        if isinstance(other, np.ndarray) or np.isnan(stored_values(one)).any():
            distances = self._between_dense(dense(one), dense(other))
        else:
            from .sparse_sums import SparseSums, csr_array

            distances = self.metric.formula(SparseSums(csr_array(one), other))
        for _ in range(self.metric.unit_power):
            distances *= self.scalings[-1].scale[0]
        return distances

    def _between_dense(self, one: Array, other: Array) -> Array:
        gaps = [np.isnan(rows.max(axis=1)) for rows in (one, other)]
        if not (gaps[0].any() or gaps[1].any()):
            return self.metric.formula(Sums(one, other, self.categorical))
        if self.metric.squares_only:
            return self.metric.formula(SumsWithGaps(one, other))
        return self._with_gaps(one, other, *gaps)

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

    def triangle(self, table: Values) -> Array:
        """The row-major lower triangle. No square is held, and equal rows are exactly 0 apart."""
        objects, features = table.shape
        triangle = new_triangle(objects, "the table of features")
        prepared: Callable[[slice], Values]
        if isinstance(table, np.ndarray) or self.stays_sparse(table):
            prepared = self.prepare(table).__getitem__
            # Each panel also passes over its rows' features, so a wide table needs square panels.
            large = objects > 2000 or is_wide(table)
            step = max(BLOCK_CELLS // objects, min(features, 1024)) if large else 128
            step = min(step, objects // 4 + 1) if large else step  # or half of it would be wasted
            width = BLOCK_CELLS // step
        else:
            prepared = lambda rows: self._prepare_dense(table[rows])  # noqa: E731
            step = width = max(_DENSE_CELLS // features, 1)
        for left in range(0, objects, width):
            columns = slice(left, left + width)
            others = prepared(columns)
            for low in range(left, objects, step):
                rows = slice(low, min(low + step, objects))
                panel = self.between(prepared(rows), others[: rows.stop - left])
                for row, values in enumerate(panel, start=low):
                    own = triangle[pairs_of(row) : pairs_of(row + 1)][columns]
                    own[:] = values[: len(own)]
        return triangle

    def whole_rows(self, rows: Values) -> WholeRows | None:
        """The rows in a form that gives the same distances faster, if they have one."""
        plain = self.options.distance == "euclidean" and not self.steps
        return WholeRows.of(rows) if plain and isinstance(rows, np.ndarray) else None

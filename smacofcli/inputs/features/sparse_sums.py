"""The sums over features for sparse rows, in time proportional to the features that pairs share.

Σ f(a, b) = Σ f(a, 0) + Σ f(0, b) − Σ overlap(a, b), and the last sum needs only the features that
both rows have.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...engine.arrays import Array
from ...engine.kernels import ThreadPool
from ...engine.kernels.compiler import Compiled
from .sums import CANCELLATION, Sums

_PRODUCT, _CITYBLOCK, _CANBERRA, _HAMMING = range(4)
_REFINED_AT_ONCE = 256


@Compiled
def _add_overlaps(
    first: int,
    stop: int,
    kind: int,
    row_starts: Array,
    row_features: Array,
    row_values: Array,
    feature_starts: Array,
    feature_rows: Array,
    feature_values: Array,
    sums: Array,
) -> None:
    """One table is stored by row, and the other by feature."""
    for row in range(first, stop):
        own = sums[row]
        for entry in range(row_starts[row], row_starts[row + 1]):
            a, feature = row_values[entry], row_features[entry]
            part = slice(feature_starts[feature], feature_starts[feature + 1])
            others, values = feature_rows[part], feature_values[part]
            for k in range(len(values)):
                b = values[k]
                if kind == _PRODUCT:
                    overlap = a * b
                elif kind == _CITYBLOCK:
                    overlap = abs(a) + abs(b) - abs(a - b)
                elif kind == _CANBERRA:
                    overlap = 2 - abs(a - b) / (abs(a) + abs(b))
                else:
                    overlap = 2.0 if a == b else 1.0
                own[others[k]] += overlap


@dataclass(frozen=True, eq=False)
class SparseSums(Sums):
    one: csr_array
    other: csr_array

    def _overlaps(self, kind: int) -> Array:
        arrays = [
            array
            for table in (self.one, self.other.tocsc())
            for array in (table.indptr.astype(int), table.indices.astype(np.uint32), table.data)
        ]
        sums = np.zeros((self.one.shape[0], self.other.shape[0]))
        _add_overlaps(ThreadPool(1, lambda: None), len(sums), kind, *arrays, sums)
        return sums

    def _apart(self, size: Callable[[csr_array], csr_array]) -> Array:
        """What the sum would be if no feature were shared."""
        return size(self.one).sum(axis=1)[:, None] + size(self.other).sum(axis=1)

    def _of_differences(self, size: Callable[[csr_array], csr_array], overlaps: Array) -> Array:
        """Σ size(a − b). Pairs that lose their digits to the subtraction are done again."""
        apart = self._apart(size)
        sums = apart - overlaps
        doubtful = np.argwhere(sums < CANCELLATION * apart)
        for low in range(0, len(doubtful), _REFINED_AT_ONCE):
            rows, columns = doubtful[low : low + _REFINED_AT_ONCE].T
            sums[rows, columns] = size(self.one[rows] - self.other[columns]).sum(axis=1)
        return sums

    def products(self) -> Array:
        return self._overlaps(_PRODUCT)

    def squares(self) -> Array:
        return self._of_differences(lambda rows: rows**2, 2 * self.products())

    def scipy(self, metric: str, columns: Array | slice = np.s_[:]) -> Array:
        if metric in ("canberra", "hamming"):
            kind = _CANBERRA if metric == "canberra" else _HAMMING
            sums = self._apart(lambda rows: rows != 0) - self._overlaps(kind)
            return sums if metric == "canberra" else sums / self.one.shape[1]
        sums = self._of_differences(abs, self._overlaps(_CITYBLOCK))
        return sums / self._apart(abs) if metric == "braycurtis" else sums

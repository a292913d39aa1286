"""PERMANOVA of one variable (Anderson 2001; McArdle and Anderson 2001).

With squared dissimilarities D², the total sum of squares of n objects is Σ D² / n over the pairs.
A centred contrast h of length 1 explains -Σ h_i h_j D²_ij of it, and a factor leaves Σ D² / n_g
within each of its groups.
"""

import numpy as np

from ...engine.arrays import Array
from .design import Predictor

_ROWS_A_PANEL = 128
# Each contrast takes a matrix product. Beyond this many terms, loading numba costs less.
_WORTH_COMPILING = 3e6


class Permanova:
    def __init__(self, squares: Array, predictor: Predictor) -> None:
        """`squares` holds D² of all the map's objects below its diagonal, and zeros elsewhere."""
        self._squares, self._predictor = squares, predictor
        included = np.zeros((1, len(squares)))
        included[0, predictor.objects] = 1
        self._total = pair_sums(squares, included)[0] / len(predictor.objects) or np.nan

    def shares(self, orders: Array) -> Array:
        """R², where value k of the variable is given to its object `order[k]`, for each order."""
        predictor, objects = self._predictor, self._predictor.objects[orders]
        if predictor.levels is None:
            return self._explained(predictor.unit_vector, objects) / self._total
        if predictor.degrees > 1 and predictor.degrees * self._squares.size > _WORTH_COMPILING:
            return 1 - self._within_groups(objects) / self._total
        contrasts = (_helmert(predictor, level) for level in range(1, predictor.degrees + 1))
        return np.sum([self._explained(each, objects) for each in contrasts], axis=0) / self._total

    def _explained(self, contrast: Array, objects: Array) -> Array:
        permuted = np.zeros((len(objects), len(self._squares)))
        np.put_along_axis(permuted, objects, contrast[None], axis=1)
        return -pair_sums(self._squares, permuted)

    def _within_groups(self, objects: Array) -> Array:
        from ...engine.kernels import ThreadPool
        from .kernel import within_group_sums

        count, sizes = len(self._squares), self._predictor.sizes
        narrow, wide = (np.uint16, np.uint32) if count < 2**16 else (np.uint32, np.uint64)
        offsets = (self._predictor.values * count).astype(wide)  # they sort by group first
        members = np.sort(offsets + objects.astype(wide)) - np.sort(offsets)
        members = members.astype(narrow)
        places = np.full((count, len(objects)), -1, np.int32)
        np.put_along_axis(places.T, members, np.arange(members.shape[1])[None], axis=1)
        groups = np.repeat(np.column_stack([np.cumsum(sizes) - sizes, sizes]), sizes, axis=0)
        sums, one_thread = np.zeros(len(objects)), ThreadPool()
        within_group_sums(one_thread, count, self._squares, members, places, groups, sums)
        return sums


def pair_sums(lower: Array, vectors: Array) -> Array:
    """Σ v_i v_j lower_ij for each row v, in panels that pass over the empty upper triangle."""
    sums = np.zeros(len(vectors))
    for low in range(0, len(lower), _ROWS_A_PANEL):
        high = low + _ROWS_A_PANEL
        sums += np.vecdot(vectors[:, :high] @ lower[low:high, :high].T, vectors[:, low:high])
    return sums


def f_ratio(share: float, predictor: Predictor) -> float:
    """The F of a variable that explains this share. It has none if nothing is left unexplained."""
    if abs(1 - share) < 1e-12:
        return np.nan
    return (
        share / predictor.degrees / (1 - share) * (len(predictor.objects) - predictor.degrees - 1)
    )


def _helmert(predictor: Predictor, level: int) -> Array:
    """A group against those before it. These contrasts are orthonormal."""
    own, earlier = predictor.values == level, predictor.values < level
    contrast = own / own.sum() - earlier / earlier.sum()
    return contrast / np.linalg.norm(contrast)

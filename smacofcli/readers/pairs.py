"""Proximities as a list of pairs, before they are packed into a triangle."""

from dataclasses import dataclass, replace

import numpy as np

from ..engine.arrays import Array
from ..engine.pairs import PairList
from ..engine.sparse import SPARSE
from ..errors import InputError
from .list_matrix import ListMatrix
from .matrix import Matrix, new_triangle, pairs_of
from .reading import Reading, Shape

_MOST_PACKED = 1000  # objects; the triangle of so few is small, whatever it lacks


@dataclass(frozen=True, eq=False)
class LabelledPairs:
    """Pair k is between the objects `first[k]` and `second[k]`, which index `labels`."""

    origin: str
    labels: tuple[str, ...]
    first: Array
    second: Array
    values: Array  # NaN where a pair is listed as missing
    lines: Array | None = None
    name: str = ""  # of the source
    censored: Array | None = None  # -1 for <10, 1 for >10, and otherwise 0

    def line(self, row: int, column: int) -> int | None:
        if self.lines is None:
            return None
        forth = (self.first == row) & (self.second == column)
        back = (self.first == column) & (self.second == row)
        return next(iter((*self.lines[forth][:1], *self.lines[back][:1])), None)

    def require_agreement(self) -> None:
        """The same pair in the same direction has one value."""
        cells, values = self.first * len(self.labels) + self.second, self.values
        order = np.argsort(cells, kind="stable")
        order = order[~np.isnan(values[order])]
        clash = (np.diff(cells[order]) == 0) & (values[order][1:] != values[order][:-1])
        if clash.any():
            one, other = order[int(np.argmax(clash)) :][:2]
            raise InputError(
                f"{self.place(other)}: the value is {values[other]:g}, but {self._where(one)} gave "
                f"{values[one]:g} for the same pair. Keep one of them. Several sources need a "
                "column that names them, and model indiff."
            )

    def _where(self, pair: int) -> str:
        return f"pair {pair + 1}" if self.lines is None else f"line {self.lines[pair]}"

    def place(self, pair: int) -> str:
        one, other = self.labels[self.first[pair]], self.labels[self.second[pair]]
        return f"{self.origin}, {self._where(pair)}, between {one} and {other}"

    def matrix(self, blank: float | None = None, sparse: bool = False) -> Matrix:
        """`blank` is the value of a pair that is listed in neither direction.

        `sparse` allows few pairs among many objects to stay a list.
        """
        if len(self.labels) < 2:
            raise InputError(
                f"{self.origin}: the pairs name only one object, {self.labels[0]}. Check the file."
            )
        self.require_agreement()
        matrix = self._packed(self.values, blank, sparse)
        if self.censored is None:
            return matrix
        return replace(matrix, censored=self._packed(self.censored, None, sparse))

    def _packed(self, values: Array, blank: float | None, sparse: bool) -> Matrix:
        origin, objects = self.origin, len(self.labels)
        one, other = self.first, self.second
        high, low = np.maximum(one, other), np.minimum(one, other)
        slots, observed = high * (high - 1) // 2 + low, ~np.isnan(values)
        below, above, own = (observed & test for test in (one > other, one < other, one == other))
        pairs = None
        if (
            sparse
            and objects > _MOST_PACKED
            and len(values) < SPARSE * pairs_of(objects)
            and (one != other).any()
        ):
            _, firsts, listed = np.unique(slots[one != other], True, True)
            pairs = PairList.of(one[one != other][firsts], other[one != other][firsts], objects)
            slots[one != other] = listed

        def unfilled() -> Array:
            triangle = new_triangle(objects, origin) if pairs is None else np.empty(pairs.count)
            triangle.fill(np.nan if blank is None else blank)
            triangle[slots[one != other]] = np.nan
            return triangle

        lower = unfilled()
        lower[slots[below]] = values[below]
        mirrored = lower[slots[above]]
        upper = unfilled() if (~np.isnan(mirrored) & (mirrored != values[above])).any() else None
        (lower if upper is None else upper)[slots[above]] = values[above]
        diagonal = np.full(objects, np.nan)
        diagonal[one[own]] = values[own]
        shown = diagonal if own.any() else None
        reading = Reading(Shape.PAIRS)
        fields = origin, lower, upper, shown, self.labels, reading, self.line, self.name
        if pairs is None:
            return Matrix(*fields)
        return ListMatrix(*fields, pairs=pairs, absent=np.nan if blank is None else blank)

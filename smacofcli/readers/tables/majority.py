"""What most columns of a table have in common, and how one column's values stand to that."""

from dataclasses import dataclass

import numpy as np

from ...engine.arrays import Array
from ..column_names import FEATURE_LABELS, is_lineage, numbered_series
from ..table import Table

MOST = 0.7  # the share of the columns that makes a majority
FEW = 5  # up to this many columns, their having zeros or whole numbers in common may be chance
COLUMNS_WITH_ZEROS, CELLS_WITH_ZEROS = 0.6, 0.1  # counts have more than both these shares
LOWEST_TOP, HIGHEST_RATING = 4, 11
SAME_SCALE = 1.5  # times the others' top
OFF_SCALE = 2  # a median, times the highest rating
FAR_LARGER = 3  # a smallest value, times the others' largest
EQUAL_SUMS = 0.02  # rounded shares add up to the whole within this
_SAMPLED_COLUMNS = 400


def are_whole(values: Array) -> bool:
    return not (values % 1).any()


def are_years(values: Array) -> bool:
    return are_whole(values) and bool(((values >= 1900) & (values <= 2100)).all())


@dataclass(frozen=True, eq=False)
class Majority:
    """A table can be of several kinds at once: ranks are ratings, and are closed."""

    columns: list[int]
    counts: bool  # or amounts: none is negative, and most columns have zeros
    ratings: bool  # whole numbers, and most columns reach about the same low top
    closed: bool  # every row has the same sum, as shares of a whole have
    whole: bool
    series: set[int]  # the columns that are named alike, such as Otu1, Otu2, …, if most are
    sampled: Array  # some of the columns
    tops: Array  # the largest absolute value of each of those

    @classmethod
    def of(cls, table: Table, columns: list[int]) -> "Majority":
        sampled = np.array(columns[:: max(len(columns) // _SAMPLED_COLUMNS, 1)])
        values = np.nan_to_num(table.sample()[:, sampled], posinf=0, neginf=0)
        tops, zeros = np.abs(values).max(axis=0), values == 0
        enough = len(columns) > 2 and len(values) > 3
        counts = zeros.any(axis=0).mean() > COLUMNS_WITH_ZEROS and zeros.mean() > CELLS_WITH_ZEROS
        whole = bool((values % 1 == 0).all(axis=0).mean() > 0.8)
        return cls(
            columns,
            counts=bool(enough and counts and values.min() >= 0),
            ratings=enough and whole and _have_one_low_top(values.max(axis=0), len(columns)),
            closed=enough and _have_equal_sums(table.sample(20)[:, columns]),
            whole=whole,
            series=_series(table, columns),
            sampled=sampled,
            tops=tops,
        )

    @property
    def alike(self) -> bool:
        """False for mixed measurements, among which no column can stand out."""
        return self.counts or self.ratings or self.closed or bool(self.series)

    def reaches_top(self, values: Array) -> bool:
        """Whether most columns go about as high as these values do."""
        near = (self.tops / SAME_SCALE <= values.max()) & (values.max() <= SAME_SCALE * self.tops)
        return bool(near.mean() > MOST)

    def blends(self, column: int, values: Array) -> bool:
        """Whether the values are on the majority's scale."""
        if self.closed:
            return False
        if self.ratings:
            top = np.median(self.tops)
            # Beside a series it must also use the scale, which codes such as 0, 1, 2 cannot show.
            if self.series and (top < LOWEST_TOP or not self.reaches_top(values)):
                return False
            return are_whole(values) and bool(0 <= values.min() <= values.max() <= SAME_SCALE * top)
        if self.counts or are_whole(values):
            return False
        return bool(np.abs(values).max() <= SAME_SCALE * self._largest_beside(column))

    def contrast(self, column: int, values: Array) -> str:
        """How the values are unlike the majority's; "" if they are not."""
        if column in self.series or (self.closed and column in self.columns):
            return ""
        largest, many = self._largest_beside(column), len(self.columns) > FEW
        far_larger = self.alike and values.min() > FAR_LARGER * largest > 0
        if far_larger and (self.counts or np.ptp(values) < values.min()):
            return "is far larger than the others"
        if self.counts:
            return self._unlike_counts(values) if many and values.all() else ""
        if self.ratings and np.median(values) > OFF_SCALE * largest:
            return "lies outside the others' scale"
        if self.ratings and many and (2 * values % 1 != 0).mean() > 0.5:  # halves are ratings
            return "holds fractions, among whole numbers"
        return ""

    def _unlike_counts(self, values: Array) -> str:
        if values.min() < 0:
            return "is negative, among counts"
        if self.whole and not self.ratings and (values % 1 != 0).mean() > 0.5:
            return "holds fractions, among counts"
        return "holds years" if are_years(values) else ""

    def _largest_beside(self, column: int) -> float:
        """On the side that has most columns, since annotations stand together at an edge."""
        before, after = self.sampled < column, self.sampled > column
        side = max(before, after, key=np.sum)
        return float(self.tops[side if side.mean() > MOST else before | after].max(initial=0))


def _have_one_low_top(tops: Array, columns: int) -> bool:
    """Ranks go up to the number of columns."""
    top = np.median(tops)
    near = (tops >= top / 2) & (tops <= SAME_SCALE * top)
    return bool(near.mean() >= 0.75 and 1 <= top <= max(HIGHEST_RATING, columns))


def _have_equal_sums(values: Array) -> bool:
    """The sums must also vary far less than a column does, or any large numbers would pass."""
    values = np.nan_to_num(values, posinf=0, neginf=0)
    sums = values.sum(axis=1)
    return bool(np.ptp(sums) <= min(EQUAL_SUMS * abs(sums[0]), 0.3 * np.ptp(values, axis=0).max()))


def _series(table: Table, columns: list[int]) -> set[int]:
    if not table.column_names:
        return set()
    names = [table.column_names[k] for k in columns]
    members = numbered_series(names)
    if FEATURE_LABELS.describe(names) or any(map(is_lineage, names)):
        members = [is_lineage(name) or name in FEATURE_LABELS for name in names]
    found = {k for k, member in zip(columns, members, strict=True) if member}
    return found if len(found) >= max(3, MOST * len(columns)) else set()

"""Columns that stand apart from the run of features, as what was noted of a sample does."""

import re
from collections import Counter
from collections.abc import Collection
from enum import Enum

import numpy as np

from ...engine.arrays import Array
from ..column_names import FEATURE_LABELS, is_lineage
from ..table import Table
from .majority import FEW, Majority

FEWEST_SPECIES, ABSENT = 10, 0.4  # so many columns, with this share of zeros, are a community
DENSE = 0.75  # a column with more than this share of its cells filled
CHANCE = 0.001  # that so many dense columns stand at an edge of a community
SORTED = 0.4  # a higher correlation of place and occupancy shows a table sorted by abundance
_REMAINDER = re.compile(r"(?i)other|unk|unclass|unassign|unident|unmap|rest|none|no.?hit|^NA$")


class Place(Enum):
    """Each follows the column's name in a warning."""

    OUTSIDE_LINEAGES = "is no lineage, as the others are"
    BEYOND_BLANK = "is parted from the others by an empty row or column"
    OUTSIDE_SERIES = "is not named as the series beside it is"
    BESIDE_SPECIES = "stands at an edge of the counts, as site variables do"


def columns_apart(
    table: Table, numeric: list[int], majority: Majority, samples: bool
) -> dict[int, Place]:
    """`samples`: the columns will be the objects. Of two places, the later one here counts."""
    found = {
        Place.BESIDE_SPECIES: [] if samples else _site_variables(table, numeric, majority),
        Place.OUTSIDE_SERIES: _outside_series(table, numeric, majority, samples),
        Place.BEYOND_BLANK: _beyond_blank(table, numeric, majority),
        Place.OUTSIDE_LINEAGES: _outside_lineages(table, numeric),
    }
    return {k: place for place, each in found.items() for k in each if k not in majority.series}


def _beside_main_run(columns: list[int], runs: list[int]) -> list[int]:
    """`runs` numbers each column's run. The main one has most of the columns, if any has."""
    [(main, length)] = Counter(runs).most_common(1)
    if length <= len(columns) / 2:
        return []
    return [k for k, run in zip(columns, runs, strict=True) if run != main]


def _beyond_blank(table: Table, numeric: list[int], majority: Majority) -> list[int]:
    """But a blank may also part the trees from the shrubs."""
    blocks = table.of_columns.blocks
    beyond = _beside_main_run(numeric, [blocks[k] for k in numeric]) if blocks else []
    values = np.nan_to_num(table.sample()[:, beyond])
    species = (values == 0).any(axis=0) & (values > 1).any(axis=0)
    return [] if majority.counts and species.sum() > len(beyond) / 2 else beyond


def _outside(table: Table, numeric: list[int], run: Collection[int]) -> list[int]:
    first, last = min(run), max(run)
    outside = [k for k in numeric if not first <= k <= last]
    return [k for k in outside if not _REMAINDER.search(table.column_name(k))]


def _outside_lineages(table: Table, numeric: list[int]) -> list[int]:
    """Lineages of several ranks, as in the table behind QIIME 2's bar plots."""
    names = zip(numeric, table.names_of(numeric), strict=True)
    lineages = [k for k, name in names if is_lineage(name) and (";" in name or "|" in name)]
    return _outside(table, numeric, lineages) if len(lineages) > 2 else []


def _outside_series(
    table: Table, numeric: list[int], majority: Majority, samples: bool
) -> list[int]:
    """A survey's items or a study's samples may be followed by more; its taxa may not."""
    if len(majority.series) <= FEW:
        return []
    first, outside = min(majority.series), _outside(table, numeric, majority.series)
    name = table.column_name(first)
    if name in FEATURE_LABELS or is_lineage(name):
        return outside
    if majority.ratings or samples:
        return [k for k in outside if k < first]
    return outside if majority.counts else []


def _site_variables(table: Table, numeric: list[int], majority: Majority) -> list[int]:
    """Those beyond a column of text, and a run of dense columns at an edge of a sparse table."""
    if majority.series or not majority.counts:
        return []
    # Neighbours in `numeric` have the same difference from their place in it.
    apart = set(_beside_main_run(numeric, [k - place for place, k in enumerate(numeric)]))
    filled = (np.nan_to_num(table.sample()[:, numeric]) != 0).mean(axis=0)
    dense = {*numeric[: _dense_run(filled)], *numeric[::-1][: _dense_run(filled[::-1])]}
    if 1 - filled[[k not in dense for k in numeric]].mean() >= ABSENT:
        apart |= dense
    return sorted(apart) if len(numeric) - len(apart) >= FEWEST_SPECIES else []


def _dense_run(filled: Array) -> int:
    """How many of the first columns are too dense to be species like the rest."""
    dense = filled > DENSE
    lead = np.cumsum(np.where(dense, 1, -3))  # common species must not prolong the run
    length = int(np.argmax(lead)) + 1
    rest = filled[length:]
    if lead.max() < 2 or len(rest) < FEWEST_SPECIES:
        return 0
    if np.ptp(rest) and np.corrcoef(np.arange(len(rest)), rest)[0, 1] < -SORTED:
        return 0
    share = (dense[length:].sum() + 1) / (len(rest) + 2)
    return length if share ** lead.max() < CHANCE else 0

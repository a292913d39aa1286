"""Columns that stand apart from the run of features, as what was noted of a sample does."""

import re
from collections import Counter
from enum import Enum

import numpy as np

from ...engine.arrays import Array
from ..column_names import FEATURE_LABELS, is_lineage
from ..table import Table
from .majority import FEW, Majority

MAIN_RUN = 0.6  # a run with at least this share of the columns holds the features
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
    """`samples`: the columns will be the objects."""
    places: dict[int, Place] = {}
    if majority.counts and not majority.series and not samples:
        places |= dict.fromkeys(_site_variables(table, numeric), Place.BESIDE_SPECIES)
    if majority.series:
        places |= _outside_series(table, numeric, majority, samples)
    if blocks := table.of_columns.blocks:
        beyond = _beside_main_run(numeric, [blocks[k] for k in numeric])
        places |= {k: Place.BEYOND_BLANK for k in beyond if places.get(k) != Place.OUTSIDE_LINEAGES}
    return {k: place for k, place in places.items() if k not in majority.series}


def _beside_main_run(columns: list[int], run_numbers: list[int]) -> list[int]:
    """Empty if no run is the main one."""
    [(main, length)] = Counter(run_numbers).most_common(1)
    if length < MAIN_RUN * len(columns):
        return []
    return [k for k, run in zip(columns, run_numbers, strict=True) if run != main]


def _outside_series(
    table: Table, numeric: list[int], majority: Majority, samples: bool
) -> dict[int, Place]:
    """A survey's items or a study's samples may be followed by more; its taxa may not."""
    first, last = min(majority.series), max(majority.series)
    name = table.column_name(first)
    outside = [k for k in numeric if not first <= k <= last]
    outside = [k for k in outside if not _REMAINDER.search(table.column_name(k))]
    if is_lineage(name):
        return dict.fromkeys(outside, Place.OUTSIDE_LINEAGES)
    if len(majority.series) <= FEW:
        return {}
    if name in FEATURE_LABELS or (majority.counts and not (majority.ratings or samples)):
        return dict.fromkeys(outside, Place.OUTSIDE_SERIES)
    if majority.counts or majority.ratings or samples:
        return {k: Place.OUTSIDE_SERIES for k in outside if k < first}
    return {}


def _site_variables(table: Table, numeric: list[int]) -> list[int]:
    """Those beyond a column of text, and a run of dense columns at an edge of a sparse table."""
    filled = (np.nan_to_num(table.sample()[:, numeric]) != 0).mean(axis=0)
    apart = set(numeric[: _dense_run(filled)]) | set(numeric[::-1][: _dense_run(filled[::-1])])
    # Neighbours in `numeric` have the same difference from their place in it.
    apart |= set(_beside_main_run(numeric, [k - place for place, k in enumerate(numeric)]))
    species = filled[[k not in apart for k in numeric]]
    community = len(species) >= FEWEST_SPECIES and 1 - species.mean() >= ABSENT
    return sorted(apart) if community else []


def _dense_run(filled: Array) -> int:
    """How many of the first columns are too dense to be species like the rest."""
    dense = filled > DENSE
    lead = np.cumsum(np.where(dense, 1, -1))
    length = int(np.argmax(lead)) + 1
    rest = filled[length:]
    if lead.max() < 2 or len(rest) < FEWEST_SPECIES:
        return 0
    if np.ptp(rest) and np.corrcoef(np.arange(len(rest)), rest)[0, 1] < -SORTED:
        return 0
    # Each dense column makes chance less likely, and each other one in the run undoes one of them.
    share = (dense[length:].sum() + 1) / (len(rest) + 2)
    return length if share ** lead.max() < CHANCE else 0

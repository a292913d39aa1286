"""How often the default search misses the best map, and how often `unstable` is right.

The truth of each set is a search with many more starts: its best map, and whether it met a rival.
Run `python -m benchmarks.search [SEEDS]`.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist

from smacofcli import Result, SmacofWarning, fit
from smacofcli.engine.arrays import Array

from . import samples

Case: TypeAlias = tuple[Array, dict[str, Any]]  # the data and the keys

_COLUMNS = (
    "fits",
    "missed",
    "missed without `unstable`",
    "with a rival",
    "of those, not warned",
    "false alarms",
)
_WORSE = 0.002  # share of the stress
_DIFFERENT = 0.3  # Procrustes difference


def _communities(objects: int, seed: int) -> Array:
    """Bray–Curtis between synthetic compositions of eight types, which no plane holds."""
    random = np.random.default_rng(seed)
    types = 1.5 * random.normal(size=150) + 1.3 * random.normal(size=(8, 150))
    amounts = np.exp(types[random.integers(8, size=objects)] + random.normal(size=(objects, 150)))
    return pdist(amounts / amounts.sum(axis=1, keepdims=True), "braycurtis")


def _chain(rows: int, seed: int) -> Array:
    """Synthetic strains and sera along a winding path, of which only near pairs are measured."""
    random = np.random.default_rng(seed)
    angles = np.cumsum(random.normal(0, 0.6, 10))
    centres = np.cumsum(3.5 * np.c_[np.cos(angles), np.sin(angles)], axis=0)
    groups = [np.arange(count) % 10 for count in (rows, rows // 4)]
    strains, sera = (centres[each] + 0.8 * random.normal(size=(len(each), 2)) for each in groups)
    table = np.abs(cdist(strains, sera) + 0.7 * random.normal(size=(rows, rows // 4)))
    return np.where(np.abs(groups[0][:, None] - groups[1]) <= 1, table, np.nan)


def _cases(objects: int) -> Iterator[Case]:
    sets = [samples.some(whole, objects) for whole in (samples.digits(), samples.tiles())]
    for delta in *sets, _communities(objects, 0), _communities(objects, 1):
        yield delta, {"model": "metric"}
        yield delta, {"model": "nonmetric"}


def _warned(result: Result) -> bool:
    return any(warning["code"] == "unstable" for warning in result.warnings)


def _counts(cases: list[Case], starts: int, seeds: int) -> Counter[str]:
    counts: Counter[str] = Counter()
    for data, keys in cases:
        thorough = fit(data, starts=starts, seed=1000, **keys)
        found = [fit(data, seed=seed, **keys) for seed in range(seeds)]
        best = min(thorough, *found, key=lambda result: result.stress)
        for result in found:
            apart = np.sqrt(procrustes(best.configuration, result.configuration)[2])
            missed = bool(result.stress > (1 + _WORSE) * best.stress and apart > _DIFFERENT)
            warned, rival = _warned(result), _warned(thorough)
            flags = True, missed, missed and not warned, rival, rival and not warned
            flags += (warned and not (rival or missed),)
            counts.update(name for name, flag in zip(_COLUMNS, flags, strict=True) if flag)
    return counts


def main(seeds: int) -> None:
    warnings.simplefilter("ignore", SmacofWarning)
    chains = [(_chain(200, seed), {"model": "unfolding"}) for seed in range(4)]
    print(f"| data | {' | '.join(_COLUMNS)} |\n|{'---|' * (len(_COLUMNS) + 1)}")
    for name, cases, starts in (
        ("20 objects", list(_cases(20)), 300),
        ("60 objects", list(_cases(60)), 300),
        ("200 objects", list(_cases(200)), 80),
        ("chains, 200 × 50", chains, 80),
    ):
        counts = _counts(cases, starts, seeds)
        print(f"| {name} | {' | '.join(str(counts[each]) for each in _COLUMNS)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)

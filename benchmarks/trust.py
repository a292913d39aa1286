"""How often the bootstrap's regions hold the true points, and `scree --folds` finds the true
number of dimensions, in synthetic data.

python -m benchmarks.trust [DATA SETS] [NAME...]
"""

import sys
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import pdist, squareform

import smacofcli
from smacofcli.analyses.bootstrap.statistics import BootstrapStatistics
from smacofcli.analyses.procrustes import Freedom, match
from smacofcli.engine.arrays import Array, Random

_REPLICATES = 40


class Case(NamedTuple):
    objects: int
    make: Callable[[Array, Random], Any]  # from the true points to the data
    keys: dict[str, Any]


def _added(points: Array, random: Random) -> Array:
    distances = pdist(points)
    return squareform(np.abs(distances + 0.2 * random.normal(size=len(distances))))


def _proportional(points: Array, random: Random) -> Array:
    distances = pdist(points)
    return squareform(distances * np.exp(0.15 * random.normal(size=len(distances))))


def _ratings(points: Array, random: Random) -> Array:
    return np.minimum(np.ceil(2 * _added(points, random)), 7)


def _gaps(points: Array, random: Random) -> Array:
    delta = squareform(_added(points, random))
    return squareform(np.where(random.random(len(delta)) < 0.4, np.nan, delta))


def _triplets(points: Array, random: Random) -> Array:
    rows = np.argsort(random.random((100 * len(points), len(points))), axis=1)[:, :3]
    near, far = (np.linalg.norm(points[rows[:, 0]] - points[rows[:, k]], axis=1) for k in (1, 2))
    wrong = near - far > 0.5 * random.normal(size=len(rows))
    return np.where(wrong[:, None], rows[:, [0, 2, 1]], rows) + 1


_CASES = {
    "added, 10": Case(10, _added, {}),
    "added, 30": Case(30, _added, {}),
    "proportional": Case(20, _proportional, {}),
    "gaps": Case(25, _gaps, {}),
    "squared, ordinal": Case(20, lambda *given: _added(*given) ** 2, {"model": "nonmetric"}),
    "ratings, ordinal": Case(20, _ratings, {"model": "nonmetric"}),
    "triplets": Case(15, _triplets, {"layout": "triplets"}),
}


def _covered(case: Case, seed: int) -> list[float]:
    """The shares of the true points within the 95% and the 80% regions."""
    random = np.random.default_rng(seed)
    truth = random.normal(size=(case.objects, 2))
    found = smacofcli.bootstrap(
        case.make(truth, random), replicates=_REPLICATES, seed=seed, starts=3, **case.keys
    )
    table = found.tables["bootstrap"]
    fitted, truth = np.c_[table["dim1"], table["dim2"]], truth[table["label"].astype(int) - 1]
    apart = (match(truth, fitted, Freedom())(truth) - fitted) @ [1, 1j]
    apart /= np.exp(1j * np.radians(table["angle"]))
    radii = np.hypot(apart.real / table["major"], apart.imag / table["minor"]) * found.radius
    regions = BootstrapStatistics(fitted, fitted, 0.0, found.degrees_of_freedom)
    return [float(np.mean(radii <= regions.radius(level, 2))) for level in (0.95, 0.8)]


def _best_ndim(case: Case, seed: int) -> int:
    random = np.random.default_rng(seed)
    data = case.make(random.normal(size=(case.objects, 3)), random)
    keys = {"seed": seed, "starts": 3, **case.keys}
    return smacofcli.scree(data, max_ndim=4, folds=5, replicates=0, **keys).best_ndim


def main(count: int, names: list[str]) -> None:
    warnings.simplefilter("ignore", smacofcli.SmacofWarning)
    print("| data | objects | 95% regions | 80% regions | `best_ndim` below 3, 3, above |")
    for name in names or _CASES:
        case = _CASES[name]
        shares = 100 * np.array([_covered(case, seed) for seed in range(count)])
        errors = shares.std(axis=0, ddof=1) / np.sqrt(count)
        cells = [f"{m:.0f} ± {e:.0f}%" for m, e in zip(shares.mean(axis=0), errors, strict=True)]
        best = np.bincount(
            [np.sign(_best_ndim(case, seed) - 3) + 1 for seed in range(count)], None, 3
        )
        print(
            "|",
            " | ".join([name, str(case.objects), *cells, ", ".join(map(str, best))]),
            "|",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 30, sys.argv[2:])

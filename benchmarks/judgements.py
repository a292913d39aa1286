"""Robust losses beside least squares, and triplets beside cblearn."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist

from smacofcli import fit
from smacofcli.engine.arrays import Array, Random

from .timing import Row, costlier, faster, race

# cblearn needs numpy 1, so it runs in an environment of its own.
_CBLEARN = """
import sys, time
import numpy as np
from cblearn.embedding import SOE
triplets = np.load(sys.argv[1])
began = time.perf_counter()
points = SOE(2, n_init=int(sys.argv[2]), random_state=0).fit_transform(triplets)
np.save(sys.argv[1], np.r_[time.perf_counter() - began, points.ravel()])
"""


def spoilt(values: Array, random: Random, share: float = 0.05) -> Array:
    """With 3% noise, and that share of gross errors."""
    factors = random.choice([0.2, 3.0], values.shape)
    factors[random.random(values.shape) >= share] = 1
    return values * factors * random.normal(1, 0.03, values.shape)


def _problems(random: Random) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    for objects in 50, 400, 2000:
        delta = spoilt(pdist(random.normal(size=(objects, 2))), random)
        yield f"{objects:,} objects", delta, {}
        yield f"{objects:,} objects, nonmetric", delta, {"model": "nonmetric"}
        if objects == 50:
            yield "50 objects, spline", delta, {"transform": "spline"}
    table = spoilt(cdist(random.normal(size=(100, 2)), random.normal(size=(16, 2))), random)
    yield "unfolding of 100 × 16", table, {"model": "unfolding"}
    by_row = {"model": "unfolding", "transform": "interval", "conditional": 1}
    yield "the same, interval by row", table, by_row
    points = random.uniform(size=(3000, 2))
    one, other = KDTree(points).query_pairs(0.045, output_type="ndarray").T
    ranges = spoilt(np.linalg.norm(points[one] - points[other], axis=1), random)
    network, fixed = coo_array((ranges, (one, other)), (3000, 3000)), points.copy()
    fixed[20:] = np.nan
    yield "3,000 sensors", network, {}
    yield "the same, with 20 fixed", network, {"fixed": fixed}


def robust() -> Iterator[Row]:
    for name, delta, keys in _problems(np.random.default_rng(0)):
        fits = {loss: partial(fit, delta, loss=loss, **keys) for loss in ("squares", "tukey")}
        times = race(fits, 3)[0]
        yield costlier(f"Tukey's loss, {name}", times["tukey"], "squares", times["squares"])


def answers(points: Array, count: int, noise: float, random: Random) -> Array:
    """Triplets of a judge who perceives each distance with a normal error."""
    rows = random.random((count, len(points))).argpartition(3, axis=1)[:, :3]
    rows = random.permuted(rows, axis=1)
    seen = cdist(points, points)[rows[:, :1], rows[:, 1:]] + random.normal(0, noise, (count, 2))
    return np.where(seen[:, :1] < seen[:, 1:], rows, rows[:, [0, 2, 1]])


def triplets() -> Iterator[Row]:
    if not (python := os.environ.get("CBLEARN_PYTHON")):
        print("Skipping triplets: set CBLEARN_PYTHON to a Python that has cblearn.")
        return
    random = np.random.default_rng(0)
    truth = random.normal(size=(100, 2))
    given, unseen = (answers(truth, 100000, 0.3, random) for _ in range(2))

    def agreement(points: Array) -> float:
        distances = cdist(points, points)[unseen[:, :1], unseen[:, 1:]]
        return float(np.mean(distances[:, 0] < distances[:, 1]))

    times, results = race({"ours": partial(fit, given, layout="triplets")}, 3)
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "triplets.npy", given)
        subprocess.run([python, "-c", _CBLEARN, path, "10"], check=True)
        seconds, *points = np.load(path)
    ours, theirs = agreement(results["ours"].configuration), agreement(np.reshape(points, (-1, 2)))
    work = f"100 objects, 100,000 triplets; {ours:.2%} of unseen ones right, cblearn {theirs:.2%}"
    yield faster(work, times["ours"], "cblearn's SOE", seconds)

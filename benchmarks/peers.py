"""The other programs, and the one function that scores everybody's map."""

import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import s_gd2
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.manifold import MDS

from smacofcli.engine.arrays import Array

_MONOMDS = """
arguments <- commandArgs(TRUE)
setwd(arguments[1])
start <- matrix(readBin("start", "double", 1e6), ncol = 2, byrow = TRUE)
delta <- readBin("delta", "double", choose(nrow(start), 2))
delta <- structure(delta, Size = nrow(start), class = "dist")
fit <- vegan::monoMDS
seconds <- system.time(result <- fit(delta, start, maxit = as.integer(arguments[2])))[["elapsed"]]
writeBin(c(seconds, t(result$points)), "result")
"""
_METAMDS = """
arguments <- commandArgs(TRUE)
setwd(arguments[1])
suppressMessages(library(vegan))
delta <- as.dist(read.csv("square.csv", header = FALSE))
invisible(metaMDS(dist(matrix(runif(45), 15)), trace = 0))  # so that all its code is loaded
for (seed in seq_len(as.integer(arguments[2]))) {
    set.seed(seed)
    began <- Sys.time()
    result <- metaMDS(delta, trace = 0)
    cat(as.numeric(Sys.time() - began, units = "secs"), sprintf("%.12g", t(result$points)), "\\n")
}
"""


def stress1(
    points: Array, delta: Array, weights: Array | None = None, ordinal: bool = False
) -> float:
    """At the map's best scale, so that no program loses by its choice of normalisation."""
    distances = pdist(points)
    if ordinal:  # the primary approach to ties
        distances = distances[np.lexsort((distances, delta))]
        delta = isotonic_regression(distances).x
    heavy = delta if weights is None else weights * delta
    length = distances @ (distances if weights is None else weights * distances)
    return float(np.sqrt(1 - (heavy @ distances) ** 2 / (heavy @ delta * length)))


def stress1_of_features(points: Array, table: Array) -> float:
    """Over all pairs of rows, a panel at a time, and at the map's own scale."""
    rows = table - table.mean(axis=0)
    squares, errors, total = np.einsum("ij,ij->i", rows, rows), 0.0, 0.0
    for low in range(0, len(rows), 500):
        own, stop = slice(low, low + 500), low + 500
        delta = squares[own, None] + squares[:stop] - 2 * (rows[own] @ rows[:stop].T)
        delta = np.sqrt(np.maximum(delta, 0, out=delta), out=delta)
        misfits = cdist(points[own], points[:stop]) - delta
        for panel in delta, misfits:
            panel[:, low:] = np.tril(panel[:, low:], -1)
        errors, total = errors + np.vdot(misfits, misfits), total + np.vdot(delta, delta)
    return float(np.sqrt(errors / total))


def scikit_learn(square: Array, **options: Any) -> Array:
    return MDS(metric="precomputed", init="classical_mds", **options).fit_transform(square)


def stochastic(objects: int, delta: Array, weights: Array | None = None, epochs: int = 30) -> Array:
    """s_gd2, from its own random start; 30 epochs is its default."""
    weights = np.ones(len(delta)) if weights is None else weights
    steps = s_gd2.default_schedule(weights, t_max=epochs)
    return s_gd2.mds_direct(objects, delta, weights, steps, random_seed=0)


@cache
def has_vegan() -> bool:
    command = ["Rscript", "-e", "library(vegan)"]
    if shutil.which("Rscript") and subprocess.run(command, capture_output=True).returncode == 0:
        return True
    print("Skipping vegan: R or vegan is absent. On Debian: apt-get install r-cran-vegan")
    return False


def monomds(delta: Array, start: Array, iterations: int = 200) -> tuple[float, Array]:
    """Seconds inside monoMDS alone, and its map; 200 iterations is its default."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        delta.tofile(folder / "delta")
        start.tofile(folder / "start")
        (folder / "fit.R").write_text(_MONOMDS)
        command = ["Rscript", str(folder / "fit.R"), temporary, str(iterations)]
        subprocess.run(command, check=True, capture_output=True)
        result = np.fromfile(folder / "result")
    return float(result[0]), result[1:].reshape(-1, 2)


def metamds(delta: Array, seeds: int) -> list[tuple[float, Array]]:
    """For each seed, the seconds inside metaMDS alone, and its map."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        np.savetxt(folder / "square.csv", squareform(delta), delimiter=",")
        (folder / "fit.R").write_text(_METAMDS)
        command = ["Rscript", str(folder / "fit.R"), temporary, str(seeds)]
        lines = subprocess.run(command, check=True, capture_output=True).stdout.splitlines()
    rows = [np.array(line.split(), float) for line in lines]
    return [(float(row[0]), row[1:].reshape(-1, 2)) for row in rows]

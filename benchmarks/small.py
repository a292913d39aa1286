"""The sizes that most people have, with default settings, beside vegan and scikit-learn."""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import TypeAlias

import numpy as np
from scipy.spatial.distance import squareform
from sklearn.manifold import MDS

from smacofcli import fit
from smacofcli.engine.arrays import Array

from . import peers, samples
from .timing import SMACOF, Row, duration, faster, process

Runs: TypeAlias = list[tuple[float, Array]]  # the seconds and the map, for each seed

_SEEDS = {20: 9, 50: 7, 100: 5, 200: 3, 400: 1}  # by the number of objects; ours gets at least 3
# A shared machine's speed drifts within seconds, so short fits and their peers take turns.
_TURNS = {20: 5, 50: 3, 100: 3, 200: 2, 400: 1}
_SCRIPT = """
suppressMessages(library(vegan))
arguments <- commandArgs(TRUE)
result <- metaMDS(as.dist(read.csv(arguments[1], header = FALSE)), trace = 0)
write.csv(result$points, arguments[2])
"""


def calls() -> Iterator[Row]:
    """The median time and the median stress-1 over the seeds."""
    sets = {"digits": samples.digits(), "tiles": samples.tiles()}
    _ours(samples.some(sets["digits"], 20), "nonmetric", 0)  # loads the kernels
    for model in ("nonmetric", "metric") if peers.has_vegan() else ("metric",):
        for name, whole in sets.items():
            for objects, seeds in _SEEDS.items():
                delta = samples.some(whole, objects)
                peer, other_runs = "metaMDS", partial(peers.metamds, delta, seeds)
                if model == "metric":
                    peer = "scikit-learn"
                    other_runs = partial(_timed, partial(_scikit_learn, delta), seeds)
                own_runs = partial(_timed, partial(_ours, delta, model), max(seeds, 3))
                turns = [(own_runs(), other_runs()) for _ in range(_TURNS[objects])]
                ours, theirs = (_quickest(each) for each in zip(*turns, strict=True))
                stress1 = partial(peers.stress1, delta=delta, ordinal=model == "nonmetric")
                own, other = (median(seconds for seconds, _ in runs) for runs in (ours, theirs))
                stresses = (median(stress1(each) for _, each in runs) for runs in (ours, theirs))
                yield faster(f"{model}, {objects} {name}", own, peer, other).with_stress(*stresses)


def command() -> Iterator[Row]:
    """From the shell to the files on disk; and what the first run on a machine adds to that."""
    with tempfile.TemporaryDirectory() as temporary:
        folder, cache = Path(temporary), f"{temporary}/kernels"
        square = squareform(samples.some(samples.digits(), 50))
        np.savetxt(folder / "square.csv", square, delimiter=",", fmt="%.6f")
        (folder / "fit.R").write_text(_SCRIPT)
        ours = [SMACOF, "fit", folder / "square.csv", "--model", "nonmetric", "--out", folder]
        script = ["Rscript", folder / "fit.R", folder / "square.csv", folder / "map.csv"]
        first, later = (process(ours, NUMBA_CACHE_DIR=cache)[0] for _ in range(2))
        if peers.has_vegan():
            times = [
                (process(ours, NUMBA_CACHE_DIR=cache)[0], process(script)[0]) for _ in range(7)
            ]
            own, other = map(median, zip(*times, strict=True))
            yield faster("the whole command, nonmetric, 50 digits", own, "`Rscript`", other)
        yield Row("compiling, first small fit", duration(first - later))


def _timed(work: Callable[[int], Array], seeds: int) -> Runs:
    runs = []
    for seed in range(seeds):
        began = time.perf_counter()
        points = work(seed)
        runs.append((time.perf_counter() - began, points))
    return runs


def _quickest(turns: Sequence[Runs]) -> Runs:
    """Each seed's quickest run."""
    return [min(runs, key=lambda run: run[0]) for runs in zip(*turns, strict=True)]


def _ours(delta: Array, model: str, seed: int) -> Array:
    return fit(delta, model=model, seed=seed).configuration


def _scikit_learn(delta: Array, seed: int) -> Array:
    estimator = MDS(metric="precomputed", init="random", n_init=4, random_state=seed)
    return estimator.fit_transform(squareform(delta))

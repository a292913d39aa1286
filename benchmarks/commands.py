"""Whole processes, from the shell to the files on disk."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from scipy.spatial.distance import squareform

from . import batch, reading, samples
from .timing import ROOT, SMACOF, Row, costlier, duration, faster, process

_SCRIPT = """
import sys
import numpy as np
from sklearn.manifold import MDS
delta = np.loadtxt(sys.argv[1], delimiter=",")
np.savetxt(sys.argv[2], MDS(metric="precomputed", init="classical_mds").fit_transform(delta))
"""


def processes() -> Iterator[Row]:
    classic, triangle = ROOT / "params/gruijterParameters.txt", ROOT / "data/gruijterDelta.txt"
    gruijter = np.zeros((9, 9))
    gruijter[np.tril_indices(9, -1)] = triangle.read_text().split()
    with tempfile.TemporaryDirectory() as temporary:
        small, large = Path(temporary) / "small.csv", Path(temporary) / "digits.csv"
        np.savetxt(small, gruijter + gruijter.T, delimiter=",", fmt="%g")
        np.savetxt(large, squareform(samples.digits()), delimiter=",", fmt="%.6f")
        for work, arguments, matrix, rounds in (
            ("De Gruijter, classic AC2 file", ["run", classic], small, 7),
            ("De Gruijter, default search", ["fit", triangle], small, 7),
            ("the same with `constant = 1`", ["fit", triangle, "--set", "constant=1"], small, 7),
            ("digits as a square CSV", ["fit", large], large, 3),
        ):
            ours = [SMACOF, *arguments, "--out", temporary]
            script = [sys.executable, "-c", _SCRIPT, matrix, Path(temporary) / "map.txt"]
            process(ours)
            times = [(process(ours)[0], process(script)[0]) for _ in range(rounds)]
            own, other = map(median, zip(*times, strict=True))
            yield faster(work, own, "scikit-learn", other)
        for model in "metric", "nonmetric":
            command = [SMACOF, "fit", large, "--model", model, "--out", temporary]
            first, later = (
                process(command, NUMBA_CACHE_DIR=f"{temporary}/{model}-cache")[0] for _ in range(2)
            )
            yield Row(f"compiling, first {model} fit of digits", duration(first - later))


def files() -> Iterator[Row]:
    ours, loadtxt = reading.measure().values()
    yield costlier("reading a 2,000 × 2,000 CSV", ours, "`numpy.loadtxt`", loadtxt)


def batches() -> Iterator[Row]:
    found = batch.measure()
    work = f"{found['files']} classic files in one `run`"
    yield faster(work, found["run_seconds"], "shell loop", found["loop_seconds"])
    many, few = found["peak_megabytes"], found["fewer_peak_megabytes"]
    peer = f"{found['fewer_files']} files {few:.0f} MB"
    yield Row(
        "memory of that run",
        f"{many:.0f} MB",
        peer,
        f"{many / few:.2f} ×",
    )

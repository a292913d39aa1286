"""Resampling, as whole commands on the first digits, with their pictures and one job at a time."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import load_digits

from smacofcli.engine.arrays import Array

from .timing import SMACOF, Row, duration, process


def commands() -> Iterator[Row]:
    images = load_digits().data
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        pairs = _job(folder, "pairs", squareform(pdist(images[:20])), "square")
        features = _job(folder, "features", images[:20], "features")
        more = _job(folder, "more", squareform(pdist(images[:100])), "square")
        for work, command, job, replicates in (
            ("1,000 permutations of 20 objects", "permute", pairs, 1000),
            ("1,000 bootstrap draws of 20 objects", "bootstrap", features, 1000),
            ("jackknife of 100 objects", "jackknife", more, 100),
        ):
            call = [SMACOF, command, job, "--replicates", str(replicates), "--out", folder / "out"]
            # The median leaves out a first run that compiles.
            yield Row(work, duration(median(process(call)[0] for _ in range(3))))


def _job(folder: Path, name: str, table: Array, layout: str) -> Path:
    np.save(folder / f"{name}.npy", table)
    (folder / f"{name}.toml").write_text(f'delta = "{name}.npy"\nlayout = "{layout}"\n')
    return folder / f"{name}.toml"

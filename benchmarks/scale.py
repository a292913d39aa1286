"""Time and memory as the problem grows, on synthetic clusters in 16 dimensions."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from smacofcli.engine.arrays import Array

from .bound import bare_passes
from .passes import passing
from .samples import clusters
from .timing import SMACOF, Row, costlier, duration, process, race

_SIZES = (2000, 5000, 10000, 20000)


def growth() -> Iterator[Row]:
    pairs = {objects: objects * (objects - 1) // 2 for objects in _SIZES}
    passes, peaks, small = {}, {}, _SIZES[0]
    for objects in _SIZES:
        features = clusters(objects, 16)
        whole, peaks[objects] = _fit(features, "--set", "layout=features")
        passes[objects], bound, read = _pass_and_read(features)
        times = pairs[objects] / pairs[small]
        slower, larger = passes[objects] / passes[small], peaks[objects] / peaks[small]
        ours = f"pass {duration(passes[objects])}, fit {duration(whole)}, {peaks[objects]:.0f} MB"
        if objects == small:
            yield Row(f"n = {objects:,}", ours, "", "")
        else:
            ratios = f"{slower:.0f} × the time, {larger:.1f} × the memory"
            yield Row(f"n = {objects:,}", ours, f"{times:.0f} × the pairs", ratios)
    yield costlier(f"pass, n = {objects:,}", passes[objects], "one thread's read", read)
    yield costlier("a root and a division a pair, alone", bound, "one thread's read", read)
    triangle, peak = 8 * pairs[objects] / 1e6, peaks[objects]
    yield Row(
        f"memory, n = {objects:,}",
        f"{peak:.0f} MB",
        f"the triangle {triangle:.0f} MB",
        f"{peak / triangle:.2f} ×",
    )


def unfolding() -> Iterator[Row]:
    points = clusters(20030, 16)[:, :3]
    ranks = cdist(points[30:], points[:30]).argsort(axis=1).argsort(axis=1) + 1.0
    by_row = ("--transform", "ordinal", "--set", "conditional=1")
    for name, options in ("ratio", ()), ("ordinal by row", by_row):
        seconds, peak = _fit(ranks, "--model", "unfolding", *options)
        yield Row(
            f"unfolding 20,000 × 30, {name}",
            f"{duration(seconds)}, {peak:.0f} MB",
        )


def _fit(table: Array, *options: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as temporary:
        path = Path(temporary) / "table.npy"
        np.save(path, table)
        return process([SMACOF, "fit", path, "--out", temporary, *options])


def _pass_and_read(features: Array) -> tuple[float, float, float]:
    objects = len(features)
    delta = np.empty(objects * (objects - 1) // 2)
    for row in range(1, objects):
        delta[row * (row - 1) // 2 :][:row] = cdist(features[row, None], features[:row])
    with passing(delta, steps=3) as passes, bare_passes(delta, 3) as bound:
        # Of numpy's reductions, the maximum comes nearest to the speed of the memory.
        seconds = race({"pass": passes, "bound": bound, "read": delta.max}, 9)[0]
    return seconds["pass"] / 3, seconds["bound"] / 3, seconds["read"]

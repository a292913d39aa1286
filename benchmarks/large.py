"""Landmarks, sparse pairs and paths, mostly as whole processes."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import s_gd2
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import pdist

from smacofcli import Result, fit, load
from smacofcli.engine.arrays import Array

from . import peers, samples
from .timing import SMACOF, Row, duration, faster, process, race

_FEATURES = ("--set", "layout=features")
_GRAPH = ("--set", "paths=1", "--set", "weightpower=-2")
_LANDMARKS = 400  # what `auto` takes for a graph just above 10,000 nodes
_PIVOTS = 200  # of s_gd2, as in the paper on the sparse model


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: Result

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.megabytes:.0f} MB"


def sizes() -> Iterator[Row]:
    if not samples.has_fashion():
        return
    for model, objects in ("metric", 10000), ("nonmetric", 5000):
        options = "--model", model, "--set", "landmarks=0"
        run = _run(_table(samples.fashion(objects)), *_FEATURES, *options)
        yield Row(f"{objects:,} images, {model}, every pair", f"{run}, {run.result.stress1:.5f}")
    images = samples.fashion(70000)
    run = _run(_table(images), *_FEATURES)
    whole = peers.stress1_of_features(run.result.configuration, images)
    estimate = f"{run.result.stress1_sampled:.5f} ± {run.result.stress1_sampled_error:.5f}"
    said = f"{whole:.5f} over all pairs (sampled: {estimate})"
    yield Row("all 70,000 images", f"{run}, {said}")

    positions, pairs = samples.sensors(100_000)
    run = _run(_pair_list(*pairs))
    truth = fit(coo_array((pairs[2], pairs[:2]), (len(positions),) * 2), xini=positions).stress1
    ours, peer = f"{run.result.stress1:.6f}", f"from the true positions {truth:.6f}"
    work = f"100,000 sensors, {len(pairs[2]):,} ranges"
    yield Row(work, f"{run}, {ours}", peer)

    rows = samples.clusters(1_000_000, 50)
    run = _run(_table(rows), *_FEATURES)
    # The rows are in random order, so the first are a random sample.
    among = peers.stress1_of_features(run.result.configuration[:10000], rows[:10000])
    best = fit(rows[:10000], layout="features").stress1
    ours, peer = f"{among:.5f} among 10,000", f"their exact fit {best:.5f}"
    work = "1,000,000 rows of 50 features"
    yield Row(work, f"{run}, {ours}", peer)


def growth() -> Iterator[Row]:
    cases: list[tuple[str, int, Callable[[int], Callable[[Path], Path]], tuple[str, ...]]] = [
        ("rows of 50 features", 100_000, lambda n: _table(samples.clusters(n, 50)), _FEATURES),
        ("sensors", 10_000, lambda n: _pair_list(*samples.sensors(n)[1]), ()),
        ("nodes of a mesh", 20_000, lambda n: _pair_list(*samples.mesh(n)), _GRAPH),
    ]
    for name, count, writer, options in cases:
        small, large = (_run(writer(objects), *options) for objects in (count, 10 * count))
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        ratio = f"{time:.1f} × the time, {memory:.1f} × the memory"
        yield Row(f"{10 * count:,} {name}", str(large), f"{count:,}: {small}", ratio)


def graphs() -> Iterator[Row]:
    """From the edges in memory to the map. Stress-1 is over all pairs, weighted by 1/δ²."""
    cases = {"mesh": samples.mesh, "tree": samples.tree}
    for name, edges in (cases | {"neighbours": samples.image_graph}).items():
        if name not in cases and not samples.has_fashion():
            continue
        one, other = edges(10000)
        links = coo_array((np.ones(len(one)), (one, other)), (10000, 10000))
        keys = {"paths": 1, "weightpower": -2, "landmarks": _LANDMARKS}
        rivals = {
            "ours": partial(fit, links, **keys),
            "s_gd2": partial(s_gd2.layout_sparse, one, other, _PIVOTS, random_seed=0),
        }
        rivals["ours"]()
        seconds, maps = race(rivals, 3)
        paths = shortest_path(links.tocsr(), directed=False, unweighted=True)
        paths = np.concatenate([row[number + 1 :] for number, row in enumerate(paths)])
        ours, theirs = (
            peers.stress1(points, paths, paths**-2.0)
            for points in (maps["ours"].configuration, maps["s_gd2"])
        )
        row = faster(f"graph of 10,000 nodes, {name}", seconds["ours"], "s_gd2", seconds["s_gd2"])
        yield row.with_stress(ours, theirs)


def landmarks() -> Iterator[Row]:
    """What landmarks lose: the stress-1 of their map over all pairs, beside the exact fit's."""
    for model, objects in (("metric", 10000), ("nonmetric", 5000)) if samples.has_fashion() else ():
        images = samples.fashion(objects)
        delta, found = pdist(images), {}
        for count in 0, 100, 500, 2000:
            work = partial(fit, images, layout="features", model=model, landmarks=count)
            seconds, results = race({"ours": work}, 3 if count else 1)
            points = results["ours"].configuration
            found[count] = seconds["ours"], peers.stress1(points, delta, ordinal=model != "metric")
        seconds, best = found.pop(0)
        for count, (own, stress1) in found.items():
            yield Row(
                f"{model}, {objects:,} images, {count:,} landmarks",
                f"{duration(own)}, {stress1:.5f}",
                f"every pair {duration(seconds)}, {best:.5f}",
                f"{stress1 / best - 1:.2%} more stress-1",
            )


def _run(write: Callable[[Path], Path], *options: str) -> Run:
    """The median of three, which leaves out a first run that compiles."""
    with tempfile.TemporaryDirectory() as temporary:
        path = write(Path(temporary))
        runs = [process([SMACOF, "fit", path, "--out", temporary, *options]) for _ in range(3)]
        return Run(*map(median, zip(*runs, strict=True)), load(Path(temporary) / path.stem))


def _table(rows: Array) -> Callable[[Path], Path]:
    def write(folder: Path) -> Path:
        np.save(folder / "table.npy", rows)
        return folder / "table.npy"

    return write


def _pair_list(*columns: Array) -> Callable[[Path], Path]:
    def write(folder: Path) -> Path:
        header = ",".join(["from", "to", "distance"][: len(columns)])
        formats = ["n%d", "n%d", "%.6g"][: len(columns)]
        path = folder / "pairs.csv"
        np.savetxt(path, np.column_stack(columns), formats, ",", header=header, comments="")
        return path

    return write

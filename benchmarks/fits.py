"""Whole fits with default settings, from an array in memory to a map, start included."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from scipy.spatial.distance import squareform
from threadpoolctl import threadpool_limits

from smacofcli import fit
from smacofcli.engine.arrays import Array

from . import peers, samples
from .timing import Row, faster, race

_SETS = {"digits": samples.digits, "tiles": samples.tiles, "graph": samples.graph}


def metric() -> Iterator[Row]:
    for name, sample in _SETS.items():
        delta = sample()
        square = squareform(delta)
        rivals = {
            "ours": partial(_ours, delta),
            "scikit-learn": partial(peers.scikit_learn, square),
            "s_gd2": partial(peers.stochastic, len(square), delta),
        }
        rivals["ours"]()
        seconds, maps = race(rivals, 3)
        stress = {rival: peers.stress1(points, delta) for rival, points in maps.items()}
        for peer in "scikit-learn", "s_gd2":
            yield _row(f"metric fit, {name}", peer, seconds, stress)


def one_core() -> Iterator[Row]:
    """Both peers of `metric` again, with every program held to one thread."""
    delta = samples.digits()
    square = squareform(delta)
    rivals = {
        "ours": partial(_ours, delta, threads=1),
        "scikit-learn": partial(peers.scikit_learn, square),
        "s_gd2": partial(peers.stochastic, len(square), delta),
    }
    rivals["ours"]()
    with threadpool_limits(1):
        seconds, maps = race(rivals, 3)
    stress = {rival: peers.stress1(points, delta) for rival, points in maps.items()}
    for peer in "scikit-learn", "s_gd2":
        yield _row("metric fit, digits, on one core", peer, seconds, stress)


def weighted() -> Iterator[Row]:
    for name in "digits", "graph":
        delta = _SETS[name]()
        weights = delta**-2.0
        rivals = {
            "ours": partial(_ours, delta, weightpower=-2),
            "s_gd2": partial(peers.stochastic, len(squareform(delta)), delta, weights),
        }
        rivals["ours"]()
        seconds, maps = race(rivals, 3)
        stress = {rival: peers.stress1(points, delta, weights) for rival, points in maps.items()}
        yield _row(f"`weightpower = -2`, {name}", "s_gd2", seconds, stress)


def nonmetric() -> Iterator[Row]:
    """Our first start is the Torgerson solution, and monoMDS is handed the same one."""
    for name in ("digits", "tiles") if peers.has_vegan() else ():
        delta = _SETS[name]()
        start, ours = _ours(delta, model="classical"), partial(_ours, delta, model="nonmetric")
        ours()
        rounds = [(race({"ours": ours}, 1), peers.monomds(delta, start)) for _ in range(3)]
        seconds = {
            "ours": median(own[0]["ours"] for own, _ in rounds),
            "monoMDS": median(other[0] for _, other in rounds),
        }
        maps = rounds[0][0][1] | {"monoMDS": rounds[0][1][1]}
        stress = {
            rival: peers.stress1(points, delta, ordinal=True) for rival, points in maps.items()
        }
        yield _row(f"nonmetric fit, {name}", "monoMDS", seconds, stress)


def _ours(delta: Array, **keys: object) -> Array:
    return fit(delta, **keys).configuration


def _row(work: str, peer: str, seconds: dict[str, float], stress: dict[str, float]) -> Row:
    row = faster(work, seconds["ours"], peer, seconds[peer])
    return row.with_stress(stress["ours"], stress[peer])

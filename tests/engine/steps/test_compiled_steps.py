"""The compiled steps of small problems against the steps in numpy."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist, squareform
from synthetic import cloud

from smacofcli import engine
from smacofcli.engine import Data, Settings
from smacofcli.engine.dissimilarities import Rectangle, Triangle
from smacofcli.engine.kernels import Stage, ThreadPool
from smacofcli.engine.plan import Plan
from smacofcli.engine.problem import WeightedPairs

RANDOM = np.random.default_rng(0)
POINTS = cloud(16, 4) * [3, 2, 1, 0.5]


def triangle(points):
    distances = squareform(pdist(points))[np.tril_indices(len(points), -1)]
    return distances * RANDOM.uniform(0.9, 1.1, len(distances))


DELTA = triangle(POINTS)
GAPPED = np.where(RANDOM.random(120) < 0.15, np.nan, DELTA)
WEIGHTS = RANDOM.uniform(0, 2, 120).round()
FEW_PAIRS = np.where(RANDOM.random(780) < 0.75, np.nan, triangle(cloud(40)))
ORDINAL = {"transform": "ordinal"}
CASES = {
    "metric": (Triangle(DELTA), {}),
    "a line": (Triangle(DELTA), {"ndim": 1}),
    "four dimensions": (Triangle(DELTA), {"ndim": 4}),
    "huge units": (Triangle(DELTA * 1e140), {}),
    "gaps and weights": (Triangle(GAPPED, WEIGHTS), {}),
    "a list": (Triangle(FEW_PAIRS), {}),
    "an ordinal list": (Triangle(FEW_PAIRS.round(1)), ORDINAL | {"ties": "secondary"}),
    "bounds": (Triangle(DELTA), {"bounds": 3}),
    "open bounds": (Triangle(DELTA, None, DELTA, np.where(DELTA > 6, np.inf, DELTA)), {}),
    "unfolding": (Rectangle(cdist(POINTS[:10], POINTS[10:])), {"model": "unfolding"}),
    "ordinal": (Triangle(DELTA), ORDINAL),
    "long primary ties": (Triangle((DELTA / 3).round()), ORDINAL),
    "primary ties": (Triangle(GAPPED.round(), WEIGHTS), ORDINAL),
    "secondary ties": (Triangle(GAPPED.round(), WEIGHTS), ORDINAL | {"ties": "secondary"}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_loss_and_its_gradient_are_those_of_numpy(case):
    stored, keys = CASES[case]
    problem = Plan.of(Data(stored), Settings(**keys), ThreadPool()).problem
    in_numpy = replace(problem, weighted_pairs=replace(problem.weighted_pairs, fast=False))
    assert problem.compiled and not in_numpy.compiled
    points = cloud(keys.get("ndim", 2), problem.weighted_pairs.pairs.points)
    found, expected = problem.evaluate(points.ravel()), in_numpy.evaluate(points.ravel())
    assert found.loss == pytest.approx(expected.loss, rel=1e-12)
    assert found.gradient == pytest.approx(expected.gradient, abs=1e-10)


@given(
    st.integers(0, 99), st.sampled_from([name for name in CASES if "transform" in CASES[name][1]])
)
def test_the_pools_of_earlier_steps_do_not_change_a_regression(seed, case):
    stored, keys = CASES[case]
    problem = Plan.of(Data(stored), Settings(**keys), ThreadPool()).problem
    in_numpy = replace(problem, weighted_pairs=replace(problem.weighted_pairs, fast=False))
    start = np.random.default_rng(seed).normal(size=(2, problem.weighted_pairs.pairs.points))
    descent = problem.compiled.descend(start, [Stage(2, steps=1 + seed % 12)])
    expected = in_numpy.evaluate(descent.points.ravel()).loss
    assert descent.loss == pytest.approx(expected, rel=1e-10)


@given(st.integers(0, 999), st.integers(2, 9), st.floats(0, 0.9), st.booleans(), st.integers(0, 9))
def test_long_and_short_ties_in_any_mixture_get_the_disparities_of_numpy(
    seed, levels, untied, weighted, steps
):
    random = np.random.default_rng(seed)
    delta = random.integers(1, levels + 1, 435).astype(float)
    delta += (random.random(435) < untied) * random.uniform(-1, 1, 435).round(2)
    stored = Triangle(delta, random.uniform(0.1, 3, 435) if weighted else None)
    problem = Plan.of(Data(stored), Settings(**ORDINAL), ThreadPool()).problem
    in_numpy = replace(problem, weighted_pairs=replace(problem.weighted_pairs, fast=False))
    found = problem.compiled.descend(random.normal(size=(2, 30)), [Stage(2, steps=steps)])
    expected = in_numpy.evaluate(found.points.ravel())
    assert found.loss == pytest.approx(expected.loss, rel=1e-10)
    assert found.gradient == pytest.approx(expected.gradient, abs=1e-8)


@pytest.mark.parametrize("case", ["metric", "a line", "long primary ties", "primary ties"])
def test_a_descent_among_others_ends_exactly_where_it_does_alone(case):
    stored, keys = CASES[case]
    kernel = Plan.of(Data(stored), Settings(**keys), ThreadPool()).problem.compiled
    ndim = keys.get("ndim", 2)
    tries = np.random.default_rng(0).normal(size=(5, ndim + 1, 16))
    stages = [Stage(ndim + 1, 1.0, 9), Stage(ndim, steps=30, relocations=2)]
    together = kernel.descend_each(tries, stages, 7)
    for points, loss, start in zip(*together, tries, strict=True):
        alone = kernel.descend(start, stages, 7)
        assert (alone.points.tolist(), alone.loss) == (points.tolist(), loss)


@pytest.mark.parametrize("case", CASES)
def test_the_steps_in_numpy_gain_nothing_where_the_compiled_ones_end(monkeypatch, case):
    stored, keys = CASES[case]
    found = engine.fit(Data(stored), Settings(starts=4, **keys))
    assert found.statistics["status"] == "converged"
    assert (np.diff(found.trace[:, 1]) <= 0).all()
    monkeypatch.setattr(WeightedPairs, "small", False)
    onward = engine.fit(Data(stored, start=found.configuration), Settings(init="file", **keys))
    assert found.statistics["stress1"] == pytest.approx(onward.statistics["stress1"], rel=1e-5)


@given(st.integers(0, 2**32), st.sampled_from(["gaps and weights", "open bounds", "unfolding"]))
def test_relocation_gains_what_it_says(seed, case):
    stored, keys = CASES[case]
    kernel = Plan.of(Data(stored), Settings(**keys), ThreadPool()).problem.compiled
    start = 3 * cloud(2, 16, seed)
    relocated = kernel.descend(start, [Stage(2, relocations=1)], seed)
    assert relocated.loss < kernel.descend(start, [Stage(2)]).loss
    assert kernel.descend(relocated.points, [Stage(2)]).loss == pytest.approx(relocated.loss)


@pytest.mark.parametrize("wild", [np.nan, np.inf, 1e200])
def test_a_wild_map_has_no_loss_and_harms_no_sort(wild):
    stored, keys = CASES["long primary ties"]
    problem, points = Plan.of(Data(stored), Settings(**keys), ThreadPool()).problem, cloud(2, 16)
    points[0, 3] = wild
    assert not np.isfinite(problem.compiled.descend(points, [Stage(2, steps=10)]).loss)


def test_every_compiled_step_counts_towards_itmax():
    statistics = engine.fit(Data(Triangle(DELTA)), Settings(starts=1, max_iterations=4)).statistics
    assert (statistics["status"], statistics["iterations"]) == ("itmax", 4)


@pytest.mark.parametrize("keys", ["method='plain'", "method='plain', model='nonmetric'"])
def test_a_plain_fit_of_a_few_objects_loads_no_numba(keys):
    fit = f"smacofcli.fit([3, 4, 5, 4, 5, 6], {keys})"
    script = f"import sys, smacofcli; {fit}; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-W", "ignore", "-c", script], check=True)

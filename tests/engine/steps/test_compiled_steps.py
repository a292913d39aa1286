"""The compiled steps of small replicates against the steps in numpy."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist, squareform
from synthetic import cloud

from smacofcli import engine
from smacofcli.engine import Data, Settings, Triangle
from smacofcli.engine.steps.compiled import CompiledSteps

RANDOM = np.random.default_rng(0)
POINTS = cloud(16, 4) * [3, 2, 1, 0.5]
DELTA = squareform(pdist(POINTS))[np.tril_indices(16, -1)] * RANDOM.uniform(0.9, 1.1, 120)
GAPPED = np.where(RANDOM.random(120) < 0.15, np.nan, DELTA)
WEIGHTS = RANDOM.uniform(0, 2, 120).round()
CASES = {
    "metric": (DELTA, None, {}),
    "three dimensions": (DELTA, None, {"ndim": 3}),
    "huge units": (DELTA * 1e140, None, {}),
    "gaps and weights": (GAPPED, WEIGHTS, {}),
    "unfolding": (cdist(POINTS[:10], POINTS[10:]), None, {"model": "unfolding"}),
    "ordinal": (DELTA, None, {"transform": "ordinal"}),
    "primary ties": (GAPPED.round(), WEIGHTS, {"transform": "ordinal"}),
    "secondary ties": (GAPPED.round(), WEIGHTS, {"transform": "ordinal", "ties": "secondary"}),
}


@pytest.fixture
def proposals(monkeypatch):
    seen = []

    def watched(step, state, call=CompiledSteps.__call__):
        seen.append((state.loss, (proposal := call(step, state)).loss))
        return proposal

    monkeypatch.setattr(CompiledSteps, "__call__", watched)
    return seen


@pytest.mark.parametrize("case", CASES)
def test_the_compiled_steps_end_at_the_same_minimum(proposals, case):
    delta, weights, keys = CASES[case]
    settings = Settings(starts=8, **keys)
    expected = engine.fit(Data(Triangle(delta, weights)), settings)
    assert not proposals
    start = expected.configuration * RANDOM.uniform(0.9, 1.1, expected.configuration.shape)
    settings = replace(settings, replicate=True, init="file", starts=1)
    found = engine.fit(Data(Triangle(delta, weights), start=start), settings)
    assert proposals
    assert all(after <= before for before, after in proposals)
    assert found.statistics["status"] == "converged"
    assert found.statistics["stress1"] == pytest.approx(expected.statistics["stress1"], rel=1e-4)
    # Heavy ties leave several minima that close, so the steps in numpy also go on from this one.
    onward = engine.fit(
        Data(Triangle(delta, weights), start=found.configuration),
        replace(settings, replicate=False),
    )
    assert found.statistics["stress1"] == pytest.approx(onward.statistics["stress1"], rel=1e-6)
    assert (np.diff(found.trace[:, 1]) <= 0).all()


@pytest.mark.parametrize(
    "keys",
    [{"transform": "interval"}, {"constant": True}, {"model": "sphere"}, {"method": "plain"}],
)
def test_other_models_keep_their_own_steps(keys):
    one, other = (
        engine.fit(Data(Triangle(DELTA)), Settings(starts=1, replicate=replicate, **keys))
        for replicate in (False, True)
    )
    assert np.array_equal(one.configuration, other.configuration)


def test_every_compiled_step_counts_towards_itmax():
    statistics = engine.fit(
        Data(Triangle(DELTA)), Settings(replicate=True, starts=1, max_iterations=4)
    ).statistics
    assert (statistics["status"], statistics["iterations"]) == ("itmax", 4)


def test_a_trapped_point_is_relocated_and_exact_distances_are_recovered():
    points = np.c_[np.linspace(-3, 3, 80), 1.5 * np.sin(np.arange(80))]
    points[0] = 0, 4
    data = Data(
        Triangle(squareform(pdist(points))[np.tril_indices(80, -1)]),
        start=np.r_[[[0, -4]], points[1:]],
    )
    assert engine.fit(data, Settings(init="file", replicate=True)).statistics["stress1"] < 1e-11


def test_a_single_small_fit_loads_no_numba():
    script = "import sys, smacofcli; smacofcli.fit([3, 4, 5]); sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_compiled_search_finds_minima_as_low_as_the_one_in_numpy():
    tables = [Data(Triangle(np.random.default_rng(seed).uniform(0.2, 1, 66))) for seed in range(12)]
    means = [
        np.mean([engine.fit(data, settings).statistics["stress1"] for data in tables])
        for settings in (Settings(starts=4, replicate=True), Settings(starts=4), Settings(starts=1))
    ]
    assert means[0] <= 1.002 * means[1] < means[2]


def test_a_compiled_perturbation_swaps_mirrors_or_moves_a_few_points():
    from smacofcli.engine.kernels import ThreadPool
    from smacofcli.engine.kernels.small_moves import perturb

    for seed in range(40):
        draws, points = np.random.default_rng(seed).random((3, 4)), POINTS[:, :2].T.copy()
        perturb(ThreadPool(), 1, draws, points)
        moved = (POINTS[:, :2] != points.T).any(axis=1)
        assert 1 <= moved.sum() <= len(POINTS) // 3
        assert pdist(points.T[moved]) == pytest.approx(pdist(POINTS[moved, :2]))

"""What each kind of perturbation does to a map."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from synthetic import cloud, noisy

from smacofcli import fit
from smacofcli.engine import Data, Settings, Triangle
from smacofcli.engine.arrays import random_rotation
from smacofcli.engine.kernels import ThreadPool
from smacofcli.engine.plan import Plan
from smacofcli.engine.search import multistart
from smacofcli.engine.search.perturbation import Perturbations

KINDS = ["scattered", "jittered", "mirrored", "moved", "swapped", "crossed"]
COSTLY_KINDS = ["annealed", "spliced", "folded"]
SEEDS, DIMENSIONS = st.integers(0, 999), st.integers(1, 3)


def tries(kind, points, others, seed):
    ndim, objects = points.shape
    delta = Triangle(noisy(objects)[np.tril_indices(objects, -1)])
    plan = Plan.of(Data(delta), Settings(ndim=ndim), ThreadPool())
    perturbations = Perturbations(plan, plan.problem.evaluate(points.ravel()), others)
    return getattr(perturbations, kind)(4, np.random.default_rng(seed))


@given(st.sampled_from(KINDS + COSTLY_KINDS), DIMENSIONS, st.integers(4, 9), st.booleans(), SEEDS)
def test_any_map_gives_finite_tries_and_stays_as_it_was(kind, ndim, objects, alone, seed):
    points = cloud(ndim, objects, seed)
    points[:, 1] = points[:, 0]
    before = points.copy()
    found = tries(kind, points, [] if alone else [cloud(ndim, objects, seed + 1)], seed)
    assert found.shape == (4 if kind in KINDS else 1, ndim, objects)
    assert np.isfinite(found).all() and np.array_equal(points, before)


@given(st.sampled_from(["mirrored", "moved"]), DIMENSIONS, SEEDS)
def test_a_region_moves_as_one_piece_and_the_rest_stays(kind, ndim, seed):
    points = cloud(ndim, 20, seed)
    for each in tries(kind, points, [], seed):
        region = (each != points).any(axis=0)
        assert 0 < region.sum() <= 11
        assert pdist(each.T[region]) == pytest.approx(pdist(points.T[region]))


@given(st.integers(2, 3), SEEDS)
def test_crossing_ignores_how_the_other_map_is_turned_and_placed(ndim, seed):
    points = cloud(ndim, 20, seed)
    turned = random_rotation(ndim, np.random.default_rng(seed)) @ points + 5
    assert tries("crossed", points, [turned], seed) == pytest.approx(np.array([points] * 4))


def finds_of_the_best_map():
    delta = np.random.default_rng(2).uniform(0.5, 1, 190)
    best, reached = fit(delta, starts=200).stress, 0
    for seed in range(20):
        found = fit(delta, starts=2, seed=seed)
        assert (np.diff(found.tables["trace"]["loss"]) <= 0).all()
        reached += found.stress < 1.001 * best
    return reached


def test_perturbation_leads_from_two_starts_to_the_best_map_of_two_hundred(monkeypatch):
    assert finds_of_the_best_map() >= 10
    monkeypatch.setattr(multistart, "perturb", lambda _, evidence, k, *rest: evidence.outcomes[k])
    assert finds_of_the_best_map() <= 4

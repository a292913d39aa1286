"""Fits of few pairs, against a descent from the true positions and against the full triangle."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from networks import FIELDS, field, random_pairs, sensors

from smacofcli.engine import Data, Listed, Settings, Triangle, fit
from smacofcli.engine.kernels import ThreadPool
from smacofcli.engine.pairs import Pairs
from smacofcli.engine.problem import WeightedPairs


def as_triangle(pairs, values):
    triangle = Pairs.triangles(pairs.points)
    full = np.full(triangle.count, np.nan)
    full[triangle.slots(*pairs.all_ends)] = values
    return full


def stress_ratio(positions, data, settings):
    """Of one start from paths to a descent from the true positions."""
    found = fit(data, replace(settings, starts=1))
    truth = fit(replace(data, start=positions), replace(settings, init="file"))
    assert found.statistics["search"]["first"] == "paths"
    return found.statistics["stress1"] / truth.statistics["stress1"]


@pytest.mark.parametrize("network", [sensors(2500), sensors(600, 12, ndim=3), random_pairs(600)])
def test_one_start_leaves_no_fold(network):
    positions, pairs, ranges = network
    assert (
        stress_ratio(
            positions, Data(Listed(ranges, pairs=pairs)), Settings(ndim=positions.shape[1])
        )
        < 1.005
    )


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("shape", FIELDS)
def test_the_arms_of_a_field_are_not_twisted(shape, seed):
    positions, pairs, ranges = field(shape, 2500, width=0.15, seed=seed)
    data = Data(Listed(ranges, pairs=pairs))
    # The spiral tapers to a single file of sensors, in which a few may change sides.
    most = 1.05 if shape == "spiral" else 1.01
    assert stress_ratio(positions, data, Settings(seed=seed, tolerance=1e-8)) < most


@pytest.mark.parametrize(
    "keys",
    [
        {"transform": "interval"},
        {"transform": "spline"},
        {"transform": "ordinal"},
        {"constant": True},
        {"bounds": 3, "alpha": 50},
        {"model": "rstress", "r": 0.25, "power_delta": True},
        {"model": "rstress", "r": 0},
    ],
    ids=str,
)
def test_every_loss_reaches_the_true_minimum(keys):
    positions, pairs, ranges = sensors(320, 14)
    assert stress_ratio(positions, Data(Listed(ranges, pairs=pairs)), Settings(**keys)) < 1.02


def test_unequal_weights_and_the_reported_stress():
    positions, pairs, ranges = sensors(400)
    data = Data(Listed(ranges, ranges**-2, pairs=pairs))
    assert stress_ratio(positions, data, Settings()) < 1.005
    solution = fit(data, Settings(starts=1))
    later, earlier = (solution.configuration[end] for end in pairs.all_ends)
    errors = np.linalg.norm(later - earlier, axis=1) / ranges - 1
    assert solution.statistics["stress"] == pytest.approx(errors @ errors / 2)
    assert (solution.shepard.delta == ranges).all()


@pytest.mark.parametrize("method", ["fast", "plain"])
def test_a_list_and_its_triangle_give_one_map(method):
    _, pairs, ranges = sensors(330)
    settings = Settings(method=method, starts=1, max_iterations=5)
    listed = fit(Data(Listed(ranges, pairs=pairs)), settings)
    triangle = fit(Data(Triangle(as_triangle(pairs, ranges))), settings)
    np.testing.assert_allclose(listed.configuration, triangle.configuration, atol=1e-5)


@pytest.mark.parametrize("network", [sensors(5000), random_pairs(5000)])
def test_v_is_solved_where_a_factor_would_fill_in(network):
    _, pairs, ranges = network
    laplacian = WeightedPairs.of(pairs, 1 / ranges, ThreadPool()).laplacian
    right = laplacian.multiply(np.random.default_rng(0).normal(size=(2, 5000)))
    np.testing.assert_allclose(laplacian.multiply(laplacian.solve(right)), right, atol=1e-4)


def test_memory_follows_the_pairs():
    _, pairs, ranges = sensors(6000)
    data, settings = Data(Listed(ranges, pairs=pairs)), Settings(starts=1, max_iterations=5)
    fit(data, settings)  # compiles
    tracemalloc.start()
    fit(data, settings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * pairs.count  # the triangle alone would take 4,000 bytes for each

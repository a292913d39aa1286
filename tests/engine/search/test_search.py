"""Finding the best minimum, stopping, and saying when a fit should not be trusted."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist, squareform
from scipy.stats import spearmanr
from synthetic import assert_sound, cloud, gruijter, noisy, uneven_weights, warnings_of

from smacofcli import engine, fit


def best_on_a_line(delta, weights):
    """In each order the problem is quadratic, so try them all."""
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    ranks = np.array(list(permutations(range(len(delta)))))
    pulls = (weights * delta * np.sign(ranks[:, :, None] - ranks[:, None])).sum(axis=2)
    return ((weights * delta**2).sum() / 2 - np.vecdot(pulls @ inverse, pulls).max()) / 2


@settings(max_examples=10)
@given(st.integers(0, 2**32), st.booleans())
def test_one_dimension_against_brute_force(seed, weighted):
    delta = squareform(np.random.default_rng(seed).uniform(0.1, 1, 21))
    weights = uneven_weights(7, seed) if weighted else 1 - np.eye(7)
    result = fit(delta, weights=weights, ndim=1, starts=16 if weighted else 1)
    assert result.stress == pytest.approx(best_on_a_line(delta, weights))


@pytest.mark.parametrize("shift", [0, -1.2])
def test_no_start_of_a_general_optimiser_does_better(shift):
    delta = squareform(noisy(8)) + shift

    def stress(flat):
        return ((delta - pdist(flat.reshape(8, 2))) ** 2).sum() / 2

    best = min(minimize(stress, cloud(8, 2, seed).ravel()).fun for seed in range(8))
    assert fit(delta, negative=1, starts=8).stress <= best * (1 + 1e-6)


def test_relocation_frees_a_point_that_plain_iterations_leave_trapped():
    points = np.c_[np.linspace(-3, 3, 80), 1.5 * np.sin(np.arange(80))]
    points[0] = 0, 4
    start = np.vstack([[0, -4], points[1:]])
    assert fit(pdist(points), xini=start, method="plain").stress1 > 0.01
    assert fit(pdist(points), xini=start).stress1 < 1e-6


@pytest.mark.parametrize("objects", [10, 320])
@pytest.mark.parametrize("method", ["fast", "plain"])
def test_negative_data_from_coinciding_points(objects, method):
    start = cloud(objects // 2).repeat(2, axis=0)
    result = fit(noisy(objects) - 1.2, negative=1, xini=start, method=method, itmax=15)
    assert_sound(result)
    assert result.stress < 0.9 * result.tables["trace"]["stress"][0]


def test_inner_iterations_are_further_guttman_transforms():
    nested = fit(gruijter(), kitmax=5, itmax=2)
    assert nested.configuration == pytest.approx(fit(gruijter(), kitmax=1, itmax=10).configuration)


def test_running_out_of_iterations_is_said():
    result = fit(gruijter(), method="plain", itmax=7)
    assert (result.status, result.iterations, warnings_of(result)) == ("itmax", 7, ["itmax"])


def test_a_stop_returns_the_best_so_far():
    class Impatient(engine.Observer):
        def start(self, number, count):
            self.stopping = number == 3

    data = engine.Data(engine.Triangle(gruijter()[np.tril_indices(9, -1)]))
    solution = engine.fit(data, engine.Settings(), Impatient())
    assert (solution.statistics["status"], len(solution.starts)) == ("interrupted", 3)
    assert solution.statistics["stress"] == pytest.approx(
        min(each.stress for each in solution.starts)
    )


def test_collapsed_clusters_are_called_degenerate():
    random = np.random.default_rng(0)
    apart = pdist(np.repeat(np.eye(3), 5, axis=0)) > 0
    result = fit(random.uniform(1, 2, 105) + apart, model="nonmetric", starts=2)
    assert warnings_of(result) == ["degenerate"]


def test_a_constant_that_cancels_the_data_is_called_degenerate():
    assert warnings_of(fit(np.ones(45), constant=1, starts=2)) == ["degenerate"]
    flat = fit(np.ones(45), transform="interval", normalize="variance", starts=2)
    assert "degenerate" in warnings_of(flat)
    assert warnings_of(fit(gruijter() + 1e6, constant=1, starts=2)) == []


@pytest.mark.parametrize(("objects", "expected"), [(9, ["few-objects"]), (10, [])])
def test_an_honest_perfect_fit_is_not_degenerate(objects, expected):
    assert warnings_of(fit(pdist(cloud(objects)) ** 2, model="nonmetric", starts=2)) == expected


def test_sources_without_variance_stay_finite():
    sources = [np.where(np.arange(66) % (5 + k) == 0, np.nan, 0.1) for k in range(3)]
    result = fit(sources, model="indiff", transform="ordinal", normalize="variance", starts=1)
    assert np.isfinite(result.configuration).all()


@pytest.mark.parametrize("conditional", [0, 1])
@pytest.mark.parametrize("transform", ["ordinal", "interval", "spline"])
def test_unfolding_of_ranks_stays_informative(transform, conditional):
    true = cdist(cloud(25), cloud(9, 2, 1)) * np.exp(0.15 * cloud(25, 9, 2))
    ranks = true.argsort(axis=1).argsort(axis=1) + 1.0
    result = fit(ranks, model="unfolding", transform=transform, conditional=conditional, starts=2)
    distances = cdist(result.configuration[:25], result.configuration[25:])
    assert (distances.std(axis=1) / distances.mean(axis=1)).mean() > 0.3
    assert np.mean([spearmanr(*rows)[0] for rows in zip(distances, ranks, strict=True)]) > 0.85
    assert warnings_of(result) == []


def test_a_hyperbola_through_crossing_lines_is_called_degenerate():
    steps = np.linspace(-1, 1, 6)
    points = np.r_[np.c_[steps, steps], np.c_[steps, -steps]]
    result = fit(pdist(points), model="sphere", surface="hyperbola", starts=2)
    assert "degenerate" in warnings_of(result)

"""Results that must not pass in silence, and sound ones that must."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist
from synthetic import cloud, gruijter, mismatch, noisy, warnings_of

from smacofcli import fit
from smacofcli.engine.diagnostics.poor_fit import stress_of_equal_dissimilarities


def message_of(result, code):
    return next(each["message"] for each in result.warnings if each["code"] == code)


@given(st.integers(0, 2**32), st.integers(12, 30), st.sampled_from(["ratio", "ordinal"]))
def test_a_noisy_plane_is_silent(seed, objects, transform):
    distances = pdist(cloud(objects, 2, seed))
    distances *= np.random.default_rng(seed).uniform(0.85, 1.15, len(distances))
    assert warnings_of(fit(distances, transform=transform, starts=3)) == []


@pytest.mark.parametrize(("objects", "ndim"), [(4, 2), (9, 1), (30, 2), (30, 3), (100, 2)])
def test_the_reference_is_the_stress_of_equal_dissimilarities(objects, ndim):
    equal = fit(np.ones(objects * (objects - 1) // 2), ndim=ndim, starts=4)
    assert stress_of_equal_dissimilarities(objects, ndim) == pytest.approx(equal.stress1, abs=0.006)


@pytest.mark.parametrize(
    ("model", "share"), [("metric", 0.3), ("metric", 0.8), ("nonmetric", 0.7), ("classical", 0.7)]
)
def test_zeros_for_not_measured_are_named(model, share):
    distances = pdist(cloud(40))
    distances[np.random.default_rng(1).random(len(distances)) < share] = 0
    assert "missing 0" in message_of(fit(distances, model=model), "poor-fit")


def test_a_high_code_for_not_measured_is_named():
    distances = pdist(cloud(30))
    distances[::9] = 999
    assert "missing 999" in message_of(fit(distances), "poor-fit")


def test_twins_are_no_poor_fit():
    points = np.repeat(cloud(6, 3), [14, 2, 1, 1, 1, 1], axis=0)
    assert "poor-fit" not in warnings_of(fit(pdist(points)))


def test_rival_maps_are_named():
    """A regular tetrahedron of clusters can be laid flat in three equally good ways."""
    points = np.repeat(np.eye(4), 3, axis=0) + 0.01 * cloud(12, 4)
    result = fit(pdist(points))
    start = int(re.search(r"Start (\d+)", message_of(result, "unstable"))[1])
    starts = result.tables["starts"]
    assert starts["loss"][start - 1] <= 1.01 * starts["loss"].min()
    assert starts["procrustes"][start - 1] > 0.3
    assert re.search(r"concerns \d+, \d+, \d+", message_of(result, "unstable"))


def test_each_starts_difference_is_that_of_its_own_map():
    first = fit(gruijter(), method="plain", starts=1)
    several = fit(gruijter(), method="plain", starts=10)
    differences = several.tables["starts"]["procrustes"]
    assert several.best_start > 1
    assert differences[several.best_start - 1] == 0
    assert differences[0] == pytest.approx(mismatch(first.configuration, several.configuration))


def test_plain_in_small_units_names_the_epsi_that_mends_it():
    small = fit(noisy(15) * 1e-6, method="plain")
    epsi = int(re.search(r"epsi (\d+)", message_of(small, "small-units"))[1])
    mended = fit(noisy(15) * 1e-6, method="plain", epsi=epsi)
    assert warnings_of(mended) == []
    assert mended.stress1 == pytest.approx(fit(noisy(15), method="plain").stress1, rel=1e-6)
    assert warnings_of(fit(noisy(15), method="plain", epsi=2)) == []


@pytest.mark.parametrize("conditional", [0, 1])
@pytest.mark.parametrize("transform", ["ordinal", "interval"])
def test_a_collapsed_unfolding_is_named(transform, conditional):
    noise = np.random.default_rng(0).uniform(0.5, 1.5, (20, 8))
    ranks = (cdist(cloud(20), cloud(8, seed=1)) * noise).argsort().argsort() + 1.0
    keys = {"model": "unfolding", "transform": transform, "conditional": conditional, "starts": 2}
    assert "omega" in message_of(fit(ranks, omega=0, **keys), "degenerate")
    assert "degenerate" not in warnings_of(fit(ranks, **keys))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"starts": 3}, {"first": "torgerson", "relocation": True}),
        ({"ndim": 1, "starts": 1}, {"first": "seriation", "smoothing": False, "perturbations": 0}),
        ({"method": "plain", "init": "random"}, {"first": "random", "relocation": False}),
        ({"model": "nonmetric", "starts": 3}, {"further": {"annealed": 1, "random": 1}}),
        ({"model": "cityblock", "starts": 1}, {"smoothing": True, "quasi_newton": True}),
    ],
)
def test_the_search_is_recorded(keys, expected):
    result = fit(noisy(10), **keys)
    assert expected.items() <= result.search.items()
    assert result.tables["starts"]["init"][0] == result.search["first"]


@pytest.mark.parametrize("objects", [12, 200])
def test_r2_linear_is_the_squared_weighted_correlation(objects):
    result = fit(noisy(objects), transform="ordinal", weightpower=-1, starts=1, shepard="all")
    pairs = result.tables["shepard"]
    covariance = np.cov(pairs["dhat"], pairs["distance"], aweights=pairs["weight"])
    assert result.r2_linear == pytest.approx(covariance[0, 1] ** 2 / covariance.diagonal().prod())

"""Robust losses, on known maps with gross errors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from model_cases import MODELS, TRANSFORMATIONS, problem
from scipy.optimize import minimize
from scipy.sparse import coo_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist, squareform
from support import ROOT
from synthetic import cloud, mismatch, noisy, uneven_weights, warnings_of

import smacofcli
from smacofcli import InputError, fit
from smacofcli.engine.losses import HUBER, TUKEY

TRUTH = cloud(24)
LOSSES = pytest.mark.parametrize("loss", ["huber", "tukey"])


def spoilt(values, share=0.1, noise=0.01, seed=0):
    random = np.random.default_rng(seed)
    wrong = random.random(values.shape) < share
    errors = wrong * random.uniform(2, 6, values.shape) * values.mean()
    return np.abs(values + errors + noise * random.normal(size=values.shape)), wrong


def rho(loss, residuals, threshold):
    sizes = np.abs(residuals)
    if loss == "huber":
        return np.where(sizes < threshold, sizes**2 / 2, threshold * sizes - threshold**2 / 2)
    return threshold**2 / 6 * (1 - (1 - np.minimum(sizes / threshold, 1) ** 2) ** 3)


def assert_sound(result):
    """The loss is the robust one and never rises, and the stress is that of least squares."""
    pairs, trace = result.tables["shepard"], result.tables["trace"]
    residuals, weights = pairs["dhat"] - pairs["distance"], pairs["weight"]
    close = {"rel": 1e-6, "abs": 1e-12 * weights @ pairs["dhat"] ** 2}
    for stress in result.stress, trace["stress"][-1]:
        assert stress == pytest.approx(weights @ residuals**2 / 2, **close)
    losses = rho(result.parameters["loss"], residuals, result.tuning)
    assert trace["loss"][-1] == pytest.approx(weights @ losses, **close)
    assert (np.diff(trace["loss"]) <= 0).all() and result.status != "stalled"
    assert result.outliers == np.sum((pairs["robust_weight"] < 0.5) & (weights > 0))


@given(st.sampled_from([HUBER, TUKEY]), st.floats(0, 5), st.floats(0, 5))
def test_the_weights_majorize_the_loss(loss, at, other):
    (here, there), weight = loss.values(np.array([at, other])), loss.weights(np.array([at]))[0]
    assert there <= here + weight * (other**2 - at**2) / 2 + 1e-12


@LOSSES
def test_a_map_is_recovered_and_its_errors_are_found(loss):
    delta, wrong = spoilt(pdist(TRUTH), share=0.15)
    result = fit(delta, loss=loss)
    assert_sound(result)
    assert mismatch(TRUTH, result.configuration) < 0.01 and warnings_of(result) == []
    assert mismatch(TRUTH, fit(delta).configuration) > 0.3
    discounted = result.tables["shepard"]["robust_weight"] < 0.5
    assert (discounted == squareform(wrong)[np.tril_indices(24, -1)]).all()


@LOSSES
def test_no_general_minimiser_finds_a_lower_loss(loss):
    delta, weights = spoilt(pdist(TRUTH), noise=0.1)[0], squareform(uneven_weights(24))
    result = fit(delta, weights=weights, loss=loss, tuning=0.4)

    def value(flat):
        return weights @ rho(loss, delta - pdist(flat.reshape(24, 2)), 0.4)

    assert result.tuning == 0.4
    assert value(result.configuration) <= minimize(value, TRUTH.ravel()).fun * (1 + 1e-7)


@LOSSES
@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_one_typo_in_exact_data_in_any_unit(loss, unit):
    delta = pdist(TRUTH[:10]) * unit
    delta[7] *= 1000
    result = fit(delta, loss=loss)
    assert mismatch(TRUTH[:10], result.configuration) < 2e-3 and result.outliers == 1
    assert_sound(result)


@pytest.mark.parametrize(("loss", "efficient"), [("huber", 1.345), ("tukey", 4.685)])
def test_the_threshold_follows_the_deviation_of_normal_errors(loss, efficient):
    delta = spoilt(pdist(cloud(60)), share=0, noise=0.02)[0]
    assert fit(delta, loss=loss, starts=1).tuning == pytest.approx(efficient * 0.02, rel=0.08)


@pytest.mark.parametrize(
    ("keys", "bend"),
    [
        ({"constant": 1}, lambda d: d + 1),
        ({"transform": "interval"}, lambda d: 2 * d + 3),
        ({"transform": "spline"}, lambda d: d**1.2),
        ({"transform": "ordinal"}, np.square),
    ],
)
def test_transformations(keys, bend):
    result = fit(spoilt(bend(pdist(TRUTH)), share=0.06)[0], loss="tukey", starts=4, **keys)
    assert mismatch(TRUTH, result.configuration) < 0.03
    assert_sound(result)


def test_tied_ratings_without_errors_have_no_outliers():
    ratings = np.ceil(1.5 * spoilt(pdist(TRUTH), share=0, noise=0.1)[0])
    assert fit(ratings, model="nonmetric", loss="huber", starts=2).outliers == 0


def test_censored_values_that_are_met_do_not_set_the_threshold():
    delta, wrong = spoilt(pdist(TRUTH), share=0.04)
    far = (delta > 1.5) & ~wrong
    lower, upper = np.where(far, 1.5, delta), np.where(far, np.inf, delta)
    result = fit(lower, lower=lower, upper=upper, loss="tukey", starts=4)
    assert result.outliers == pytest.approx(wrong.sum(), abs=3) and result.tuning < 0.1


def test_a_network_with_fixed_points():
    points = np.random.default_rng(0).uniform(0, 10, (60, 2))
    one, other = KDTree(points).query_pairs(3.5, output_type="ndarray").T
    ranges = spoilt(np.linalg.norm(points[one] - points[other], axis=1), share=0.04)[0]
    fixed = np.where(np.arange(60)[:, None] < 5, points, np.nan)
    result = fit(coo_array((ranges, (one, other)), (60, 60)), fixed=fixed, loss="tukey", starts=2)
    assert np.abs(result.configuration - points).max() < 0.1
    assert_sound(result)


@pytest.mark.parametrize("transform", ["ratio", "interval"])
def test_unfolding(transform):
    table = spoilt(cdist(TRUTH, columns := cloud(12, seed=1)), share=0.04)[0]
    result = fit(table, model="unfolding", transform=transform, loss="tukey", starts=2)
    assert mismatch(np.vstack([TRUTH, columns]), result.configuration) < 0.02
    assert_sound(result)


@pytest.mark.parametrize(("number", "model"), list(enumerate(MODELS)))
def test_the_loss_never_rises_in_any_model(number, model):
    transformation = list(TRANSFORMATIONS.values())[number % len(TRANSFORMATIONS)]
    delta, keys = problem(MODELS[model] | transformation, 14)
    loss = ["huber", "tukey"][number % 2]
    assert_sound(fit(delta, **keys, loss=loss, starts=1, itmax=8))


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"loss": "huber", "model": "classical"}, "any model but classical"),
        ({"loss": "huber", "landmarks": 10}, "cannot go with the key loss"),
        ({"tuning": 2}, "with loss huber or tukey"),
    ],
)
def test_what_makes_no_sense_is_refused(keys, reason):
    with pytest.raises(InputError, match=reason):
        fit(noisy(20), **keys)


def test_the_analyses_honour_the_loss_or_say_why_not():
    data, keys = ROOT / "data/towns.csv", {"loss": "tukey", "starts": 2}
    result = fit(data, **keys)
    jackknife = smacofcli.jackknife(data, **keys)
    assert jackknife.stress1 == pytest.approx(result.stress1) and jackknife.stability > 0.999
    scree = smacofcli.scree(data, max_ndim=2, replicates=0, **keys).tables["scree"]
    assert scree["stress1"][1] == pytest.approx(result.stress1)
    with pytest.raises(InputError, match="least-squares stress"):
        smacofcli.permute(data, **keys)
    with pytest.raises(InputError, match="least squares"):
        smacofcli.place(result, np.ones((1, 14)))


@pytest.mark.parametrize("objects", [8, 30])
@pytest.mark.parametrize("factor", [10, 1000])
def test_a_typo_is_named_and_not_taken_for_similarities(objects, factor):
    square = squareform(spoilt(pdist(cloud(objects)), share=0)[0])
    square[2, 5] = square[5, 2] = factor * square[2, 5]
    messages = {each["code"]: each["message"] for each in fit(square).warnings}
    assert "It concerns 3 – 6." in messages["outlier"] and "loss tukey" in messages["outlier"]
    assert "key similarity" not in " ".join(messages.values())


@pytest.mark.parametrize("keys", [{}, {"model": "nonmetric"}, {"weightpower": -2}])
def test_clean_data_have_no_outlier(keys):
    for seed in range(8):
        assert "outlier" not in warnings_of(fit(noisy(8 + 2 * seed, seed), starts=4, **keys))

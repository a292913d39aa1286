"""Every model with every transformation, weights, gaps and both methods."""

import numpy as np
import pytest
from model_cases import MODELS, TRANSFORMATIONS, problem
from scipy.spatial.distance import cdist
from synthetic import assert_sound, noisy

from smacofcli import fit


def assert_held(result, keys):
    points = result.configuration
    if "fixed" in keys:
        held, scale = ~np.isnan(keys["fixed"]), result.summary.get("fixed_scale", 1)
        assert np.array_equal(points[held], scale * keys["fixed"][held])
    if "circle" in keys:
        assert np.linalg.norm(points[result.nrows :], axis=1) == pytest.approx(result.radius)


def assert_obeys(result, keys):
    points, pairs = result.configuration, result.tables["shepard"]
    if "surface" in result.summary:
        quadratic, linear, constant = map(result.surface.get, ("quadratic", "linear", "constant"))
        assert points**2 @ quadratic + 2 * points @ linear + constant == pytest.approx(0, abs=1e-7)
    if keys.get("model") == "indiff":
        return
    assert_held(result, keys)
    distances = cdist(points, points, "cityblock" if result.model == "cityblock" else "euclidean")
    if keys.get("unique"):
        own = result.tables["configuration"]["uniqueness"] ** 2
        distances = np.sqrt(distances**2 + own + own[:, None])
    if keys.get("geodesic"):
        distances = result.radius * np.arccos(1 - cdist(points, points, "cosine"))
    rows = result.summary.get("nrows", len(points))
    one = [result.labels[:rows].index(label) for label in pairs["row"]]
    other = [result.labels.index(label, rows % len(points)) for label in pairs["column"]]
    expected = distances[one, other] ** (2 * keys.get("r", 0.5))
    assert pairs["distance"] == pytest.approx(expected, abs=1e-6)
    if keys.get("transform", "ratio") != "ratio":
        order = np.lexsort((pairs["dhat"], pairs["delta"]))
        assert np.diff(pairs["dhat"][order]).min() > -1e-9
        if "fixed" in keys and not keys.get("fixedscale"):
            return  # the disparities are then in the units of the fixed points
        assert pairs["weight"] @ pairs["dhat"] ** 2 == pytest.approx(
            pairs["weight"] @ pairs["delta"] ** 2
        )


@pytest.mark.parametrize("method", ["fast", "plain"])
@pytest.mark.parametrize("transformation", TRANSFORMATIONS)
@pytest.mark.parametrize("model", MODELS)
def test_the_loss_falls_and_the_model_holds(model, transformation, method):
    delta, keys = problem(MODELS[model] | TRANSFORMATIONS[transformation], 14)
    result = fit(delta, method=method, starts=2, itmax=25, **keys)
    assert_sound(result)
    assert_obeys(result, keys)
    losses = result.tables["trace"]["loss"]
    if not losses[-1] < losses[0] and model != "dual":  # then it began at the best map there is
        assert losses[0] == pytest.approx(fit(delta, starts=30, **keys).stress, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "transformation"),
    [
        ("metric", "ordinal"),
        ("metric", "interval"),
        ("line", "ratio"),
        ("unique", "ratio"),
        ("unfolding", "ordinal"),
        ("indscal", "spline"),
        ("circle", "ac4"),
        ("rstress", "ratio"),
        ("cityblock", "ratio"),
        ("anchors", "ratio"),
        ("spline predictors", "ratio"),
    ],
)
def test_large_fits_do_not_depend_on_the_threads(model, transformation):
    objects = 750 if model == "unfolding" else 510  # enough pairs to be split among threads
    delta, keys = problem(MODELS[model] | TRANSFORMATIONS[transformation], objects)
    alone, shared = (
        fit(delta, threads=n, starts=1, itmax=4, shepard="all", **keys) for n in (1, 3)
    )
    assert_sound(alone)
    assert_obeys(alone, keys)
    assert np.array_equal(alone.configuration, shared.configuration)
    assert alone.stress == shared.stress


def test_a_large_default_search_does_not_depend_on_the_threads():
    alone, shared = (fit(noisy(600), threads=threads) for threads in (1, 4))
    assert np.array_equal(alone.configuration, shared.configuration)

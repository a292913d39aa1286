"""Triplets and odd-one-out judgements that a known map gave."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from support import ROOT
from synthetic import cloud, mismatch, warnings_of

import smacofcli
from smacofcli import InputError, fit
from smacofcli.report.methods import methods_paragraph

TRUTH = cloud(20)


def judged(count, noise=0.0, odd=False, points=TRUTH, metric="euclidean", seed=0):
    random, distances = np.random.default_rng(seed), cdist(points, points, metric)
    rows = random.random((count, len(points))).argsort(axis=1)[:, :3]
    opposite = distances[rows[:, [1, 2, 0]], rows[:, [2, 0, 1]]]
    opposite += random.normal(0, noise, opposite.shape)
    if odd:
        return np.take_along_axis(rows, (opposite.argmin(axis=1)[:, None] + [1, 2, 0]) % 3, 1)
    return np.where(opposite[:, [2]] < opposite[:, [1]], rows, rows[:, [0, 2, 1]])


def sides(points, rows):
    distances = cdist(points, points)
    return (distances[rows[:, one], rows[:, other]] for one, other in ((0, 1), (0, 2), (1, 2)))


def stress_of(points, rows):
    """The nearest disparities that differ by 1 and are not negative."""
    near, far, _ = sides(points, rows)
    hinge = np.maximum(near + 1 - far, 0) ** 2 / 4
    return np.where(near + far < 1, (near**2 + (1 - far) ** 2) / 2, hinge).sum()


@pytest.mark.parametrize("layout", ["triplets", "oddoneout"])
@pytest.mark.parametrize(("noise", "error"), [(0, 0.05), (0.2, 0.08)])
def test_a_map_is_recovered(layout, noise, error):
    rows = judged(2500, noise, odd := layout == "oddoneout")
    result = fit(rows, layout=layout)
    assert mismatch(TRUTH, result.configuration) < error and warnings_of(result) == []
    near, far, other = sides(result.configuration, rows)
    reproduced = (near < far) & ((near < other) | (not odd))
    assert result.agreement == pytest.approx(reproduced.mean()) and result.comparisons == 2500
    points, own = result.tables["points"], (rows == 7).any(axis=1)
    assert points["comparisons"][7] == own.sum()
    assert points["agreement"][7] == pytest.approx(reproduced[own].mean())
    assert (np.diff(result.tables["trace"]["loss"]) <= 0).all()


def test_the_stress_is_that_of_the_comparisons_and_at_its_minimum():
    rows = judged(600, 0.8)
    result = fit(rows, layout="triplets")
    for stress in result.stress, result.tables["trace"]["stress"][-1]:
        assert stress == pytest.approx(stress_of(result.configuration, rows))
    least = minimize(lambda x: stress_of(x.reshape(20, 2), rows), result.configuration.ravel()).fun
    assert result.stress == pytest.approx(least, rel=1e-6)
    assert result.tables["points"]["stress_share"].sum() == pytest.approx(100)


def test_the_majority_of_repeated_answers_wins():
    rows = judged(500)
    result = fit(np.vstack([rows, rows[:, [0, 2, 1]], rows, rows]), layout="triplets", starts=4)
    assert mismatch(TRUTH, result.configuration) < 0.3 and 0.7 < result.agreement <= 0.75


def test_fixed_points_give_the_frame():
    fixed = np.where(np.arange(20)[:, None] < 5, 100 * TRUTH + 7, np.nan)
    result = fit(judged(2000, 0.1), layout="triplets", fixed=fixed, starts=2)
    assert result.configuration[:5] == pytest.approx(fixed[:5])
    assert np.median(np.abs(result.configuration - 100 * TRUTH - 7)) < 6


def test_other_distances_and_constraints():
    keys, ring = {"layout": "triplets", "starts": 4}, TRUTH / np.hypot(*TRUTH.T)[:, None]
    linear = fit(judged(300), constraint="linear", external=np.c_[TRUTH, cloud(20, 1, 1)], **keys)
    assert mismatch(TRUTH, linear.configuration) < 0.05
    assert mismatch(ring, fit(judged(900, points=ring), model="sphere", **keys).configuration) < 0.1
    keys["starts"] = 40  # about one in ten finds the best city-block map
    blocks = fit(judged(1500, 0.05, metric="cityblock"), model="cityblock", **keys)
    assert mismatch(TRUTH, blocks.configuration) < 0.1 and blocks.agreement > 0.97


def test_objects_that_are_hardly_fixed_are_named():
    rows = judged(900, points=np.vstack([TRUTH, [50, 0]]))
    seldom = np.flatnonzero((rows == 3).any(axis=1))
    rows = np.vstack([np.delete(rows, seldom, axis=0), *[rows[seldom[:4]]] * 5])
    result = fit(rows[rows[:, 0] != 20], layout="triplets", starts=1, itmax=50)
    few, far = (each["message"] for each in result.warnings if each["code"] == "undetermined")
    assert ": 3 (4)." in few and ": 20." in far


@pytest.mark.parametrize("layout", ["triplets", "oddoneout"])
def test_answers_at_chance_are_reported(layout):
    assert "poor-fit" in warnings_of(fit(judged(600, 1e6), layout=layout, starts=2))


def test_groups_that_were_never_compared_are_refused():
    with pytest.raises(InputError, match="2 groups"):
        fit(np.vstack([judged(200), 20 + judged(200)]), layout="triplets")


def test_dropping_an_object_drops_its_judgements():
    rows = judged(600, 0.3)
    result = fit(rows, layout="triplets", drop="4", starts=1)
    assert "4" not in result.labels and result.comparisons == (rows != 4).all(axis=1).sum()


@pytest.mark.parametrize(
    "keys",
    [
        *({"model": model} for model in ("unfolding", "indiff", "classical", "rstress")),
        *({key: 1} for key in ("constant", "paths", "weightpower", "negative", "blank")),
        {"transform": "interval"},
        {"ties": "secondary"},
        {"similarity": "reverse"},
        {"loss": "huber"},
        {"method": "plain"},
        {"landmarks": 5},
        {"weights": np.ones(190)},
    ],
)
def test_what_makes_no_sense_is_refused(keys):
    with pytest.raises(InputError, match=f"{next(iter(keys))}.* cannot go with layout triplets"):
        fit(judged(100), layout="triplets", **keys)


def test_a_result_is_saved_run_again_and_reported(tmp_path):
    result = fit(ROOT / "data/discs-triplets.csv", layout="triplets", starts=2)
    result.save(tmp_path / "discs")
    again = fit(**smacofcli.load(tmp_path / "discs").parameters)
    assert again.configuration == pytest.approx(result.configuration)
    assert "von Luxburg" in (text := methods_paragraph(result)) and "Kruskal" not in text
    assert f"{result.agreement:.1%}" in text
    for analysis in smacofcli.permute, smacofcli.jackknife:
        with pytest.raises(InputError, match="comparisons"):
            analysis(judged(100), layout="triplets")

"""Replicates find a rival map, and only where there is one."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import smacofcli


def fair_features(shape, seed=0):
    """Noisy readings of the points along each of their axes in turn."""
    random = np.random.default_rng(seed)
    return np.tile(shape, 20) + 0.1 * random.normal(size=(len(shape), 20 * shape.shape[1]))


def test_the_bootstrap_finds_the_three_squares_of_a_tetrahedron(shell):
    """Four equidistant objects are best drawn as a square, with any two pairs on its diagonals."""
    corners = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    job = shell.job(delta=shell.write("t.csv", fair_features(corners)), layout="features")
    summary = shell.summary("bootstrap", job, "--replicates=30")
    maps = shell.numbers("results/job/bootstrap/matched.csv").reshape(30, 4, 2)
    opposite = np.linalg.norm(maps - maps[:, :1], axis=2).argmax(axis=1)
    fitted = shell.numbers("results/job/bootstrap/bootstrap.csv")
    others = opposite != cdist(fitted, fitted)[0].argmax()
    assert set(opposite) == {1, 2, 3} and summary["rivals"] == others.sum() > 12
    assert (shell.numbers("results/job/bootstrap/replicates.csv", "rival")[:, 0] == others).all()
    assert summary["stability"] < 0.8 and "rivals" in shell.codes(summary)


@pytest.mark.parametrize("command", ["bootstrap", "jackknife"])
def test_a_clear_map_has_no_rival(shell, command):
    points = np.random.default_rng(1).normal(size=(9, 2))
    job = shell.job(delta=shell.write("t.csv", fair_features(points)), layout="features", starts=2)
    summary = shell.summary(command, job, "--replicates=10")
    assert summary["rivals"] == 0 and summary["stability"] > 0.99 and not summary["warnings"]


def test_a_jackknife_marks_the_objects_without_which_another_map_is_best(shell):
    points = np.random.default_rng(0).normal(size=(7, 5))
    square = cdist(points, points)
    summary = shell.summary("jackknife", shell.job(delta=shell.write("d.csv", square), starts=8))
    rests = (np.delete(np.delete(square, k, 0), k, 1) for k in range(7))
    best = [smacofcli.fit(rest, starts=12, seed=1).stress1 for rest in rests]
    found = shell.numbers("results/job/jackknife/replicates.csv", "stress1")[:, 0]
    marked = shell.numbers("results/job/jackknife/replicates.csv", "rival")[:, 0] == 1
    assert (found[marked] > 1.0001 * np.array(best)[marked]).all() and 0 < marked.sum() < 7
    assert summary["rivals"] == marked.sum() and "rivals" in shell.codes(summary)


@pytest.mark.filterwarnings("ignore::smacofcli.SmacofWarning")
@pytest.mark.parametrize("seed", range(4))
def test_no_seed_hides_the_rivals_of_all_replicates(monkeypatch, seed):
    features = np.random.default_rng(2).normal(size=(5, 40))
    keys = {"layout": "features", "replicates": 40, "seed": seed}
    found = smacofcli.bootstrap(features, **keys).rivals
    monkeypatch.setattr("smacofcli.analyses.rivals._FRESH_STARTS", ((10, 30),))
    assert found >= 0.8 * smacofcli.bootstrap(features, **keys).rivals > 0

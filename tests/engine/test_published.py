"""Figures that the papers print."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.distance import squareform
from synthetic import assert_sound, gruijter

from smacofcli import fit
from smacofcli.engine import Data, Observer, Settings, Triangle
from smacofcli.engine.fitting import planned
from smacofcli.engine.problem import Problem

BOUNDS = {"lower": gruijter("LowerBounds"), "upper": gruijter("UpperBounds")}


@pytest.mark.parametrize(
    ("keys", "stress", "digits", "iterations"),
    [({}, 32.2208145, 7, 552), ({"constant": 1}, 3.6661492, 7, 89), (BOUNDS, 5.7972, 4, 271)],
)
def test_the_manuals_ac1_to_ac3(keys, stress, digits, iterations):
    result = fit(gruijter(), method="plain", **keys)
    assert (round(result.stress, digits), result.iterations) == (stress, iterations)
    assert_sound(result)


def test_the_manuals_constants():
    assert fit(gruijter(), method="plain", constant=1).constant == pytest.approx(-3.2, abs=1e-12)
    result = fit(gruijter(), method="plain", constant=1, **BOUNDS)
    assert result.stress < 1e-7
    assert result.constant == pytest.approx(-3.0668, abs=5e-4)


def test_the_default_search_goes_below_the_manual():
    result = fit(gruijter(), constant=1)
    assert result.stress == pytest.approx(3.358135, abs=1e-6)
    assert 1 <= result.starts_at_best < result.starts


@pytest.mark.parametrize(
    ("r", "rstress", "iterations"),
    [(0.25, 0.006310, 3605), (0.5, 0.044603, 3566), (0.75, 0.107113, 3440)],
)
def test_the_rstress_papers_table(r, rstress, iterations):
    result = fit(gruijter(), model="rstress", r=r, method="plain")
    assert (round(result.rstress, 6), result.iterations) == (rstress, iterations)


@pytest.mark.parametrize("r", [0.1, 1, 2])
def test_rstress_converges_within_2000_passes_where_the_paper_needed_far_more(r, monkeypatch):
    passes, evaluate = [], Problem.evaluate
    monkeypatch.setattr(Problem, "evaluate", lambda *given: passes.append(1) or evaluate(*given))
    result = fit(gruijter(), model="rstress", r=r, starts=1)
    assert result.status == "converged"
    assert 5 < len(passes) < 2000
    assert result.rstress <= {0.1: 0.005464, 1: 0.155392, 2: 0.234877}[r] + 1e-6


def heisers_disparities(delta, **settings):
    """For his four points on a line, at 0, 1, 4 and 9; in the order of his tables' rows."""
    data, settings = (
        Data(Triangle(np.array(delta, float))),
        Settings(ndim=1, negative=True, **settings),
    )
    with planned(data, settings, Observer(), 1) as plan:
        state = plan.problem.evaluate(np.array([0.0, 1, 4, 9]))
        return SimpleNamespace(
            distances=(distances := plan.problem.distances(state.points)),
            values=state.scaling.disparities.at(distances),
        )


def test_heisers_table_1():
    """He stretches the centred regression by 46/30, so the data are given that variance."""
    ranks = np.array([1, 4, 2, 5, 3, 6.0])  # the distances 1, 4, 3, 9, 8, 5 in his rows' order
    delta = 10 + (ranks - 3.5) * np.sqrt(46**2 / 30 / 17.5)
    found = heisers_disparities(delta, transform="ordinal", normalize="variance")
    rows = np.argsort(ranks)
    assert found.distances[rows].tolist() == [1, 3, 8, 4, 9, 5]
    assert found.values[rows].round(3).tolist() == [-1.133, 1.933, 6.533, 6.533, 8.067, 8.067]


def test_heisers_table_2():
    delta = [1, 7, 7, 10, 9, 8]
    shifted = heisers_disparities(delta, constant=True)
    assert np.sort(shifted.values) == pytest.approx([-1, 5, 5, 6, 7, 8])
    line = np.array([-0.04, 5, 5, 5.84, 6.68, 7.52])
    stretched = line * np.linalg.norm(delta) / np.linalg.norm(line)
    assert np.sort(heisers_disparities(delta, transform="interval").values) == pytest.approx(
        stretched
    )


def test_one_plain_iteration_is_the_guttman_transform():
    random = np.random.default_rng(0)
    start, weights = random.normal(size=(9, 2)), squareform(random.uniform(0.1, 2, 36))
    distances = np.linalg.norm(start[:, None] - start, axis=2) + np.eye(9)

    def laplacian(values):
        return np.diag(values.sum(axis=1)) - values

    expected = (
        np.linalg.pinv(laplacian(weights)) @ laplacian(weights * gruijter() / distances) @ start
    )
    found = fit(gruijter(), weights=weights, xini=start, method="plain", itmax=1).configuration
    assert found @ found.T == pytest.approx(expected @ expected.T)

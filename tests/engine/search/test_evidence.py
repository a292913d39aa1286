"""When the search stops, what it finds on hard data, and when it calls a map unstable."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from synthetic import cloud, mismatch, noisy, warnings_of

from smacofcli import fit
from smacofcli.engine import Data, Settings, Triangle
from smacofcli.engine.diagnostics import unstable
from smacofcli.engine.kernels import ThreadPool
from smacofcli.engine.loop import Status
from smacofcli.engine.plan import Plan
from smacofcli.engine.search.evidence import MOST_STARTS, Evidence
from smacofcli.engine.search.starts import Outcome


def chain(seed):
    """Rows and columns in eight groups along a path; only neighbouring groups are measured."""
    random = np.random.default_rng(seed)
    angles = np.cumsum(random.normal(0, 0.6, 8))
    centres = np.cumsum(3 * np.c_[np.cos(angles), np.sin(angles)], axis=0)
    groups = np.arange(64) % 8, np.arange(32) % 8
    rows, columns = (centres[each] + random.normal(size=(len(each), 2)) for each in groups)
    table = np.abs(cdist(rows, columns) + 0.3 * random.normal(size=(64, 32)))
    near = np.abs(groups[0][:, None] - groups[1]) <= 1
    return np.where(near, table, np.nan), np.vstack([rows, columns])


@pytest.mark.parametrize("seed", range(3))
def test_a_chain_with_many_hinges_is_unfolded(seed):
    table, truth = chain(seed)
    from_truth = fit(table, model="unfolding", xini=truth)
    assert fit(table, model="unfolding", starts=1).stress > 1.1 * from_truth.stress
    found = fit(table, model="unfolding", seed=seed)
    assert found.stress <= 1.005 * from_truth.stress
    assert mismatch(truth, found.configuration) < 0.15


def test_easy_data_get_a_short_search_and_hard_data_a_long_one():
    easy = fit(pdist(cloud(110, 3) * [3, 2, 0.3]))
    hard = fit(np.random.default_rng(0).uniform(0.5, 1, 435))
    assert (easy.starts, easy.search["perturbations"]) == (10, 16)
    assert hard.starts >= 15 and hard.search["perturbations"] > 2 * 16


@pytest.mark.parametrize("model", ["metric", "nonmetric"])
def test_the_number_of_starts_that_ran_repeats_the_search_on_any_threads(model):
    delta = pdist(cloud(80, 4))
    found = fit(delta, model=model, threads=3)
    again = fit(delta, model=model, threads=1, starts=found.starts)
    assert np.array_equal(found.configuration, again.configuration)
    assert found.warnings == again.warnings


def four_groups_of_unequal_size():
    """Equidistant, so that the three orders round a square fit almost alike."""
    return pdist(np.repeat(np.eye(4), [3, 4, 4, 5], axis=0) + 0.01 * cloud(16, 4))


def test_a_rival_that_no_start_found_is_met_by_a_perturbation():
    """From the best map, with one further start: most seeds then show no rival among the starts."""
    delta = four_groups_of_unequal_size()
    best, finders = fit(delta, starts=40), set()
    for seed in range(12):
        result = fit(delta, xini=best.configuration, starts=2, seed=seed)
        finders |= {each["message"].split()[0] for each in result.warnings}
        assert result.stress == pytest.approx(best.stress, rel=1e-3)
    assert finders == {"Start", "A"}


@pytest.mark.parametrize("model", ["metric", "nonmetric"])
@pytest.mark.parametrize("objects", [12, 30, 70])
def test_perturbations_find_no_rival_to_a_noisy_plane(model, objects):
    delta = pdist(cloud(objects) * [2, 1])
    delta *= np.exp(0.15 * np.random.default_rng(1).normal(size=len(delta)))
    assert not any(warnings_of(fit(delta, model=model, seed=seed)) for seed in range(5))


def evidence_of(losses, maps, status=Status.CONVERGED):
    plan = Plan.of(Data(Triangle(noisy(20)[np.tril_indices(20, -1)])), Settings(), ThreadPool())
    outcomes = [
        Outcome(cloud(2, 20, seed).ravel(), None, [(loss, loss)], status, "random")
        for loss, seed in zip(losses, maps, strict=True)
    ]
    return Evidence(plan, outcomes)


def test_a_close_loss_with_another_map_is_no_find_but_a_rival():
    evidence = evidence_of([1, 1.001, 1.001, 1.05], [0, 0, 1, 2])
    assert (evidence.finds(0), evidence.rivals(0)) == ([0, 1], [2])
    assert "Start 3 found a clearly different map" in unstable(evidence, 0)[0].message


@pytest.mark.parametrize(
    ("starts", "second_map", "warned"),
    [(MOST_STARTS, 1, True), (MOST_STARTS, 0, False), (3, 1, False)],
)
def test_a_map_found_once_among_unlike_ones_is_named_when_the_budget_is_spent(
    starts, second_map, warned
):
    evidence = evidence_of([1] + [1.1] * (starts - 1), [0, second_map, *range(2, starts)])
    assert ["Only one of" in each.message for each in unstable(evidence, 0)] == [True] * warned


def test_a_rival_is_found_where_starts_are_screened():
    """Four equidistant groups can lie round a square in three orders, which fit alike."""
    points = np.repeat(np.eye(4), 75, axis=0) + 0.004 * cloud(300, 4)
    result = fit(pdist(points), transform="interval", starts=6, epsi=7)
    assert "unstable" in warnings_of(result)
    assert "screened" in result.tables["starts"]["status"]

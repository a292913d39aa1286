"""The short cuts of a large search against the long way."""

import numpy as np
import pytest
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist, pdist, squareform
from synthetic import cloud

from smacofcli import engine, fit
from smacofcli.engine.fitting import planned
from smacofcli.engine.steps import relocation

POINTS = cloud(320, 5) * [3, 2, 1, 1, 1]
DELTA = squareform(pdist(POINTS))[np.tril_indices(320, -1)]


@pytest.mark.parametrize("few_points", [100, 10**6])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_gains_of_relocation_are_those_of_moving_each_point(monkeypatch, few_points, weighted):
    monkeypatch.setattr(relocation, "_FEW_POINTS", few_points)
    random, points = np.random.default_rng(0), POINTS[:, :2] / 2
    weights = random.uniform(0, 2, len(DELTA)) if weighted else None
    sites = relocation.trial_sites(points.T, 128, random)
    with planned(
        engine.Data(engine.Triangle(DELTA, weights)), engine.Settings(), engine.Observer(), 2
    ) as plan:
        problem, pairs = plan.problem, plan.problem.weighted_pairs.pairs
        step = relocation.Relocation(problem, problem.constraint, random)
        found = step._gains(problem.evaluate(points.T.ravel()), sites, 320)
    delta, heavy = pairs.square(DELTA), pairs.square(weights if weighted else np.ones(len(DELTA)))
    present = (heavy * (delta - cdist(points, points)) ** 2).sum(axis=1, keepdims=True)
    moved = np.array([(heavy * (delta - row) ** 2).sum(axis=1) for row in cdist(sites.T, points)])
    assert (np.abs(found - (present - moved.T)) <= 0.01 * present).all()


def test_starts_side_by_side_are_reported_one_after_another():
    class Listener(engine.Observer):
        wants_middle = True

        def __init__(self):
            self.heard = []

        def start(self, *given):
            self.heard.append(given)

        iteration = start

    listeners = {threads: Listener() for threads in (1, 2)}
    for threads, listener in listeners.items():
        engine.fit(
            engine.Data(engine.Triangle(DELTA)), engine.Settings(starts=5), listener, threads
        )
    assert len(listeners[1].heard) > 20
    assert listeners[1].heard == listeners[2].heard


@pytest.mark.parametrize("decimals", [0, 2, 4, 15])
def test_a_nonmetric_fit_ends_at_the_exact_regression_and_a_minimum(decimals):
    delta = np.exp(pdist(POINTS).round(decimals))
    result = fit(delta, model="nonmetric", starts=2)
    points, distances = result.configuration, pdist(result.configuration)
    order, disparities = np.lexsort((distances, delta)), np.empty_like(delta)
    disparities[order] = isotonic_regression(distances[order]).x
    stress1 = np.linalg.norm(distances - disparities) / np.linalg.norm(distances)
    assert (result.status, result.stress1) == ("converged", pytest.approx(stress1, rel=1e-6))
    disparities *= np.linalg.norm(delta) / np.linalg.norm(disparities)
    ratios = squareform(disparities / distances)
    transformed = (ratios.sum(axis=1)[:, None] * points - ratios @ points) / len(points)
    assert np.linalg.norm(transformed - points) < 2e-5 * np.linalg.norm(points)

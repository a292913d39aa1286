"""What the steps propose, before the loop judges it; and what the loop does with a bad proposal."""

import numpy as np
import pytest
from model_cases import MODELS, TRANSFORMATIONS, problem
from synthetic import noisy, warnings_of

from smacofcli import fit
from smacofcli.engine.constraints.free import Free
from smacofcli.engine.steps.accelerated import Accelerated
from smacofcli.engine.steps.compiled import CompiledSteps
from smacofcli.engine.steps.fixed_disparities import FixedDisparitySteps
from smacofcli.engine.steps.majorization import Alternation
from smacofcli.engine.steps.quasi_newton import QuasiNewton
from smacofcli.engine.steps.relocation import Relocation

STEPS = Alternation, CompiledSteps, QuasiNewton, Relocation, Accelerated, FixedDisparitySteps


@pytest.fixture
def proposals(monkeypatch):
    """The loss before and after every call of every kind of step."""
    seen = {step: [] for step in STEPS}
    for kind in STEPS:

        def watched(step, state, kind=kind, call=kind.__call__):
            proposal = call(step, state)
            seen[kind].append((state.loss, proposal.loss))
            return proposal

        monkeypatch.setattr(kind, "__call__", watched)
    return seen


def assert_none_rose(proposals, *expected):
    for kind in expected:
        assert proposals[kind], f"{kind.__name__} was never called"
    for kind, losses in proposals.items():
        before, after = np.reshape(losses, (-1, 2)).T
        assert (after <= before * (1 + 1e-9) + 1e-10).all(), kind.__name__


@pytest.mark.parametrize("transformation", TRANSFORMATIONS)
@pytest.mark.parametrize("model", MODELS)
def test_no_majorization_step_proposes_a_rise(proposals, model, transformation):
    delta, keys = problem(MODELS[model] | TRANSFORMATIONS[transformation], 10)
    fit(delta, method="plain", init="random", itmax=8, **keys)
    assert_none_rose(proposals, Alternation)
    assert proposals[Alternation][0][1] < proposals[Alternation][0][0]


@pytest.mark.parametrize("r", [0, 0.1, 0.25, 1, 2])
def test_no_step_of_rstress_proposes_a_rise(proposals, r):
    fit(noisy(10), model="rstress", r=r, method="plain", itmax=30)
    assert_none_rose(proposals, Alternation)


def test_no_step_with_negative_data_proposes_a_rise(proposals):
    fit(noisy(10) - 1.5 * (1 - np.eye(10)), negative=1, method="plain", itmax=300)
    assert_none_rose(proposals, Alternation)


@pytest.mark.parametrize("model", ["metric", "line", "unfolding", "indscal", "circle", "rstress"])
def test_no_step_of_the_fast_method_proposes_a_rise(proposals, model):
    delta, keys = problem(MODELS[model] | TRANSFORMATIONS["ordinal"], 10)
    fit(delta, starts=1, **keys)
    steps = (
        [CompiledSteps] if model in ("metric", "line") else [QuasiNewton, Relocation, Accelerated]
    )
    assert_none_rose(proposals, *steps)


def test_no_step_on_fixed_disparities_proposes_a_rise(proposals):
    fit(noisy(300), transform="interval", starts=1)
    assert_none_rose(proposals, FixedDisparitySteps)


@pytest.mark.parametrize("keys", [{}, {"kitmax": 5, "constant": 1}, {"transform": "ordinal"}])
@pytest.mark.parametrize("overshoot", [5.0, -0.01, np.nan])
def test_a_fault_in_the_majorizer_is_caught(monkeypatch, keys, overshoot):
    def project(self, parameters, gradient, metric):
        return parameters - overshoot * metric.solve(gradient).ravel()

    monkeypatch.setattr(Free, "project", project)
    result = fit(noisy(12), method="plain", **keys)
    assert (result.status, "stalled" in warnings_of(result)) == ("stalled", True)
    assert (np.diff(result.tables["trace"]["loss"]) <= 0).all()
    assert np.isfinite(result.configuration).all()


def test_a_fault_in_the_gradient_is_caught_by_the_fast_method(monkeypatch):
    from smacofcli.engine.kernels.reference import ReferenceKernel

    def sweep(*arguments, right=ReferenceKernel.sweep):
        found = right(*arguments)
        return found._replace(gradient=-found.gradient)

    monkeypatch.setattr(ReferenceKernel, "sweep", sweep)
    assert "stalled" in warnings_of(fit(noisy(12), transform="interval", starts=1))


def test_a_projection_that_is_not_the_nearest_map_is_named():
    result = fit(
        noisy(12), method="plain", constraint="custom", projection=lambda points: 2 * points
    )
    assert result.status == "stalled"
    assert "projection" in result.warnings[0]["message"]


@pytest.mark.parametrize("method", ["plain", "fast"])
@pytest.mark.parametrize("transformation", TRANSFORMATIONS)
def test_rounding_is_no_stall(method, transformation):
    result = fit(noisy(10), method=method, starts=1, epsi=30, **TRANSFORMATIONS[transformation])
    assert result.status == "converged"

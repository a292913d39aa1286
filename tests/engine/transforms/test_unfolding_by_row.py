"""Ratings with a transformation for each row, where a row that hardly varies fits best far away."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls
from scipy.spatial.distance import cdist
from synthetic import assert_sound, cloud, mismatch, warnings_of

from smacofcli import fit
from smacofcli.engine import Settings
from smacofcli.engine.diagnostics.degeneracy import _remedies, _unfolding_remedies
from smacofcli.engine.pairs import Pairs
from smacofcli.engine.transforms import cone_for
from smacofcli.engine.transforms.basis import interval_basis, spline_basis
from smacofcli.engine.transforms.groups import Groups

KEYS = {"model": "unfolding", "conditional": 1}
ROWS, COLUMNS = cloud(24), cloud(9, seed=1)
DISTANCES = cdist(ROWS, COLUMNS)


@pytest.mark.parametrize("transform", ["ratio", "interval", "spline", "ordinal"])
def test_an_indifferent_row_is_not_thrown_far_away(transform):
    ratings = np.clip(np.round(2 + 1.5 * DISTANCES + 1.5 * cloud(24, 9, seed=2)), 1, 9)
    ratings[:2], ratings[1, 0] = 5, 6
    start = np.vstack([ROWS, COLUMNS])
    start[0] = 40, 0  # where a thorough search would try it
    keys = KEYS | {"transform": transform, "epsi": 6, "starts": 1}
    fits = fit(ratings, **keys), fit(ratings, xini=start, **keys)
    result = min(fits, key=lambda each: each.tables["trace"]["loss"][-1])
    rows, columns = np.split(result.configuration, [24])
    radius = np.sqrt(columns.var(axis=0).sum())
    assert np.linalg.norm(rows - columns.mean(axis=0), axis=1).max() < 5 * radius
    assert "degenerate" not in warnings_of(result)
    assert_sound(result)


@pytest.mark.parametrize(("transform", "shift"), [("ratio", 0), ("interval", 3)])
def test_exact_data_on_each_rows_own_scale_are_recovered(transform, shift):
    scales, shifts = np.random.default_rng(0).uniform(0.5, 2, (2, 24, 1))
    result = fit(DISTANCES * scales + shift * shifts, transform=transform, starts=6, **KEYS)
    assert mismatch(np.vstack([ROWS, COLUMNS]), result.configuration) < 1e-4


@given(st.integers(0, 2**32), st.sampled_from(["interval", "spline"]))
def test_each_rows_regression_is_its_non_negative_least_squares(seed, transform):
    random = np.random.default_rng(seed)
    data, groups = random.integers(1, 8, (6, 9)) * 1.0, Groups(Pairs.rectangle(6, 9), None, True)
    data[0] = 4
    cone, warm_start = cone_for(data, groups, Settings(transform=transform)), None
    for distances in random.uniform(0, 3, (2, 6, 9)) + data / 4 - random.uniform(0, 3, (2, 6, 1)):
        found, warm_start, _ = cone.regress(distances.copy(), warm_start)
        for row, targets, values in zip(data, distances, found, strict=True):
            basis = (spline_basis(row, 2, 2) if transform == "spline" else interval_basis(row))(
                row
            ).T
            assert values == pytest.approx(basis @ nnls(basis, targets)[0], abs=1e-5)


@pytest.mark.parametrize("transform", ["ratio", "interval", "spline", "ordinal"])
@pytest.mark.parametrize(("omega", "prefscal"), [(0.0, False), (1.0, False), (1.0, True)])
def test_no_remedy_for_a_collapse_is_in_force_already(transform, omega, prefscal):
    settings = Settings(
        transform=transform, ties="secondary", penalty_omega=omega, prefscal=prefscal
    )
    advice = " ".join([*_unfolding_remedies(settings), *_remedies(settings)])
    for setting in transform, "secondary", f"omega {omega:g}", f"prefscal {prefscal:d}", "squares":
        assert setting not in advice

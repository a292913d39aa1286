"""What must not matter: units, the order of the objects, and pairs without weight."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform
from synthetic import assert_sound, cloud, noisy, uneven_weights, warnings_of, with_gaps

from smacofcli import fit

KEYS = st.sampled_from(
    [{}, {"constant": 1}, {"bounds": 3}, {"transform": "ordinal"}, {"transform": "spline"}]
)
NEARLY_FLAT = squareform(pdist(cloud(11, 3) * [2, 1, 0.4]))  # one clear minimum


@given(KEYS, st.floats(-100, 100), st.floats(-30, 30))
def test_units(keys, length, total_weight):
    weights = uneven_weights(11)
    one = fit(NEARLY_FLAT, weights=weights, starts=1, **keys)
    other = fit(NEARLY_FLAT * 10**length, weights=weights * 10**total_weight, starts=1, **keys)
    assert other.stress1 == pytest.approx(one.stress1, abs=1e-6)
    assert other.configuration / 10**length == pytest.approx(one.configuration, abs=1e-2)
    assert other.stress / 10 ** (2 * length + total_weight) == pytest.approx(one.stress, rel=1e-3)


@given(KEYS, st.permutations(range(11)), st.sampled_from(["fast", "plain"]))
def test_the_order_of_the_objects(keys, order, method):
    one = fit(NEARLY_FLAT, starts=1, method=method, **keys)
    other = fit(NEARLY_FLAT[np.ix_(order, order)], starts=1, method=method, **keys)
    assert other.configuration == pytest.approx(one.configuration[order], abs=1e-2)


@given(KEYS, st.floats(0, 50))
def test_a_pair_without_weight_is_a_missing_pair(keys, value):
    gapped = with_gaps(NEARLY_FLAT)
    filled = np.nan_to_num(gapped, nan=value)
    one, other = (
        fit(gapped, starts=1, **keys),
        fit(filled, weights=~np.isnan(gapped), starts=1, **keys),
    )
    assert other.stress == pytest.approx(one.stress, rel=1e-5)


@pytest.mark.parametrize("unit", [1e-150, 1e-8, 1e9, 1e150])
@pytest.mark.parametrize("powerdelta", [0, 1])
@pytest.mark.parametrize("r", [0.01, 0.25, 4])
def test_no_unit_overflows_rstress(r, powerdelta, unit):
    exponent = min(2 * r, 1)  # keeps the misfit, and so the comparison, well above the tolerance
    delta = NEARLY_FLAT ** (exponent / (2 * r) if powerdelta else exponent)
    keys = {"model": "rstress", "r": r, "powerdelta": powerdelta}
    if r < 4:  # a high power has several minima, among which rounding steers a short search
        keys["starts"] = 3
    result = fit(delta * unit, **keys)
    assert result.stress1 == pytest.approx(fit(delta, **keys).stress1, rel=1e-4)
    assert 0 < np.abs(result.configuration).max() < np.inf
    assert 0 < result.stress < np.inf


def test_a_map_beyond_floating_point_says_what_unit_it_is_in():
    result = fit(1e9 * pdist(cloud(8)) ** 0.02, model="rstress", r=0.01, starts=2)
    assert "rescaled" in warnings_of(result)
    logarithms = np.log10(pdist(result.configuration)) + result.log10_coordinate_unit
    assert logarithms == pytest.approx(450 + np.log10(pdist(cloud(8))), abs=1e-3)


def test_a_seed_gives_one_result_and_another_seed_other_starts():
    runs = [fit(noisy(10), starts=5, seed=seed).tables["starts"]["stress"] for seed in (1, 1, 2)]
    assert np.array_equal(runs[0], runs[1])
    assert not np.array_equal(runs[0], runs[2])


def test_maps_are_centred_on_principal_axes_unless_a_start_is_given():
    points = fit(NEARLY_FLAT, starts=1).configuration
    (long, cross), (_, short) = points.T @ points
    assert (*points.sum(axis=0), cross) == pytest.approx((0, 0, 0), abs=1e-9)
    assert long > short
    turned = points @ [[0.6, 0.8], [0.8, -0.6]]
    result = fit(NEARLY_FLAT, xini=turned + 5)
    assert result.configuration == pytest.approx(turned, abs=1e-3)
    assert_sound(result)

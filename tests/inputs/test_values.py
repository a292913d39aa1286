"""What each model asks of the numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from loading import DELTA, SQUARE, codes, load, refusal
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

NEGATIVE, ZERO, GAP = (SQUARE.replace("6.9", cell) for cell in ("-6.9", "0", "NA"))


@pytest.mark.parametrize(
    ("delta", "keys", "expected"),
    [
        (NEGATIVE, {}, "negative 1"),
        (NEGATIVE, {"model": "classical"}, "model metric"),
        (NEGATIVE, {"model": "rstress", "powerdelta": 1, "negative": 1}, "powerdelta"),
        (ZERO, {"model": "rstress", "r": 0}, "logarithm"),
        (ZERO, {"weightpower": -1}, "weightpower -1"),
        (NEGATIVE, {"weightpower": 1, "negative": 1}, "weightpower 1"),
        (GAP, {"model": "classical"}, "needs every pair"),
    ],
)
def test_the_pair_is_named(tmp_path, delta, keys, expected):
    message = refusal(tmp_path, delta, **keys)
    assert "delta.txt, line 4, between Bern and Rome" in message
    assert expected in message


@pytest.mark.parametrize("keys", [{"negative": 1}, {"constant": 1}, {"transform": "interval"}])
def test_negative_data_where_they_have_a_meaning(tmp_path, keys):
    assert load(tmp_path, NEGATIVE, **keys).stored.delta[2] == -6.9


def test_zero_is_a_value(tmp_path):
    inputs = load(tmp_path, ZERO)
    assert (inputs.stored.delta[2], codes(inputs)) == (0, [])


def test_weight_power(tmp_path):
    weights = load(tmp_path, ZERO, weights="1\n2 0\n4 5 6\n", weightpower=-2).stored.weights
    assert weights == pytest.approx(np.array([1, 2, 0, 4, 5, 6]) / np.square(DELTA))


def test_a_shifted_row_shows_on_the_diagonal(tmp_path):
    inputs = load(tmp_path, ",a,b,c,d\na\nb,1\nc,2,2,3\nd,4,5,6\n")
    assert "line 4: the diagonal of c is 3" in inputs.warnings[0].message


def test_the_callers_arrays_are_left_alone(tmp_path):
    delta, weights = np.array([1, 2, -1, 4, 5, 6.0]), np.ones(6)
    load(tmp_path, delta, weights=weights, missing=-1, weightpower=-1, layout="lower")
    assert (delta.tolist(), weights.tolist()) == ([1, 2, -1, 4, 5, 6], [1] * 6)


@given(st.lists(st.sampled_from([1.0, np.nan, np.nan]), min_size=21, max_size=21))
def test_connection_agrees_with_scipy(tmp_path_factory, values):
    folder, delta = tmp_path_factory.getbasetemp(), np.array(values)
    if connected_components(squareform(np.nan_to_num(delta)))[0] == 1:
        assert len(load(folder, delta).labels) == 7
    else:
        assert any(word in refusal(folder, delta) for word in ("observed pair", "every value"))

"""Squares whose halves differ, and values just below zero."""

import numpy as np
import pytest
from loading import codes, load, lower, refusal
from scipy.spatial.distance import pdist, squareform

RANDOM = np.random.default_rng(0)
DISTANCES = squareform(pdist(RANDOM.normal(size=(9, 2))))


def halves(below, above):
    return np.tril(below, -1) + np.triu(above, 1)


@pytest.mark.parametrize(
    "other", [RANDOM.uniform(0, 3, (9, 9)), DISTANCES / 10, 100 - DISTANCES, np.full((9, 9), 0.001)]
)
def test_the_other_half_holds_something_else(tmp_path, other):
    square = halves(DISTANCES, other)
    assert "set half lower or half upper" in load(tmp_path, square).warnings[0].message
    for data, half in (square, "lower"), (square.T, "upper"):
        inputs = load(tmp_path, data, half=half)
        assert (inputs.stored.delta.tolist(), codes(inputs)) == (lower(DISTANCES).tolist(), [])
        assert f"{half} half of a square" in inputs.description


def test_two_measurements_of_one_thing(tmp_path):
    (warning,) = load(tmp_path, DISTANCES * RANDOM.uniform(0.7, 1.3, (9, 9))).warnings
    assert warning.code == "asymmetric" and "half" not in warning.message


def test_weights_and_similarities_follow_the_half(tmp_path):
    square, weights = halves(np.full((9, 9), 50), 9 - DISTANCES), halves(DISTANCES, 2 * DISTANCES)
    inputs = load(tmp_path, square, half="upper", similarity="reverse", weights=weights)
    kept = lower(DISTANCES)
    assert inputs.stored.delta == pytest.approx(kept + 9 - kept.max() - kept.min())
    assert inputs.stored.weights == pytest.approx(2 * kept)


def test_an_empty_half_is_refused(tmp_path):
    assert "only the lower half holds" in refusal(tmp_path, "3\n4 5\n", half="upper")


@pytest.mark.parametrize("model", ["metric", "unfolding"])
@pytest.mark.parametrize(
    ("scale", "value", "rounding"),
    [(1, -1.2e-7, True), (0.01, -1.2e-7, True), (1e7, -1, False), (1e-7, -1e-7, False)],
)
def test_negative_rounding_errors(tmp_path, model, scale, value, rounding):
    square = DISTANCES * scale
    square[0, 1] = square[1, 0] = value
    if rounding:
        inputs = load(tmp_path, square, model=model)
        assert inputs.stored.delta.min() == 0 and "rounding errors set to 0" in inputs.description
    else:
        assert "is negative" in refusal(tmp_path, square, model=model)


def test_stars_in_the_other_half(tmp_path):
    text = ",A,B,C,D\nA,-,***,NS,p<0.05\nB,0.1,-,*,NS\nC,0.2,0.15,-,0.4\nD,0.3,0.25,0.12,-\n"
    assert "set half" in refusal(tmp_path, text)
    assert "'***' is not a number" in refusal(tmp_path, text, half="upper")
    inputs = load(tmp_path, text, half="lower")
    assert (inputs.stored.delta.tolist(), codes(inputs)) == ([0.1, 0.2, 0.15, 0.3, 0.25, 0.12], [])


def test_a_list_has_no_halves(tmp_path):
    assert "no halves" in refusal(tmp_path, "a,b,3\nc,a,4\nb,c,5\n", half="lower")

"""Every conversion against its formula, worked on the full square."""

import numpy as np
import pytest
from loading import codes, load, lower, refusal
from scipy.spatial.distance import pdist, squareform
from scipy.stats import rankdata

from smacofcli.parameters.keys import SIMILARITIES

S = np.array([[1, 0.2, 0.5, 0.7], [0.2, 1, 0.4, 0.2], [0.5, 0.4, 1, 0.9], [0.7, 0.2, 0.9, 1]])


def independent(s):
    return np.outer(s.sum(axis=1), s.sum(axis=0)) / s.sum()


FORMULAS = {
    7: lambda s: 7 - s,
    "corr": lambda s: np.sqrt(1 - s),
    "reverse": lambda s: s.max() + s.min() - s,
    "reciprocal": lambda s: 1 / s,
    "exp": lambda s: -np.log(s / s.max()),
    "gaussian": lambda s: np.sqrt(-np.log(s / s.max())),
    "cooccurrence": lambda s: 1 / (1 + s / independent(s)),
    "gravity": lambda s: np.sqrt(independent(s) / s),
    "confusion": lambda s: 1 - s,
    "transition": lambda s: 1 / np.sqrt(s),
    "membership": lambda s: 1 - s,
    "probability": lambda s: 1 / np.sqrt(np.arcsin(s)),
}


def test_no_conversion_is_left_out():
    assert set(SIMILARITIES) - set(FORMULAS) == {"none", "ranks", "titre"}


@pytest.mark.parametrize("method", FORMULAS)
def test_formula(tmp_path, method):
    formula = FORMULAS[method]
    assert load(tmp_path, S, similarity=method).stored.delta == pytest.approx(lower(formula(S)))
    skew = S * np.where(np.tri(4, k=-1), 0.8, 1)
    both = (formula(skew) + formula(skew).T) / 2
    assert load(tmp_path, skew, similarity=method).stored.delta == pytest.approx(lower(both))
    rectangle = load(tmp_path, S[:, :3], similarity=method, model="unfolding")
    assert rectangle.stored.delta == pytest.approx(formula(S[:, :3]))


def test_ranks(tmp_path):
    assert load(tmp_path, S, similarity="ranks").stored.delta.tolist() == list(rankdata(-lower(S)))


@pytest.mark.parametrize("method", ["reciprocal", "exp", "gaussian", "gravity", "transition"])
def test_a_similarity_of_zero_is_infinitely_far_and_so_missing(tmp_path, method):
    inputs = load(tmp_path, np.where(S == 0.4, 0, S), similarity=method)
    assert np.isnan(inputs.stored.delta).tolist() == [False, False, True, False, False, False]
    assert "1 missing" in inputs.description


def test_values_out_of_range(tmp_path):
    assert "from -1 to 1, not 2" in refusal(tmp_path, 10 * S, similarity="corr")
    assert "at least the largest" in refusal(tmp_path, 10 * S, similarity=5)


def test_similarities_are_not_fitted_unannounced(tmp_path):
    assert "look like similarities" in refusal(tmp_path, S)
    assert load(tmp_path, S, similarity="none").stored.delta.tolist() == lower(S).tolist()


@pytest.mark.parametrize("side", [4, 9])
def test_a_survey_of_a_grid_is_no_similarities(tmp_path, side):
    distances = squareform(pdist(154 * np.indices((side, side)).reshape(2, -1).T))
    near = np.where(distances < 250, distances, np.nan)
    assert "similarities" not in codes(load(tmp_path, near))


def test_similarities_above_a_threshold_are_no_survey(tmp_path):
    distances = squareform(pdist(np.random.default_rng(0).random((40, 2))))
    identities = np.where(distances < 0.4, 100 - 20 * distances, np.nan)
    np.fill_diagonal(identities, np.nan)
    assert "similarities" in codes(load(tmp_path, identities))

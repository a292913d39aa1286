"""Row-conditional unfolding of rankings that a known map gave."""

import numpy as np
import pytest
from scipy.optimize import check_grad
from scipy.spatial.distance import cdist
from synthetic import assert_sound, cloud, mismatch, warnings_of

from smacofcli import fit
from smacofcli.engine.transforms import rank_images as images
from smacofcli.engine.transforms import reference

KEYS = {"model": "unfolding", "transform": "ordinal", "conditional": 1, "starts": 2}
ROWS, COLUMNS = cloud(60), cloud(16, seed=1)
DISTANCES = cdist(ROWS, COLUMNS)


def ranked(table):
    return table.argsort(axis=1).argsort(axis=1) + 1.0


def test_error_free_rankings_are_reproduced_and_give_back_the_rows():
    result = fit(ranks := ranked(DISTANCES), **KEYS)
    rows, columns = np.split(result.configuration, [60])
    assert_sound(result)
    assert result.reference == "rank images" and warnings_of(result) == []
    assert np.mean(ranked(cdist(rows, columns)) == ranks) > 0.97
    # Given the true columns, the mean of the normal points with each ranking is off by 0.072.
    assert mismatch(ROWS, rows) < 2 * 0.072 and mismatch(COLUMNS, columns) < 0.072


def assert_images_help(monkeypatch, data, **keys):
    keys = KEYS | keys | {"starts": 1}  # so that both begin alike, and neither by luck
    result = fit(data, **keys)
    monkeypatch.setattr(reference, "_BEYOND_RANKS", np.inf)
    without = fit(data, **keys)
    assert_sound(result)
    assert result.reference == "rank images" != without.reference
    errors = [mismatch(ROWS[1:], each.configuration[1:60]) for each in (result, without)]
    assert errors[0] < errors[1]


def test_noise_does_not_drive_rows_away(monkeypatch):
    noisy = DISTANCES + 0.5 * DISTANCES.std() * cloud(60, 16, seed=2)
    assert_images_help(monkeypatch, ranked(noisy))


def test_values_that_say_more_than_their_ranks_stay_the_reference():
    result = fit(DISTANCES, **KEYS)
    assert result.reference == "data"
    assert mismatch(np.vstack([ROWS, COLUMNS]), result.configuration) < 1e-3


@pytest.mark.parametrize("ties", ["primary", "secondary"])
def test_ratings_with_ties_gaps_and_weights(monkeypatch, ties):
    ratings = np.ceil(ranked(DISTANCES) / 3)
    ratings[cloud(60, 16, seed=3) > 1.2], ratings[0] = np.nan, 3
    assert_images_help(monkeypatch, ratings, weights=np.exp(0.3 * cloud(60, 16, seed=4)), ties=ties)


def test_rank_images_keep_the_order_and_the_ties_of_the_counted_values():
    data, weights = np.ceil(ranked(DISTANCES) / 2), 1.0 * (cloud(60, 16, seed=3) < 1)
    found = images.rank_images(data, weights, np.vstack([ROWS, COLUMNS]).T)
    for own, values, counted in zip(data, found, weights > 0, strict=True):
        signs = [np.sign(np.subtract.outer(each[counted], each[counted])) for each in (own, values)]
        assert (signs[0] == signs[1]).all()


@pytest.mark.parametrize("size", [1, 100])
def test_the_likelihood_and_its_gradient(size):
    order = DISTANCES[:5].argsort(axis=1)
    comparisons = images._comparisons(np.sort(DISTANCES[:5]), np.ones((5, 16)))

    def in_double_precision(flat):
        ranked = np.take_along_axis(cdist(*np.split(flat.reshape(21, 2), [5])), order, 1).T
        return 0.05 * flat @ flat + sum(
            np.sum(weights * np.logaddexp(0, ranked[:-lag] - ranked[lag:]))
            for lag, weights in comparisons
        )

    flat = size * cloud(21, seed=5).ravel()
    loss, gradient = images._loss(flat, order, comparisons, 0.1)
    assert loss == pytest.approx(in_double_precision(flat), rel=1e-6)
    assert check_grad(in_double_precision, lambda _: gradient, flat, epsilon=1e-7 * size) < 1e-3

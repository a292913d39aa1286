"""Trustworthiness and continuity, against scikit-learn and against their definition."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.manifold import trustworthiness

import smacofcli
from smacofcli.engine import neighbourhoods


def table(objects, seed=0):
    return np.random.default_rng(seed).normal(size=(objects, 5)) * [3, 2, 1.5, 1, 1]


def by_definition(delta, distances):
    """Each object's two figures. Tied dissimilarities take the order of the map."""
    count, scores = len(delta), []
    for own in range(count):
        others = np.delete(np.arange(count), own)
        in_map = sorted(others, key=lambda other: distances[own, other])
        in_data = sorted(in_map, key=lambda other: delta[own, other])
        scores.append(
            [
                sum(max(ranked.index(other) + 1 - 10, 0) for other in near[:10])
                for near, ranked in ((in_map, in_data), (in_data, in_map))
            ]
        )
    return 1 - 2 * np.array(scores) / (10 * (2 * count - 31))


def own_scores(result):
    points = result.tables["points"]
    return np.column_stack([points["trustworthiness"], points["continuity"]])


@pytest.mark.parametrize(("objects", "landmarks"), [(21, 0), (80, 0), (250, 0), (250, 40)])
def test_both_are_scikit_learns(objects, landmarks):
    features = table(objects)
    result = smacofcli.fit(features, layout="features", landmarks=landmarks, starts=1)
    points = result.configuration
    expected = [
        trustworthiness(*x, n_neighbors=10) for x in ((features, points), (points, features))
    ]
    assert [result.trustworthiness, result.continuity] == pytest.approx(expected, abs=1e-12)
    assert own_scores(result).mean(axis=0) == pytest.approx(expected)


@pytest.mark.parametrize("objects", [40, 130])
@pytest.mark.parametrize("model", ["metric", "cityblock"])
def test_each_object_with_ties_and_in_the_maps_own_distance(objects, model):
    delta = np.ceil(cdist(table(objects), table(objects)))
    result = smacofcli.fit(delta, model=model, starts=1, itmax=5)
    metric = "cityblock" if model == "cityblock" else "euclidean"
    distances = cdist(result.configuration, result.configuration, metric)
    np.testing.assert_allclose(own_scores(result), by_definition(delta, distances))


@pytest.mark.parametrize("landmarks", [0, 40])
def test_a_sample_scores_its_objects_exactly_and_knows_its_error(monkeypatch, landmarks):
    keys = {"layout": "features", "landmarks": landmarks, "starts": 1}
    whole = smacofcli.fit(table(300), **keys)
    monkeypatch.setattr(neighbourhoods, "_MOST_SCORED", 100)
    part = smacofcli.fit(table(300), **keys)
    scored = ~np.isnan(own_scores(part)[:, 0])
    assert scored.sum() == part.objects_scored == 100
    np.testing.assert_allclose(own_scores(part)[scored], own_scores(whole)[scored])
    error = own_scores(whole)[:, 0].std() * np.sqrt(1 / 100 - 1 / 300)
    assert part.trustworthiness_error == pytest.approx(error, rel=0.3)


def test_another_programs_map_is_scored_as_it_is():
    features = table(60)
    other = 40 * np.tanh(features[:, [0, 2]])
    result = smacofcli.fit(features, layout="features", xini=other, itmax=0, landmarks=0)
    assert result.trustworthiness == pytest.approx(trustworthiness(features, other, n_neighbors=10))


def test_they_need_every_pair_of_more_than_twenty_objects():
    delta = cdist(table(30), table(30))
    gap = delta.copy()
    gap[3, 4] = gap[4, 3] = np.nan
    for data, keys in (delta[:20, :20], {}), (gap, {}), (delta[:, :8], {"model": "unfolding"}):
        result = smacofcli.fit(data, starts=1, **keys)
        assert "trustworthiness" not in result.summary | result.tables["points"]

"""Distances and standardisations, against vegan, SciPy and their definitions."""

import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import codes, load, lower, refusal
from scipy.spatial.distance import pdist, squareform

from smacofcli import fit
from smacofcli.inputs.features import FeatureDistance, FeatureOptions, blocks
from smacofcli.inputs.features.metrics import METRICS
from smacofcli.parameters import keys

DISTANCES = [name for name in keys.DISTANCES if not METRICS[name].branches]
COUNTS = np.random.default_rng(0).poisson(1.5, (140, 12)).astype(float)
SMALL = np.array(
    [[1.0, 0, 3, 7, 2, 0], [0, 0, 1, 4, 2, 9], [5, 0, 12, 1, 2, 0], [2, 0, 2, 0, 2, 1]]
)
GAPS = SMALL.copy()
GAPS[0, 3] = GAPS[2, 0] = np.nan
# Recorded from R and vegan 2.6-4, with a pseudocount of 1. With gaps, the sums are from R's dist.
VEGAN = {
    "ruzicka": [0.68181818, 0.73076923, 0.875, 0.66666667, 0.78947368, 0.71428571],
    "kulczynski": [0.51201923, 0.55576923, 0.775, 0.45054945, 0.58928571, 0.42142857],
    "horn": [0.56362764, 0.50481632, 0.85001875, 0.58667676, 0.59644487, 0.22482879],
    "gower": [0.3017316, 0.41255411, 0.57142857, 0.23367003, 0.32520443, 0.29384319],
    "braycurtis": [0.51724138, 0.57575758, 0.77777778, 0.5, 0.65217391, 0.55555556],
    "hellinger": [0.86525042, 0.63419789, 1.0795777, 0.87785748, 0.88759652, 0.54711712],
    "chord": [1.0614951, 1.0033353, 1.303744, 1.0776698, 1.0845033, 0.63406222],
    "chisquare": [1.5150984, 1.3294995, 1.8163799, 1.3797159, 1.478198, 0.82680778],
    "sorensen": [0.25, 0, 0.25, 0.25, 0.25, 0.25],
    "aitchison": [2.5397859, 2.0942023, 3.5808623, 2.1871228, 2.462081, 1.67758],
    "spearman": [0.80882353, 0.41176471, 1.3382353, 0.85909953, 1.2035229, 0.20156403],
}
VEGAN_WITH_GAPS = {
    "ruzicka": [0.8, 0.64285714, 0.85185185, 0.375, 0.78947368, 0.75],
    "kulczynski": [0.625, 0.32142857, 0.74166667, 0.22619048, 0.58928571, 0.46666667],
    "horn": [0.8028169, 0.10371319, 0.84286509, 0.12651646, 0.59644487, 0.26956522],
    "gower": [0.33636364, 0.20454545, 0.55, 0.14040404, 0.496633, 0.2540404],
    "braycurtis": [0.66666667, 0.47368421, 0.74193548, 0.23076923, 0.65217391, 0.6],
    "hellinger": [1.0584645, 0.29603078, 1.0180317, 0.43637355, 0.88759652, 0.63776872],
    "chord": [1.2635374, 0.4197106, 1.2944249, 0.47010812, 1.0845033, 0.68612468],
    "euclidean": [10.15874, 11.022704, 15.912259, 1.8973666, 9.2195445, 11.063453],
    "cityblock": [14.4, 13.5, 27.6, 3.6, 15, 14.4],
    "spearman": [0.97368421, 0, 1.2051957, 0.139691, 1.2035229, 0.2700036],
}
DECOSTAND = {
    "sqrt,wisconsin": [0.3806671, 0.30063691, 0.50562888, 0.3933259, 0.4272419, 0.25333339],
    "total,fourthroot": [1.04307, 0.46786241, 1.2043223, 1.0798173, 1.0815215, 0.8079801],
    "log1p,range": [1.1566639, 1.1031334, 1.787223, 1.0795599, 1.229012, 0.9823815],
    "presence": [1.4142136, 0, 1.4142136, 1.4142136, 1.4142136, 1.4142136],
    "max": [1.1186828, 1.3918311, 1.7389512, 1.0292182, 1.1329601, 1.042688],
    "zscore": [2.3522941, 3.1913031, 3.9031508, 2.2816394, 2.4216781, 2.4448531],
    "clr": [2.5397859, 2.0942023, 3.5808623, 2.1871228, 2.462081, 1.67758],
}
MIXED = "name,leaf,height\na,oval,1\nb,oval,3\nc,lobed,5\nd,NA,2\ne,none,NA\n"


def resampled(distance, table, columns):
    return distance.refitted(table[:, columns], columns).triangle(table[:, columns])


def measure(table, distance, *steps):
    return FeatureDistance.of(table, FeatureOptions(distance, steps, pseudocount=1))


def triangle(table, distance, *steps):
    return measure(table, distance, *steps).triangle(table)


def test_every_value_of_the_key_has_a_formula():
    assert set(keys.DISTANCES) == set(METRICS)


@pytest.mark.parametrize("distance", sorted(set(DISTANCES) - set(VEGAN)))
def test_against_scipy(tmp_path, distance):
    square = squareform(pdist(COUNTS > 0 if distance == "jaccard" else COUNTS, distance))
    assert load(tmp_path, COUNTS, distance=distance).stored.delta == pytest.approx(lower(square))


@pytest.mark.parametrize("distance", VEGAN)
def test_against_vegan(distance):
    assert triangle(SMALL, distance) == pytest.approx(VEGAN[distance])


@pytest.mark.parametrize("distance", VEGAN_WITH_GAPS)
def test_gaps_against_vegan(tmp_path, distance):
    inputs = load(tmp_path, GAPS, distance=distance)
    assert inputs.stored.delta == pytest.approx(VEGAN_WITH_GAPS[distance])
    assert "2 gaps" in inputs.description and not inputs.warnings


@pytest.mark.parametrize("steps", DECOSTAND)
def test_standardize_against_vegan(tmp_path, steps):
    inputs = load(
        tmp_path, SMALL, standardize=steps, **{"pseudocount": 1} if steps == "clr" else {}
    )
    assert inputs.stored.delta == pytest.approx(DECOSTAND[steps])
    assert f"standardized ({steps.replace(',', ' then ')})" in inputs.description


@pytest.mark.parametrize("distance", sorted(set(DISTANCES) - {"gower", "seuclidean", "chisquare"}))
@settings(max_examples=5, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_with_gaps_a_pair_uses_the_features_that_both_have(distance, seed):
    random = np.random.default_rng(seed)
    table = random.poisson(2.0, (6, 14)) * random.uniform(1, 2, 14)
    table[2:][random.uniform(size=(4, 14)) < 0.2] = np.nan
    power = {"euclidean": 0.5, "aitchison": 0.5, "sqeuclidean": 1, "cityblock": 1, "canberra": 1}
    square = np.zeros((6, 6))
    for i, j in combinations(range(6), 2):
        shared = ~np.isnan(table[i] + table[j])
        alone = triangle(table[[i, j]][:, shared], distance)[0]
        square[j, i] = alone / shared.mean() ** power.get(distance, 0)
    assert triangle(table, distance) == pytest.approx(lower(square))


def test_chi_square_with_gaps_is_that_of_the_shared_columns():
    table, means = COUNTS[:8] + 1, (COUNTS[:8] + 1)[:, 1:].mean(axis=0)
    table[0, 0] = np.nan
    one, other = table[:2, 1:] / table[:2, 1:].sum(axis=1, keepdims=True)
    expected = np.sqrt(np.sum((one - other) ** 2 / (means / means.sum())))
    assert triangle(table, "chisquare")[0] == pytest.approx(expected)


@pytest.mark.parametrize("distance", DISTANCES)
def test_any_block_against_any_other(monkeypatch, distance):
    square = squareform(np.zeros(140 * 139 // 2))
    square[np.tril_indices(140, -1)] = triangle(COUNTS, distance, "sqrt", "wisconsin")
    monkeypatch.setattr(blocks, "BLOCK_CELLS", 100)
    table = COUNTS.astype(np.uint8)
    fitted = measure(table, distance, "sqrt", "wisconsin")
    stored = FeatureDistance.from_arrays(fitted.to_arrays(), fitted.options)
    block = stored.between(stored.prepare(table[100:103]), stored.prepare(table[:101]))
    assert block == pytest.approx(square[100:103, :101], abs=1e-12)
    assert block[0, 100] == 0


@pytest.mark.parametrize("distance", ["braycurtis", "ruzicka", "kulczynski", "horn", "sorensen"])
def test_empty_samples_and_samples_with_nothing_in_common(tmp_path, distance):
    text = ",x,y,z\na,0,0,0\nb,0,0,0\nc,0.1,0.7,0\nd,0,0,0.3\n"
    inputs = load(tmp_path, text, distance=distance)
    assert inputs.stored.delta.tolist() == [0, 1, 1, 1, 1, 1]
    assert codes(inputs) == ["empty-sample"] and "rows a, b." in inputs.warnings[0].message


def test_statistics_of_a_large_table_take_no_copy_of_it(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_CELLS", 2**14)
    table = np.random.default_rng(0).integers(256, size=(200_000, 20), dtype=np.uint8)
    tracemalloc.start()
    fitted = measure(table, "euclidean", "zscore")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < table.nbytes
    assert fitted.scalings[0].scale == pytest.approx(table.std(axis=0, ddof=1))


def test_text_features(tmp_path):
    gower = load(tmp_path, MIXED, distance="gower")
    expected = [0.25, 1, 0.75, 0.25, 0.25, 0.75, 1, 1, 1, np.nan]
    assert gower.stored.delta == pytest.approx(expected, nan_ok=True)
    assert load(tmp_path, MIXED, distance="hamming").stored.delta[:3].tolist() == [0.5, 1, 1]
    # In a bootstrap sample the text is in other columns.
    features, columns = gower.features, np.array([1, 0, 0])
    assert resampled(features.distance, features.values, columns)[0] == 0.5 / 3


def test_a_bootstrap_sample_is_standardized_anew():
    columns = np.array([0, 0, 3, 5, 5, 5, 7, 9])
    drawn = resampled(measure(COUNTS, "cityblock", "wisconsin"), COUNTS, columns)
    table = COUNTS[:, columns] / COUNTS[:, columns].max(axis=0)
    table /= np.maximum(table.sum(axis=1, keepdims=True), 1e-300)
    assert drawn == pytest.approx(lower(squareform(pdist(table, "cityblock"))))


@pytest.mark.parametrize("last", ["c,,5,2", "c,0,5,2"])
def test_empty_cells_among_counts(tmp_path, last):
    text = f",x,y,z\na,1,,4\nb,2,3,1\n{last}\n"
    (warning,) = load(tmp_path, text, distance="braycurtis").warnings
    assert "blank = 0" in warning.message
    assert codes(load(tmp_path, text, distance="euclidean")) == ["layout"] * ("0" not in last)
    for blank, first in (0, 7 / 11), ("missing", 0.5):
        inputs = load(tmp_path, text, distance="braycurtis", blank=blank)
        assert (inputs.stored.delta[0], codes(inputs)) == (pytest.approx(first), [])


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"standardize": "clr"}, "row 1, column 2: the value is zero, and standardize clr"),
        ({"standardize": "zscore,sqrt"}, "standardize makes the value negative, but the step sqrt"),
        ({"standardize": "zscore", "distance": "bray"}, "but distance braycurtis is for counts"),
        ({"standardize": "wisconson"}, "Did you mean wisconsin?"),
        ({"distance": "bray", "pseudocount": 1}, "only with standardize clr or distance aitchison"),
    ],
)
def test_faults(tmp_path, keys, expected):
    assert expected in refusal(tmp_path, SMALL, **keys)


def test_feature_scores_are_weighted_means_of_the_points():
    result = fit(SMALL, distance="braycurtis", standardize="sqrt", model="classical")
    scores, weights = result.tables["feature_scores"], np.sqrt(np.delete(SMALL, 1, axis=1))
    assert scores["feature"].tolist() == ["1", "3", "4", "5", "6"]
    assert scores["total"] == pytest.approx(weights.sum(axis=0))
    assert scores["dim2"] == pytest.approx(result.configuration[:, 1] @ weights / weights.sum(0))
    assert "feature_scores" not in fit(SMALL, standardize="zscore", model="classical").tables


def test_a_row_that_is_mostly_gaps(tmp_path):
    table = COUNTS[:10] + 1
    table[3, :5] = table[6, 2:] = np.nan
    (warning,) = load(tmp_path, table, distance="euclidean").warnings
    assert warning.code == "few-features" and "fewer: 7 (2)." in warning.message

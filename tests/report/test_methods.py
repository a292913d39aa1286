"""The methods paragraph says what was done, with its citations, and nothing else."""

import re
from typing import get_args

import numpy as np
import pytest

import smacofcli
from smacofcli.engine.search.initial import Kind
from smacofcli.parameters import KEYS
from smacofcli.parameters.keys.data import STANDARDIZATIONS
from smacofcli.report.methods import cited_in, data, methods_paragraph, search
from smacofcli.results import Result

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")

SHARED = {"De Leeuw 1977", "De Leeuw 2009", "Liu 1989", "Torgerson 1958"}
COUNTS = np.random.default_rng(0).poisson(4, (12, 6)) + 1.0


def shaped(noisy, keys):
    """Data in the shape that the model takes."""
    shapes = {"unfolding": noisy.reshape(11, 6), "indiff": [noisy, noisy**1.5]}
    return shapes.get(keys.get("model"), noisy)


@pytest.mark.parametrize(
    ("keys", "own"),
    [
        ({}, []),
        ({"model": "nonmetric"}, ["Kruskal 1964"]),
        ({"transform": "spline"}, ["Ramsay 1988"]),
        ({"constant": 1, "negative": 1}, ["Cooper 1972", "De Leeuw 2024", "Heiser 1987"]),
        ({"bounds": 2}, ["De Leeuw 2024"]),
        ({"weightpower": -1}, ["Sammon 1969"]),
        ({"weightpower": -2}, ["Kamada 1989"]),
        ({"unique": 1}, ["Bentler 1978"]),
        ({"constraint": "linear", "external": np.eye(12)[:, :4]}, ["De Leeuw 1980"]),
        ({"model": "unfolding"}, []),
        ({"model": "unfolding", "transform": "interval"}, ["Busing 2005"]),
        ({"model": "indiff"}, ["Carroll 1970"]),
        ({"model": "sphere", "geodesic": 1}, ["Cox 1991"]),
        ({"model": "rstress", "r": 1}, ["De Leeuw 2016"]),
        ({"model": "rstress", "r": 0}, ["De Leeuw 2016", "Ramsay 1977"]),
        ({"model": "cityblock"}, ["Heiser 1987"]),
    ],
)
def test_the_methods_cite_what_was_fitted_and_nothing_else(noisy, keys, own):
    text = methods_paragraph(smacofcli.fit(shaped(noisy, keys), starts=1, itmax=2, **keys))
    listed = [re.match(r"(.*?),.*?\((\d{4})\)", each).groups() for each in cited_in(text)]
    assert set(map(" ".join, listed)) == SHARED | set(own)
    assert set(re.findall(r", (\d{4})[;)]", text)) == {year for _, year in listed}


def test_the_methods_claim_no_step_that_was_not_taken(noisy):
    assert "majorization" not in methods_paragraph(smacofcli.fit(noisy, model="classical"))
    text = methods_paragraph(smacofcli.fit(noisy, method="plain", init="random", itmax=2))
    assert "stopped after 2 iterations, before it had converged" in text
    assert not re.search("Newton|Torgerson", text)


def test_every_kind_of_start_distance_and_similarity_has_its_words():
    assert set(get_args(Kind)) <= set(search.STARTS)
    assert set(STANDARDIZATIONS) <= set(data.STANDARDIZATIONS)
    assert set(KEYS["distance"].kind.options) <= set(data.DISTANCES)
    assert set(KEYS["similarity"].kind.words) - {"none", "corr", "titre"} <= set(data.SIMILARITIES)


def test_a_seriation_is_not_called_a_classical_start(noisy):
    text = methods_paragraph(smacofcli.fit(noisy, ndim=1, starts=1))
    assert "exact seriation" in text
    assert "Torgerson" not in text


def test_the_starts_and_the_escapes_are_those_of_the_record(noisy):
    result = smacofcli.fit(noisy, model="nonmetric", starts=6)
    text, kinds = methods_paragraph(result), list(result.tables["starts"]["init"])
    assert f"{kinds.count('random')} from random points" in text
    assert f"{kinds.count('annealed')} from random points in more dimensions" in text
    assert f"refitted {result.search['perturbations']} times" in text
    assert "relocated" in text
    assert "perturbed" not in methods_paragraph(smacofcli.fit(noisy, starts=1))
    assert "relocated" not in methods_paragraph(smacofcli.fit(noisy, method="plain"))


@pytest.mark.parametrize(("method", "known"), [("fast", False), ("plain", True)])
def test_a_folder_without_a_record_claims_only_what_its_keys_prove(noisy, method, known):
    result = smacofcli.fit(noisy, ndim=1, starts=3, method=method)
    summary = {key: value for key, value in result.summary.items() if key != "search"}
    text = methods_paragraph(Result(summary, result.tables, result.parameters))
    assert "best of 3 starts" in text
    assert ("Torgerson" in text) == known
    assert not re.search("seriation|relocated|perturbed|random points", text)


@pytest.mark.parametrize("correction", ["lingoes", "cailliez"])
def test_a_correction_is_not_called_a_fitted_constant(noisy, correction):
    result = smacofcli.fit(noisy, model="classical", correction=correction)
    text = methods_paragraph(result)
    assert f"constant {result.constant:#.4g} to the" in text
    assert [each.split(",")[0].lower() for each in cited_in(text)] == [correction, "torgerson"]
    assert f"{100 * result.explained_positive[0]:.1f}% and" in text


def test_the_features_are_described_in_the_order_of_their_treatment():
    table = np.where(np.eye(12, 6), np.nan, COUNTS)
    keys = {"standardize": "total,sqrt", "distance": "braycurtis", "model": "classical"}
    text = methods_paragraph(smacofcli.fit(table, **keys))
    assert "divided by each object's total, then square-root transformed." in text
    assert "on 6 features by Bray–Curtis" in text
    assert "lacked 6 values" in text
    plain = methods_paragraph(smacofcli.fit(COUNTS, distance="aitchison", model="classical"))
    assert not re.search("The values were|pseudocount|lacked", plain)


def test_the_choice_of_columns_is_stated(tmp_path):
    np.savetxt(tmp_path / "t.csv", COUNTS, delimiter=",", header="a,b,c,d,e,depth", comments="")
    keys = {"distance": "aitchison", "pseudocount": 0.5, "exclude": "depth,a", "starts": 1}
    text = methods_paragraph(smacofcli.fit(tmp_path / "t.csv", **keys))
    assert "matching depth and a were left out" in text
    assert "on 4 features" in text
    assert "pseudocount of 0.5" in text


def test_missing_pairs_are_counted_unless_only_a_sample_was_kept(noisy):
    gaps = np.where(np.arange(66) % 10 == 0, np.nan, noisy)
    assert "Of the 66 pairs, the 59 that" in methods_paragraph(smacofcli.fit(gaps, starts=1))
    assert "Of the 66" not in methods_paragraph(smacofcli.fit(gaps, starts=1, shepard=20))
    assert "Of the 66" not in methods_paragraph(smacofcli.fit(noisy, starts=1))


def test_paths_and_landmarks_are_stated():
    features = np.random.default_rng(0).normal(size=(60, 3))
    keys = {"distance": "euclidean", "paths": 1, "neighbours": 8, "landmarks": 20, "starts": 1}
    result = smacofcli.fit(features, **keys)
    text = methods_paragraph(result)
    assert "nearest 8 neighbours were kept (Isomap" in text
    assert "20 objects were fitted to each other as landmarks" in text
    assert f"from a random sample as {result.stress1_sampled:#.3g}" in text


def test_a_stalled_fit_is_not_called_converged(noisy):
    result = smacofcli.fit(noisy, starts=1)
    stalled = Result({**result.summary, "status": "stalled"}, result.tables, result.parameters)
    assert "stalled after" in methods_paragraph(stalled)
    assert "converged" not in methods_paragraph(stalled)


def test_a_map_that_is_all_fixed_had_no_search(noisy):
    result = smacofcli.fit(noisy, fixed=smacofcli.fit(noisy, starts=1).configuration)
    text = methods_paragraph(result)
    assert result.starts == 1
    assert "no map to search for" in text
    assert not any(word in text for word in ("start", "relocated", "seed"))

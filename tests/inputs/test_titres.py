"""Titres as antigenic distances, by the rules that Racmacs documents."""

import numpy as np
import pandas as pd
import pytest
from loading import codes, load, refusal
from scipy.spatial.distance import cdist
from synthetic import cloud, mismatch

from smacofcli import fit
from smacofcli.report.methods import methods_paragraph

TABLE = "virus,s1,s2,s3\nv1,1280,40,<10\nv2,320,*,<10\nv3,<20,>640,<10\nv4,10,160,*\n"
NAN, INF = np.nan, np.inf


def test_each_serum_has_its_own_basis(tmp_path):
    stored = load(tmp_path, TABLE, similarity="titre").stored
    # log2(titre / 10), with <10 as -1 and >640 as 7, has the maxima 7, 7 and -1.
    expected = [[0, 5, 0], [2, NAN, 0], [7, 0, 0], [7, 3, NAN]]
    np.testing.assert_allclose(stored.delta, expected, atol=1e-12)
    assert np.argwhere(stored.upper == INF).tolist() == [[0, 2], [1, 2], [2, 0], [2, 2]]
    assert np.argwhere(stored.lower == -INF).tolist() == [[2, 1]]


def test_a_least_basis_raises_only_the_weak_sera(tmp_path):
    stored = load(tmp_path, TABLE, similarity="titre", minbasis=640).stored
    np.testing.assert_allclose(stored.delta[0], [0, 5, 7], atol=1e-12)


def test_any_layout_gives_the_same_distances(tmp_path):
    wide = load(tmp_path, TABLE, similarity="titre").stored
    rows = [line.split(",") for line in TABLE.split()]
    frame = pd.DataFrame(rows[1:], columns=rows[0]).set_index("virus")
    long = frame.stack().rename("titre").rename_axis(["virus", "serum"]).to_csv()
    for source, keys in ((frame, {}), (long, {}), (frame.T.to_csv(), {"transpose": 1})):
        stored = load(tmp_path, source, similarity="titre", **keys).stored
        np.testing.assert_array_equal([stored.delta, stored.upper], [wide.delta, wide.upper])


def test_a_known_map_is_recovered_in_doublings():
    antigens = 2 * cloud(20)
    sera, potency = antigens[:8], 10 * 2.0 ** np.array([3, 4, 5, 6, 3, 4, 5, 6])
    titres = potency / 2 ** cdist(antigens, sera)
    result = fit(np.where(titres <= 5, "<10", titres.astype(str)), similarity="titre", starts=4)
    assert result.censored > 5
    assert mismatch(np.vstack([antigens, sera]), result.configuration) < 1e-4
    found = cdist(result.configuration[:20], result.configuration[20:])
    np.testing.assert_allclose(found, cdist(antigens, sera), atol=0.01)
    assert "highest log₂ titre (Smith et al., 2004)" in methods_paragraph(result)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (TABLE.replace("320", "0"), {}, "line 3, row v2, column s1: a titre is positive"),
        (TABLE, {"model": "metric"}, "Use model unfolding"),
        (TABLE, {"similarity": "exp", "minbasis": 640}, "only with similarity titre"),
    ],
)
def test_faults(tmp_path, text, keys, cause):
    assert cause in refusal(tmp_path, text, **{"similarity": "titre"} | keys)


def test_titres_are_not_unfolded_as_they_stand_in_silence(tmp_path):
    titres = 1280 // 2 ** cdist(2 * cloud(12), 2 * cloud(6)).round().clip(0, 7)
    assert "similarity titre" in load(tmp_path, titres, model="unfolding").warnings[0].message
    assert codes(load(tmp_path, titres + 1, model="unfolding")) == []

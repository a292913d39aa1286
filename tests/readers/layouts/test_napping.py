"""Napping sheets, and unfoldings whose table lies the other way round."""

import numpy as np
import pandas as pd
import pytest
from loading import codes, load, lower, refusal
from scipy.spatial.distance import cdist, pdist, squareform
from synthetic import cloud, mismatch

from smacofcli import fit

SHEETS = np.random.default_rng(0).uniform(0, 40, (3, 6, 2)).round(1)
DELTA = [lower(squareform(pdist(sheet))) for sheet in SHEETS]
TEAS = [f"tea {letter}" for letter in "abcdef"]


def sheet(names, order=range(6)):
    return pd.DataFrame(np.hstack(SHEETS)[:, order], TEAS, names.split(","))


@pytest.mark.parametrize(
    ("frame", "sources"),
    [
        (sheet("X1,Y1,X2,Y2,X3,Y3"), "1 2 3"),
        (sheet("Ann_x,Ann_y,Xia_x,Xia_y,Cy_x,Cy_y"), "Ann Xia Cy"),
        (sheet("x.Ann,x.Bob,x.Cy,y.Ann,y.Bob,y.Cy", [0, 2, 4, 1, 3, 5]), "Ann Bob Cy"),
        (sheet("Ann 1,Ann 2,Bob 1,Bob 2,Cy 1,Cy 2"), "Ann Bob Cy"),
        (sheet("X,Y,X,Y,X,Y"), "1 2 3"),
        (sheet("X1,Y1,X2,Y2,X3,Y3").assign(origin="India"), "1 2 3"),
    ],
)
def test_each_source_has_the_distances_on_its_sheet(tmp_path, frame, sources):
    for source in (frame, frame.to_csv()):
        inputs = load(tmp_path, source, layout="napping")
        np.testing.assert_allclose(inputs.stored.delta, DELTA)
        assert (list(inputs.labels), " ".join(inputs.sources)) == (TEAS, sources)
        assert codes(inputs) == []


def test_an_object_that_a_source_did_not_place(tmp_path):
    frame = sheet("X1,Y1,X2,Y2,X3,Y3")
    frame.iloc[0, 2:4] = np.nan
    delta = load(tmp_path, frame.to_csv(), layout="napping").stored.delta
    assert np.isnan(delta).sum(axis=1).tolist() == [0, 5, 0]


def test_a_known_map_is_recovered():
    truth, turn = cloud(9), np.array([[0.6, 0.8], [-0.8, 0.6]])
    sheets = np.hstack([truth * [3, 1] @ turn + 30, truth * [1, 3], truth * [2, 2] @ turn.T])
    result = fit(sheets, layout="napping", individual="indscal", starts=2)
    assert result.stress1 < 1e-4
    assert mismatch(truth / truth.std(0), result.configuration / result.configuration.std(0)) < 1e-3


def test_a_sheet_is_not_one_source_in_silence(tmp_path):
    text = sheet("X1,Y1,X2,Y2,X3,Y3").to_csv()
    for model in ("indiff", "metric"):
        (warning,) = load(tmp_path, text, distance="euclidean", model=model).warnings
        assert "layout napping" in warning.message
    assert codes(load(tmp_path, text, distance="euclidean", include="*")) == []
    assert "layout napping" in refusal(tmp_path, text, model="indiff")


def test_columns_that_are_no_pairs_are_refused(tmp_path):
    odd = sheet("X1,Y1,X2,Y2,X3,Y3").assign(price=1.5 * np.arange(6)).to_csv()
    assert "exclude" in refusal(tmp_path, odd, layout="napping")
    assert len(load(tmp_path, odd, layout="napping", exclude="price").sources) == 3
    unpaired = sheet("x a,x b,x c,y 1,y 2,y 3").to_csv()
    assert "x a and x b are not one source's" in refusal(tmp_path, unpaired, layout="napping")


def test_a_transposed_unfolding_with_its_weights_and_counts(tmp_path):
    values = cdist(cloud(7), cloud(4, seed=1)).round(2)
    frame = pd.DataFrame(values, [f"p{k}" for k in range(7)], list("abcd")).T
    keys = {"model": "unfolding", "transpose": 1, "nrows": 7, "ncols": 4}
    run = " ".join(map(str, values.T.ravel())) + "\n"
    for source, weights in (
        (frame.to_csv(), (frame + 1).to_csv()),
        (values.T, values.T + 1),
        (run, values.T + 1),
    ):
        stored = load(tmp_path, source, weights=weights, **keys).stored
        np.testing.assert_allclose([stored.delta, stored.weights], [values, values + 1])

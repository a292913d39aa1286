"""Data frames, sparse matrices and distance matrices, as `smacofcli.fit` is given them."""

import numpy as np
import pandas as pd
import pyarrow
import pytest
import skbio
from loading import DELTA, NAMES, load, lower, refusal
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import smacofcli

FULL = squareform([20.1, 14.6, 8.4, 6.9, 18.7, 15.9])
SQUARE = pd.DataFrame(FULL, NAMES, NAMES)
PAIRS = SQUARE.stack()[np.triu(FULL).ravel() > 0]
LIST = PAIRS.rename_axis(["a", "b"]).reset_index(name="km")
COUNTS = np.array([[3.0, 0, 1], [0, 2, 5], [4, 4, 0], [1, 0, 9]])
FEATURES = pd.DataFrame(COUNTS, NAMES, ["oak", "elm", "fir"])
DISTANCES = pytest.approx(lower(squareform(pdist(COUNTS))))

PROXIMITIES = {
    "square": SQUARE,
    "columns in another order": SQUARE.iloc[:, ::-1],
    "column of names": SQUARE.reset_index(names="city"),
    "names last": SQUARE.assign(city=NAMES).reset_index(drop=True),
    "with a remark": SQUARE.assign(coast=["yes", "no", "no", "yes"]),
    "nullable": SQUARE.where(np.tri(4) > 0).astype("Float64"),
    "pivoted": PAIRS.unstack().loc[list(NAMES[:3]), list(NAMES[1:])],
    "trimmed triangle": SQUARE.where(np.tri(4, k=-1) > 0).iloc[1:, :-1],
    "series": PAIRS,
    "whole series": SQUARE.stack(),
    "series as a frame": PAIRS.to_frame("km"),
    "pairs": LIST,
    "filtered pairs": LIST.set_axis([3, 9, 4, 20, 7, 8]),
    "indexed by one end": LIST.set_index("a"),
    "categories": LIST.astype({"a": "category", "b": "category"}),
    "arrow": pyarrow.Table.from_pandas(LIST),
    "scikit-bio": skbio.DistanceMatrix(FULL, NAMES),
}


@pytest.mark.parametrize("kind", PROXIMITIES)
def test_labelled_proximities(tmp_path, kind):
    inputs = load(tmp_path, PROXIMITIES[kind])
    assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)


def test_a_series_is_read_by_its_index_whatever_its_order():
    result = smacofcli.fit(PAIRS.iloc[[5, 0, 3, 1, 4, 2]], ndim=3)
    order = [result.labels.index(name) for name in NAMES]
    expected = smacofcli.fit(FULL, ndim=3).configuration
    assert pdist(result.configuration[order]) == pytest.approx(pdist(expected), abs=1e-3)


def test_numbers_as_labels(tmp_path):
    numbers = dict(zip(NAMES, (10, 20, 30, 40), strict=True))
    square = SQUARE.rename(index=numbers, columns=numbers)
    pairs = PAIRS.rename(index=numbers)
    for source in (
        pairs,
        pairs.rename_axis(["i", "j"]).reset_index(),
        square.reset_index(names="id"),
    ):
        inputs = load(tmp_path, source)
        assert (inputs.labels, inputs.stored.delta.tolist()) == (("10", "20", "30", "40"), DELTA)


def test_a_plain_series_is_a_condensed_vector(tmp_path):
    assert load(tmp_path, pd.Series(squareform(FULL))).stored.delta.tolist() == DELTA


def test_sources_weights_and_columns(tmp_path):
    both = pd.concat({"air": PAIRS, "road": 2 * PAIRS}, names=["by"])
    for source in (
        both,
        both.reset_index(),
        [PAIRS, 2 * PAIRS],
        pd.concat({"air": SQUARE, "road": 2 * SQUARE}),
    ):
        inputs = load(tmp_path, source, model="indiff")
        assert (inputs.labels, inputs.stored.delta.tolist()) == (
            NAMES,
            [DELTA, [2 * d for d in DELTA]],
        )
    assert load(tmp_path, SQUARE, weights=PAIRS[::-1]).stored.weights.tolist() == DELTA
    assert load(tmp_path, LIST.assign(price=1.5), column="km").stored.delta.tolist() == DELTA
    for values in ([1, 2, 3, "far", 4, 5], ["far", 1, 2, 3, 4, 5]):
        assert "'far' is not a number" in refusal(tmp_path, LIST.assign(km=values))


@pytest.mark.parametrize(
    "frame",
    [
        FEATURES,
        FEATURES.stack()[COUNTS.ravel() > 0],
        FEATURES.reset_index(names="city"),
        FEATURES.reset_index(names="city").set_axis([7, 2, 9, 4]),
        FEATURES.assign(zone=pd.Categorical([1, 2, 1, 2])).astype({"oak": "Int64"}),
    ],
)
def test_features(tmp_path, frame):
    inputs = load(tmp_path, frame, layout="features")
    assert (inputs.labels, inputs.stored.delta) == (NAMES, DISTANCES)


def test_unfolding(tmp_path):
    expected = load(tmp_path, FEATURES, model="unfolding")
    assert expected.labels == (*NAMES, "oak", "elm", "fir")
    for source in (
        FEATURES.reset_index(names="city"),
        FEATURES.stack(),
        FEATURES.stack().reset_index(),
    ):
        inputs = load(tmp_path, source, model="unfolding")
        assert (inputs.labels, inputs.stored.delta.tolist()) == (
            expected.labels,
            expected.stored.delta.tolist(),
        )


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
def test_sparse(tmp_path, kind, form):
    padding = {"missing": 0} if form == "dia" else {}
    data = load(tmp_path, kind(np.triu(FULL) * (FULL > 7)).asformat(form), **padding).stored
    np.testing.assert_equal(data.delta, [d if d > 7 else np.nan for d in DELTA])
    assert load(tmp_path, kind(COUNTS).asformat(form), layout="features").stored.delta == DISTANCES


def test_sparse_weights_and_rectangles(tmp_path):
    weights = sparse.csr_array(FULL * (FULL > 7))
    assert load(tmp_path, SQUARE, weights=weights).stored.weights.tolist() == [
        d * (d > 7) for d in DELTA
    ]
    data = load(tmp_path, sparse.csr_array(COUNTS), model="unfolding").stored
    np.testing.assert_equal(data.delta, np.where(COUNTS > 0, COUNTS, np.nan))


def test_the_callers_sparse_matrix_is_unchanged(tmp_path):
    matrix = sparse.coo_array(([1.0, 2, 4, 5], ([1, 1, 2, 2], [0, 0, 0, 1])), (3, 3))
    assert load(tmp_path, matrix).stored.delta.tolist() == [3, 4, 5]
    assert matrix.data.tolist() == [1, 2, 4, 5]

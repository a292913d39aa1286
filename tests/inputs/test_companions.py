"""Weights, bounds, labels, starts and predictors, lined up with delta."""

import numpy as np
import pytest
from loading import DELTA, NAMES, SQUARE, codes, load, refusal

import smacofcli

WEIGHTS = [1, 2, 3, 4, 5, 6]
START = [[0, 1], [2, 3], [4, 6], [7, 5]]


@pytest.mark.parametrize(
    "weights",
    [
        "1\n2 3\n4 5 6\n",
        "1 2 3 4 5 6\n",
        "1 1 2 4\n1 1 3 5\n2 3 1 6\n4 5 6 1\n",
        "1\n1 1\n2 3 1\n4 5 6 1\n",
        "Oslo 1\nRome 1 1\nBern 2 3 1\nRiga 4 5 6 1\n",
        "Riga\nBern 6\nRome 5 3\nOslo 4 2 1\n",
        "Riga\nBern 6\nRome 5 3\nOslo 4 2 1\nLima 9 9 9 9\n",
        "Riga;Bern;6\nOslo;Rome;1\nOslo;Bern;2\nBern;Rome;3\nOslo;Riga;4\nRome;Riga;5\n",
        "a b delta weight\nRiga Bern 9 6\nOslo Rome 9 1\nOslo Bern 9 2\nBern Rome 9 3\n"
        "Oslo Riga 9 4\nRome Riga 9 5\n",
        np.array([1, 2, 4, 3, 5, 6]),
    ],
)
def test_weights_in_any_layout(tmp_path, weights):
    inputs = load(tmp_path, SQUARE, weights=weights)
    assert (inputs.stored.weights.tolist(), codes(inputs)) == (WEIGHTS, [])


def test_weights_of_zero_and_one(tmp_path):
    for text in ("0\n1 0\n1 1 0\n", "0 1 0 1 1 0\n"):
        assert load(tmp_path, SQUARE, weights=text).stored.weights.tolist() == [0, 1, 0, 1, 1, 0]


def test_bounds(tmp_path):
    data = load(tmp_path, SQUARE, lower="Riga\nBern 6\nRome 5 3\nOslo 4 2 1\n", upper=SQUARE).stored
    assert (data.lower.tolist(), data.upper.tolist()) == (WEIGHTS, DELTA)


def test_asymmetric_data_get_weighted_means(tmp_path):
    delta = np.array([[0, 2, 4], [6, 0, np.nan], [4, 5, 0]])
    weights = np.array([[0, 3, 1], [1, 0, 2], [1, 2, 0]])
    inputs = load(tmp_path, delta, weights=weights)
    assert inputs.stored.delta.tolist() == [3, 4, 5]
    assert inputs.stored.weights.tolist() == [2, 1, 1]
    assert codes(inputs) == ["asymmetric"]


def test_rounding_is_no_asymmetry(tmp_path):
    printed = "0 0.3333 0.4\n{} 0 0.5\n0.4 0.5 0\n"
    assert codes(load(tmp_path, printed.format(0.3334))) == []
    assert codes(load(tmp_path, printed.format(0.3336))) == ["asymmetric"]
    assert codes(load(tmp_path, np.array([[0, 3, 4], [3 + 1e-12, 0, 5], [4, 5, 0]]))) == []


@pytest.mark.parametrize(
    "start",
    [
        "0 1\n2 3\n4 6\n7 5\n",
        "0 1 2 3 4\n6 7 5\n",
        "x,y\n0,1\n2,3\n4,6\n7,5\n",
        "Riga 7 5\nBern 4 6\nRome 2 3\nOslo 0 1\n",
        "label,dim1,dim2,uniqueness\nRiga,7,5,9\nLima,9,9,9\nBern,4,6,9\nRome,2,3,9\nOslo,0,1,9\n",
        '"","V1","V2"\n"1",0,1\n"2",2,3\n"3",4,6\n"4",7,5\n',
        np.array(START),
    ],
)
def test_starts(tmp_path, start):
    assert load(tmp_path, SQUARE, xini=start).data.start.tolist() == START


def test_an_unfolding_takes_its_own_configuration_as_a_start(tmp_path):
    start = "label,dim1,dim2,set\n1,4,6,column\n2,7,5,column\n1,0,1,row\n2,2,3,row\n"
    assert load(tmp_path, "1 2\n3 1\n", model="unfolding", xini=start).data.start.tolist() == START


def test_an_unfoldings_weights_are_matched_both_ways(tmp_path):
    delta, weights = ",x,y\na,1,2\nb,3,1\nc,2,2\n", ",y,x\nc,6,5\nb,4,3\na,2,1\n"
    inputs = load(tmp_path, delta, model="unfolding", weights=weights)
    assert inputs.stored.weights.ravel().tolist() == WEIGHTS


@pytest.mark.parametrize(
    "table",
    [
        "size,age,city\n4,9,Riga\n3,5,Bern\n2,7,Rome\n1,8,Oslo\n",
        ",city,size,age\n1,Riga,4,9\n2,Bern,3,5\n3,Rome,2,7\n4,Oslo,1,8\n",
    ],
)
def test_labels_in_any_column(tmp_path, table):
    inputs = load(tmp_path, SQUARE, constraint="linear", external=table)
    assert inputs.data.external.tolist() == [[1, 8], [2, 7], [3, 5], [4, 9]]


def test_predictors_and_factors(tmp_path):
    table = "city,size,coast\nRiga,4,yes\nBern,3,no\nRome,2,no\nOslo,1,yes\n"
    inputs = load(tmp_path, SQUARE, constraint="linear", external=table)
    assert inputs.predictors == ("size", "coast=no", "coast=yes")
    assert inputs.data.external.tolist() == [[1, 0, 1], [2, 1, 0], [3, 1, 0], [4, 0, 1]]


@pytest.mark.parametrize(
    "labels",
    [
        "a b 'c d' e\n",
        "a\nb\nc d\ne\n",
        "a,b,c d,e\n",
        '"","x"\n"1","a"\n"2","b"\n"3","c d"\n"4","e"\n',
    ],
)
def test_label_files(tmp_path, labels):
    assert load(tmp_path, SQUARE, labels=labels).labels == ("a", "b", "c d", "e")


def test_given_labels_do_not_change_owners(tmp_path):
    assert load(tmp_path, SQUARE, labels="Riga Bern Rome Oslo\n").labels == NAMES


def test_repeated_labels_are_made_unique(tmp_path):
    inputs = load(tmp_path, SQUARE.replace("Riga", "Oslo"))
    assert (inputs.labels[3], codes(inputs)) == ("Oslo_2", ["duplicate-labels"])
    assert inputs.stored.delta.tolist() == DELTA


LINEAR = {"constraint": "linear"}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"weights": "1\n2 -3\n4 5 6\n"}, "line 2, between Bern and Rome: the weight -3 is neg"),
        ({"weights": "1\n2 NA\n4 5 6\n"}, "between Bern and Rome: the weight is missing"),
        ({"weights": "1\n2 3\n"}, "delta has 4 objects, which need 6 numbers"),
        ({"weights": SQUARE.replace("Riga", "Lima")}, "Riga"),
        ({"weights": "1\n2 3\n0 0 0\n"}, "no observed pair with a positive weight includes Riga"),
        ({"weights": "1\n0 0\n0 0 1\n"}, "2 groups"),
        ({"lower": SQUARE, "upper": "99\n99 1\n99 99 99\n"}, "6.9 is above the upper bound 1"),
        ({"labels": "a b c\n"}, "3 labels for 4 objects"),
        ({"xini": "1 2 3\n4 5 6\n7 8 9\n1 5 9\n"}, "3 dimensions, but ndim is 2"),
        ({"xini": "1 2 3 4 5\n"}, "has 8 numbers, but there are 5"),
        ({"xini": "Oslo 1 2\nRome 3 NA\nBern 4 5\nRiga 6 7\n"}, "line 2, row Rome"),
        ({"xini": "Oslo 1 2\nRome 3 1\nBern 4 5\nLima 6 7\n"}, "nothing for Riga"),
        ({"xini": "1 1\n" * 4}, "one point"),
        ({"external": ",a,b\nOslo,1,2\nRome,3,\nBern,4,5\nRiga,6,7\n", **LINEAR}, "Rome, column b"),
        ({"external": "1 2\n2 4\n3 6\n4 8\n", **LINEAR}, "only 1 independent"),
        ({"weights": "absent.txt"}, "no such file"),
        ({"haveweights": 1}, "testWeights.txt"),
        ({"ndim": 4}, "ndim to 3 or less"),
    ],
)
def test_faults(tmp_path, keys, expected):
    assert expected in refusal(tmp_path, SQUARE, **keys)


def test_from_python():
    result = smacofcli.fit(
        [3, 4, 5, 5, 4, 3], weights=[1, 2, 3, 4, 5, 6], labels=list("abcd"), xini=START
    )
    corners = result.configuration
    assert np.linalg.norm(corners[1:] - corners[0], axis=1) == pytest.approx([3, 4, 5], abs=1e-3)

import numpy as np
import pytest
from networks import triplets
from scipy.spatial.distance import cdist, pdist, squareform

import smacofcli
from smacofcli.analyses.replicates import Study
from smacofcli.analyses.resampling import Sample
from smacofcli.analyses.scree.folds import PairFolds
from smacofcli.engine import Data, Settings, Triangle


def test_a_scree_has_its_elbow_at_the_true_dimension(shell):
    points = np.random.default_rng(0).normal(size=(14, 3))
    job = shell.job(delta=shell.write("d.csv", cdist(points, points)), starts=2)
    rows = shell.summary("scree", job, "--max-ndim=4", "--replicates=2")["scree"]
    assert [row["stress1"] < 1e-4 for row in rows] == [False, False, True, True]
    assert all(row["permuted_min"] > row["stress1"] + 0.05 for row in rows)
    assert rows[0]["stress1"] == shell.fit("d.csv", ndim=1, starts=2)["stress1"]


def noisy(objects=24, ndim=3, noise=0.15):
    random = np.random.default_rng(1)
    distances = pdist(random.normal(size=(objects, ndim)))
    return squareform(np.abs(distances + noise * random.normal(size=len(distances))))


def cross_validated(data, max_ndim=4, **keys):
    return smacofcli.scree(data, folds=4, max_ndim=max_ndim, replicates=0, **{"starts": 2} | keys)


def test_the_held_out_stress_is_that_of_fits_which_never_saw_those_pairs():
    square = noisy(14, 2)
    delta, keys = square[np.tril_indices(14, -1)], {"weightpower": -1, "epsi": 13, "starts": 12}
    numbers = PairFolds.of(Study(Sample(Data(Triangle(delta))), Settings()), 4).numbers
    assert sorted(np.bincount(numbers)) == [22, 23, 23, 23]
    sums = []
    for fold in range(4):
        seen = smacofcli.fit(np.where(numbers == fold, np.nan, delta), layout="lower", **keys)
        distances = squareform(pdist(seen.configuration))[np.tril_indices(14, -1)]
        left_out = numbers == fold
        sums.append([((delta - distances) ** 2 / delta)[left_out].sum(), delta[left_out].sum()])
    errors, squares = np.transpose(sums)
    row = cross_validated(square, 2, **keys).summary["scree"][1]
    assert row["heldout_stress1"] == pytest.approx(np.sqrt(errors.sum() / squares.sum()), 1e-4)
    assert row["heldout_error"] == pytest.approx(np.sqrt(errors / squares).std(ddof=1) / 2, 1e-3)


@pytest.mark.parametrize(
    ("keys", "distort"),
    [
        ({}, lambda d: d),
        ({"transform": "interval"}, lambda d: 2 * d + 3 * (d > 0)),
        ({"transform": "ordinal"}, lambda d: d**3),
        ({"transform": "ordinal"}, lambda d: np.ceil(2 * d)),
    ],
)
def test_cross_validation_finds_the_true_dimension_where_stress_goes_on_falling(keys, distort):
    found = cross_validated(distort(noisy()), **keys)
    table = found.tables["scree"]
    assert found.best_ndim == 3 and (np.diff(table["stress1"]) < 0).all()
    assert (table["heldout_stress1"] > table["stress1"]).all()


def test_each_row_and_source_is_predicted_by_its_own_transformation():
    random = np.random.default_rng(0)
    points = random.normal(size=(30, 2))
    rows = cdist(points[:18], points[18:]) * random.uniform(1, 9, (18, 1))
    sources = [cdist(points[:12], points[:12]) * factor for factor in (1, 4, 9)]
    for data, model in (rows, "unfolding"), (sources, "indiff"):
        errors = cross_validated(data, 2, model=model, conditional=1, starts=12).tables["scree"]
        assert errors["heldout_stress1"][1] < 0.01 and errors["heldout_stress1"][0] > 0.2


def test_a_pair_that_alone_holds_an_object_is_never_left_out():
    delta = noisy(10, 2)[np.tril_indices(10, -1)]
    delta[-8:] = np.nan
    numbers = PairFolds.of(Study(Sample(Data(Triangle(delta))), Settings()), 4).numbers
    assert (numbers[-9:] == -1).all() and (numbers[:-9] >= 0).all()


def test_held_out_judgements_are_predicted_no_better_than_the_true_map_predicts_them():
    truth, rows = triplets(15, 1200)
    ends = truth[rows - 1].swapaxes(0, 1)
    best = np.mean(np.subtract(*np.linalg.norm(ends[1:] - ends[0], axis=2)) < 0)
    found = cross_validated(rows, 3, layout="triplets")
    table = found.tables["scree"]
    assert found.best_ndim == 2 and (table["agreement"] > table["heldout_agreement"]).all()
    assert best - 0.03 < table["heldout_agreement"][1] < best + 0.01


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"model": "classical"}, "needs them all"),
        ({"transform": "ordinal", "ties": "tertiary"}, "predicts no disparity"),
        ({"folds": 1}, "2 or more"),
        ({"folds": 20}, "too few for 20 folds"),
    ],
)
def test_what_cannot_be_cross_validated_is_refused(keys, said):
    with pytest.raises(smacofcli.InputError, match=said):
        smacofcli.scree(noisy(6), **{"folds": 3, "replicates": 0} | keys)

"""Mantel's test, against vegan and SciPy."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from scipy.stats import pearsonr

import smacofcli
from smacofcli import InputError, SmacofWarning

NAMES = [f"site {k}" for k in range(30)]


@pytest.fixture
def squares(community):
    counts, sites = community
    pairs = pdist(counts, "braycurtis"), pdist(np.c_[sites.depth, counts[:, 1]])
    return [pd.DataFrame(squareform(each), NAMES, NAMES) for each in pairs]


@pytest.mark.parametrize(("method", "r"), [("pearson", 0.2701455927), ("spearman", 0.263900346)])
def test_the_correlation_is_vegans_in_any_order_of_the_objects(squares, method, r):
    order = np.random.default_rng(0).permutation(30)
    result = smacofcli.fit(squares[0], model="classical", correction="lingoes")
    found = smacofcli.mantel(result, squares[1].iloc[order, order], method=method)
    assert (found.r, found.objects, found.warnings) == (pytest.approx(r), 30, [])
    assert found.p < 0.005  # vegan 2.6-4 has 0.0006


def test_the_test_is_one_sided(squares):
    opposite = squareform(2 - squareform(squares[0]))
    assert smacofcli.mantel(squares[0].to_numpy(), opposite, replicates=99).p == 1


def test_only_shared_objects_and_pairs_count(squares):
    squares[1].iloc[3, 4] = squares[1].iloc[4, 3] = np.nan
    with pytest.warns(SmacofWarning, match="only A has site 0, site 1"):
        found = smacofcli.mantel(squares[0], squares[1].iloc[2:, 2:], replicates=99)
    x, y = (squareform(each.to_numpy()[2:, 2:], checks=False) for each in squares)
    assert found.r == pytest.approx(pearsonr(x[~np.isnan(y)], y[~np.isnan(y)])[0])
    assert (found.objects, found.pairs) == (28, 377) and found.p < 0.05


def test_doubtful_and_impossible_matches(squares):
    with pytest.warns(SmacofWarning, match="matched in order"):
        smacofcli.mantel(squares[0], squares[1].to_numpy(), replicates=0)
    with pytest.raises(InputError, match="share fewer than 3"):
        smacofcli.mantel(squares[0].iloc[:9, :9], squares[1].iloc[9:, 9:])
    with pytest.raises(InputError, match="do not vary"):
        smacofcli.mantel([1, 2, 3], [1, 1, 1])


def test_the_command_reads_a_file_by_the_keys(shell, community, squares):
    counts, sites = community
    shell.fit(shell.write("d.csv", squares[0].to_numpy(), NAMES, NAMES), model="classical")
    shell.write("places.csv", np.c_[sites.depth, counts[:, 1]], NAMES, "uv")
    shell("mantel", "results/map", "places.csv", "--set=distance=euclidean", "--format=svg")
    summary = json.loads(Path("results/mantel/summary.json").read_text())
    assert summary["r"] == pytest.approx(0.2701455927)
    assert (
        "both are results"
        in shell("mantel", *["results/map"] * 2, "--set=half=lower", code=2).stderr
    )

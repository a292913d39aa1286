"""New rows of features are treated as the fit treated its own."""

from pathlib import Path

import numpy as np
import pytest

import smacofcli

PLACED, FITTED = "results/map/place/place.csv", "results/map/configuration.csv"
COUNTS = np.random.default_rng(0).poisson(3, (12, 6))


def write(name, header, rows):
    Path(name).write_text("".join(f"{','.join(map(str, row))}\n" for row in [header, *rows]))


def assert_twins_coincide(shell, twins):
    """Classical scaling puts a copy of a fitted object exactly on it."""
    summary = shell.summary("place", "results/map", "new.csv")
    assert shell.numbers(PLACED)[:, :2] == pytest.approx(shell.numbers(FITTED)[twins], abs=1e-9)
    assert "unmatched" not in [warning["code"] for warning in summary["warnings"]]


@pytest.mark.parametrize(
    "keys",
    [
        {"distance": "braycurtis", "standardize": "sqrt,wisconsin"},
        {"distance": "cityblock", "standardize": "log1p,zscore"},
        {"distance": "aitchison", "pseudocount": 0.5},
        {"distance": "chisquare"},
        {"distance": "gower"},
    ],
)
def test_column_statistics_come_from_the_fitted_table(shell, keys):
    header = ["site", "year", *"abcdef"]
    rows = [[f"s{k}", 2000 + k % 3, *row] for k, row in enumerate(COUNTS)]
    rows[3][4] = "NA"
    write("old.csv", header, rows)
    write("new.csv", header, [["x", *rows[3][1:]], ["y", *rows[7][1:]]])
    shell.fit("old.csv", model="classical", exclude="year", **keys)
    assert_twins_coincide(shell, [3, 7])


def test_text_features(shell):
    header = ["plant", "leaf", "height", "flower"]
    rows = [[f"p{k}", "ABC"[k % 3], a + 0.5, "XY"[b % 2]] for k, (a, b) in enumerate(COUNTS[:, :2])]
    write("old.csv", header, rows)
    write("new.csv", header, [["x", *rows[5][1:]]])
    shell.fit("old.csv", model="classical", distance="gower")
    assert_twins_coincide(shell, [5])
    write("new.csv", header, [["x", "A", "tall", "X"]])
    assert "row x, column height" in shell.refusal("place", "results/map", "new.csv")


def test_long_tables(shell):
    def lines(label, row):
        return [[label, f"sp{k}", count] for k, count in enumerate(row) if count > 2]

    header = ["site", "species", "count"]
    write("old.csv", header, [each for k, row in enumerate(COUNTS) for each in lines(f"s{k}", row)])
    write("new.csv", header, lines("x", COUNTS[4]))
    shell.fit("old.csv", model="classical", distance="braycurtis", layout="long")
    assert_twins_coincide(shell, [4])


@pytest.mark.parametrize("keys", [{"include": "1,3,4"}, {"exclude": "2"}])
def test_rows_of_the_very_array_whose_columns_were_chosen_by_number(keys):
    result = smacofcli.fit(COUNTS + 0.5, layout="features", model="classical", **keys)
    placed = smacofcli.place(result, COUNTS[:3] + 0.5)
    assert placed.configuration == pytest.approx(result.configuration[:3]) and not placed.warnings


def test_a_new_file_need_not_be_written_like_the_fitted_one(shell):
    write("old.csv", ["site", *"abcdef"], [[f"s{k}", *row] for k, row in enumerate(COUNTS)])
    shell.fit("old.csv", model="classical", distance="braycurtis")
    Path("new.csv").write_text("\t".join(map(str, COUNTS[2])) + "\n")
    assert_twins_coincide(shell, [2])

"""A censored cell of a new object is a bound, as it is in a fit."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import smacofcli

OLD = 16
POINTS = np.random.default_rng(2).normal(size=(OLD + 3, 2))
SQUARE = cdist(POINTS, POINTS)
NAMES = [f"p{chr(97 + number)}" for number in range(len(POINTS))]


def write(name, rows, columns, cell):
    lines = [["", *(NAMES[k] for k in columns)]]
    lines += [[NAMES[row], *(cell(SQUARE[row, k]) for k in columns)] for row in rows]
    Path(name).write_text("".join(",".join(line) + "\n" for line in lines))
    return name


def far_ones_censored(distance):
    return ">2" if distance > 2 else repr(float(distance))


def assert_true_distances(result, placed, tolerance=1e-3):
    found = cdist(placed.configuration, result.configuration)
    np.testing.assert_allclose(found, SQUARE[OLD:, :OLD], atol=tolerance)
    assert placed.stress1 < tolerance


def test_in_every_layout(shell):
    old, new = range(OLD), range(OLD, len(POINTS))
    assert (SQUARE[OLD:, :OLD] > 2).mean() > 0.2
    result = smacofcli.fit(write("old.csv", old, old, far_ones_censored), starts=3, epsi=14)
    pairs = [f"{NAMES[k]},{NAMES[j]},{far_ones_censored(SQUARE[j, k])}" for j in new for k in old]
    Path("pairs.csv").write_text("\n".join(["from,to,distance", *pairs]))
    everyone = range(len(POINTS))
    rows = [[NAMES[j], *map(far_ones_censored, SQUARE[j, : j + 1])] for j in everyone]
    Path("lower.txt").write_text("\n".join(map(" ".join, rows)))
    for file in (
        write("rows.csv", new, old, far_ones_censored),
        write("columns.csv", old, new, far_ones_censored),
        write("whole.csv", everyone, everyone, far_ones_censored),
        "pairs.csv",
        "lower.txt",
    ):
        placed = smacofcli.place(result, file)
        assert_true_distances(result, placed)
        assert not placed.warnings, file


def test_a_similarity_below_its_limit_is_a_distance_above_it(shell):
    def cell(distance):
        return "<8" if distance > 2 else repr(float(10 - distance))

    old = write("old.csv", range(OLD), range(OLD), cell)
    result = smacofcli.fit(old, similarity=10, starts=3, epsi=14)
    new = write("new.csv", range(OLD, len(POINTS)), range(OLD), cell)
    assert_true_distances(result, smacofcli.place(result, new))


def test_fitted_viruses_return_to_their_places():
    titres = Path(__file__).parents[2] / "data" / "titres.csv"
    result = smacofcli.fit(titres, model="unfolding", similarity="titre", minbasis=1280, epsi=14)
    placed = smacofcli.place(result, titres)
    np.testing.assert_allclose(
        placed.configuration, result.configuration[: result.nrows], atol=0.01
    )


def test_classical_scaling_has_no_use_for_a_bound(shell):
    result = smacofcli.fit(write("old.csv", range(OLD), range(OLD), str), model="classical")
    with pytest.raises(smacofcli.InputError, match=r"row pq, column p.*censored"):
        smacofcli.place(result, write("new.csv", [OLD], range(OLD), far_ones_censored))

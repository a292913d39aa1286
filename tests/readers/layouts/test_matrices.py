"""One matrix with other labels, with additions, and as lists of pairs."""

import numpy as np
import pytest
from loading import codes, load, refusal
from scipy.spatial.distance import pdist, squareform
from table_files import written

from smacofcli.readers import read_matrices

SQUARE = squareform(pdist(np.random.default_rng(1).random((6, 2))) * 10).round(2)
NAMES = ("oak", "ash", "fir", "birch", "elm", "cedar")
PAIRS = [(NAMES[i], NAMES[j], SQUARE[i, j]) for i in range(6) for j in range(i + 1, 6)]


def rows(write):
    return [write(k, name, SQUARE[k]) for k, name in enumerate(NAMES)]


def pivoted(gap, corner):
    cells = {(one, other): value for one, other, value in PAIRS}
    across = sorted(NAMES[1:])
    body = [
        [one, *(cells.get((one, other), gap) for other in across)] for one in sorted(NAMES[:-1])
    ]
    return [[*corner, *across], *body]


def assert_read(inputs, pattern="{}"):
    order = [inputs.labels.index(pattern.format(name, k + 1)) for k, name in enumerate(NAMES)]
    square = np.zeros((6, 6))
    square[np.tril_indices(6, -1)] = inputs.stored.delta
    assert (square + square.T)[np.ix_(order, order)].tolist() == SQUARE.tolist()
    assert codes(inputs) == []


LABELS = {
    "two words": (rows(lambda k, name, row: ["Acer", name, *row]), "Acer {}"),
    "two words, triangle": (rows(lambda k, name, row: ["Acer", name, *row[:k]]), "Acer {}"),
    "family and individual": (rows(lambda k, name, row: [7, k + 1, *row]), "7 {1}"),
    "last": (rows(lambda k, name, row: [*row, name]), "{}"),
    "last, triangle": (rows(lambda k, name, row: [*row[: k + 1], name]), "{}"),
    "both ends": (rows(lambda k, name, row: [name, *row, name]), "{}"),
    "hash": ([[f"#{a}", f"#{b}", value] for a, b, value in PAIRS], "#{}"),
    "value first": ([[value, a, b] for a, b, value in PAIRS], "{}"),
    "numbers last": ([[v, NAMES.index(a) + 1, NAMES.index(b) + 1] for a, b, v in PAIRS], "{1}"),
    "pivoted": (pivoted("NA", ["from"]), "{}"),
    "pivoted by R": (pivoted("NA", []), "{}"),
    "pivoted with zeros": (pivoted(0, ["from"]), "{}"),
}


@pytest.mark.parametrize("separator", ", \t")
@pytest.mark.parametrize("kind", LABELS)
def test_labels(tmp_path, kind, separator):
    cells, pattern = LABELS[kind]
    assert_read(load(tmp_path, written(cells, separator)), pattern)


SUMS = SQUARE.sum(axis=0).round(2)
LABELLED = rows(lambda k, name, row: [name, *row])
ADDITIONS = {
    "numbered rows": rows(lambda k, name, row: [" ".join(map(str, [f"{k + 1}:", name, *row]))]),
    "units": [["", *NAMES], ["", *["km"] * 6], *LABELLED],
    "a row of totals": [["", *NAMES], *LABELLED, ["Total", *SUMS]],
    "totals both ways": [
        ["", *NAMES, "Total"],
        *rows(lambda k, name, row: [name, *row, SUMS[k]]),
        ["Total", *SUMS, SUMS.sum()],
    ],
    "an empty column": [
        ["", *NAMES[:3], "", *NAMES[3:]],
        *rows(lambda k, name, row: [name, *row[:3], "", *row[3:]]),
    ],
    "annotations": [["id", *NAMES, "soil", "year"], *([*row, "wet", 2019] for row in LABELLED)],
    "from a journal": [
        ["Variable", "M", "SD", *range(1, 6)],
        *rows(lambda k, name, row: [name, 3.1, 1.2, *(f"{v}**" for v in row[:k]), *[""] * (5 - k)]),
    ],
    "pairs with units and a total": [["a", "b", "d"], ["", "", "km"], *PAIRS, ["Total", "", 80]],
    "pairs with empty columns": [
        ["a", "", "b", "d", "note"],
        *([a, "", b, v, ""] for a, b, v in PAIRS),
    ],
    "pairs with their groups": [
        ["FID1", "IID1", "FID2", "IID2", "distance"],
        *([f"F{NAMES.index(a) // 2}", a, f"F{NAMES.index(b) // 2}", b, v] for a, b, v in PAIRS),
    ],
    "a pair made a comment": [*PAIRS[:3], ["#oak", "ash", 99], *PAIRS[3:]],
}


@pytest.mark.parametrize("kind", ADDITIONS)
def test_additions(tmp_path, kind):
    assert_read(load(tmp_path, written(ADDITIONS[kind])))


def test_full_width_digits(tmp_path):
    wide = {code: code + 0xFEE0 for code in map(ord, ".0123456789")}
    assert_read(load(tmp_path, written(LABELLED).translate(wide)))


def test_a_misspelt_label_makes_no_pivoted_list(tmp_path):
    triangle = rows(lambda k, name, row: [name.replace("fir", "fur"), *row[:k], *[""] * (6 - k)])
    assert len(load(tmp_path, written([["", *NAMES], *triangle])).labels) == 6


def test_blank_is_the_value_of_a_pair_that_is_left_out(tmp_path):
    assert_read(load(tmp_path, written(PAIRS[:-1]), blank=PAIRS[-1][2]))
    text = written([["", *NAMES], *LABELLED])
    assert_read(load(tmp_path, text.replace(f",{SQUARE[1, 0]},", ",,"), blank=SQUARE[1, 0]))
    listed_as_missing = written([*PAIRS[:-1], (*PAIRS[-1][:2], "NA")])
    assert np.isnan(load(tmp_path, listed_as_missing, blank=1).stored.delta).sum() == 1


def test_a_slip_in_the_first_pair_is_no_header(tmp_path):
    text = written([("a", "b", "km"), ("oak", "ash", "far"), *PAIRS[1:]])
    assert "line 2, between oak and ash: 'far'" in refusal(tmp_path, text, header=1)


@pytest.mark.parametrize(
    ("heading", "similar"),
    [("ANI", True), ("percent_identity", True), ("cor", True), ("correlation distance", False)],
)
def test_a_heading_may_call_the_values_similarities(tmp_path, heading, similar):
    (path := tmp_path / "pairs.csv").write_text(written([("a", "b", heading), *PAIRS]))
    assert read_matrices(path)[0].similarity_heading == heading * similar


def test_numbered_margins_with_zero_in_the_corner(tmp_path):
    cells = [range(7), *rows(lambda k, name, row: [k + 1, *row])]
    assert_read(load(tmp_path, written(cells)), "{1}")
    ranks = squareform(np.arange(1, 29))  # its first row counts too, but is data
    assert len(load(tmp_path, written(ranks.tolist())).labels) == 8


def test_a_numbered_pair_list_with_gaps_and_a_diagonal(tmp_path):
    pairs = [(i, j, 900 // (1 + j - i) + i) for i in range(1, 13) for j in range(i, min(i + 9, 13))]
    inputs = load(tmp_path, written(pairs, "\t"), similarity="reciprocal")
    assert (len(inputs.labels), inputs.stored.delta[0]) == (12, 1 / 451)


def test_the_weight_of_an_edge_may_be_a_strength(tmp_path):
    text = written([("source", "target", "weight"), *PAIRS])
    assert "set similarity reciprocal" in load(tmp_path, text).warnings[0].message
    assert codes(load(tmp_path, text, similarity="none")) == []
    assert codes(load(tmp_path, text.replace("weight", "length"))) == []


@pytest.mark.parametrize("pattern", ["sp|Q7|{}", "gi|5524211|{}", "Plantae;{}"])
def test_separators_inside_labels_between_spaces(tmp_path, pattern):
    square = rows(lambda k, name, row: [pattern.format(name), *row])
    pairs = [(pattern.format(a), pattern.format(b), value) for a, b, value in PAIRS]
    for cells in (square, pairs):
        assert_read(load(tmp_path, written(cells, " ")), pattern)


@pytest.mark.parametrize("order", [(2, 1, 0), (0, 2, 1)])
def test_numbered_pairs_under_headings_in_any_order(tmp_path, order):
    pairs = [(NAMES.index(a) + 1, NAMES.index(b) + 1, value) for a, b, value in PAIRS[1:]]
    cells = [[row[k] for k in order] for row in [("from", "to", "km"), "---", *pairs]]
    delta = load(tmp_path, written(cells)).stored.delta
    assert delta[1:].tolist() == SQUARE[np.tril_indices(6, -1)][1:].tolist()

"""A bad file gets a message with its name, the place, the cause and the remedy."""

import pickle

import numpy as np
import pytest
from loading import SQUARE, codes, load, lower, refusal
from scipy.spatial.distance import pdist, squareform

SPACED = SQUARE[1:].replace(",", " ")
ROWS = SQUARE.split("\n", 1)[1]
PAIRS = "a,b,1.5\na,c,2.5\na,d,3.5\nb,c,4.5\nb,d,5.5\nc,d,6.5\n"
FEATURES = "x,y\n1.5,2\n2.5,1\n3,4\n1,7\n2,2\n"

FAULTS = {
    "empty": ("\n\n", "no data"),
    "only a header": ("a,b,c\n", "line 1"),
    "prose": ("Dear Ann,\nhere are the data.\n", "line"),
    "word": (SQUARE.replace("Bern,14.6", "Bern,far"), "line 4, between Bern and Oslo: 'far'"),
    "word, spaces": (SPACED.replace("6.9 0", "far 0"), "line 4, between Bern and Rome: 'far'"),
    "word, no header": (ROWS.replace("0,20.1", "0,far"), "line 1, between Oslo and Rome: 'far'"),
    "word, bare": ("1.5\n2.5 3\n4 far 6\n", "line 3: 'far'"),
    "word, first column": ("0,1,2\n1,0,3\n2x,3,0\n", "line 3: '2x'"),
    "word, one column": ("1\n2\n3\nfar\n5\n6\n7\n", "line 4: 'far'"),
    "word, pairs": (PAIRS.replace("1.5", "far"), "line 1, between a and b: 'far'"),
    "word in a later panel": (
        "   a  b\nb  1\nc  2  3\nd  4  5\n   c\nb\nc\nd  x\n",
        "line 8, between d and c: 'x'",
    ),
    "spreadsheet error": (SQUARE.replace("6.9", "#DIV/0!"), "'#DIV/0!'"),
    "infinite": (SQUARE.replace("6.9", "Inf"), "line 4, between Bern and Rome"),
    "short row": (SQUARE.replace("6.9,0,", "0,"), "line 4: the row Bern has 3 values"),
    "long row": (SPACED.replace("6.9 0", "6.9 7 0"), "line 4: the row Bern has 5 values"),
    "short bare row": ("0 1 2 3\n1 0 4 5\n2 0 6\n3 5 6 0\n", "line 3: this row has 3"),
    "short pair": (PAIRS.replace("b,c,", "b,").replace(",", " "), "line 4"),
    "lost last row": (SQUARE[: SQUARE.rindex("Riga")], "Riga"),
    "triangle, lost last row": (",a,b,c,d\na,0\nb,1,0\nc,2,3,0\n", "no row for d"),
    "units": (",a,b,c\na,0,3 km,4 km\nb,3 km,0,5 km\nc,4 km,5 km,0\n", "'3 km' is not a number"),
    "a name too few": ("a,b,c\n1\n2,3\n4,5,2\n", "Add the last name"),
    "one column with labels": ("to,d\n" + "a,1\nb,2\nc,3\nd,4\n" * 2, "not a square"),
    "a word in relaxed PHYLIP": ("3\nSite_1 0\nSite_2 far 0\nSite_3 18.2 9.6 0\n", "'far'"),
    "a gap in relaxed PHYLIP": ("3\nGeneva 0\nKoln 14.52 0\nMalaga 23.28 0\n", "line 4"),
    "cut in the last row": ("a\nb 1\nc 2 3\nd 4 5 6\ne 7\n", "line 5"),
    "lost first row": ("b 1.5\nc 2.5 3.5\nd 4.5 5.5 2\n", "lack its row"),
    "wrong count": ("5\na\nb 1\nc 2 3\nd 4 5 6\n", "says 5 objects, but 4 rows"),
    "no triangle": ("1 2 3 4 5 6 7\n", "4 objects have 6 pairs, and 5 have 10"),
    "pair twice": (PAIRS + "a,b,9\n", "line 7, between a and b: the value is 9, but line 1"),
    "two sets": ("a,x,1\na,y,2\nb,x,3\nb,y,4\n", "model unfolding"),
    "several values": ("from,to,air,road\n" + PAIRS.replace("\n", ",9\n"), "key column"),
    "features": (FEATURES, "layout features"),
    "bare features": (FEATURES[4:] + "3,3\n", "layout features"),
    "labelled features": (",x,y\na,1,2\nb,2,1\nc,3,4\nd,1,7\n", "layout features"),
    "square features": (",x,y,z\na,1,2,4\nb,7,1,3\nc,3,4,9\n", "layout features"),
    "similarities": (",a,b,c\na,1,.2,.5\nb,.2,1,.4\nc,.5,.4,1\n", "similarity: corr"),
    "similarities, triangle": ("1\n.2 1\n.5 .4 1\n.1 .3 .6 1\n", "similarity: corr"),
    "abridged": (SPACED + ' [ reached getOption("max.print") -- omitted 3 rows ]\n', "abridged"),
    "pickle": (pickle.dumps([1.0, 2.0, 3.0]), "pickle"),
    "binary": (bytes(range(256)), "text"),
}


@pytest.mark.parametrize("kind", FAULTS)
def test_message(tmp_path, kind):
    content, expected = FAULTS[kind]
    message = refusal(tmp_path, content)
    assert "delta.txt" in message
    assert expected in message


def test_two_readings_are_both_named(tmp_path):
    text = "".join(
        " ".join(str(3 + (7 * i + 5 * j) % 11) for j in range(6)) + "\n" for i in range(6)
    )
    assert all(part in refusal(tmp_path, text) for part in ("6 × 6", "9 objects", "nobj"))
    assert len(load(tmp_path, text, nobj=9).labels) == 9
    assert len(load(tmp_path, text, layout="square").labels) == 6


def test_labels_with_zero_in_the_corner(tmp_path):
    text = "0" + SQUARE
    for k, name in enumerate(("Oslo", "Rome", "Bern", "Riga")):
        text = text.replace(name, str(400 + 25 * k))
    assert "look like labels" in load(tmp_path, text).warnings[0].message
    assert load(tmp_path, text, header=1, rownames=1).labels == ("400", "425", "450", "475")
    assert codes(load(tmp_path, "0 1 2 3 4\n1 0 1 2 3\n2 1 0 1 2\n3 2 1 0 1\n4 3 2 1 0\n")) == []


def test_a_slip_in_a_listed_label(tmp_path):
    inputs = load(tmp_path, PAIRS.replace("a,d", "A,d"))
    assert "'a' and 'A' are fitted as two objects" in inputs.warnings[0].message


def test_a_last_row_that_stands_apart_is_no_note(tmp_path):
    assert load(tmp_path, "a 0\nb 1 0\nc 2 3 0\n\nd 4 5 6 0\n").labels == ("a", "b", "c", "d")


def test_numbers_that_may_be_names(tmp_path):
    text = ",30,10,20\n30,,1,2\n10,1,,2\n20,2,2,\n"
    assert "header 1" in refusal(tmp_path, text)
    assert load(tmp_path, text, header=1).labels == ("30", "10", "20")
    assert load(tmp_path, text, header=0).stored.delta.tolist() == [30, 10, 1, 20, 2, 2]


def test_even_lines_may_be_a_table(tmp_path):
    text = FEATURES[4:]
    assert codes(load(tmp_path, text)) == ["layout"]
    assert codes(load(tmp_path, text, nobj=5)) == []


def test_ratings_at_the_top_of_the_scale_are_no_diagonal(tmp_path):
    assert len(load(tmp_path, "1\n1 1\n.5 1 1\n1 .8 1 1\n").labels) == 5


def test_the_wrong_order_is_noticed(tmp_path):
    condensed = pdist(np.random.default_rng(0).normal(size=(12, 2)))
    triangle = lower(squareform(condensed))
    as_text = {k: "\n".join(map(repr, v.tolist())) for k, v in enumerate((condensed, triangle))}
    assert "layout condensed" in load(tmp_path, as_text[0]).warnings[0].message
    assert "layout lower" in load(tmp_path, triangle).warnings[0].message
    for source, keys in (
        (as_text[1], {}),
        (condensed, {}),
        (as_text[0], {"layout": "condensed"}),
        (triangle, {"layout": "lower"}),
    ):
        inputs = load(tmp_path, source, **keys)
        assert (inputs.stored.delta.tolist(), codes(inputs)) == (triangle.tolist(), [])


@pytest.mark.parametrize("key", [{"column": 3}, {"sheet": "a"}, {"nobj": 5}])
def test_keys_that_do_not_fit_the_file(tmp_path, key):
    assert next(iter(key)) in refusal(tmp_path, SQUARE, **key)

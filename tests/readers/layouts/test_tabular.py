"""Tables with one object a row, and an unfolding's rectangle."""

import itertools

import numpy as np
import pytest
from loading import codes, load, refusal

from smacofcli.readers import read_table

VALUES = [[1.5, 20, 3], [2.5, 10, 4], [0.5, 30, 8], [7.5, 15, 2], [3.5, 25, 6]]
LABELS = {
    "words": ("ash", "elm", "fir", "oak", "yew"),
    "phrases": ("Site 1", "Site 2", "New York", "NA", "Site 14"),
    "digits": ("11", "12", "17", "25", "31"),
    "none": None,
}
AROUND = {
    "plain": "{}",
    "title": "Trees\n{}",
    "titles": "Table 2: trees, by site\nSurvey of 2019\n\n{}",
    "note": "{}\nSource: our own survey of 2019\n",
    "comment": "# made in May\n{}",
}


@pytest.mark.parametrize("around", AROUND)
@pytest.mark.parametrize("separator", ",;\t ")
def test_margins(tmp_path, separator, around):
    for kind, corner in itertools.product(LABELS, ("id", "", "absent", "no header")):
        labels = LABELS[kind]
        if (kind, corner) == ("digits", "no header") or (separator, corner) == (" ", ""):
            continue
        rows = [[*(labels or ())[k : k + 1], *map(str, row)] for k, row in enumerate(VALUES)]
        if corner != "no header":
            rows.insert(0, [corner] * bool(labels and corner != "absent") + ["h", "age", "n"])
        text = AROUND[around].format("".join(separator.join(row) + "\n" for row in rows))
        (path := tmp_path / "t.txt").write_text(text)
        table = read_table(path)
        assert (table.matrix().tolist(), table.row_labels) == (VALUES, labels), text
        assert table.column_names == (None if corner == "no header" else ("h", "age", "n")), text


def test_printed_in_panels(tmp_path):
    text = "            mpg cyl\nMazda RX4  21.0   6\nMerc 230   22.8   4\n" \
           "           disp\nMazda RX4   160\nMerc 230    140\n"  # fmt: skip
    (path := tmp_path / "t.txt").write_text(text)
    table = read_table(path)
    assert (table.row_labels, table.column_names) == (
        ("Mazda RX4", "Merc 230"),
        ("mpg", "cyl", "disp"),
    )
    assert table.matrix().tolist() == [[21, 6, 160], [22.8, 4, 140]]


RANKS = [[1, 2, 3], [3, 1, 2], [2, 3, 1], [1, 3, 2]]
RECTANGLES = {
    "labelled": ",x,y,z\na,1,2,3\nb,3,1,2\nc,2,3,1\nd,1,3,2\n",
    "R": '"","x","y","z"\n"1",1,2,3\n"2",3,1,2\n"3",2,3,1\n"4",1,3,2\n',
    "pandas": ",0,1,2\n0,1,2,3\n1,3,1,2\n2,2,3,1\n3,1,3,2\n",
    "header": "x y z\n1 2 3\n3 1 2\n2 3 1\n1 3 2\n",
    "bare": "1 2 3\n3 1 2\n2 3 1\n1 3 2\n",
    "long": "who,item,rank\n"
    + "".join(f"{'abcd'[i]},{'xyz'[j]},{RANKS[i][j]}\n" for i in range(4) for j in range(3)),
    "long, numbered": "who,item,rank\n"
    + "".join(f"{i},{'xyz'[j]},{RANKS[i][j]}\n" for i in range(4) for j in range(3)),
}


@pytest.mark.parametrize("kind", RECTANGLES)
def test_rectangles(tmp_path, kind):
    inputs = load(tmp_path, RECTANGLES[kind], model="unfolding")
    assert (inputs.stored.delta.tolist(), inputs.rows, codes(inputs)) == (RANKS, 4, [])


def test_a_bare_vector_is_cut_by_its_keys(tmp_path):
    text = " ".join(map(str, np.ravel(RANKS))) + "\n"
    assert "nrows and ncols" in refusal(tmp_path, text, model="unfolding")
    assert "12 numbers" in refusal(tmp_path, text, model="unfolding", nrows=5, ncols=3)
    (tmp_path / "testRowLabels.txt").write_text("a b c 'd e'")
    inputs = load(tmp_path, text, model="unfolding", nrows=4, ncols=3, haverowlabels=1)
    assert (inputs.stored.delta.tolist(), inputs.labels[:4]) == (RANKS, ("a", "b", "c", "d e"))


def test_faults_in_a_rectangle(tmp_path):
    text = RECTANGLES["labelled"]
    for wrong, expected in (
        (text.replace("b,3", "b,far"), "line 3, row b, column x: 'far'"),
        (text.replace("b,3", "b,-3"), "line 3, row b, column x: the dissimilarity -3"),
        (text.replace("b,3,", "b,"), "line 3"),
        (text.replace("b,3,1,2", "b,,,"), "row b"),
    ):
        assert expected in refusal(tmp_path, wrong, model="unfolding")

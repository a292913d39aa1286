"""The same four judgements, as different programs write them."""

import numpy as np
import pandas as pd
import pytest

from smacofcli import InputError
from smacofcli.readers import Hints
from smacofcli.readers.comparisons import read_judgements

ROWS = ["abc", "bcd", "dac", "cdb"]


def read(tmp_path, text, layout="triplets", **hints):
    (path := tmp_path / "answers.csv").write_text(text.replace("|", "\n") + "\n")
    return read_judgements(path, Hints(layout=layout, **hints), "delta")


def spelt(found):
    return ["".join(found.labels[k] for k in row) for row in found.rows]


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c|b,c,d|d,a,c|c,d,b",
        "a b c|b c d|d a c|c d b",
        "Study 2,,|,,|x,y,z|a,b,c|b,c,d|d,a,c|c,d,b",
        "i;j;k|a;b;c|b;c;d|d;a;c|c;d;b",
        ",x,y,z|0,a,b,c|1,b,c,d|2,d,a,c|3,c,d,b",
        '"x" "y" "z"|"1" "a" "b" "c"|"2" "b" "c" "d"|"3" "d" "a" "c"|"4" "c" "d" "b"',
        "loser,rt,head,winner|c,1,a,b|d,2,b,c|c,1,d,a|b,2,c,d",
        "other,closer,target|c,b,a|d,c,b|c,a,d|b,d,c",
        "who,x,y,z|p1,a,b,c|p2,b,c,d|p3,d,a,c|p4,c,d,b",
        "x,y,z,w|a,c,b,b|b,c,d,c|d,c,a,a|c,d,b,d",
        "probe,left,right,key|a,c,b,right|b,c,d,left|d,c,a,right|c,d,b,left",
        "response,x,y,z|2,a,c,b|1,b,c,d|2,d,c,a|1,c,d,b",
        "x,y,z,w|a,c,b,1|b,c,d,0|d,c,a,1|c,d,b,0",
    ],
)
def test_triplets(tmp_path, text):
    assert spelt(read(tmp_path, text)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c|b,c,d|d,a,c|c,d,b",
        "odd,x,y|c,a,b|d,b,c|c,d,a|b,c,d",
        "x,y,z,choice|c,b,a,1|b,d,c,2|d,a,c,3|c,d,b,3",
        "x,y,z,odd one|c,b,a,c|b,d,c,d|d,a,c,c|c,d,b,b",
    ],
)
def test_odd_ones(tmp_path, text):
    assert spelt(read(tmp_path, text, "oddoneout")) == ROWS


def test_include_names_the_columns_in_order(tmp_path):
    text = "p,q,r,s,t|1,c,b,a,x|2,d,c,b,c|3,c,a,d,d|4,b,d,c,1"
    assert spelt(read(tmp_path, text, include=("s", "3", "q"))) == ROWS
    with pytest.raises(InputError, match="key include"):
        read(tmp_path, text)


def test_counts_gaps_and_catch_trials(tmp_path):
    found = read(tmp_path, "x,y,z,n|a,b,c,3|b,c,d,1|a,a,b,9|d,a,c,2|a,NA,c,1|c,d,b,1|a,d,b,0")
    assert spelt(found) == ROWS and found.counts.tolist() == [3, 1, 2, 1]
    assert "1 that name an object twice left out" in found.reading.notes()
    assert "2 without an answer left out" in found.reading.notes()


def test_numbered_objects_keep_their_order_from_any_source(tmp_path):
    rows = np.array([[0, 2, 10], [2, 10, 1], [1, 0, 2], [10, 1, 0]])
    np.savetxt(path := tmp_path / "floats.txt", rows)
    frame = pd.DataFrame(rows[:, ::-1] * 1.0, columns=["farther", "nearer", "anchor"])
    for source in rows, rows * 1.0, rows.tolist(), frame, path:
        found = read_judgements(source, Hints(layout="triplets"), "delta")
        assert found.labels == ("0", "1", "2", "10")
        assert (np.array([0, 1, 2, 10])[found.rows] == rows).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y|a,b|b,c", "names three objects"),
        ("x,y,z", "three different objects"),
        ("x,y,z,choice|a,b,c,b|b,c,d,c|d,a,c,b", "line 4: the column choice .* 'b' is not one"),
        ("x,y,z,key|a,b,c,f|b,c,d,j|d,a,c,f", "line 2: the column key"),
        ("x,y,z,n|a,b,c,1|b,c,d,-1", "line 3: n should say how often"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)

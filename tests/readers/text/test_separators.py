"""Tabs and quotes decide where a cell ends, whatever the cells hold."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smacofcli.readers import Hints
from smacofcli.readers.text.parsing import parse

CELLS = st.sampled_from(
    ["42.28 -83.73", "1 2 3", "a;b", "1;2;3", "x|y|z", "4.5,6.5,7", "deep water", "7", "2.5", "NA"]
)
ROWS = st.integers(1, 4).flatmap(
    lambda width: st.lists(st.lists(CELLS, min_size=width, max_size=width), min_size=2, max_size=9)
)


@pytest.mark.parametrize(
    ("separator", "quoting"),
    [("\t", csv.QUOTE_MINIMAL), (",", csv.QUOTE_ALL), (";", csv.QUOTE_ALL)],
)
@settings(max_examples=100)
@given(ROWS)
def test_cells_come_back_whole(separator, quoting, rows):
    table = [["id", *(f"column {k}" for k in range(len(rows[0])))]]
    table += [[f"s{k}", *row] for k, row in enumerate(rows)]
    csv.writer(file := io.StringIO(), delimiter=separator, quoting=quoting).writerows(table)
    grid = parse(file.getvalue().splitlines(), "test", Hints(decimal="point"), matrix=False)
    assert [grid.cells(row) for row in range(len(grid))] == table


def test_a_blank_diagonal_between_tabs_is_no_alignment():
    lines = ["\ta\tb\tc\td", "a\t\t1\t2\t3", "b\t1\t\t4\t5", "c\t2\t4\t\t6", "d\t3\t5\t6\t"]
    assert parse(lines, "test", Hints(), matrix=True).cells(2) == ["b", "1", "", "4", "5"]

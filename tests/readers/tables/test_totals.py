"""Rows of totals or units, and cells that may not mean what they seem to."""

import numpy as np
import pytest
from loading import load
from table_files import COUNTS, ITEMS, RATINGS, SITES, features, said, with_columns, written

CLEAN = with_columns()
HEADER, BODY = CLEAN.split("\n", 1)
SUMS = COUNTS.sum(axis=0)
MEANS = [["Mean", *COUNTS.mean(axis=0).round(2)], ["SD", *COUNTS.std(axis=0).round(2)]]
FURTHER_ROWS = {
    "total": (CLEAN + written([["Total", *SUMS]]), "row of totals left out (Total)"),
    "total first": (f"{HEADER}\n" + written([["All", *SUMS]]) + BODY, "totals left out (All)"),
    "unnamed": (CLEAN + "\n" + written([["", *SUMS]]), "row of totals"),
    "in Finnish": (CLEAN + written([["Yhteensä", *SUMS]]), "row of totals"),
    "means": (CLEAN + written(MEANS), "(Mean, SD)"),
    "units": (f"{HEADER}\n{',ind/m2' * 9}\n{BODY}", "row of units left out (line 2)"),
    "no units": (f"{HEADER}\n{',-' * 9}\n{BODY}", "row of units"),
    "header again": (CLEAN.replace("P7,", f"{HEADER}\nP7,"), "row of text"),
}


@pytest.mark.parametrize("kind", FURTHER_ROWS)
def test_rows_that_are_no_objects(tmp_path, kind):
    text, note = FURTHER_ROWS[kind]
    table = features(tmp_path, text)
    assert (table.values.tolist(), table.row_labels, said(table)) == (COUNTS.tolist(), SITES, "")
    assert note in ", ".join(table.notes)


def test_labels_last_and_a_row_of_totals(tmp_path):
    inputs = load(tmp_path, "x,y,\n0.5,0,a\n3.5,4,b\n4,4,Total\n", layout="features", ndim=1)
    assert (inputs.labels, inputs.stored.delta.tolist()) == (("a", "b"), [5])


def test_an_object_may_be_called_total(tmp_path):
    table = features(tmp_path, CLEAN.replace("P12", "Total"))
    assert table.values.tolist() == COUNTS.tolist()
    assert "the last row, Total" in said(table)


@pytest.mark.parametrize("mark", ["", "-", "."])
def test_blank(tmp_path, mark):
    text = with_columns(values=np.where(COUNTS == 0, mark, COUNTS))
    assert features(tmp_path, text, blank=0).values.tolist() == COUNTS.tolist()
    assert np.isnan(features(tmp_path, text.replace(",1,", ",NA,"), blank=0).values).any()


def test_codes_for_missing_values(tmp_path):
    values = RATINGS.astype(object)
    values[[2, 9], 1], values[4, 4], values[5, 5] = 99, -9, "refused"
    text = with_columns(ITEMS, values, {"id": range(30)})
    assert "missing = -9" in said(features(tmp_path, text.replace("refused", "1")))
    table = features(tmp_path, text, missing=("99,-9,refused",))
    assert (np.argwhere(np.isnan(table.values)).tolist(), said(table)) == (
        [[2, 1], [4, 4], [5, 5], [9, 1]],
        "",
    )


def test_a_code_with_a_decimal_comma_is_one_number(tmp_path):
    table = features(tmp_path, "id;x;y\na;99,9;9\nb;99;2,5\nc;1;2\n", missing=("99,9",))
    assert np.argwhere(np.isnan(table.values)).tolist() == [[0, 0]]


def test_subtotals(tmp_path):
    north, south = COUNTS[:6].sum(axis=0), COUNTS[6:].sum(axis=0)
    text = CLEAN.replace("P7,", written([["North total", *north]]) + "P7,")
    table = features(tmp_path, text + written([["South total", *south], ["Grand Total", *SUMS]]))
    assert (table.values.tolist(), said(table)) == (COUNTS.tolist(), "")

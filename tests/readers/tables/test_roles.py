"""Each column is a label, a feature or an annotation, and the result says which."""

import numpy as np
import pytest
from loading import codes, load, refusal
from support import ROOT
from table_files import COUNTS, ITEMS, RATINGS, SITES, SPECIES, features, said, with_columns

from smacofcli.errors import InputError

PLOTS = [555409 + 37 * k * (-1) ** k for k in range(12)]
YEARS = [2018, 2019, 2020] * 4
DEPTHS = [0, 5, 10, 15, 10, 5, 5, 0, 15, 10, 0, 5]
AGES = [23 + 7 * k % 45 for k in range(30)]

# The columns before and after the counts, the first label, and the note.
ANNOTATED = {
    "plot numbers": ({"Plot": PLOTS}, {}, "555409", "labels from column Plot"),
    "row numbers": ({"Nr.": range(1, 13)}, {}, "1", "labels from column Nr."),
    "labels last": ({}, {"": SITES}, "P1", "commas"),
    "labels after R's numbers": ({"": range(1, 13), "site": SITES}, {}, "P1", "column site"),
    "mothur": (
        {"label": [0.03] * 12, "Group": SITES, "numOtus": [9] * 12},
        {},
        "P1",
        "identifiers left out (label, numOtus)",
    ),
    "replicates": ({"site": SITES, "Rep": [1, 2] * 6}, {}, "P1", "identifiers left out (Rep)"),
    "a factor first": ({"soil": ["wet", "dry"] * 6, "site": SITES}, {}, "P1", "left out (soil)"),
    "a date first": (
        {"Date": [f"2020-05-{k + 10}" for k in range(12)], "Station": PLOTS},
        {},
        "555409",
        "text left out (Date)",
    ),
    "two parts": ({"site": "AAAABBBBCCCC", "plot": [1, 2, 3, 4] * 3}, {}, "A 1", "site and plot"),
    "remarks": ({"site": SITES}, {"Notes": ["", "wet", 3, 4] * 3}, "P1", "text left out (Notes)"),
    "empty": (
        {"site": SITES, "": [""] * 12},
        {"spare": [""] * 12},
        "P1",
        "columns left out (spare)",
    ),
    "totals": ({"site": SITES}, {"Total": COUNTS.sum(axis=1)}, "P1", "totals left out (Total)"),
}


@pytest.mark.parametrize("kind", ANNOTATED)
def test_annotations_are_left_out_with_a_note(tmp_path, kind):
    before, after, label, note = ANNOTATED[kind]
    table = features(tmp_path, with_columns(before=before, after=after))
    assert (table.values.tolist(), table.column_names) == (COUNTS.tolist(), SPECIES)
    assert (table.row_labels[0], said(table)) == (label, "")
    assert note in ", ".join(table.notes)


@pytest.mark.parametrize(
    ("name", "column"),
    [("year", YEARS), ("Elevation (m)", PLOTS), ("pH", np.linspace(4.1, 7.3, 12).round(2))],
)
def test_a_name_and_unlike_values_leave_a_column_out(tmp_path, name, column):
    text = with_columns(before={"site": SITES, name: column})
    table = features(tmp_path, text)
    assert table.column_names == SPECIES
    assert f'exclude = "{name}"' in said(table)
    assert said(features(tmp_path, text, exclude=(name,))) == ""
    kept = features(tmp_path, text, include=("*",))
    assert (kept.column_names, said(kept)) == ((name, *SPECIES), "")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (with_columns(before={"site": SITES, "depth": DEPTHS}), "depth"),
        (with_columns(before={"site": SITES, "Höhe": PLOTS}), "Höhe"),
        (with_columns(ITEMS, RATINGS, {"id": range(30), "Alter": AGES}), "Alter"),
        (with_columns(ITEMS, RATINGS, {"id": range(30), "gender": [1, 2] * 15}), "gender"),
        (with_columns(ITEMS, RATINGS, {"Teilnehmer": range(101, 191, 3)}), "Teilnehmer"),
    ],
)
def test_one_sign_keeps_a_column_and_warns(tmp_path, text, name):
    table = features(tmp_path, text)
    assert table.column_names[0] == name
    assert f"column {name} " in said(table)


def test_a_column_like_identifiers(tmp_path):
    text = "k,x,y\n" + "".join(f"{101 + 3 * k},{9 * (k % 3)},{9 * (k % 2)}\n" for k in range(7))
    assert codes(load(tmp_path, text, layout="features")) == ["layout"]
    assert codes(load(tmp_path, text, layout="features", rownames=0)) == []
    for key in ("rownames", "labelcolumn"):
        assert load(tmp_path, text, layout="features", **{key: 1}).labels[0] == "101"


def test_unfolding_leaves_out_what_is_known_of_the_judges(tmp_path):
    ranks = np.argsort(RATINGS[:, :5], axis=1, kind="stable") + 1
    text = with_columns("abcde", ranks, {"Judge": range(30), "Age": AGES}, {"Remarks": ["ok"] * 30})
    inputs = load(tmp_path, text, model="unfolding")
    assert inputs.stored.delta.tolist() == ranks.tolist()
    assert "column Age" in inputs.warnings[0].message


def test_include_exclude_and_labelcolumn(tmp_path):
    text = with_columns(before={"site": SITES, "code": PLOTS, "cover [%]": DEPTHS})
    assert features(tmp_path, text, include=("p*", "Vicia")).column_names == (
        "Poa",
        "Pinus",
        "Vicia",
    )
    assert features(tmp_path, text, exclude=("cover [%]", "code")).column_names == SPECIES
    for column in ("code", "2"):
        table = features(tmp_path, text, label_column=column, exclude=("cover*",))
        assert (table.row_labels[0], table.column_names) == ("555409", SPECIES)
    assert "Did you mean Carex?" in refusal(tmp_path, text, layout="features", exclude="Carax")
    assert "no column 'plot'" in refusal(tmp_path, text, layout="features", labelcolumn="plot")
    assert "no column holds numbers" in refusal(tmp_path, text, layout="features", exclude="*")


def test_what_describes_a_gene_is_no_sample(tmp_path):
    starts = np.arange(9) * 5000
    about = {"Geneid": SPECIES, "Chr": ["chr1"] * 9, "Start": starts, "Length": starts // 7 + 90}
    table = features(tmp_path, with_columns(SITES, COUNTS.T, about), transpose=True)
    assert (table.row_labels, table.values.tolist()) == (SITES, COUNTS.tolist())
    assert table.annotations == ("Chr", "Start", "Length")


def test_under_transpose_the_first_rows_may_describe_the_samples(tmp_path):
    values = np.vstack([["wet", "dry"] * 6, YEARS, COUNTS.T])
    text = with_columns(SITES, values, {"": ("soil", "Year", *SPECIES)})
    table = features(tmp_path, text, transpose=True)
    assert (table.values.tolist(), table.column_names) == (COUNTS.tolist(), SPECIES)
    assert "column Year" in said(table)
    assert said(features(tmp_path, text, transpose=True, exclude=("Year",))) == ""


def test_values_written_as_text_are_not_lost_in_silence(tmp_path):
    assert "'$3.50'" in said(features(tmp_path, with_columns(after={"cost": ["$3.50"] * 12})))
    with pytest.raises(InputError, match=r"line 3, row P2, column lead: '<0\.1'"):
        features(tmp_path, with_columns(after={"lead": [0.4] + ["<0.1"] * 11}))


@pytest.mark.parametrize("name", ["iris", "wine", "digits", "diabetes", "breast_cancer"])
def test_well_known_tables_are_read_in_silence(tmp_path, name):
    data = getattr(pytest.importorskip("sklearn.datasets"), f"load_{name}")()
    table = features(tmp_path, with_columns(data.feature_names, data.data[:300], {}))
    assert (table.values.tolist(), said(table)) == (data.data[:300].tolist(), "")


@pytest.mark.parametrize("name", ["judges", "states", "states-places"])
def test_bundled_tables_are_read_in_silence(tmp_path, name):
    assert said(features(tmp_path, (ROOT / f"data/{name}.csv").read_text("utf-8"))) == ""


@pytest.mark.parametrize("name", ["plot", "patient", "age", "depth"])
def test_a_rated_attribute_may_have_any_name(tmp_path, name):
    table = features(tmp_path, with_columns((*ITEMS[:2], name, *ITEMS[3:]), RATINGS[:12]))
    assert (table.values.tolist(), said(table)) == (RATINGS[:12].tolist(), "")

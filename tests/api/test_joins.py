"""The same labelled data in any container, order and index meet the same rows."""

import warnings
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smacofcli

SIZE = 9
POINTS = np.random.default_rng(0).normal(size=(SIZE, 2)).round(3)
DATA = pd.DataFrame(POINTS, columns=["x", "y"])
SHEET = pd.DataFrame({"east": 2 * DATA.x + 1, "dose": ["None", "10", "20"] * 3})
LABELS = {
    "words": [f"core {letter}" for letter in "abcdefghi"],
    "from 1": list(range(1, SIZE + 1)),
    "from 0": list(range(SIZE)),
    "falling": list(range(SIZE, 0, -1)),
    "codes": [31, 4, 15, 9, 26, 5, 35, 8, 97],
}
INDEXES = {
    "labels": lambda frame: frame.set_index("sample"),
    "default": lambda frame: frame.reset_index(drop=True),
    "shuffled": lambda frame: frame,
    "filtered": lambda frame: frame.set_axis(2 * frame.index + 1),
}
CONTAINERS = ["csv", "xlsx", "parquet", "pandas", "polars"]
forms = st.tuples(
    st.sampled_from(CONTAINERS), st.sampled_from(list(INDEXES)), st.permutations(range(SIZE))
)


def contained(frame, labels, form, path):
    container, index, order = form
    frame = frame.copy()
    frame.insert(0, "sample", labels)
    frame = frame.iloc[list(order)]
    if container == "polars":
        return pl.DataFrame(frame.to_dict("list"))
    frame = INDEXES[index](frame)
    if container == "pandas":
        return frame
    getattr(frame, f"to_{container.replace('xlsx', 'excel')}")(f"{path}.{container}")
    return f"{path}.{container}"


@settings(max_examples=80)
@given(st.sampled_from(list(LABELS)), forms, forms)
def test_labelled_data_give_one_result_in_any_form(kind, of_data, of_sheet):
    labels = LABELS[kind]
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        data = contained(DATA, labels, of_data, f"{folder}/data")
        result = smacofcli.fit(data, distance="euclidean", model="classical")
        sheet = contained(SHEET, labels, of_sheet, f"{folder}/sheet")
        found = smacofcli.explain(result, sheet, replicates=0)
        match = smacofcli.compare(result, contained(DATA, labels, of_sheet, f"{folder}/map"))
    rows = {row["variable"]: row for row in found.variables}
    assert rows["east"]["r2"] == pytest.approx(1) and list(rows) == ["east", "dose"]
    assert (rows["dose"]["kind"], rows["dose"]["objects"]) == ("factor", SIZE)
    assert match.procrustes == pytest.approx(0, abs=1e-9) and match.shared == SIZE
    assert not (result.warnings or found.warnings or match.warnings)


@pytest.mark.filterwarnings("ignore::smacofcli.SmacofWarning")
@pytest.mark.parametrize("data", [POINTS, DATA, DATA.iloc[::-1]])
@pytest.mark.parametrize(
    "rows", [range(SIZE), [4, 0, 8, 2, 6, 1, 7, 3, 5], [0, 2, 3, 7, 8], [1, 2, 5, 6]]
)
def test_a_sorted_or_filtered_frame_keeps_its_rows(data, rows):
    result = smacofcli.fit(data, distance="euclidean", model="classical")
    found = smacofcli.explain(result, SHEET.iloc[list(rows)], replicates=0).variables[0]
    assert (found["r2"], found["objects"]) == (pytest.approx(1), len(rows))
    assert smacofcli.compare(result, DATA.iloc[list(rows)]).procrustes == pytest.approx(0, abs=1e-9)
    fixed = smacofcli.fit(data, distance="euclidean", fixed=DATA.iloc[list(rows)], starts=1)
    assert fixed.configuration == pytest.approx(np.asarray(data), abs=1e-3)


@pytest.mark.parametrize("labels", [None, *LABELS.values()])
def test_a_bare_array_is_in_the_order_of_the_objects(labels):
    result = smacofcli.fit(DATA.set_axis(labels or range(SIZE)), distance="euclidean", starts=1)
    found = smacofcli.compare(result, result.configuration)
    assert (found.procrustes, found.warnings) == (pytest.approx(0, abs=1e-12), [])
    assert smacofcli.compare(result.configuration, result).shared == SIZE


def test_categories_of_digits_in_polars_are_groups():
    sheet = pl.DataFrame({"plot": pl.Series(["1", "2", "7"] * 3, dtype=pl.Categorical)})
    result = smacofcli.fit(POINTS, distance="euclidean", model="classical")
    assert smacofcli.explain(result, sheet, replicates=0).variables[0]["kind"] == "factor"

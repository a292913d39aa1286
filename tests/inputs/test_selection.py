"""The keys metadata, where and drop: a fit equals that of a file without those objects."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import codes, load, lower, refusal
from scipy import sparse
from scipy.spatial.distance import cdist

import smacofcli
from smacofcli.jobs.sweeps import combinations, swept_name

NAMES = ["a", "b", "c", "d", "e", "blank1", "blank2"]
POINTS = np.random.default_rng(0).random((7, 3))
SQUARE = pd.DataFrame(cdist(POINTS, POINTS), NAMES, NAMES)
SHEET = """sample-id\tbody-site\tday\tdose
blank2\tnone\t\t0
blank1\tnone\t\t0
e\tgut\t10\tunknown
d\tgut\t2\t20
c\ttongue\t2\t5
b\tgut\t100\t5
a\tleft palm\t9\t20
"""


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.sets(st.integers(0, 6), min_size=1, max_size=3), st.permutations(range(7)))
def test_dropping_equals_a_file_without_those_objects(tmp_path_factory, gone, order):
    folder, kept = tmp_path_factory.getbasetemp(), [k for k in range(7) if k not in gone]
    table, weights = pd.DataFrame(POINTS, NAMES, list("xyz")), (1 + SQUARE).iloc[order, order]
    for keys, whole, part in (
        ({"weights": weights}, SQUARE, SQUARE.iloc[kept, kept]),
        ({"similarity": "cooccurrence"}, 2 - SQUARE, 2 - SQUARE.iloc[kept, kept]),
        ({"similarity": "reverse"}, 2 - SQUARE, 2 - SQUARE.iloc[kept, kept]),
        ({"standardize": "zscore", "xini": table.iloc[order, :2]}, table, table.iloc[kept]),
        ({"model": "unfolding", "weights": table.iloc[order]}, table, table.iloc[kept]),
        ({"model": "indiff"}, [SQUARE, SQUARE.iloc[order, order]], [SQUARE.iloc[kept, kept]] * 2),
        ({"model": "indiff", "layout": "features"}, [table] * 2, [table.iloc[kept]] * 2),
    ):
        found = load(folder, whole, drop=[NAMES[k] for k in gone], **keys)
        expected = load(folder, part, **keys)
        assert found.labels == expected.labels
        np.testing.assert_equal(found.data.start, expected.data.start)
        np.testing.assert_equal(found.stored.arrays(), expected.stored.arrays())


@pytest.mark.parametrize("rows", [range(7), [0, 2, 3, 4, 5, 6]], ids=["all", "kept"])
def test_files_without_labels_follow(tmp_path, rows):
    kept, square, table = [0, 2, 3, 4, 5, 6], SQUARE.to_numpy(), POINTS[rows, :2]
    start = "".join(f"{x!r}\n" for x in table.ravel().tolist())
    found = load(tmp_path, square, drop=2, weights=square + 1, xini=start, fixed=table)
    assert found.labels == ("1", "3", "4", "5", "6", "7")
    np.testing.assert_equal(found.stored.weights, lower(square[np.ix_(kept, kept)]) + 1)
    np.testing.assert_equal([found.data.start, found.data.fixed], [POINTS[kept, :2]] * 2)
    found = load(tmp_path, square, drop=2, constraint="linear", external=table)
    np.testing.assert_equal(found.data.external, POINTS[kept, :2])


def test_labelled_files_may_lack_or_list_what_is_dropped(tmp_path):
    weights = (1 + SQUARE.iloc[:5, :5]).to_csv()
    fixed = "label,x,y\nblank1,9,9\nc,0,1\na,0,0\nb,1,0\n"
    found = load(tmp_path, SQUARE, drop="blank*", weights=weights, fixed=fixed)
    np.testing.assert_allclose(found.stored.weights, 1 + found.stored.delta)
    np.testing.assert_equal(found.data.fixed[:4], [[0, 0], [1, 0], [0, 1], [np.nan] * 2])
    assert found.description.startswith("5 objects, 2 left out by drop (blank1, blank2)")


def test_the_faults_of_a_dropped_object_do_not_count(tmp_path):
    faulty = SQUARE.copy()
    faulty.loc["e", "a"] = faulty.loc["a", "e"] = -1
    assert "line 6" in refusal(tmp_path, faulty.to_csv(), drop="b")
    assert not load(tmp_path, faulty.to_csv(), drop="e").warnings


def test_a_list_stays_a_list(tmp_path):
    chain = sparse.diags_array(np.arange(1.0, 1200), offsets=1)
    found = load(tmp_path, chain, drop="1,1200", ndim=1)
    assert found.stored.delta.tolist() == list(range(2, 1199)) and found.labels[0] == "2"


def test_an_unfolding_drops_columns_and_chooses_rows(tmp_path):
    table = pd.DataFrame(POINTS, NAMES, list("xyz"))
    found = load(tmp_path, table, model="unfolding", drop="y", metadata=SHEET, where="day < 10")
    assert found.labels == tuple("acdxz")
    np.testing.assert_equal(found.stored.delta, POINTS[[0, 2, 3]][:, [0, 2]])


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("[body-site] = 'gut'", "bde"),
        ('"Body-Site" = "gut"', "bde"),
        ("day < 10", "acd"),  # as numbers, not as text
        ("day = '2' -- two", "cd"),
        ("day IS NULL", "blank1blank2"),
        ("[sample-id] IN ('a', 'e')", "ae"),
        ("label LIKE '_' AND [body-site] != 'gut'", "ac"),
        ("dose = 5", "bc"),
        ("day BETWEEN 2 AND 9 OR (day >= 100)", "abcd"),
        ("day IN (SELECT day FROM metadata GROUP BY day HAVING count(*) > 1)", "cd"),
    ],
)
def test_conditions(tmp_path, where, kept):
    found = load(tmp_path, SQUARE, metadata=SHEET, where=where, ndim=1)
    assert "".join(found.labels) == kept and "where" not in codes(found)


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("[bodysite] = 'gut'", "Did you mean [body-site]?"),
        ("day > 0 AND \"bodysite\" != 'gut'", "Did you mean [body-site]?"),
        ("body-site = 'gut'", "Write [body-site]"),
        ("[body-site] = gut", "single quotes"),
        ("[body-site] = 'Gut'", "Did you mean 'gut'?"),
        ("day > 500", "day holds 2 to 100"),
        ("day = NULL", "IS NULL"),
        ("day = 9", "leaves 1 of the 7"),
        ("day >", "not a valid condition"),
        ("1", "names no column"),
        ("2 < day < 50", "need AND or OR"),
        ("day < 3 | day > 50", "need AND or OR"),
        ("day = 2 OR 9", "IN (7, 14)"),
        ("label = 'a' OR 'b' OR 'c'", "IN (7, 14)"),
        ("day > 0); DROP TABLE metadata; --", "not a valid condition"),
        ("day > (SELECT count(name) FROM sqlite_master)", "can only read"),
        ("day > random()", "can only read"),
        ("day IN (WITH n(k) AS (SELECT 1 UNION SELECT k + 1 FROM n) SELECT k FROM n)", "only read"),
    ],
)
def test_a_bad_condition_is_explained(tmp_path, where, said):
    message = refusal(tmp_path, SQUARE, metadata=SHEET, where=where)
    assert message.startswith("key where: ") and said in message


@pytest.mark.parametrize(
    "where", ["early", "early = TRUE", "early = 'True'", "date <= '2020-01-03'"]
)
def test_truths_and_dates_of_a_frame(tmp_path, where):
    sheet = pd.DataFrame(
        {"early": np.arange(7) < 3, "date": pd.date_range("2020", periods=7)}, NAMES
    )
    assert load(tmp_path, SQUARE, metadata=sheet, where=where).labels == ("a", "b", "c")


def test_a_condition_has_a_limit_on_its_steps(tmp_path, monkeypatch):
    monkeypatch.setattr("smacofcli.inputs.condition._MOST_CHECKS", 10)
    tables = ", ".join(f"metadata t{k}" for k in range(12))
    where = f"day < (SELECT count(*) FROM {tables})"
    assert "too many steps" in refusal(tmp_path, SQUARE, metadata=SHEET, where=where)


@pytest.mark.parametrize(
    ("where", "said"), [("[body-site] != 'gutt'", "Did you mean 'gut'?"), ("dose > 10", "unknown")]
)
def test_a_condition_that_may_not_say_what_was_meant(tmp_path, where, said):
    found = load(tmp_path, SQUARE, metadata=SHEET, where=where, ndim=1)
    assert any(each.code == "where" and said in each.message for each in found.warnings)


def test_an_object_without_a_row_is_left_out_and_named_unless_it_is_dropped(tmp_path):
    keys = {"metadata": SHEET.replace("blank1\tnone\t\t0\n", ""), "where": "day IS NOT 2"}
    found = load(tmp_path, SQUARE, **keys)
    assert found.labels == ("a", "b", "e", "blank2") and "blank1" in found.warnings[0].message
    assert not load(tmp_path, SQUARE, drop="blank1", **keys).warnings


def test_refusals_of_drop(tmp_path):
    assert "Did you mean blank1?" in refusal(tmp_path, SQUARE, drop="a,blnk1")
    assert "leaves 0 of the 7" in refusal(tmp_path, SQUARE, drop="*")
    assert "only with metadata" in refusal(tmp_path, SQUARE, where="day < 3")


def test_a_sweep_over_conditions_keeps_their_commas_and_signs():
    swept = combinations(["where=site IN ('a,b', 'c'),[x,y] < 3,[x,y] >= 3"])
    names = [swept_name("s", each) for each in swept]
    assert names == ["s_where-site_IN_a_b_c", "s_where-x_y_lt_3", "s_where-x_y_ge_3"]
    assert swept[0][0].value == "site IN ('a,b', 'c')"


def test_a_saved_result_records_the_choice_and_runs_again(tmp_path):
    sheet = pd.DataFrame({"day": range(7)}, NAMES)
    smacofcli.fit(SQUARE, model="classical", metadata=sheet, where="day > 1", drop="d").save(
        tmp_path
    )
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["left_out"] == {"where": ["a", "b"], "drop": ["d"]}
    assert "where" in (tmp_path / "parameters.toml").read_text()
    assert (tmp_path / "input-metadata.csv").exists()

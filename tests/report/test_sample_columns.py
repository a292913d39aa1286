"""Colours and arrows go to the right objects, whatever the order and spelling of the file."""

import numpy as np
import pytest
from figure_specs import spec_of, warnings_of
from hypothesis import given
from hypothesis import strategies as st

import smacofcli
from smacofcli.errors import InputError
from smacofcli.report.biplot import arrows_for, regress
from smacofcli.report.palettes import colour_scale


@pytest.fixture
def table(tmp_path):
    def write(header, rows, separator=",", name="more.csv"):
        lines = [separator.join(map(str, row)) for row in [header.split(), *rows] if len(row)]
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


def colours(request, result):
    return spec_of(result, color=request).columns.colour.cells()


@pytest.mark.parametrize("separator", ",;\t")
def test_groups_follow_their_labels(fitted, names, table, separator):
    groups = ["wet", "dry", "NA"] * 4
    rows = [("elsewhere", 0, "bog"), *zip(names, range(12), groups, strict=True)]
    request = f"{table('site n soil', rows[::-1], separator)}:soil"
    assert colours(request, fitted) == ["wet", "dry", None] * 4
    assert warnings_of(fitted, color=request) == []
    markers = spec_of(fitted, color=request).markers
    assert [entry.name for entry in markers.legend] == ["dry", "wet", "no value"]
    assert list(markers.colours[:3]) == [markers.legend[k].colour for k in (1, 0, 2)]
    assert markers.shapes[0] != markers.shapes[1]


def test_numbers_get_a_scale_but_codes_are_groups(fitted, names, table):
    path = table(
        "site depth:m cluster", zip(names, np.arange(12) / 2, [2, 10, "2.0"] * 4, strict=True)
    )
    markers = spec_of(fitted, color=f"{path}:depth:m").markers
    assert (markers.limits, [markers.colours[0], markers.colours[-1]]) == (
        (0, 5.5),
        colour_scale(2),
    )
    markers = spec_of(fitted, color=f"{path}:cluster").markers
    assert [entry.name for entry in markers.legend] == ["2", "10"]


def test_labels_may_be_shuffled_numbers_or_stand_in_a_later_column(fitted, noisy, names, table):
    order = np.random.default_rng(0).permutation(12)
    path = table("plot height", [(k + 1, k + 0.5) for k in order])
    numbered = smacofcli.fit(noisy, starts=1)
    assert np.array_equal(colours(f"{path}:height", numbered), np.arange(12) + 0.5)
    assert [each.name for each in spec_of(numbered, vectors=path).columns.vectors] == ["height"]
    path = table("height place", [(k + 0.5, names[k]) for k in order])
    assert np.array_equal(colours(f"{path}:height", fitted), np.arange(12) + 0.5)


def test_doubtful_matches_are_said(fitted, names, table):
    [warning] = warnings_of(fitted, color=str(table("soil", [["wet"], ["dry"]] * 6)))
    assert "in the objects' order" in warning
    path = table("site soil", [(name, "wet") for name in names[1:]])
    [warning] = warnings_of(fitted, color=f"{path}:soil")
    assert "no row for site A" in warning


def test_a_file_may_describe_only_the_columns_of_an_unfolding(table):
    data = np.random.default_rng(0).uniform(1, 2, (7, 3))
    result = smacofcli.fit(data, model="unfolding", starts=1, itmax=3)
    path = table("id brand", [(3, "c"), (1, "a"), (2, "b")])
    assert colours(f"{path}:brand", result) == [None] * 7 + ["a", "b", "c"]
    assert warnings_of(result, color=f"{path}:brand") == []


@pytest.mark.parametrize(
    ("change", "column", "message"),
    [
        (lambda rows: rows, ":hight", "no column 'hight'.*Choose one of: height, n"),
        (lambda rows: rows, "", "say which column"),
        (lambda rows: [(f"x{a}", b, c) for a, b, c in rows], ":n", "nothing for site A"),
        (lambda rows: [*rows, rows[2]], ":n", "line 14.*has a row already"),
        (lambda rows: [("site A", "1.5m", 0), *rows[1:]], ":height", "line 2.*'1.5m' is not a"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(fitted, names, table, change, column, message):
    rows = [(name, k + 0.5, k) for k, name in enumerate(names)]
    with pytest.raises(InputError, match=f"more.csv.*{message}"):
        colours(f"{table('site height n', change(rows))}{column}", fitted)


def test_an_arrow_recovers_the_direction_of_its_variable(fitted, names, table):
    x, _, z = fitted.configuration.T
    exact = [*(7 + 3 * x - 4 * z)[:-1], "NA"]
    rows = list(zip(names, exact, ["a", "b"] * 6, [1] * 12, strict=True))
    path = table("site exact kind same", rows[::-1])
    assert "kind (text), same (constant)" in warnings_of(fitted, vectors=path)[0]
    arrows = arrows_for(spec_of(fitted, vectors=path), (1, 3))
    found = [arrows.table[name][0] for name in ("objects", "r2", "intercept", "dim1", "dim3")]
    assert found == pytest.approx([11, 1, 7, 3, -4])
    shaft = arrows.tips[0] - arrows.origin
    assert shaft / np.linalg.norm(shaft) == pytest.approx([0.6, -0.8])
    assert arrows.labels == ["exact (R² 1.00)"]


@given(st.integers(0, 999), st.integers(-100, 100), st.integers(-100, 100))
def test_r_squared_is_the_squared_multiple_correlation_in_any_units(seed, length, unit):
    data = np.random.default_rng(seed).normal(size=(9, 3)) + 5
    truth = 1 - 1 / np.linalg.inv(np.corrcoef(data.T))[2, 2]
    assert regress(data[:, :2] * 10.0**length, data[:, 2] * 10.0**unit)[2] == pytest.approx(truth)


def test_a_group_may_be_called_none(fitted, names, table):
    doses = ["None", "Low", "High"] * 4
    path = table("site dose", zip(names, doses, strict=True))
    assert list(colours(f"{path}:dose", fitted)) == doses

"""Sample data are read as their author meant them, and doubts are said."""

import numpy as np
import pandas as pd
import pytest

from smacofcli.errors import InputError
from smacofcli.readers import Hints
from smacofcli.readers.label_matching import Labels, Naming, numbered
from smacofcli.readers.sample_data import read_sample_data

NAMES = [f"s{k}" for k in range(1, 13)]


@pytest.fixture
def read(tmp_path):
    def read(text, names=NAMES, **hints):
        (path := tmp_path / "sheet.txt").write_bytes(text.encode())
        return read_sample_data(path, Labels.of(names), Hints(**hints))

    return read


@pytest.fixture
def variable(read):
    def variable(cells, groups=False, **hints):
        rows = [f"{name},{cell},1" for name, cell in zip(NAMES, cells, strict=True)]
        return read("\n".join(["sample,x,other", *rows[::-1]]), **hints).variable("x", groups)

    return variable


def said(found):
    return " ".join(warning.message for warning in found.warnings)


@pytest.mark.parametrize(
    "gap", ["", "NA", "not provided", "Not Applicable", "missing", "missing: control sample"]
)
def test_words_for_a_gap_are_neither_groups_nor_numbers(variable, gap):
    found = variable([gap] * 8 + [21, 28, 36, 40.5])
    assert (found.cells(), found.warnings) == ([None] * 8 + [21, 28, 36, 40.5], ())
    assert variable([gap, "clay", "sand"] * 4).levels == ("clay", "sand")


@pytest.mark.parametrize("doses", [["None", "10", "20"], ["none", "0.5", "1.5", "2", "4", "8"]])
def test_none_is_a_dose(variable, doses):
    cells = doses * (12 // len(doses))
    assert (variable(cells).cells(), variable(cells).warnings) == (cells, ())
    assert variable(cells, missing=(doses[0],)).cells()[:2] == [None, float(doses[1])]


def test_none_among_measurements_is_a_gap_that_is_named(variable):
    found = variable(["None", *np.arange(11) / 4])
    assert found.cells()[:2] == [None, 0] and "'None' is taken as missing" in said(found)


@pytest.mark.parametrize("code", [-9, -999, 9999])
def test_a_number_that_may_stand_for_a_gap_is_named(variable, code):
    cells = [code, *range(160, 171)]
    assert f"--missing={code}" in said(variable(cells))
    declared = variable(cells, missing=(str(code),))
    assert (declared.cells()[:2], declared.warnings) == ([None, 160], ())


@pytest.mark.parametrize("cells", [range(-10, 2), range(990, 1002), ["AA", "Aa", "aa"] * 4])
def test_ordinary_values_raise_no_doubt(variable, cells):
    assert variable(list(cells)).warnings == ()


def test_an_undeclared_word_for_a_gap_is_named(variable):
    assert "'unknown'" in said(variable(["unknown"] * 5 + list(range(20, 27))))
    with pytest.raises(InputError, match=r"line 13.*'1\.5m' is not a finite number"):
        variable(["1.5m", *np.arange(11) / 4])


@pytest.mark.parametrize(
    "slip", ["control.", "ｃｏｎｔｒｏｌ", "Control", "contol", "control\u200b"]
)
def test_a_group_in_two_spellings_is_named(variable, slip):
    assert slip in said(variable([slip] + ["control"] * 5 + ["treated"] * 6))


@pytest.mark.parametrize("levels", [("A+", "A-"), ("plot A", "plot B"), ("week 10", "week 11")])
def test_groups_that_are_merely_alike_are_not_named(variable, levels):
    assert variable([levels[0]] + [levels[1]] * 11).warnings == ()


def test_numbers_as_groups(variable):
    assert variable([10, 2, "2.0"] * 4, groups=True).levels == ("2", "10")
    assert "1.1 and 1.10" in said(variable(["1.1", "1.10", "1.2"] * 4, groups=True))


def test_labels_are_found_in_any_column_and_absent_ones_are_named(read):
    data = read('"","soil","plot"\n"1","wet",30\n"2","dry",10\n"3","bog",70\n', ["10", "20", "30"])
    assert (data.names, data.variable("SOIL").cells()) == (("soil",), ["dry", None, "wet"])
    assert "no row for 20" in said(data)
    with pytest.raises(InputError, match="Did you mean 'soil'"):
        data.variable("soils")


def test_a_header_above_text_is_no_object(read):
    data = read("core,soil\na,wet\nb,dry\nc,wet\n", list("abcd"))
    assert data.variable("soil").cells() == ["wet", "dry", "wet", None]


@pytest.mark.parametrize(
    "source",
    [
        ["wet", None, "dry"],
        {"c": "dry", "a": "wet", "b": None},
        {"soil": ["wet", np.nan, "dry"]},
        pd.Series(["dry", "wet", None], list("cab")),
        pd.Categorical(["wet", None, "dry"]),
        pd.DataFrame({"soil": ["dry", "wet", None], "core": list("cab")}, [7, 2, 5]),
    ],
)
def test_values_in_python(source):
    data = read_sample_data(source, Labels.of(list("abc")))
    assert data.variable(0).cells() == ["wet", None, "dry"]


def test_two_ways_to_match_unlabelled_objects_are_named():
    frame = pd.DataFrame({"plot": [3, 1, 2], "x": [0.5, 1.5, 2.5]})
    data = read_sample_data(frame, Labels(3, numbered(3), Naming.POSITION))
    assert "the index would match them too" in said(data)
    data = read_sample_data(frame, Labels.of(numbered(3)))
    assert (data.variable("x").cells(), data.warnings) == ([1.5, 2.5, 0.5], ())


@pytest.mark.parametrize("heading", ["id", "Sample-ID", "sample_name", "#SampleID"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_qiime_metadata_without_directives(read, heading, ending):
    lines = [
        "# A remark\tabove",
        f" {heading} \tsite\tph\t\t",
        "#s0\tgut\t1",
        "s1\tgut\t6.5\t\t\t",
        '"  # a quoted remark"',
        "\t\t",
        's2\t" left palm "',
        "s3",
    ]
    data = read(ending.join(lines), NAMES[:3])
    assert (data.names, data.warnings) == (("site", "ph"), ())
    assert data.variable("site").cells() == ["gut", "left palm", None]
    assert data.variable("ph").cells() == [6.5, None, None]


def test_other_sheets_with_a_heading_like_qiimes(read):
    assert read("ID\tph\ns1\t6,5\ns2\t7\n", NAMES[:2]).variable("ph").cells() == [6.5, 7]
    assert read("id\tph\n1\ts1\t6.5\n2\ts2\t7\n", NAMES[:2]).variable("ph").cells() == [6.5, 7]


def test_a_factor_of_digits_that_r_quoted_is_doubted(read):
    rows = [f'"{name}","{k % 3 + 1}",{k / 4}' for k, name in enumerate(NAMES)]
    data = read("\n".join(['"","block","depth"', *rows]))
    assert "--factor" in said(data.variable("block"))
    assert data.variable("block", groups=True).warnings == data.variable("depth").warnings == ()

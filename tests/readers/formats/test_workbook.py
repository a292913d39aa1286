"""What a spreadsheet holds that text does not."""

import io
import zipfile
from datetime import date, time, timedelta

import numpy as np
import openpyxl
import pytest
from loading import DELTA, NAMES, load, refusal
from scipy.spatial.distance import squareform

from smacofcli.readers import read_table

FULL = squareform([20.1, 14.6, 8.4, 6.9, 18.7, 15.9]).tolist()


def square(change=lambda value: value):
    return [
        [None, *NAMES],
        *([name, *map(change, row)] for name, row in zip(NAMES, FULL, strict=True)),
    ]


def workbook(rows, merged=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for name, value in cells.items():
        book.active[name] = value
    for cell_range in merged:
        book.active.merge_cells(cell_range)
    return book


def saved(book, old=b"", new=b""):
    """openpyxl computes nothing, so a formula's saved value is put into the XML."""
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as source, zipfile.ZipFile(result := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(
                name,
                source.read(name)
                .replace(b"<v />", b"<v></v>")
                .replace(b"<v/>", b"<v></v>")
                .replace(old, new),
            )
    return result.getvalue()


def table(tmp_path, book):
    book.save(path := tmp_path / "book.xlsx")
    return read_table(path)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(tmp_path, state):
    book = workbook(square(lambda value: 2 * value))
    shown = book.create_sheet("shown")
    for row in square():
        shown.append(row)
    book.active, book["Sheet"].sheet_state = 1, state
    assert load(tmp_path, saved(book)).stored.delta.tolist() == DELTA
    assert load(tmp_path, saved(book), sheet="Sheet").stored.delta.tolist() == [
        2 * d for d in DELTA
    ]


def test_error_cells_are_named(tmp_path):
    content = saved(workbook(square(), C4="#DIV/0!", D3="#DIV/0!"))
    assert "error cell D3 (#DIV/0!)" in refusal(tmp_path, content)
    gap = [np.nan if d == 6.9 else d for d in DELTA]
    np.testing.assert_equal(load(tmp_path, content, missing="#DIV/0!").stored.delta, gap)
    lookup = saved(workbook(square(), C4="#N/A", D3="#N/A"))
    np.testing.assert_equal(load(tmp_path, lookup).stored.delta, gap)


def test_an_error_outside_the_data_is_only_noted(tmp_path):
    rows = [
        ["site", "a", "b", "remark"],
        ["x", 1.5, 2, "wet"],
        ["y", 3, 1, "#REF!"],
        ["z", 0, 7, "wet"],
    ]
    assert "D3 #REF!" in load(tmp_path, saved(workbook(rows)), layout="features").description


def test_formulas(tmp_path):
    book = workbook(square(), C2="=B3")
    assert "no value is saved for the formulas in C2" in refusal(tmp_path, saved(book))
    assert "formulas in C2" in refusal(tmp_path, saved(book, b"<v></v>", b"<v>0</v>"))
    assert load(tmp_path, saved(book, b"<v></v>", b"<v>20.1</v>")).stored.delta.tolist() == DELTA


def ods(cell):
    words = (
        '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    )

    def written(value):
        if isinstance(value, float):
            return (
                cell
                if value == 6.9
                else f'<table:table-cell office:value-type="float" office:value="{value}"/>'
            )
        return words(value or "")

    rows = "".join(
        f"<table:table-row>{''.join(map(written, row))}</table:table-row>" for row in square()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="s">{rows}</table:table>'
            "</office:document-content>",
        )
    return buffer.getvalue()


def test_opendocument(tmp_path):
    formula = '<table:table-cell table:formula="of:=1/0" {}</table:table-cell>'.format
    good = formula('office:value-type="float" office:value="6.9">')
    assert load(tmp_path, ods(good)).stored.delta.tolist() == DELTA
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error">'
    assert "D3 (#DIV/0!)" in refusal(tmp_path, ods(formula(f"{error}<text:p>#DIV/0!</text:p>")))
    assert "formulas in D3, C4" in refusal(tmp_path, ods(formula(">")))


@pytest.mark.parametrize("shown", ["[h]:mm", "h:mm"])
def test_times_are_hours(tmp_path, shown):
    book = workbook(square(lambda value: timedelta(hours=2 * value)))
    for row in book.active["B2:E5"]:
        for cell in row:
            cell.number_format = shown
    inputs = load(tmp_path, saved(book))
    assert inputs.stored.delta == pytest.approx([2 * d for d in DELTA])
    assert "times in hours" in inputs.description


def test_times_as_labels_and_booleans(tmp_path):
    rows = [
        ["at", "oak", "elm"],
        [time(8), True, False],
        [time(9), False, False],
        [time(10), True, True],
    ]
    found = table(tmp_path, workbook(rows))
    assert found.row_labels == ("08:00:00", "09:00:00", "10:00:00")
    assert found.matrix().tolist() == [[1, 0], [0, 0], [1, 1]]


def test_merged_cells(tmp_path):
    rows = [["Survey"], ["site", "trees", None, "zone"], [None, "oak", "elm"], ["x", 1.5, 2, "wet"]]
    rows += [["y", 3], ["z", 4, 7, "dry"]]
    found = table(tmp_path, workbook(rows, ["A1:D1", "A2:A3", "B2:C2", "D2:D3", "D4:D5", "B5:C5"]))
    assert (found.column_names, found.texts("zone")) == (
        ("oak", "elm", "zone"),
        ["wet", "wet", "dry"],
    )
    assert found.values[:, :2].tolist() == [[1.5, 2], [3, 3], [4, 7]]


def test_long_times_in_the_1904_system(tmp_path):
    book = workbook(square(lambda value: 2 * value / 24))
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row in book.active["B2:E5"]:
        for cell in row:
            cell.number_format = "h:mm"
    assert load(tmp_path, saved(book)).stored.delta == pytest.approx([2 * d for d in DELTA])


def test_dates_of_1904_are_no_times(tmp_path):
    rows = [["site", "seen"], ["a", date(1904, 1, 5)], ["b", date(1904, 6, 1)]]
    assert table(tmp_path, workbook(rows)).texts("seen") == ["1904-01-05", "1904-06-01"]


def test_long_times_in_ods(tmp_path):
    cell = '<table:table-cell office:value-type="time" office:time-value="{}"/>'
    rows = [("PT06H00M00S", "PT24H00M00S"), ("PT130H15M00S", "P1DT2H30M0S")]
    xml = "".join(
        f"<table:table-row>{''.join(map(cell.format, r))}</table:table-row>" for r in rows
    )
    with zipfile.ZipFile(path := tmp_path / "t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{xml}</table:table>')
    assert read_table(path).values.tolist() == [[6, 24], [130.25, 26.5]]


@pytest.mark.parametrize("decimal", ["auto", "comma"])
def test_a_number_is_never_parsed_again(tmp_path, decimal):
    book = workbook(square(), C2=1.234, B3=1.234, D2="1,5", B4="1,5")
    assert load(tmp_path, saved(book), decimal=decimal).stored.delta[:2].tolist() == [1.234, 1.5]

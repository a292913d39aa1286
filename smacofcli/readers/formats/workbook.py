"""Workbooks: .xlsx, .xlsb, .xls and .ods."""

import io
from dataclasses import replace
from typing import Any

from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..reading import some
from ..text.parsing import sheet_grid
from ..text.unpacking import require_room
from .file import DataFile

NAME = "workbook"


def sniff(file: DataFile) -> bool:
    zipped = any(name.startswith("xl/") or name == "content.xml" for name in file.members)
    return zipped or file.head.startswith(b"\xd0\xcf\x11\xe0")


def read(file: DataFile, hints: Hints) -> Grid:
    from .workbook_cells import times_to_hours, unmerge
    from .workbook_errors import faulty_cells

    require_room(sum(file.members.values()), file.origin)
    try:
        sheet, rows, note = _chosen_sheet(file, hints.sheet)
        faults = faulty_cells(file.content, sheet.name)
        merged = sheet.merged_cell_ranges or ()
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the library is no Exception
        raise file.refuse(
            f"cannot be read as a workbook ({error}). If it is damaged or has a password, open it "
            "and save it again as .xlsx or CSV."
        ) from None
    place = f"{file.origin}, sheet {sheet.name}"
    notes = [note, *_mark_faults(rows, faults, place, hints)]
    unmerge(rows, merged)
    notes += ["times in hours"] * times_to_hours(rows)
    margin = (sheet.start or (0, 0))[1]
    grid = sheet_grid([row[margin:] for row in rows], file.origin, hints)
    return replace(grid, reading=replace(grid.reading, sheet=sheet.name).noted(*notes))


def _chosen_sheet(file: DataFile, wanted: str | None) -> tuple[Any, list[list[Any]], str]:
    """The sheet, its rows from cell A1 on, and a note of which it is."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    worksheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    hidden = [each.name for each in worksheets if each.visible != SheetVisibleEnum.Visible]
    names = [each.name for each in worksheets if each.name not in hidden]
    names = names if wanted is None else [_named(wanted, book.sheet_names, file)]
    sheets = {name: book.get_sheet_by_name(name) for name in names}
    rows = {name: _rows(sheet) for name, sheet in sheets.items()}
    filled = [name for name in names if sum(map(_count_numbers, rows[name])) > 2]
    if not filled and hidden and wanted is None and not any(rows.values()):
        raise file.refuse(
            f"only hidden sheets hold data. Set sheet to one of: {', '.join(hidden)}."
        )
    filled = filled or [name for name in names if rows[name]][:1] or names[:1]
    if not filled:
        raise file.refuse("the workbook has no sheets. Check that it was saved in full.")
    name = filled[0]
    others = f" (the first of {len(filled)} with numbers; see the key sheet)" if filled[1:] else ""
    return sheets[name], rows[name], f"sheet {name}{others}"


def _rows(sheet: Any) -> list[list[Any]]:
    return sheet.to_python(skip_empty_area=False) if sheet.start else []


def _named(sheet: str, names: list[str], file: DataFile) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.casefold(): name for name in names}
    if sheet.casefold() not in known:
        raise file.refuse(f"there is no sheet {sheet!r}. Set sheet to one of: {', '.join(names)}.")
    return known[sheet.casefold()]


def _count_numbers(row: list[Any]) -> int:
    return sum(isinstance(cell, int | float) or str(cell)[:1].isdigit() for cell in row)


def _mark_faults(
    rows: list[list[Any]], faults: dict[tuple[int, int], str], place: str, hints: Hints
) -> list[str]:
    """An error cell becomes text, and so is refused by name wherever a number is needed."""
    from .workbook_errors import UNSAVED, cell_name

    if unsaved := [cell_name(cell) for cell, fault in faults.items() if fault == UNSAVED]:
        raise InputError(
            f"{place}: no value is saved for the formulas in {some(unsaved, 4)}. Open the workbook "
            "in a spreadsheet program, let it calculate, and save it again."
        )
    named = []
    for (row, column), error in faults.items():
        if row < len(rows) and column < len(rows[row]):
            absent = error == "#N/A" or error in hints.missing_words
            rows[row][column] = (
                "NA" if absent else f"error cell {cell_name((row, column))} ({error})"
            )
            named += [f"{cell_name((row, column))} {error}"] * (not absent)
    return [f"error cells ({some(named, 4)})"] * bool(named)

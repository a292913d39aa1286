"""From lines of text, or from the cells of a sheet, to a grid."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..limits import require_memory
from ..reading import Reading
from .comments import without_comments, without_remark
from .dialect import SEPARATORS, Dialect
from .numbers import Notation
from .sniffing import notation_of, sniff

_LONG_TEXT = 2**22  # from here on the compiled parser pays, since the fit loads numba anyway
_BATCH = 2**19  # characters
_RULE = re.compile(r"[-=_─]{4}|\|[ :]*-+[ :]*\|")


def parse(lines: list[str], origin: str, hints: Hints, matrix: bool) -> Grid:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0])):  # Excel's own line
        names = {mark: name for name, mark in SEPARATORS.items()}
        hints, lines[0] = replace(hints, separator=names.get(declared[1], "auto")), ""
    numbers = [number for number, line in enumerate(lines, 1) if line and not line.isspace()]
    numbers = [number for number in numbers[:50] if not _is_rule(lines[number - 1])] + numbers[50:]
    if numbers and _is_rule(lines[numbers[-1] - 1]):
        numbers.pop()
    records = [lines[number - 1] for number in numbers]
    dialect = sniff(records, hints, origin, matrix)
    marked = None
    if any("#" in record or '"' in record for record in records):
        records, numbers = _join_quoted(records, numbers, dialect)
        records = list(map(without_remark, records))
        marked = np.array([record.lstrip().startswith("#") for record in records])
    values, widths = _numbers(records, dialect, origin)
    grid = Grid.of(origin, dialect, values, widths, records, np.array(numbers))
    reading = Reading(separator=dialect.separator_name, decimal=_decimal_name(dialect.notation))
    return _data_rows(replace(grid, reading=reading), marked)


def sheet_grid(rows: Sequence[Sequence[object]], origin: str, hints: Hints) -> Grid:
    """A number is taken as it is, and only text is parsed."""
    cells = list(chain.from_iterable(rows))
    texts = {_text(cell) for cell in cells if not isinstance(cell, float | int)}
    notation = notation_of(texts, hints, origin)
    known = {text: notation.number(text) for text in texts}
    values = [cell if isinstance(cell, float | int) else known[_text(cell)] for cell in cells]
    numbers = [number for number, row in enumerate(rows, 1) if row]
    rows = [row for row in rows if row]
    grid = Grid.typed(
        origin,
        np.array(values, float),
        np.array(list(map(len, rows)), int),
        lambda row, column: _text(rows[row][column]),
        np.array(numbers),
        notation,
    )
    marked = np.array([_text(row[0]).lstrip().startswith("#") for row in rows])
    return _data_rows(replace(grid, reading=Reading(decimal=_decimal_name(notation))), marked)


def _text(cell: object) -> str:
    if isinstance(cell, float | bool):
        return repr(float(cell)).removesuffix(".0")
    return "" if cell is None else " ".join(str(cell).splitlines())


def _decimal_name(notation: Notation) -> str:
    return "comma" if notation.decimal == "," else "point"


def _data_rows(grid: Grid, marked: Array | None) -> Grid:
    """`marked` are the rows that start with #."""
    if marked is not None and marked.any():
        grid = without_comments(grid, marked)
    if not grid.lengths.any():
        raise InputError(f"{grid.origin}: the file holds no data. Check that it was saved in full.")
    return grid[grid.lengths > 0]


def _is_rule(line: str) -> bool:
    """A line as Markdown and printouts draw it; but --- may also be a missing value."""
    if line.startswith("```"):
        return True
    return len(line) > 6 and not line.strip(" |:+-=_─") and bool(_RULE.search(line))


def _join_quoted(
    records: list[str], numbers: list[int], dialect: Dialect
) -> tuple[list[str], list[int]]:
    """A quoted cell may hold a line break."""
    if dialect.separator is None:
        return records, numbers
    mark = re.escape(dialect.separator)
    opening = re.compile(rf'(?:^|{mark})"(?:[^"]|"")*$')
    joined, kept, row = [], [], 0
    while row < len(records):
        end = row
        if '"' in records[row] and records[row].count('"') % 2 and opening.search(records[row]):
            later = range(row + 1, min(row + 200, len(records)))
            end = next((other for other in later if records[other].count('"') % 2), row)
        joined.append("\n".join(records[row : end + 1]))
        kept.append(numbers[row])
        row = end + 1
    return joined, kept


def _numbers(records: list[str], dialect: Dialect, origin: str) -> tuple[Array, Array]:
    """Every cell's value, and each record's count of cells."""
    ends = np.cumsum(np.fromiter(map(len, records), int, len(records)))
    size = int(ends[-1]) if records else 0
    expected = size + len(records)
    if size > _LONG_TEXT:
        from .number_scanner import scanned

        sample = records[:: max(len(records) // 20, 1)]
        density = sum(len(dialect.split(record)) for record in sample) / sum(map(len, sample))
        expected = int(1.1 * density * size)
        require_memory(8 * expected + 60 * len(records), origin, "reading its numbers")
    values, widths, count = np.empty(expected), np.empty(len(records), int), 0
    edges = sorted({*np.searchsorted(ends, np.arange(0, size, _BATCH)).tolist(), len(records)})
    for low, high in pairwise(edges):
        batch = records[low:high]
        quick = scanned(batch, dialect) if size > _LONG_TEXT else None
        part, widths[low:high] = quick or _batch_numbers(batch, dialect)
        if count + len(part) > len(values):
            values = np.concatenate([values[:count], np.empty(count // 2 + len(part))])
        values[count : count + len(part)] = part
        count += len(part)
    return values[:count], widths


def _batch_numbers(records: list[str], dialect: Dialect) -> tuple[Array, Array]:
    rows = list(map(dialect.split, records))
    cells = list(chain.from_iterable(rows))
    return dialect.notation.numbers(cells), np.fromiter(map(len, rows), int, len(rows))

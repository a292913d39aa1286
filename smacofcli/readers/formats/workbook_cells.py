"""What a sheet has and text has not: merged cells, and times."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

Rows = list[list[Any]]
Range = tuple[tuple[int, int], tuple[int, int]]  # the first and the last cell

_EPOCHS = (datetime(1899, 12, 31), datetime(1904, 1, 1))  # Excel's two systems of dates
_LONGEST = timedelta(days=59)  # Excel's first system then has a day that never was
_ISO_DURATION = re.compile(r"(-)?P(?:(\d{1,5})D)?T(\d{1,7})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def unmerge(rows: Rows, ranges: Sequence[Range]) -> None:
    """A merged number fills its range. Text fills it downwards only, since it may be a title."""
    spanning = set()
    for (top, left), (bottom, right) in ranges:
        if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
            continue
        if isinstance(value, str) and right > left:
            spanning.add(top)
            continue
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [value] * len(row[left : right + 1])
    for top in sorted(spanning):
        if top + 1 < len(rows) and _heads_groups(rows[top], rows[top + 1]):
            rows[top + 1] = [b if b != "" else a for a, b in zip(*rows[top : top + 2], strict=True)]
            rows[top] = []


def _heads_groups(row: list[Any], below: list[Any]) -> bool:
    """Whether a row names groups of columns, above the row that names each column."""
    filled, under = ([cell for cell in each if cell != ""] for each in (row, below))
    return 1 < len(filled) < len(under) and all(isinstance(cell, str) for cell in filled + under)


def times_to_hours(rows: Rows) -> bool:
    """Unless they stand only where labels do. Tells whether any were changed."""
    cells = [
        (r, c, cell)
        for r, row in enumerate(rows)
        if not set(map(type, row)) <= {float, int}
        for c, cell in enumerate(row)
        if not isinstance(cell, float | int)
    ]
    epochs = _epochs([_moment(cell) for _, _, cell in cells if isinstance(cell, date)])
    times = [(r, c, span) for r, c, cell in cells if (span := _duration(cell, epochs)) is not None]
    if not times:
        return False
    filled = [[c for c, cell in enumerate(row) if cell != ""] for row in rows]
    top = next((r for r, columns in enumerate(filled) if len(columns) > 1), -1)
    left = min(columns[0] for columns in filled[max(top, 0) :] if columns)
    if top >= 0 and all(r <= top or c == left for r, c, _ in times):
        return False
    for r, c, span in times:
        rows[r][c] = span / timedelta(hours=1)
    return True


def _moment(cell: date) -> datetime:
    return cell if isinstance(cell, datetime) else datetime.combine(cell, time())


def _epochs(dates: list[datetime]) -> list[datetime]:
    """Those near which the sheet has no true dates, as old records would."""
    return [
        epoch
        for epoch in _EPOCHS
        if not any(_LONGEST <= abs(each - epoch) < timedelta(days=1000) for each in dates)
    ]


def _duration(cell: Any, epochs: list[datetime]) -> timedelta | None:
    """From 24 hours on, a time arrives as a day just after the epoch, or from .ods as text."""
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, date):
        spans = (_moment(cell) - epoch for epoch in epochs)
        return next((span for span in spans if timedelta() <= span < _LONGEST), None)
    if found := _ISO_DURATION.fullmatch(cell):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        span = timedelta(days, seconds, minutes=minutes, hours=hours)
        return -span if found[1] else span
    return None

"""What a sheet has and text has not: merged cells, and times."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

Rows = list[list[Any]]
Range = tuple[tuple[int, int], tuple[int, int]]  # the first and the last cell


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
    times = [
        (r, c, hours)
        for r, row in enumerate(rows)
        if not set(map(type, row)) <= {float, int, str}
        for c, cell in enumerate(row)
        if (hours := _hours(cell)) is not None
    ]
    if not times:
        return False
    filled = [[c for c, cell in enumerate(row) if cell != ""] for row in rows]
    top = next((r for r, columns in enumerate(filled) if len(columns) > 1), -1)
    left = min(columns[0] for columns in filled[max(top, 0) :] if columns)
    if top >= 0 and all(r <= top or c == left for r, c, _ in times):
        return False
    for r, c, hours in times:
        rows[r][c] = hours
    return True


def _hours(cell: Any) -> float | None:
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    elif isinstance(cell, date) and date(1899, 12, 31) <= date(*cell.timetuple()[:3]) < date(
        1900, 2, 28
    ):
        # From 24 hours on, a time in the format h:mm is kept as a day of January 1900.
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        cell = moment - datetime(1899, 12, 31)
    return cell / timedelta(hours=1) if isinstance(cell, timedelta) else None

"""A table as R or pandas prints it: aligned in columns, and cut into panels if it is wide."""

import re
from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ..grid import Grid
from .numbers import is_empty

_WORD = re.compile(r"\S+")
_ABRIDGED = re.compile(r"reached .*max\.print|\s\.\.\.(\s|$)|^\s*# .*more rows|^\s*\S+e[-+]\d+ \*$")
Panel = tuple[list[str], list[tuple[str, list[str]]]]  # the names; each row's label and cells


def refuse_abridged(grid: Grid) -> None:
    for row in np.flatnonzero(grid.words > 0) if grid.spaced else ():
        if _ABRIDGED.search(grid.records[row]) and grid.words[row] + row > 1 < len(grid):
            raise InputError(
                f"{grid.origin}, line {grid.lines[row]}: this printout is abridged or rescaled. "
                "Write the whole matrix to a file, as with write.csv or to_csv."
            )


def joined_panels(grid: Grid) -> Grid:
    """One table with a cell for every column; or the same grid, if it is no printout."""
    heads = _panel_headers(grid)
    if not heads or heads[0] != 0 or (np.diff([*heads, len(grid)]) < 2).any():
        return grid
    if len(heads) == 1 and (not grid.spaced or _is_plain_table(grid)):
        return grid
    parts = [grid[low:high] for low, high in pairwise([*heads, len(grid)])]
    printed = len(parts) > 1 or "[,1]" in grid.written(0)
    panels = [
        _aligned_panel(part) or (_unaligned_panel(part) if printed else None) for part in parts
    ]
    whole = [panel for panel in panels if panel is not None]
    if len(whole) < len(panels) or not _side_by_side(whole):
        return grid
    labels = [label for label, _ in whole[0][1]]
    names = [_without_brackets(name) for panel_names, _ in whole for name in panel_names]
    rows = [[_without_brackets(label)] for label in labels]
    shifts: list[int] = []
    for part, (panel_names, panel_rows) in zip(parts, whole, strict=True):
        cells: list[list[str]] = [[]] * (len(rows) - len(panel_rows))
        cells += [each for _, each in panel_rows]
        for row, each in zip(rows, cells, strict=True):
            row += each + [""] * (len(panel_names) - len(each))
        shifts += [part.lines[-1] - parts[0].lines[-1]] * len(panel_names)
    lines = parts[0].lines
    if len(rows) > 1 and not any(rows[0][1:]) and rows[0][0] not in names and rows[1][-1]:
        rows, lines = rows[1:], np.delete(lines, 1)  # pandas prints the index's name by itself
    reading = grid.reading.noted(f"{len(parts)} panels") if parts[1:] else grid.reading
    return replace(
        grid.rebuilt([["", *names], *rows], lines), shifts=np.array(shifts), reading=reading
    )


def _is_plain_table(grid: Grid) -> bool:
    return bool((grid.lengths[1:] == grid.lengths[0] + 1).all()) and "[,1]" not in grid.written(0)


def _without_brackets(label: str) -> str:
    return re.sub(r"^\[,?(\d+),?\]$", r"\1", label)  # R's [1,] and [,1]


def _panel_headers(grid: Grid) -> list[int]:
    """The rows that leave the labels' column blank."""
    if not grid.spaced:
        return np.flatnonzero(is_empty(grid.column(0))).tolist()
    if not len(grid) or not grid.records[0][0].isspace() or grid.skipped:
        return []
    firsts = [_WORD.search(record[:400].expandtabs()) for record in grid.records]
    spans = [first.span() if first else (400, 401) for first in firsts]
    margin = min(end for _, end in spans)
    return [row for row, (start, _) in enumerate(spans) if start >= margin]


def _aligned_panel(part: Grid) -> Panel | None:
    """Each value ends where its column's name does."""
    if not part.spaced:
        return None
    header, *records = (record.expandtabs() for record in part.records)
    header = header.rstrip().removesuffix("\\").rstrip()
    margin = len(header) - len(header.lstrip())
    found = [[(word.end(), word[0]) for word in _WORD.finditer(record)] for record in records]
    labels = [" ".join(text for end, text in words if end <= margin) for words in found]
    edges = {end for words in found for end, _ in words if end > margin} | {len(header)}
    ends = {word.end() for word in _WORD.finditer(header)}
    if not edges <= ends or not all(labels) or '"' in header:
        return None
    columns = sorted(edges)
    rows = []
    for label, words in zip(labels, found, strict=True):
        cells = [""] * len(columns)
        for end, text in words:
            if end > margin:
                cells[bisect_left(columns, end)] = text.strip('"')
        rows.append((label, cells))
    return [header[low:high].strip() for low, high in pairwise([0, *columns])], rows


def _unaligned_panel(part: Grid) -> Panel | None:
    """Where the columns are not aligned, the values must start at the panel's left edge."""
    names = [name for name in part.cells(0)[0 if part.spaced else 1 :] if name != "\\"]
    lengths = part.lengths[1:]
    if lengths.max() > len(names) + 1:
        return None
    if part.spaced and not np.isin(np.diff(lengths), (0, 1)).all():
        return None
    return names, [(cells[0], cells[1:]) for cells in map(part.cells, range(1, len(part)))]


def _side_by_side(panels: list[Panel]) -> bool:
    """The same rows under other names. A triangle's later panels may lack their empty rows."""
    first, labels = panels[0][0], [label for label, _ in panels[0][1]]
    return all(
        set(names) != set(first) and [label for label, _ in rows] == labels[-len(rows) :]
        for names, rows in panels[1:]
    )

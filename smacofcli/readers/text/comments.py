"""A # starts a comment, unless it starts a label such as #12 in a row like the others."""

import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from ..grid import Grid
from .numbers import is_word

_REMARK = re.compile(r"(?<=[\d.])\s+#(\s[^,;\t\"]*|[A-Za-z ]*)$")
_CELLS = 6  # of a line, which show its kind


def without_remark(line: str) -> str:
    """A remark may follow the last number of a line."""
    remark = "#" in line and not line.lstrip().startswith("#") and _REMARK.search(line)
    return line[: remark.start()] if remark else line


def without_comments(grid: Grid, marked: Array) -> Grid:
    """`marked` are the rows that start with #. The last comment before the data is kept aside."""
    labels = _HashLabels(grid, marked)
    comments = [row for row in np.flatnonzero(marked).tolist() if not labels.is_data(row)]
    kept = np.delete(np.arange(len(grid)), comments)
    numbered = (row for row in kept.tolist() if not np.isnan(grid.row(row)[:4]).all())
    data = next(numbered, len(grid))
    above = [row for row in comments if row < data]
    if not above:
        return grid[kept]
    first, *others = grid.cells(above[-1])
    first = first.lstrip("#").strip()
    cells = others if grid.spaced and not first else [first, *others]
    return replace(grid, comment=tuple(cells) if any(cells) else ())[kept]


class _HashLabels:
    """Tells a row whose label starts with # from a comment."""

    def __init__(self, grid: Grid, marked: Array) -> None:
        self.grid, self.plain = grid, np.flatnonzero(~marked)
        usual = self.plain[len(self.plain) * 2 // 3] if len(self.plain) > 1 else -1
        self.usual = self._words(usual)
        self.labelled = marked[-1] or self.usual[0]

    def _words(self, row: int) -> list[bool]:
        start = self.grid.starts[row]
        return is_word(self.grid.values[start:][: min(_CELLS, self.grid.widths[row])]).tolist()

    @cached_property
    def _labels(self) -> set[str]:
        rows = self.grid[self.plain[:100_000]]
        return {*rows.texts(0), *rows.texts(1)}

    def is_data(self, row: int) -> bool:
        label, words = self.grid.cells(row, 1)[0], self._words(row)
        if label.upper() == "#N/A":
            return True
        if not (self.labelled and re.match(r"#[^\s#]", label) and words[1:]):
            return False
        if not any(words[1:4]):
            return True
        # With further text it could be a header or a remark, so it must be just like the others;
        # and a pair that was made a comment names an object that the others have without #.
        header = all(words) and row == 0
        return words == self.usual and not header and label[1:] not in self._labels

"""A matrix whose labels are in two or three parts, or stand after its values."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial
from ..matrix import Matrix
from ..text.numbers import is_word
from .errors import LayoutError
from .header import without_footer
from .labelled_rows import has_diagonal, matrix_from_rows
from .row_labels import LabelledRows

_MOST_TITLES = 12


def with_other_labels(grid: Grid, hints: Hints) -> Matrix | None:
    """For rows without a header, which no reading with one label before the values fits."""
    if hints.row_names is False or hints.header or len(grid) > grid.lengths.max() + _MOST_TITLES:
        return None
    grid = without_footer(grid)
    for top in range(_possible_titles(grid) + 1):
        part = grid[top:]
        for rows in (*_leading(part.without_margin(), hints), *_trailing(part)):
            if len(set(rows.labels)) == len(part) > 2 and not rows.body.words.any():
                with suppress(LayoutError):
                    return matrix_from_rows(rows, None, hints)
    return None


def _possible_titles(grid: Grid) -> int:
    """Rows of text, and a row that only numbers the columns. A header of names is none."""
    labels = {cell for row in range(1, len(grid))[-3:] for cell in grid.cells(row) if cell}
    for row in range(min(_MOST_TITLES, len(grid) - 1)):
        cells = [cell for cell in grid.cells(row) if cell]
        numbered = not grid.words[row] and len(cells) > 2 and are_serial(cells)
        text = grid.words[row] > grid.numbers[row] and len(labels.intersection(cells)) < 2
        if not (numbered or text):
            return row
    return 0


def _leading(grid: Grid, hints: Hints) -> Iterator[LabelledRows]:
    """Such as a family and an individual. Numbers are part of a label if a diagonal follows."""
    for count in (2, 3):
        body = grid.without_columns(count)
        if is_word(grid.column(count - 1)).all() or has_diagonal(body, hints):
            parts = [grid.texts(column) for column in range(count)]
            parts = parts[1:] if are_serial(parts[0]) and len(set(parts[1])) == len(grid) else parts
            labels = [" ".join(dict.fromkeys(each)).strip() for each in zip(*parts, strict=True)]
            yield LabelledRows(labels, body, grid, np.full(len(grid), count))


def _trailing(grid: Grid) -> Iterator[LabelledRows]:
    """EMBOSS puts the labels after the values, and some people at both ends."""
    if not is_word(grid.column(grid.lengths - 1)).all():
        return
    rows = [grid.cells(row) for row in range(len(grid))]
    if all(len(cells) > 1 and cells[0] == cells[-1] for cells in rows):
        body = grid.without_last_cells(1).without_columns(1).trimmed()
        yield LabelledRows(grid.texts(0), body, grid, np.ones(len(grid), int))
    elif not is_word(grid.column(0))[1:-1].any():
        labels = [" ".join(cells[-count:]) for cells, count in zip(rows, grid.words, strict=True)]
        body = grid.without_last_cells(grid.words).trimmed().without_margin()
        yield LabelledRows(labels, body, grid, np.zeros(len(grid), int))

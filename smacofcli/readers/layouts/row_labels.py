"""Which cells of a row are its label. Between spaces, a label may spread over several."""

from dataclasses import dataclass

import numpy as np

from ...engine.arrays import Array
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial
from ..reading import Shape
from ..text.numbers import is_word
from .forms import SAMPLE, Form, forms_of, has_diagonal

_MOST_WORDS = 12  # in one label


@dataclass(frozen=True, eq=False)
class LabelledRows:
    labels: list[str]
    body: Grid  # the values alone
    whole: Grid
    label_widths: Array  # how many cells stand before each row's values

    def text(self, row: int, column: int) -> str:
        return self.whole.cells(row)[self.label_widths[row] + column]


def labelled_rows(grid: Grid, header: list[str] | None) -> LabelledRows:
    """A label is one cell; or between spaces, as many as leave a square or a triangle."""
    ones = np.ones(len(grid), int)
    plain = LabelledRows(grid.texts(0), grid.without_columns(1), grid, ones)
    if not grid.spaced or not grid.words.any() or all(text[0] == '"' for text in grid.records):
        return plain
    wordless, forms = not plain.body.words.any(), forms_of(len(grid))
    fits = any((plain.body.lengths == form.lengths).all() for form in forms)
    if fits and wordless and len(set(plain.labels)) == len(grid):
        return plain
    readings = [plain] if fits and wordless else []
    words = ones if wordless else _through_last_word(grid)
    for form in forms:
        label_widths = grid.lengths - form.lengths
        if (label_widths >= words).all() and 1 < label_widths.max() <= _MOST_WORDS:
            rows = _with_label_widths(grid, label_widths)
            if _are_plausible(rows, words, header, form):
                readings.append(rows)
    if readings:
        return max(readings, key=lambda rows: len(set(rows.labels)))
    # Nothing fits. For the message, labels are the words with which the rows begin.
    leading = [np.argmin(np.append(is_word(grid.row(row)), False)) for row in range(len(grid))]
    return plain if fits else _with_label_widths(grid, np.maximum(leading, 1))


def _through_last_word(grid: Grid) -> Array:
    found = (np.flatnonzero(is_word(grid.row(row))) for row in range(len(grid)))
    return np.array([places[-1] + 1 if len(places) else 1 for places in found])


def _with_label_widths(grid: Grid, label_widths: Array) -> LabelledRows:
    labels = [" ".join(grid.cells(row, span)) for row, span in enumerate(label_widths.tolist())]
    if all(label.startswith((f"{k}: ", f"{k}. ", f"{k}) ")) for k, label in enumerate(labels, 1)):
        labels = [label.partition(" ")[2] for label in labels]  # as Clustal numbers its rows
    return LabelledRows(labels, grid.without_columns(label_widths), grid, label_widths)


def _are_plausible(rows: LabelledRows, words: Array, header: list[str] | None, form: Form) -> bool:
    """In "Site 12" the number is part of the name; but it could be a value too many."""
    parts = [label.split() for label in rows.labels]
    text = f" {' '.join(header or ())} "
    named = np.array([f" {label} " in text for label in rows.labels])
    if 2 * named.sum() > len(named):  # a triangle's header may lack one
        unconfirmed = np.flatnonzero(~named & (rows.label_widths > 1))
        at_an_end = len(unconfirmed) == 1 and unconfirmed[0] in (0, len(named) - 1)
        return not len(unconfirmed) or (at_an_end and _is_name(parts[unconfirmed[0]], rows))
    numbered = np.flatnonzero(rows.label_widths > words)
    distinct = len(set(rows.labels)) == len(words)
    if not len(numbered):
        return distinct or form.shape is Shape.SQUARE
    one_number = (rows.label_widths <= words + 1).all()
    if not (distinct and one_number and all(parts[row][-1].isdigit() for row in numbered)):
        return False
    stems = {" ".join(part[:count]) for part, count in zip(parts, words, strict=True)}
    if len(stems) < len(words):
        return True
    if form.shape is not Shape.SQUARE or rows.body.diagonal().any():
        return False
    square = rows.body[:SAMPLE].block(form.objects)[:, :SAMPLE]
    return np.array_equal(square, square.T, equal_nan=True)


def _is_name(parts: list[str], rows: LabelledRows) -> bool:
    """Rather than a name with a value, or a word in place of one, after it."""
    if parts[-1].isdigit():
        return sum(label.startswith(f"{parts[0]} ") for label in rows.labels) > 1
    return not parts[0].isdigit() and any(map(str.isalpha, parts[-1]))


def header_names(header: list[str], rows: LabelledRows) -> list[str]:
    """The header's cells, joined into the labels that the rows have."""
    if rows.label_widths.max() == 1:
        return header
    names: list[str] = []
    known, start, stray = set(rows.labels), 0, False
    while start < len(header):
        phrases = (header[start : start + size] for size in range(rows.label_widths.max(), 0, -1))
        phrase = next((each for each in phrases if " ".join(each) in known), [])
        if not phrase and stray:
            names[-1] += f" {header[start]}"
        else:
            names.append(" ".join(phrase) or header[start])
        start, stray = start + max(len(phrase), 1), not phrase
    return names


def labels_in_parts(grid: Grid, count: int, hints: Hints) -> LabelledRows | None:
    """Such as a family and an individual. Numbers are part of a label if a diagonal follows."""
    body = grid.without_columns(count)
    if not (is_word(grid.column(count - 1)).all() or has_diagonal(body, hints)):
        return None
    parts = [grid.texts(column) for column in range(count)]
    if are_serial(parts[0]) and len(set(parts[1])) == len(grid):
        del parts[0]
    labels = [" ".join(dict.fromkeys(each)).strip() for each in zip(*parts, strict=True)]
    return LabelledRows(labels, body, grid, np.full(len(grid), count))


def labels_last(grid: Grid) -> LabelledRows | None:
    """EMBOSS puts the labels after the values, and some people at both ends."""
    if not is_word(grid.column(grid.lengths - 1)).all():
        return None
    rows = [grid.cells(row) for row in range(len(grid))]
    if all(len(cells) > 1 and cells[0] == cells[-1] for cells in rows):
        body = grid.without_last_cells(1).without_columns(1).trimmed()
        return LabelledRows(grid.texts(0), body, grid, np.ones(len(grid), int))
    if is_word(grid.column(0))[1:-1].any():
        return None
    labels = [" ".join(cells[-count:]) for cells, count in zip(rows, grid.words, strict=True)]
    body = grid.without_last_cells(grid.words).trimmed().without_margin()
    return LabelledRows(labels, body, grid, np.zeros(len(grid), int))

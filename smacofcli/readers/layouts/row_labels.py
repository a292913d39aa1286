"""Where a row's label ends. Between spaces, a label may spread over several cells."""

from dataclasses import dataclass, replace

import numpy as np

from ...engine.arrays import Array
from ..grid import Grid
from ..text.numbers import is_word

_MOST_WORDS = 12


@dataclass(frozen=True, eq=False)
class LabelledRows:
    labels: list[str]
    body: Grid  # the values alone
    whole: Grid
    label_widths: Array  # how many cells each label takes

    def text(self, row: int, column: int) -> str:
        return self.whole.cells(row)[self.label_widths[row] + column]


def row_lengths(count: int) -> list[Array]:
    """Of a square, and of either triangle with and without its diagonal."""
    rising = np.arange(count)
    return [np.full(count, count), rising + 1, rising, rising[::-1] + 1, rising[::-1]]


def labelled_rows(grid: Grid, header: list[str] | None) -> LabelledRows:
    ones = np.ones(len(grid), int)
    plain = LabelledRows(grid.texts(0), grid.without_columns(1), grid, ones)
    if not grid.spaced or not grid.words.any() or all(text[0] == '"' for text in grid.records):
        return plain
    wordless = not plain.body.words.any()
    fits = any((plain.body.lengths == lengths).all() for lengths in row_lengths(len(grid)))
    if fits and wordless and len(set(plain.labels)) == len(grid):
        return plain
    readings = [plain] if fits and wordless else []
    words = ones if wordless else _through_last_word(grid)
    for lengths in row_lengths(len(grid)):
        label_widths = grid.lengths - lengths
        if (label_widths >= words).all() and 1 < label_widths.max() <= _MOST_WORDS:
            rows = _with_label_widths(grid, label_widths)
            if _are_plausible_labels(rows, words, header, lengths):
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
    lengths = grid.lengths - label_widths
    body = replace(grid, starts=grid.starts + label_widths, lengths=lengths, widths=lengths)
    return LabelledRows(labels, body, grid, label_widths)


def _are_plausible_labels(
    rows: LabelledRows, words: Array, header: list[str] | None, lengths: Array
) -> bool:
    """In "Site 12" the number is part of the name; but it could be a value too many."""
    numbered = np.flatnonzero(rows.label_widths > words)
    distinct = len(set(rows.labels)) == len(words)
    parts = [label.split() for label in rows.labels]
    text = f" {' '.join(header or ())} "
    named = np.array([f" {label} " in text for label in rows.labels])
    if named.mean() > 0.5:  # a triangle's header may lack one
        unconfirmed = np.flatnonzero(~named & (rows.label_widths > 1))
        last = len(unconfirmed) == 1 and unconfirmed[0] in (0, len(named) - 1)
        return not len(unconfirmed) or (last and _is_name(parts[unconfirmed[0]], rows))
    if not len(numbered):
        return distinct or lengths[0] == lengths[-1]
    if (rows.label_widths > words + 1).any():
        return False
    if not all(parts[row][-1].isdigit() for row in numbered):
        return False
    if not distinct:
        return False
    stems = {" ".join(part[:count]) for part, count in zip(parts, words, strict=True)}
    if len(stems) < len(set(rows.labels)):
        return True
    body = rows.body
    if lengths[0] != lengths[-1] or body.diagonal().any():
        return False
    square = body[:200].block(len(body))[:, :200]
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
        phrase = next((each for each in phrases if " ".join(each) in known), None)
        if phrase is None and stray:
            names[-1] += f" {header[start]}"
        else:
            names.append(" ".join(phrase or header[start : start + 1]))
        start, stray = start + len(phrase or "1"), phrase is None
    return names

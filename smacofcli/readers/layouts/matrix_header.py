"""Whether a matrix's first row or first column holds names.

Words can only be names. Numbers are taken for names only where something vouches for it: the
user, the other margin, or a diagonal that then falls into place.
"""

import re

import numpy as np

from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..text.numbers import is_empty, is_word
from .labelled_rows import has_diagonal
from .row_labels import LabelledRows

_QUOTED_LABEL = re.compile(r'"[^"]+"[^"]*')


def mostly_among(names: list[str], labels: list[str]) -> bool:
    found = int((positions(labels, names) >= 0).sum())
    return 2 * found >= min(len(labels), len(names)) and found > 0


def _same_objects(names: list[str], labels: list[str]) -> bool:
    """But for the first or the last, which a triangle may lack in either margin."""
    inner = (names[1:] == labels[:-1], names[:-1] == labels[1:], labels in (names[1:], names[:-1]))
    return any(inner) or positions(names, labels).min() >= 0


def is_header(grid: Grid, names: list[str], rows: LabelledRows, hints: Hints, agreed: bool) -> bool:
    """`agreed`: most of the names are labels of rows."""
    words, numbers = grid.words[0], grid.numbers[0]
    if not words or words < numbers:
        return _are_column_names(grid, names, rows, hints, agreed)
    # So has a triangle's first row, with a label of one word or several, and one number.
    like_rows = words <= grid.words[1:].max() and 0 < numbers <= 1
    return bool(agreed or grid.lengths[0] < 3 or (words > 1 and not like_rows))


def _are_column_names(
    grid: Grid, names: list[str], rows: LabelledRows, hints: Hints, agreed: bool
) -> bool:
    """Of a first row that is mostly numbers."""
    corner = grid.row(0)[:1]
    worded = is_word(grid[1:].column(0)).mean() > (0 if np.isnan(corner[0]) else 0.5)
    one_short = grid.widths[0] < grid.widths[1:].max()
    if worded:
        return agreed or bool(is_empty(corner)[0]) or are_serial(names) or are_serial(names[1:])
    if not np.isnan(corner[0]):
        # The first row and the first column of any symmetric matrix agree.
        serial = are_serial(names) and are_serial(rows.labels)
        cornerless = one_short or len(names) == len(rows.labels) > 2
        same = serial or _same_objects(names, rows.labels)
        return (cornerless and same and len(names) > 1) or bool(hints.row_names)
    if is_word(corner)[0] or '"' in grid.written(0) or hints.row_names:
        return True
    inner = rows.body.diagonal()
    marked = not is_empty(corner)[0] and is_empty(inner).all()  # NA above the labels alone
    if marked or not np.isnan(inner).all():
        return agreed or has_diagonal(rows.body, hints) or are_serial(names[1:])
    return agreed and _names_rather_than_distances(grid, rows, names)


def _names_rather_than_distances(grid: Grid, rows: LabelledRows, names: list[str]) -> bool:
    """With a blank diagonal, numeric labels look just like one more object."""
    edge, body = grid[1:].column(0), rows.body
    if (body.lengths <= np.arange(len(body)) + 1).all():
        return True
    if not all(map(str.isdigit, rows.labels)) or len(set(rows.labels)) < len(edge):
        return False
    inner, edge = body[:200].block(len(body))[:, :200], edge[:200]
    if np.isnan(inner[np.tri(len(inner), dtype=bool)]).all():
        return True
    metric = not (inner < 0.99 * np.abs(edge - edge[:, None])).any()
    metric = metric and not (inner > 1.01 * (edge + edge[:, None])).any()
    if metric != bool((np.diff(edge) > 0).all()):
        return not metric
    raise InputError(
        f"{grid.origin}, line {grid.lines[0]}: {', '.join(names[1:4])}, … may be the objects' "
        "names or the first object's dissimilarities. Set header 1 for names, or header 0."
    )


def are_row_names(rows: LabelledRows, hints: Hints) -> bool:
    """Of a first column that no header confirms."""
    body, words = rows.body, is_word(rows.whole.column(0))
    if words.mean() > 0.5 or all(
        _QUOTED_LABEL.fullmatch(body.written(k)) for k in range(min(len(body), 5))
    ):
        return True
    if len(set(rows.labels)) < len(body) or any(map(is_fraction, rows.labels)):
        return False
    if has_diagonal(body, hints) and len(body) > 2:
        return True
    # 1, 2, 3 beside fractions; or names such as 101, 102, 103b
    fractions = (np.nan_to_num(body[:50].run(), posinf=0, neginf=0) % 1 != 0).sum()
    unlike = 2 * fractions > body[:50].numbers.sum()
    return bool(len(body) > 3 and unlike and (words.any() or are_serial(rows.labels)))


def is_fraction(label: str) -> bool:
    whole, mark, rest = label.replace(",", ".").partition(".")
    return bool(mark) and (whole + rest).isdigit() and bool(rest.strip("0"))

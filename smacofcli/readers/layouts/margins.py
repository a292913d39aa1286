"""The layouts of one matrix, by the margins that hold its names: both, either or neither.

Words can only be names. Numbers are taken for names only where something vouches for it: the
user, the other margin, or a diagonal that then falls into place.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..grid import Grid
from ..hints import Hints
from ..label_matching import are_serial, positions
from ..matrix import Matrix
from ..reading import Shape
from ..text.numbers import is_empty, is_word
from .errors import Misfit, not_square
from .extras import without_leading_columns
from .forms import SAMPLE, has_diagonal, is_diagonal
from .labelled_rows import matrix_from_rows
from .pivoted import pivoted_pairs
from .row_labels import LabelledRows, header_names, labelled_rows, labels_in_parts, labels_last
from .vectors import bare_matrices

_SLACK = 0.01  # by which rounded distances may break the triangle inequality
_LONGEST_NAME = 3  # words, in a comment that names the columns
_FEWEST_SERIAL = 6  # objects, for whole numbers 1, 2, 3, … in a first row to be no coincidence


def header_and_labels(grid: Grid, hints: Hints) -> list[Matrix] | None:
    if False in (hints.header, hints.row_names) or not _has_columns(grid):
        return None
    evident = _is_worded(grid) or is_empty(grid.row(0))[0]
    if grid.lengths[0] < 2 < len(grid) or not (evident or _may_have_labels(grid[1:], hints)):
        return None
    body, header, source = without_leading_columns(grid[1:], grid.cells(0))
    rows = labelled_rows(body, header)
    if _is_numbered_vector(rows):
        return _read_as(bare_matrices(rows.body, hints), header=True, row_names=True)
    names = header_names(header, rows)
    agreed = _mostly_among(names, rows.labels)
    certain = hints.header or body.skipped != grid.skipped
    if not (certain or _is_header(grid, names, rows, hints, agreed)):
        return None
    corner = names[0] if len(names) > len(body) else None
    confirmed = agreed or corner == "" or _are_labels(rows, hints)
    if not (hints.row_names or (confirmed and rows.labels.count("") <= 1)):
        return None
    pivoted = pivoted_pairs(rows, names, hints)
    try:
        matrix = matrix_from_rows(rows, names, hints)
    except Misfit:
        if pivoted is None:
            raise
        matrix = pivoted
    # A triangle that lacks its empty row and column is a pivoted list too, and keeps its order.
    if pivoted and pivoted.objects > matrix.objects:
        matrix = pivoted
    if corner and matrix.objects == len(body):
        source = source or corner
    return _read_as([replace(matrix, name=source)], header=True, row_names=True)


def labels_only(grid: Grid, hints: Hints) -> list[Matrix] | None:
    if hints.header or hints.row_names is False or not _has_columns(grid):
        return None
    if not _may_have_labels(grid, hints):
        return None
    comment = list(grid.comment) if hints.header is None else []  # Mash's header is #query
    if len(comment) >= len(grid) and positions(grid.texts(0), comment).min() >= 0:
        return [matrix_from_rows(labelled_rows(grid, comment), comment, hints)]
    if hints.header is None and _names_the_rows(grid):
        return None
    rows = labelled_rows(grid, None)
    if (hints.row_names or is_word(grid.column(0)).any()) and _is_numbered_vector(rows):
        return _read_as(bare_matrices(rows.body, hints), header=False, row_names=True)
    if not (hints.row_names or (_are_labels(rows, hints) and "" not in rows.labels)):
        return None
    return _read_as([matrix_from_rows(rows, None, hints)], header=False, row_names=True)


def header_only(grid: Grid, hints: Hints) -> list[Matrix] | None:
    if len(grid) < 2 or hints.header is False or (hints.row_names and _has_columns(grid)):
        return None
    names, body = grid.cells(0), grid[1:].without_margin()
    count = len(names)
    if count < 2:
        return bare_matrices(grid[1:], hints) if hints.header else None
    if not (hints.header or _is_worded(grid) or _numbers_name_columns(body, names, hints)):
        return None
    even = len(body) > 1 and (body.lengths == count).all() and not body.words.any()
    if even and len(body) != count and not (hints.stacked and len(body) % count == 0):
        raise not_square(body.origin, len(body), count)
    widest = body.lengths.max()
    larger = widest > count or (len(body) > count and not hints.stacked)
    if not hints.header and (widest < count - 1 or (body.spaced and larger)):
        return None  # a title
    matrices = bare_matrices(body, replace(hints, objects=count, counted_by="the header names"))
    rows = len(body) / len(matrices)
    lined = rows in (count - 1, count) and widest == rows
    if body.spaced and not (lined or hints.header):
        return None  # a title that happens to have as many words
    _refuse_lost_name(matrices[0], body, hints)
    named = [replace(matrix, labels=tuple(names)) for matrix in matrices]
    return _read_as(named, header=True, row_names=False)


def no_names(grid: Grid, hints: Hints) -> list[Matrix] | None:
    if (hints.header and len(grid) > 1) or (hints.row_names and _has_columns(grid)):
        return None
    matrices, names = bare_matrices(grid, hints), grid.comment
    # numpy.savetxt writes its header as a comment. Between spaces, that could be any remark.
    named = len(names) == matrices[0].objects > 2 and not grid.spaced and hints.header is None
    if named and all(0 < len(name.split()) <= _LONGEST_NAME for name in names):
        return [replace(matrix, labels=names) for matrix in matrices]
    return _read_as(matrices, header=False, row_names=False)


def unusual_labels(grid: Grid, hints: Hints) -> list[Matrix] | None:
    """In two or three parts, or after the values. Such rows have no header, or only 1, 2, 3."""
    if not grid.words[0] and grid.lengths[0] > 2 and are_serial(list(filter(None, grid.cells(0)))):
        grid = grid[1:]
    if hints.row_names is False or hints.header or not 2 < len(grid) <= grid.lengths.max() + 1:
        return None
    grid = grid.without_margin()
    for rows in (
        labels_in_parts(grid, 2, hints),
        labels_in_parts(grid, 3, hints),
        labels_last(grid),
    ):
        if rows and len(set(rows.labels)) == len(grid) and not rows.body.words.any():
            with suppress(Misfit):
                return [matrix_from_rows(rows, None, hints)]
    return None


def _read_as(matrices: list[Matrix], header: bool, row_names: bool) -> list[Matrix]:
    return [matrix.read_as(header=header, row_names=row_names) for matrix in matrices]


def _has_columns(grid: Grid) -> bool:
    return len(grid) > 1 and grid.lengths.max() > 1


def _is_worded(grid: Grid) -> bool:
    """Whether the first row has at least as many words as numbers."""
    return bool(grid.words[0] >= max(grid.numbers[0], 1))


def _may_have_labels(body: Grid, hints: Hints) -> bool:
    """A long vector of bare numbers has none, so its first column need not be looked at."""
    short = len(body) <= body.lengths.max() + 1
    return bool(short or hints.row_names or is_word(body.column(0)).any())


def _is_numbered_vector(rows: LabelledRows) -> bool:
    """As R and pandas write one."""
    one_column = rows.body.lengths.max() == 1 < len(rows.body) - 1
    return one_column and not rows.body.words.any() and are_serial(rows.labels)


def _mostly_among(names: list[str], labels: list[str]) -> bool:
    found = int((positions(labels, names) >= 0).sum())
    return 2 * found >= min(len(labels), len(names)) and found > 0


def _names_the_rows(grid: Grid) -> bool:
    """Whether the first row can only be a header: it repeats the labels, or is all words."""
    if not np.isnan(grid.row(0)[0]):
        return False
    repeated = np.count_nonzero(positions(grid[1:].texts(0), grid.cells(0)[1:]) >= 0)
    worded = grid.words[0] > 2 > grid.words[1:].max() and not (grid.spaced or grid.numbers[0])
    return bool(worded or 2 * repeated > max(len(grid), 3))


def _is_header(
    grid: Grid, names: list[str], rows: LabelledRows, hints: Hints, agreed: bool
) -> bool:
    """Of the row above labelled rows. `agreed`: most of its cells are labels of those."""
    if _is_worded(grid):
        # So is a triangle's first row, with a label of one word or several, and one number.
        like_rows = grid.words[0] <= grid.words[1:].max() and grid.numbers[0] == 1
        return bool(agreed or grid.lengths[0] < 3 or (grid.words[0] > 1 and not like_rows))
    corner, worded = grid.row(0)[:1], is_word(grid[1:].column(0))
    if not np.isnan(corner[0]):
        if 2 * worded.sum() > len(worded):
            return agreed or are_serial(names) or are_serial(names[1:])
        return bool(hints.row_names) or _numbers_are_header(grid, names, rows)
    if worded.any():
        return agreed or bool(is_empty(corner)[0]) or are_serial(names[1:])
    if is_word(corner)[0] or any(grid.quoted(0)) or hints.row_names:
        return True
    inner = rows.body.diagonal()
    marked = not is_empty(corner)[0] and is_empty(inner).all()  # NA above the labels alone
    if marked or not np.isnan(inner).all():
        return agreed or has_diagonal(rows.body, hints) or are_serial(names[1:])
    return agreed and _names_beside_blank_diagonal(grid, names, rows)


def _numbers_are_header(grid: Grid, names: list[str], rows: LabelledRows) -> bool:
    """Of a row that starts with a number, although any symmetric matrix has such margins."""
    labels = rows.labels
    if grid.widths[0] < grid.widths[1:].max() or len(names) == len(labels) > 2:  # no corner
        # A triangle may lack the first or the last object in either margin.
        staggered = names[1:] == labels[:-1] or names[:-1] == labels[1:]
        same = staggered or labels in (names[1:], names[:-1]) or positions(names, labels).min() >= 0
        return len(names) > 1 and (same or (are_serial(names) and are_serial(labels)))
    if names[1:] != labels or not are_serial(labels) or len(labels) < 3:
        return False
    # Numbered margins with 0 in the corner, unless the numbers would do as distances or as ranks.
    inner = rows.body[:SAMPLE].run()
    inner = inner[np.isfinite(inner) & (inner != 0)]
    ranks = len(inner) and len(labels) < inner.min() and inner.max() <= len(labels) ** 2
    unlike = (inner % 1).any() or (len(labels) >= _FEWEST_SERIAL and not ranks)
    return bool(unlike) and not _margin_is_metric(grid, rows)


def _names_beside_blank_diagonal(grid: Grid, names: list[str], rows: LabelledRows) -> bool:
    """With a blank diagonal, numeric labels look just like one more object."""
    edge, body = grid[1:].column(0), rows.body
    if (body.lengths <= np.arange(len(body)) + 1).all():
        return True
    if not all(map(str.isdigit, rows.labels)) or len(set(rows.labels)) < len(edge):
        return False
    inner = body[:SAMPLE].block(len(body))[:, :SAMPLE]
    if np.isnan(inner[np.tri(len(inner), dtype=bool)]).all():
        return True
    rising = bool((np.diff(edge[:SAMPLE]) > 0).all())
    if _margin_is_metric(grid, rows) != rising:
        return rising
    raise InputError(
        f"{grid.origin}, line {grid.lines[0]}: {', '.join(names[1:4])}, … may be the objects' "
        "names or the first object's dissimilarities. Set header 1 for names, or header 0."
    )


def _margin_is_metric(grid: Grid, rows: LabelledRows) -> bool:
    """Whether the first column, as one more object's distances, keeps the triangle inequality."""
    edge = grid[1 : SAMPLE + 1].column(0)
    inner = rows.body[:SAMPLE].block(len(rows.body))[:, :SAMPLE]
    short = inner < (1 - _SLACK) * np.abs(edge - edge[:, None])
    return not (short | (inner > (1 + _SLACK) * (edge + edge[:, None]))).any()


def _are_labels(rows: LabelledRows, hints: Hints) -> bool:
    """Of a first column that no header confirms."""
    whole, body, words = rows.whole, rows.body, is_word(rows.whole.column(0))
    quoted = (whole.quoted(row) for row in range(min(len(whole), 5)))
    if 2 * words.sum() > len(words) or all(marks[0] and not any(marks[1:]) for marks in quoted):
        return True
    if len(set(rows.labels)) < len(body) or any(map(_is_fraction, rows.labels)):
        return False
    if has_diagonal(body, hints) and len(body) > 2:
        return True
    # 1, 2, 3 beside fractions; or names such as 101, 102, 103b
    fractions = np.count_nonzero(np.nan_to_num(body[:SAMPLE].run(), posinf=0, neginf=0) % 1)
    unlike = 2 * fractions > body[:SAMPLE].numbers.sum()
    return bool(len(body) > 3 and unlike and (words.any() or are_serial(rows.labels)))


def _numbers_name_columns(body: Grid, names: list[str], hints: Hints) -> bool:
    distinct = len(body) == len(set(names) - {""}) == len(names)
    return distinct and not any(map(_is_fraction, names)) and has_diagonal(body, hints)


def _is_fraction(label: str) -> bool:
    whole, mark, rest = label.replace(",", ".").partition(".")
    return bool(mark) and (whole + rest).isdigit() and bool(rest.strip("0"))


def _refuse_lost_name(matrix: Matrix, body: Grid, hints: Hints) -> None:
    count, diagonal = matrix.objects, matrix.diagonal
    unsure = matrix.reading.shape is not Shape.SQUARE and hints.objects != count
    if unsure and diagonal is not None and not is_diagonal(diagonal, body[:SAMPLE].run(), hints):
        raise Misfit(
            f"{body.origin}: the header names {count} objects, but the triangle has no "
            f"diagonal, and so {count + 1}. Add the last name, or set nobj {count}."
        )

"""Which column names a table's rows."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...engine.arrays import Array
from ..column_names import IDENTIFIERS, LABELS, REMARKS, ROW_NAMES
from ..label_matching import are_serial, positions
from ..table import Table
from ..text.numbers import is_word

LEADING = 8  # numbers that name the rows stand among so many first columns
FEWEST_COUNTED = 10  # rows for 1, 2, 3, … to be labels under any heading
FILLED = 0.7  # labels fill more than this share of their column
NEARLY_DISTINCT = 0.8  # the share of different labels above which the repeats are slips
REPEATED_IDENTIFIERS = 0.4  # with a smaller share of different ones, they are groups


def with_labels_found(table: Table, known: Sequence[str] | None) -> Table:
    """`known` are the objects' labels, where the table describes objects that we have met."""
    if table.shape[1] < 2 or not table.shape[0] or table.is_sparse:
        return table
    if table.row_labels is None:
        columns = _label_columns(table) if known is None else _known_column(table, known)
        table = table.labelled_by(*columns) if columns else table
    columns = _names_beside_row_numbers(table, known) if table.shape[1] > 1 else []
    return table.labelled_by(*columns) if columns else table


def labelled_as_told(table: Table, column: str) -> Table:
    whole = table.without_labels()
    if column == whole.label_name:
        return whole
    index = whole.named_or_numbered(column)
    row_names = whole.column_names and index and not whole.column_names[0]
    labelled = whole.labelled_by(index)
    return labelled.without_columns([0]) if row_names else labelled


def are_identifiers(values: Array) -> bool:
    """Whole numbers, each of them different."""
    numbers = values[~np.isnan(values)]
    whole = np.isfinite(numbers).all() and not (numbers % 1).any()
    return bool(whole and len(np.unique(numbers)) == len(numbers) > NEARLY_DISTINCT * len(values))


def _label_columns(table: Table) -> list[int]:
    """The first rule that holds decides."""
    heading = table.column_names[0] if table.column_names else None
    if heading is not None and heading in ROW_NAMES:
        return [0]
    first, name = table.values[:, 0], heading or "1"
    words = is_word(first)
    # One word among numbers that are no identifiers is a slip, and is reported as one.
    text = words.mean() > 0.5 or (words.any() and are_identifiers(first[~np.isnan(first)]))
    numbers = name in IDENTIFIERS or (name in LABELS and are_identifiers(first))
    if (text or numbers) and _distinct_share(table, 0) == 1:
        return (_named_column(table) if name in REMARKS else []) or [0]
    if found := _named_column(table) or _distinct_text(table):
        return found
    if name in IDENTIFIERS and _distinct_share(table, 0) > REPEATED_IDENTIFIERS:
        return [0]
    return [0] if text or _counts_rows(table) else []


def _names_beside_row_numbers(table: Table, known: Sequence[str] | None) -> list[int]:
    """R and pandas number the rows, and the true labels are then in another column."""
    labels = table.row_labels or ()
    serial = are_serial(labels)
    # Sorting and filtering leave their numbers in any order, and with gaps.
    unnamed = bool(labels) and table.label_name in ROW_NAMES and all(map(str.isdecimal, labels))
    if known is not None and (serial or unnamed):
        named = [k for k in _named_column(table) if _mostly_known(known, table.texts(k))]
        if not are_serial(known):
            return _matching_text(table, known) or named
        return named if known[0] != "0" else []
    if table.label_name not in ROW_NAMES:
        return []
    if serial or table.indexed:
        return _distinct_text(table) or _named_column(table)
    return _named_column(table) if unnamed else []


def _mostly_known(known: Sequence[str], texts: Sequence[str]) -> bool:
    return _count_known(known, texts) > min(len(known), len(texts)) / 2


def _counts_rows(table: Table) -> bool:
    first = table.values[:, 0]
    from_file = table.column_names or (table.lines is not None and table.shape[1] > 2)
    counted = first[0] in (0, 1) and (np.diff(first) == 1).all()
    return bool(from_file and counted and len(first) >= FEWEST_COUNTED)


def labels_are_only_counted(table: Table) -> bool:
    """Whether nothing but their running 1, 2, 3, … made the labels of a named column."""
    name, whole = table.label_name, table.without_labels()
    if not whole.column_names or whole.column_names[0] != name:
        return False
    return name not in ROW_NAMES and name not in LABELS and _counts_rows(whole)


def _distinct_share(table: Table, *columns: int) -> float:
    counts = Counter(zip(*map(table.written, columns), strict=True))
    filled = table.shape[0] - counts.pop(("",) * len(columns), 0)
    return len(counts) / filled if filled > FILLED * table.shape[0] else 0


def _text_columns(table: Table) -> list[int]:
    """The first few and the last two of those that are mostly text."""
    columns = np.flatnonzero(is_word(table.sample()).mean(axis=0) > 0.5).tolist()
    return columns[: 2 * LEADING] + columns[2 * LEADING :][-2:]


def _named_column(table: Table) -> list[int]:
    """A later column whose heading says that it identifies the rows, and which does."""
    if not table.column_names:
        return []
    named = [k for k in _text_columns(table) if table.column_name(k) in LABELS]
    for column in range(min(LEADING, table.shape[1])):
        if table.column_name(column) in IDENTIFIERS and are_identifiers(table.values[:, column]):
            named.append(column)
    return next(([k] for k in named if _distinct_share(table, k) == 1), [])


def _distinct_text(table: Table) -> list[int]:
    if table.shape[0] < 3:
        return []
    columns = [k for k in _text_columns(table) if table.column_name(k) not in REMARKS]
    columns.sort(key=lambda k: table.column_name(k) not in LABELS)
    distinct = ([k] for k in columns if all(table.written(k)) and _distinct_share(table, k) == 1)
    return next(distinct, [])


def with_labels_in_two_parts(table: Table) -> Table:
    """A site and its plot, or a genus and its species, may name a row only together."""
    whole, labels = table.without_labels(), table.row_labels or ()
    distinct = labels and len(set(labels)) > NEARLY_DISTINCT * len(labels)
    if whole.shape[1] < 3 or whole.row_labels or whole.is_sparse or distinct:
        return table
    text = _text_columns(whole)
    mostly_numbers = len(text) <= whole.shape[1] / 2
    for column in (0, 1):
        name = whole.column_name(column)
        if name in REMARKS or not (name in IDENTIFIERS or (column in text and mostly_numbers)):
            return table
    return whole.labelled_by(0, 1) if _distinct_share(whole, 0, 1) == 1 else table


def _known_column(table: Table, known: Sequence[str]) -> list[int]:
    """The labels that we have met tell a column of labels from a factor or a variable."""
    first, name = table.values[:, 0], table.column_name(0)
    if table.column_names and table.column_names[0] in ROW_NAMES:
        return [0]
    texts = table.written(0)
    if is_word(first).any():
        if _count_known(known, texts) > len(known) / 2:
            return [0]
        if len(set(texts)) == len(texts):
            return _matching_text(table, known) or [0]
    elif are_identifiers(first) and not are_serial(known) and (positions(known, texts) >= 0).all():
        return [0]
    if matching := _matching_text(table, known):
        return matching
    return [0] if name in IDENTIFIERS and _distinct_share(table, 0) > REPEATED_IDENTIFIERS else []


def _count_known(known: Sequence[str], texts: Sequence[str]) -> int:
    return int((positions(known, texts) >= 0).sum())


def _matching_text(table: Table, known: Sequence[str]) -> list[int]:
    matching = ([k] for k in _text_columns(table) if _mostly_known(known, table.texts(k)))
    return next(matching, [])

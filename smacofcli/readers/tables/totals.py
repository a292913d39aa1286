"""Rows and columns that sum up the others, and rows that hold no values."""

from collections.abc import Sequence

import numpy as np

from ...engine.arrays import Array
from ..column_names import DESIGN, IDENTIFIERS, STATISTICS, TOTALS, is_total
from ..hints import Hints
from ..layouts.header import is_unit_row
from ..table import Table
from ..text.numbers import is_word

FIRST_ROWS, LAST_ROWS = 2, 6  # totals, means and deviations stand within so many of an edge
_COMPARED_COLUMNS = 200


def rounding_unit(values: Array) -> float:
    """The last decimal place that these numbers use."""
    finite = values[np.isfinite(values)][:2000]
    for decimals in range(10):
        if (np.abs(finite - finite.round(decimals)) <= 1e-13 * np.abs(finite)).all():
            return 10.0**-decimals
    return 0.0


def is_sum(total: Array, parts: Array, mean: bool = False, fewest: int = 2) -> bool:
    """Whether `total` is the sum of the rows of `parts`, but for rounding, where it is filled."""
    filled = np.isfinite(total)
    if not filled.any() or len(parts) < fewest:
        return False
    total, parts = total[filled], parts[:, filled]
    parts = np.where(np.isfinite(parts), parts, np.nan)
    expected = np.nansum(parts, axis=0)
    if mean:
        expected /= np.maximum((~np.isnan(parts)).sum(axis=0), 1)
    slack = 1e-9 * np.abs(expected)
    total_unit, part_unit = rounding_unit(total), rounding_unit(parts.ravel())
    if mean or total_unit > part_unit:  # the total was rounded
        slack += 0.51 * total_unit
    if part_unit < 1:  # the parts may have been rounded after they were added up
        slack += part_unit * np.sqrt(max(len(parts), 2))
    return bool((np.abs(total - expected) <= slack).all())


def _edges(count: int) -> list[int]:
    return sorted({*range(min(FIRST_ROWS, count)), *range(max(count - LAST_ROWS, 0), count)})


def _summaries(values: Array, labels: Sequence[str]) -> list[int]:
    """The rows whose names and values both say that they sum up the others."""
    edges = _edges(len(labels))
    named = [k for k in edges if labels[k] in TOTALS or not labels[k]]
    if not named:
        return []
    statistics = [k for k in edges if k > named[0] >= FIRST_ROWS and labels[k] in STATISTICS]
    parts = np.delete(values, named + statistics, axis=0)
    found = [k for k in named if _sums_up(values[k], parts, named=bool(labels[k]))]
    return sorted(found + statistics) if found else []


def _sums_up(row: Array, parts: Array, named: bool) -> bool:
    filled = np.flatnonzero(np.nan_to_num(row))
    if not named and (len(parts) < 3 or len(filled) < 2):
        return False
    if is_sum(row, parts) or is_sum(row, parts, mean=True):
        return True
    # A spreadsheet's row of totals may hold nonsense in a column such as the year.
    hits = [is_sum(row[[k]], parts[:, [k]]) for k in filled[:12]]
    return named and sum(hits) > max(2, 0.7 * len(hits))


def total_columns(table: Table, columns: list[int]) -> list[int]:
    """Those of `columns` that sum up the others."""
    if not table.column_names:
        return []
    names = [table.column_names[k] for k in columns]
    return [columns[k] for k in _summaries(table.sample()[:, columns].T, names)]


def without_total_rows(table: Table) -> Table:
    table = table.leaving_out_rows(_subtotals(table), "subtotals")
    labels = table.row_labels
    if not labels and table.shape[1] and table.has_text(0):
        labels = tuple(table.written(0))  # the word Total stands in the place of the first value
    if not labels:
        return table
    values = table.sample_of_columns(_COMPARED_COLUMNS)
    rows = _summaries(values, labels) or _unnamed_total(values)
    return table.leaving_out_rows(rows, "row of totals", [labels[k] or "unnamed" for k in rows])


def _subtotals(table: Table) -> list[int]:
    """Each sums up the rows since the last one."""
    labels = table.row_labels or ()
    named = [k for k, label in enumerate(labels) if "total" in label.casefold() and label in TOTALS]
    if len(named) < 2:
        return []
    values, rows, start = table.sample_of_columns(_COMPARED_COLUMNS), [], 0
    for row in named[:1000]:
        if is_sum(values[row], values[start:row], fewest=1):
            rows.append(row)
            start = row + 1
    return rows if len(rows) > 1 else []


def _unnamed_total(values: Array) -> list[int]:
    """A last row that is the sum of the others is a total in any language."""
    last = values[-1]
    telling = len(values) > 4 and len(set(last[last > 1])) > 2
    return [len(values) - 1] if telling and is_sum(last, values[:-1]) else []


def with_doubts_about_totals(table: Table, columns: bool) -> Table:
    """Names such as Total that the values do not bear out. `columns`: judge those too."""
    sides = [("row", table.row_labels or (), "remove it")]
    if columns:
        names = table.column_names or ()
        sides.append(("column", (*names[:2], *names[2:][-2:]), "name it with the key exclude"))
    for side, labels, remedy in sides:
        named = list(filter(is_total, labels))
        if named and len(labels) > 2:
            which = f"last {side}, {named[0]}," if named[0] == labels[-1] else f"{side} {named[0]}"
            table = table.warned(
                f"the {which} is used like any other. If it sums up the others, {remedy}."
            )
    return table


def without_text_rows(table: Table, hints: Hints) -> Table:
    """Units, a repeated header, or what the rows of a transposed table say about the samples."""
    if not table.read_texts or not table.shape[1] or hints.text_features:
        return table
    worded = np.flatnonzero(is_word(table.values).any(axis=1))
    rows = [row for row in worded[:200].tolist() if np.isnan(table.values[row]).all()]
    if not rows or len(rows) >= table.shape[0] / 2:
        return table
    labels = table.row_labels or ("",) * table.shape[0]
    columns = [labels, *(table.written(k) for k in range(min(table.shape[1], 12)))]
    cells = {row: [column[row] for column in columns] for row in rows}
    gone = [row for row in rows if hints.transpose or _is_heading(cells[row], table)]
    units = bool(gone) and is_unit_row(cells[gone[0]])
    return table.leaving_out_rows(gone, "row of units" if units else "row of text")


def _is_heading(cells: list[str], table: Table) -> bool:
    repeated = tuple(cells[1:]) == (table.column_names or ())[: len(cells) - 1]
    return repeated or is_unit_row(cells) or cells[0] in DESIGN or cells[0] in IDENTIFIERS

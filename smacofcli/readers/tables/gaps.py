"""Cells that may not mean what they seem to: blanks, codes for missing values, and headings."""

from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ..hints import Hints
from ..layouts.header import may_be_names
from ..table import Table
from ..text.numbers import is_empty, is_word
from .text_features import FIRST_CODE

_DASHES = (".", "-", "--", "---", "–", "—")
_CODES = (-9999, -999, -99, -9, 99, 999, 9999)
FAR_CODE = 5  # times the largest other value


def with_blanks_filled(table: Table, blank: float) -> Table:
    """A printed table of counts has a dash or a dot where a spreadsheet has nothing."""
    empty = is_empty(table.values)
    marked = np.isnan(table.values) & ~empty & ~is_word(table.values)
    dashes = np.zeros_like(empty)
    for column in np.flatnonzero(marked.any(axis=0)).tolist() if table.read_texts else ():
        dashes[:, column] = [text in _DASHES for text in table.written(column)]
    table = replace(table, values=np.where(empty | dashes, blank, table.values))
    return table.noted(f"dashes as {blank:g}") if dashes.any() else table


def with_doubts_about_cells(table: Table, hints: Hints) -> Table:
    values = table.columns(list(range(0, table.shape[1], max(table.shape[1] // 200, 1)))).sample(
        2000
    )
    if not hints.missing and (code := _missing_code(values)):
        table = table.warned(
            f"{code:g} lies far from all other values, but counts as one. If it stands for a "
            f'missing value, set missing = {code:g}; or else missing = "NA".'
        )
    unheaded = table.column_names is None and hints.header is None and table.lines is not None
    if unheaded and np.isfinite(values[0]).all() and may_be_names(values[0], values[1:]):
        table = table.warned(
            f"the first row ({values[0, 0]:g}, {values[0, 1]:g}, …) is unlike the others, but "
            "counts as data. Set header 1 if it names the columns, or else header 0."
        )
    return table


def _missing_code(values: Array) -> float | None:
    """A customary code with nothing near it. 99 must recur, since it could well be measured."""
    values = values[np.abs(values) < FIRST_CODE]
    for code in _CODES:
        count = np.count_nonzero(values == code)
        if count < (2 if abs(code) == 99 else 1) or count >= values.size / 2:
            continue
        rest = values[values != code]
        if code < 0 <= rest.min() or FAR_CODE * np.abs(rest).max() < abs(code):
            return code
    return None

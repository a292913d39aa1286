"""From a cell's text to a number.

A cell that holds no number becomes a NaN whose spare bits say why, so that one array of floats
carries a whole file: eight bytes a cell, however the rows are later cut and joined.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import isfinite

import numpy as np

from ...engine.arrays import Array

_WORD_BITS, _EMPTY_BITS = np.uint64(0x7FF8_0000_0000_0001), np.uint64(0x7FF8_0000_0000_0002)
WORD, EMPTY = float(_WORD_BITS.view(float)), float(_EMPTY_BITS.view(float))

MISSING_WORDS = frozenset(
    {"na", "nan", "n/a", "#n/a", "<na>", "null", "none", ".", "?", "-", "--", "---", "–", "—"}
)
_CENSORED = re.compile(r"([<≤>≥])=? ?([^<≤>≥]+)")
_TWO_LETTERS = re.compile("[A-Za-z][^A-Za-z]*[A-Za-z]")  # as in a hash; a number has one at most
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{group}' ’\xa0\u202f]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, group in ((".", ","), (",", "."))
}


def is_word(values: Array) -> Array:
    return values.view(np.uint64) == _WORD_BITS


def is_empty(values: Array) -> Array:
    return values.view(np.uint64) == _EMPTY_BITS


@dataclass(frozen=True)
class Notation:
    decimal: str = "."
    missing: tuple[str, ...] = ()

    def number(self, cell: str) -> float:
        # Python would read the label 1_2 as twelve.
        if "_" not in cell and (self.decimal == "." or "." not in cell):
            try:
                return float(cell if self.decimal == "." else cell.replace(",", "."))
            except ValueError:
                pass
        return self._unusual(cell.strip())

    def is_word(self, cell: str) -> bool:
        return self.number(cell) is WORD

    def _unusual(self, cell: str) -> float:
        if not cell:
            return EMPTY
        if cell.lower() in MISSING_WORDS or cell in self.missing:
            return np.nan
        if cell[0].isalpha() or _TWO_LETTERS.search(cell):
            return WORD
        if not cell.isascii() and (narrow := cell.translate(_FULL_WIDTH)) != cell:
            return self.number(narrow)
        cell = re.sub(r"(?<=\d)[dD](?=[-+]\d\d$)", "e", cell.replace("−", "-"))  # Fortran's 1D+00
        cell = re.sub(r"([.,]\d+) ?(\*{1,3}|†)$", r"\1", cell)  # marks of significance
        scale = 100 if cell.endswith("%") else 1
        cell = cell.removesuffix("%").strip()
        if _GROUPED[self.decimal].fullmatch(cell):
            cell = re.sub(rf"[^-\d{self.decimal}]", "", cell)
        if re.fullmatch(
            rf"[-+]?(\d+([{self.decimal}]\d*)?|[{self.decimal}]\d+)([eE][-+]?\d+)?", cell
        ):
            return float(cell.replace(",", ".")) / scale
        return WORD

    def numbers(self, cells: list[str]) -> Array:
        if self.decimal == "." and "_" not in "".join(cells):
            with suppress(ValueError):
                return np.fromiter(map(float, cells), float, len(cells))
        return np.fromiter(map(self.number, cells), float, len(cells))


def censored_cells(
    values: Array, text: Callable[[int], str], notation: Notation
) -> tuple[Array, Array | None]:
    """A run of values with words such as <10 and >40 at their limits, and a mask of those.

    The mask is -1 below the limit, 1 above it and otherwise 0; or None if no cell is censored.
    """
    limits, sides = values, None
    for place in np.flatnonzero(is_word(values)).tolist():
        found = _CENSORED.fullmatch(text(place).strip())
        if found and isfinite(limit := notation.number(found[2])):
            if sides is None:
                limits, sides = values.copy(), np.zeros(len(values))
            limits[place], sides[place] = limit, -1 if found[1] in "<≤" else 1
    return limits, sides

"""Which separator and which decimal mark a text has.

Tabs between the cells of nearly every line decide. So does a semicolon, a bar or a comma that
stands outside quotes on nearly every line, and leaves no cell that still holds several numbers.
Failing that, the separator is the one that leaves the most digits in cells that are numbers.
"""

import re
from collections.abc import Collection
from itertools import islice
from math import isnan

from ...errors import InputError
from ..hints import Hints
from .dialect import SEPARATORS, Dialect
from .numbers import Notation

_SAMPLE_LINES, _SAMPLE_WIDTH = 40, 600
_ODD_LINES = 0.2  # the share of lines that may be titles, notes or faults
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*(?:"(?![^\s,;|])|$)')
_NUMBER_LIKE = re.compile(r"[\d.,][\d.,' \xa0\u202f]*([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"\s*-?[1-9]\d{0,2}([ \xa0\u202f]\d{3})+([.,]\d+)?\s*")
_SEVERAL = r"\s*[-+]?[\d.,]*\d([\s;|]+[-+]?\.?\d[\d.,eE+-]*)+\s*|.*\d[;\t].*"
_SEVERAL_BY_COMMAS = r".*,[\d.]*,.*|.*\.\d*,.*"
_ENDS_IN_VALUES = {
    "|": re.compile(r"\S\s+-?[\d.]+(e[-+]?\d+)?\s*$"),
    ";": re.compile(r"\S\s+(-?\d*\.\d+|-?\d+\s+-?\d+)\s*$"),  # but not "Site 12"
}


def sniff(lines: list[str], hints: Hints, origin: str, matrix: bool) -> Dialect:
    """`matrix`: the text holds proximities, which two columns of numbers cannot be."""
    if hints.separator == "auto" and lines:
        step = max(len(lines) // _SAMPLE_LINES, 1)
        sample = [line[:_SAMPLE_WIDTH] for line in (*lines[:5], *lines[max(step, 5) :: step])]
        sample = [line for line in sample if not line.lstrip().startswith("#")] or sample
        separator = _separator([_QUOTED.sub('"x"', line) for line in sample], hints, matrix)
    else:
        separator = SEPARATORS.get(hints.separator)
    cells = _cells_with_marks(lines, Dialect(separator, Notation()))
    return Dialect(separator, notation_of(cells, hints, origin, separator))


def _separator(sample: list[str], hints: Hints, matrix: bool) -> str | None:
    """`sample` has lost the text between its quotes."""
    if any(re.match(r" *\[(\d+,|,\d+)\] ", line) for line in sample[:5]):  # R's [1,] and [,1]
        return None
    if (matrix or hints.decimal == "comma") and _one_column_with_commas(sample):
        return None
    if _tabs_separate(sample):
        return None if _aligned_by_tabs(sample) or _tabs_and_spaces(sample, matrix) else "\t"
    if matrix and _spaced_with_one_comma(sample):
        return None
    marks: list[str | None] = [
        mark for mark in ";|," if _on_most_lines(mark, sample) and _splits_cleanly(mark, sample)
    ]
    # Text holds commas more often than semicolons or bars; but a header holds only separators.
    even = [mark for mark in marks if len({line.count(mark or "") for line in sample}) == 1]
    marks = even or marks
    marks = [mark for mark in marks if mark != ","] or marks
    if not marks:
        present = [mark for mark in "\t;,|" if any(mark in line for line in sample)]
        marks = [*(mark for mark in present if mark != "|" or _splits_cleanly("|", sample)), None]
    return max(marks, key=lambda mark: _digits_in_numbers(mark, sample))


def _on_most_lines(mark: str, sample: list[str]) -> bool:
    """A short triangle below a title may have three lines of one cell."""
    count = sum(mark in line for line in sample)
    return count >= min((1 - _ODD_LINES) * len(sample), max(len(sample) - 3, 2))


def _tabs_separate(sample: list[str]) -> bool:
    """Rather than indent the lines, or pad the cells of another separator."""
    inner = [line for line in sample if "\t" in line.strip()]
    padding = [line for line in inner if not re.search(r"[^\s,;|] *\t\s*[^\s,;|]", line)]
    return 2 * len(padding) < len(inner) and _on_most_lines("\t", sample)


def _aligned_by_tabs(sample: list[str]) -> bool:
    """Typed by hand, with as many tabs as it took to reach the next column."""
    rows = [line.rstrip().split("\t") for line in sample[1:]]
    if len({line.count("\t") for line in sample[1:]}) == 1 or not any("" in r[1:] for r in rows):
        return False
    if any(" " in cell.strip() for row in rows for cell in row[1:]):
        return False
    filled, widths = {sum(map(bool, row)) for row in rows}, set(map(len, rows))
    return len(filled) == 1 and len(widths) > 1 and len(rows) > 2


def _tabs_and_spaces(sample: list[str], matrix: bool) -> bool:
    """A tab after each label and spaces between the values, as some PHYLIP files have.

    A table whose header has a name for each cell is none, even if a cell is `42.28 -83.73`.
    """
    rows = [line.rstrip().split("\t") for line in sample]
    runs = [
        row
        for row in rows
        if any(map(_is_run, row)) and not any(map(_is_text, " ".join(row[1:]).split()[:-1]))
    ]
    if len(runs) <= _ODD_LINES * len(rows):
        return False
    headed = rows[0] not in runs and len(rows[0]) == len(runs[0])
    return matrix or not headed


def _is_run(cell: str) -> bool:
    parts = cell.split()
    return len(parts) > 1 and not _THOUSANDS.fullmatch(cell) and not any(map(_is_text, parts[:2]))


def _one_column_with_commas(sample: list[str]) -> bool:
    cell = r"\s*(-?\d+(,\d+([eE][-+]?\d+)?)?|NA)\s*"
    short = len(sample) > 2 and not re.match(r"\d+,\d+,", sample[0])
    return short and all(re.fullmatch(cell, line) for line in sample[1:])


def _spaced_with_one_comma(sample: list[str]) -> bool:
    """Pairs such as `Oslo Rome 2,5`."""
    pairs = [line for line in sample if re.fullmatch(r"[^,;|]+ [^,;|]+ \d+,\d+\s*", line)]
    return len(pairs) > max(2, len(sample) / 2)


def _splits_cleanly(mark: str, sample: list[str]) -> bool:
    """Whether hardly any line is left with a cell that holds several numbers."""
    several = re.compile(_SEVERAL if mark == "," else f"{_SEVERAL}|{_SEVERAL_BY_COMMAS}")
    if mark != "|" and _has_full_header(mark, sample):
        return True

    def spoilt(line: str) -> bool:
        cells = line.split(mark)
        # In "Alder 0 25,37" the comma is everywhere too, but it is a decimal mark.
        if mark == "," and re.search(r'\t|;\s*-?\d|^"x" +\S', cells[0]):
            return True
        # In "sp|P1|ash 0 25.37" the bars, like the semicolons of a lineage, are part of a label.
        if mark != "," and _ENDS_IN_VALUES[mark].search(cells[-1]) and _is_text(cells[-1]):
            return True
        return any(
            several.fullmatch(cell[:80]) and not _THOUSANDS.fullmatch(cell) and _is_text(cell)
            for cell in cells
        )

    return sum(map(spoilt, sample)) <= _ODD_LINES * len(sample)


def _has_full_header(mark: str, sample: list[str]) -> bool:
    """A name for every cell of the other lines, which may then hold anything."""
    first, names = sample[0], sample[0].split(mark)
    if any(other in first for other in ",;|\t" if other != mark) or _ENDS_IN_VALUES[";"].search(
        first
    ):
        return False
    if mark == "," and len(names) == 2 and " " in first:  # "Distances, in km" over decimal commas
        return False
    even = all(line.count(mark) == len(names) - 1 for line in sample)
    return even and all(map(_is_text, names[1:]))


def _digits_in_numbers(mark: str | None, sample: list[str]) -> int:
    digits = 0
    for line in sample:
        cells = line.split(mark)
        if mark is None and len(cells) == 1 and "," in line:
            continue  # 1,234,567 alone on a line is three cells
        numbers = [c for c in cells if " " not in c.strip().removesuffix(" %") and not _is_text(c)]
        digits += sum(map(str.isdigit, "".join(numbers)))
    return digits


def _is_text(cell: str) -> bool:
    """Neither a number, with either decimal mark, nor a missing value."""
    cell = cell.lstrip("<>≤≥= ")
    return all(Notation(mark).is_word(cell) for mark in ".,")


def _cells_with_marks(lines: list[str], dialect: Dialect) -> list[str]:
    """From the first lines, and from those that could hold a decimal comma."""
    sign = '"' if dialect.separator == "," else ","
    chosen = list(islice((line for line in lines if sign in line), 300))
    if not chosen and dialect.separator != ";":
        return []
    sample = {line[:2000]: len(line) > 2000 for line in (*chosen, *lines[:100])}
    rows = [dialect.split(line)[: -1 if cut else None] for line, cut in sample.items()]
    labels = [row[0] for row in rows if row and "," in row[0]]
    return [*labels, *(cell for row in rows for cell in row[len(row) > 1 :])]


def notation_of(
    texts: Collection[str], hints: Hints, origin: str, separator: str | None = None
) -> Notation:
    """With the decimal mark that the user gave, or under which more of the texts are numbers."""
    mark = {"point": ".", "comma": ","}.get(hints.decimal)
    return Notation(mark or _decimal_mark(texts, origin, separator), hints.missing_words)


def _decimal_mark(texts: Collection[str], origin: str, separator: str | None) -> str:
    cells = set(filter(_NUMBER_LIKE.fullmatch, (text.strip(" %−-+<>≤≥=") for text in texts)))
    point, comma = ({cell: Notation(mark).number(cell) for cell in cells} for mark in ".,")
    for_point = sum(isnan(comma[cell]) and not isnan(point[cell]) for cell in cells)
    for_comma = sum(isnan(point[cell]) and not isnan(comma[cell]) for cell in cells)
    if for_point or for_comma:
        return "," if for_comma > for_point else "."
    ambiguous = sorted(cell for cell in cells if abs(point[cell] - comma[cell]) > 0)
    whole = any(cell.isdigit() and int(cell[:9]) > 1 for cell in cells)
    if mark := _customary_mark(ambiguous, whole, separator):
        return mark
    example = min(ambiguous, key=lambda cell: "," not in cell)
    raise InputError(
        f"{origin}: {example} may be {point[example]:g} or {comma[example]:g}, and no other "
        "number in the file decides. Set decimal to point for the first, or to comma."
    )


def _customary_mark(ambiguous: list[str], whole: bool, separator: str | None) -> str | None:
    """For cells such as 1,234 and 1.234. Beside `whole` numbers they may be thousands."""
    if not any("," in cell for cell in ambiguous):
        return None if ambiguous and whole and separator == ";" else "."
    if separator == ";":
        return ","
    return "." if separator == "," and whole else None

"""A column of sample data as numbers or as groups, with what is doubtful about it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array
from ..errors import InputError
from .hints import Hints
from .reading import some
from .table import ColumnType, Table
from .text.numbers import WORD, is_word

# What the sequence archives (INSDC) allow in place of a value, beside "missing: <reason>".
INSDC_TERMS = ("not applicable", "not collected", "not provided", "restricted access", "missing")
_NONE = ("None", "none", "NONE")
_UNKNOWN = ("unknown", "unspecified", "not available", "not recorded", "no data", "nd", "n.d.")
_MOST_CODES = 10  # so few different numbers, each of them repeated, may stand for groups
_SENTINEL = re.compile(r"-9+|9{3,}")


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    values: Array  # a number, or the position of a group among the levels; NaN for a gap
    levels: tuple[str, ...] | None = None  # of a factor, in their natural order
    warnings: tuple[FitWarning, ...] = ()

    @property
    def known(self) -> Array:
        return ~np.isnan(self.values)

    def cells(self) -> list[float | str | None]:
        """Each value as a number or a group's name, and None for a gap."""
        values, levels = self.values.tolist(), self.levels
        return [None if np.isnan(x) else x if levels is None else levels[int(x)] for x in values]


def natural_order(text: str) -> tuple[float, list[str | int], str]:
    """A key that puts -1 before 2, and site2 before site10."""
    number = float(text) if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text) else np.inf
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return number, [int(part) if place % 2 else part for place, part in enumerate(parts)], text


def are_codes(numbers: Array) -> bool:
    """A few whole numbers, each of them repeated."""
    present = numbers[np.isfinite(numbers)]
    return _are_repeated(present) and not (present % 1).any()


def _are_repeated(numbers: Array) -> bool:
    return len(np.unique(numbers)) <= min(_MOST_CODES, len(numbers) / 2)


def holds_groups(table: Table, column: int) -> bool:
    """A word or two among many different numbers is a slip, and makes no factor of them."""
    numbers, words = _cells(table, column)
    present, worded = numbers[~np.isnan(numbers)], sum(map(bool, words))
    return bool(worded) and (len(present) <= 3 * worded or _are_repeated(present))


def read_variable(table: Table, column: int, groups: bool) -> Variable:
    """With `groups` even its numbers are groups."""
    name, (numbers, words) = table.column_name(column), _cells(table, column)
    where = f"{table.origin}: the column {name}"
    if groups or holds_groups(table, column):
        texts = [text.strip() for text in table.texts(column)]
        doubts = list(_sentinels(where, numbers))
        if not any(words):  # 1 and 1.0 are one group
            doubts += _merged_spellings(where, numbers, texts)
            texts = list(map(_spelt, numbers.tolist()))
        elif not groups:
            doubts += _words_for_gaps(where, numbers, words)
        levels = tuple(sorted(set(texts) - {""}, key=natural_order))
        codes = {level: float(code) for code, level in enumerate(levels)}
        values = np.array([codes.get(text, np.nan) for text in texts])
        return Variable(name, values, levels, (*doubts, *_respelt_levels(name, texts)))
    for row, word in enumerate(words):
        if (word and word not in _NONE) or np.isinf(numbers[row]):
            cell = table.written(column)[row][:40]
            raise InputError(
                f"{table.place(row, column)}: {cell!r} is not a finite number. Correct the cell, "
                "or name it with --missing if it stands for a missing value. With --factor the "
                "column is taken as groups."
            )
    doubts = list(_sentinels(where, numbers))
    if table.declared(column) is ColumnType.QUOTED and are_codes(numbers):
        message = (
            f"{where} holds digits as text, as R writes a factor, but it is taken as numbers. If "
            "they stand for groups, add --factor."
        )
        doubts.append(FitWarning("layout", message))
    if none := next(filter(None, words), ""):
        message = (
            f"{where} holds measurements, so {none!r} is taken as missing. If it means zero, "
            "write 0. If it is missing, say so with --missing. With --factor it is a group."
        )
        doubts.append(FitWarning("missing-code", message))
    return Variable(name, numbers, None, tuple(doubts))


def with_gaps_marked(table: Table, hints: Hints) -> Table:
    """Sample data have their own words for a gap. `None` is not one: it is a dose or a group."""
    missing = {*hints.missing_words, *map(_spelt, hints.missing_numbers())}  # also among categories
    values = np.array(table.values)
    for column in np.flatnonzero(np.isnan(values).any(axis=0)).tolist():
        texts = [text.strip() for text in table.written(column)]
        groups = (*_NONE, "-", "–") if "+" in texts else _NONE
        for row in np.flatnonzero(np.isnan(values[:, column])).tolist():
            word = texts[row].casefold()
            if texts[row] in missing or word in INSDC_TERMS or word.startswith("missing:"):
                values[row, column] = np.nan
            elif texts[row] in groups:
                values[row, column] = WORD
    return replace(table, values=values)


def _cells(table: Table, column: int) -> tuple[Array, list[str]]:
    """The numbers with NaN for all else, and the words with "" for all else."""
    values = table.values[:, column]
    texts = [text.strip() for text in table.texts(column)]
    if set(texts) <= {"True", "False", ""}:  # as in the CSV file of the same frame
        return np.full(len(texts), np.nan), texts
    words = [text if worded else "" for text, worded in zip(texts, is_word(values), strict=True)]
    return np.where(np.isnan(values), np.nan, values), words


def _spelt(number: float) -> str:
    return "" if np.isnan(number) else repr(number + 0.0).removesuffix(".0")


def _sentinels(where: str, numbers: Array) -> Iterator[FitWarning]:
    """-9, -999 or 9999, where it is the only negative value or lies far from all the others."""
    distinct = np.unique(numbers[np.isfinite(numbers)])
    suspect = np.array([bool(_SENTINEL.fullmatch(_spelt(x))) for x in distinct.tolist()], bool)
    others = distinct[~suspect]
    if not len(others):
        return
    low, high, width = others[0], others[-1], np.ptp(others)
    for code in distinct[suspect].tolist():
        if code < 0 <= low or not low - 2 * width <= code <= high + 2 * width:
            count = np.count_nonzero(numbers == code)
            yield FitWarning(
                "missing-code",
                f"{where} has {code:.0f} in {count} of its cells, and the others lie between "
                f"{low:g} and {high:g}. It is taken as a value. If it stands for a missing one, "
                f"add --missing={code:.0f}.",
            )


def _merged_spellings(where: str, numbers: Array, texts: list[str]) -> Iterator[FitWarning]:
    """As names of subjects, 1.1 and 1.10 are two."""
    spellings = defaultdict(set)
    for number, text in zip(numbers.tolist(), texts, strict=True):
        if number % 1 > 0:
            spellings[number].add(text)
    if merged := next((each for each in spellings.values() if len(each) > 1), None):
        yield FitWarning(
            "duplicate-labels",
            f"{where} has {' and '.join(sorted(merged))}, which are one number and so one group. "
            "If they are different groups, put a letter before each name.",
        )


def _words_for_gaps(where: str, numbers: Array, words: list[str]) -> Iterator[FitWarning]:
    """Enough cells of `unknown` would make groups of a measurement."""
    distinct = sorted(set(words) - {""})
    different = len(np.unique(numbers[~np.isnan(numbers)]))
    unknown = all(word.casefold() in _UNKNOWN for word in distinct)
    measured = different > 3 and not _are_repeated(numbers[~np.isnan(numbers)])
    if len(distinct) <= 3 and different > 1 and (unknown or measured):
        yield FitWarning(
            "missing-code",
            f"{where} holds numbers, but also {some(list(map(repr, distinct)))}, so its values are "
            "taken as groups. Name what stands for a missing value with --missing, or confirm the "
            "groups with --factor.",
        )


def _respelt_levels(name: str, texts: list[str]) -> Iterator[FitWarning]:
    sizes = Counter(filter(None, texts))
    spellings = defaultdict(list)
    for level in sorted(sizes):
        spellings[_level_key(level)].append(level)
    twins = [levels for levels in spellings.values() if len(levels) > 1]
    if twins:
        cause = "differ only in upper and lower case, or in their marks or spaces"
    else:
        twins, cause = _misspelt(sizes), "are spelt almost alike, and one has a single object"
    if twins:
        yield FitWarning(
            "duplicate-labels",
            f"{name} has groups that {cause}: {some([level for each in twins for level in each])}. "
            "They are taken as different groups. If they are the same, spell them alike.",
        )


def _level_key(level: str) -> str:
    """Short levels may well differ by case alone, as genotypes do."""
    text = unicodedata.normalize("NFKC", level)
    text = "".join(letter for letter in text if unicodedata.category(letter) != "Cf")
    text = text.rstrip(" .,;:") or text
    return re.sub(r"(?<=[^\W\d])[\s_-]+(?=[^\W\d])", "", text).casefold() if text[3:] else text


def _misspelt(sizes: Counter[str]) -> list[list[str]]:
    """A group of one beside a larger one, where groups of one are the exception."""
    single = [level for level, size in sizes.items() if size == 1]
    larger = [level for level, size in sizes.items() if size > 2]
    if len(single) > min(len(larger), 5):
        return []
    return [
        [near, level]
        for level in single
        for near in get_close_matches(level, larger, 1, 0.85)
        if re.findall(r"\d+|\b\w\b", near) == re.findall(r"\d+|\b\w\b", level)  # not plot A and B
    ]

"""Text as features: categories for Hamming's and Gower's distances, and answers of yes or no."""

from dataclasses import replace
from functools import cache
from hashlib import blake2b

import numpy as np

from ...engine.arrays import Array
from ..reading import some
from ..table import Table
from ..text.numbers import WORD, is_empty, is_word

FIRST_CODE = 2.0**52  # from here on every float is a whole number; no measurement is so large
STRAY_WORDS = 0.2  # a smaller share of words in a column of numbers may be missing values
MOST_LEVELS = 11  # of a scale of answers in words
_ANSWERS = {
    **dict.fromkeys(("true", "t", "yes", "y", "x", "✓", "present", "checked", "ja", "oui"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n", "absent", "unchecked", "nein", "non"), 0.0),
}


@cache
def _code(text: str) -> float:
    """It depends on the text alone, so that the codes of two files agree."""
    digest = blake2b(text.encode(errors="replace"), digest_size=6).digest()
    return FIRST_CODE + int.from_bytes(digest)


def with_signs_as_text(table: Table) -> Table:
    """Among categories `none` is one, and so is a dash in a table that also has a plus."""
    gaps = np.isnan(table.values) & ~is_word(table.values) & ~is_empty(table.values)
    if not table.read_texts or not gaps.any():
        return table
    worded = is_word(table.values).any(axis=0)
    columns = np.flatnonzero(worded | np.isnan(table.values).all(axis=0)).tolist()
    texts = {column: table.written(column) for column in columns}
    levels = {"none", "None"}
    if any("+" in cells for cells in texts.values()):
        levels |= {"-", "–"}
    values = table.values.copy()
    for column, cells in texts.items():
        values[[cell in levels for cell in cells], column] = WORD
    return replace(table, values=values)


def with_text_coded(table: Table) -> Table:
    words = is_word(table.values)
    if not words.any():
        return table
    values = table.values.copy()
    for column in np.flatnonzero(words.any(axis=0)).tolist():
        rows, texts = np.flatnonzero(words[:, column]), table.written(column)
        measured = (np.nan_to_num(values[:, column], posinf=0, neginf=0) % 1 != 0).sum() > len(rows)
        if not measured:  # there a word is a slip, and is reported as one
            values[rows, column] = [_code(texts[row]) for row in rows]
    _code.cache_clear()
    return _with_doubts_about_strays(replace(table, values=values), words)


def _with_doubts_about_strays(table: Table, words: Array) -> Table:
    """A few words make categories of a whole column of numbers."""
    strays = words.any(axis=0) & (words.mean(axis=0) < STRAY_WORDS)
    for column in np.flatnonzero(strays)[:20].tolist():
        values, row = table.values[:, column], int(np.argmax(words[:, column]))
        if values[row] >= FIRST_CODE and len(np.unique(values[values < FIRST_CODE])) > 6:
            return table.warned(
                f"column {table.column_name(column)} holds numbers, but also "
                f"{table.written(column)[row][:40]!r}, so its values count as categories. If that "
                "stands for a missing value, set missing to it."
            )
    return table


def with_categories_marked(table: Table) -> Table:
    coded = (table.values >= FIRST_CODE) & (table.values < 2 * FIRST_CODE)
    columns = np.flatnonzero(coded.any(axis=0)).tolist()
    if not columns:
        return table
    names = some(table.names_of(columns))
    return replace(table, categorical=tuple(columns)).noted(f"text as categories ({names})")


def with_doubts_about_categories(table: Table) -> Table:
    """Where most columns hold the same few words, such as agree and disagree, they are the data."""
    text = table.text_columns() if table.read_texts else []
    if len(text) < 3 or 2 * len(text) <= table.shape[1]:
        return table
    levels = [set(table.texts(column)) - {""} for column in text[-3:]]
    if len(set.intersection(*levels)) < 2 or len(set.union(*levels)) > MOST_LEVELS:
        return table
    return table.warned(
        f"most columns ({some(table.names_of(text), 3)}) hold categories in text, "
        "and were left out. Set distance gower or hamming to use them, or name the features with "
        "the key include."
    )


def with_answers_as_numbers(table: Table) -> Table:
    """Where most columns hold yes and no, or a mark and nothing, they are the features."""
    if not table.read_texts:
        return table
    numeric = (~np.isnan(table.sample())).any(axis=0).sum()
    if numeric >= table.shape[1] / 2:
        return table
    answers = {}
    for column in table.text_columns():
        texts = [text.casefold() for text in table.texts(column)]
        if set(texts) <= {"", *_ANSWERS}:
            answers[column] = np.array([_ANSWERS.get(text, np.nan) for text in texts])
    if len(answers) <= max(numeric, 1):
        return table
    values = table.values.copy()
    only_marks = not any((each == 0).any() for each in answers.values())
    for column, each in answers.items():
        gaps = np.where(is_empty(values[:, column]) & only_marks, 0, values[:, column])
        values[:, column] = np.where(np.isnan(each), gaps, each)
    return replace(table, values=values).noted("yes as 1 and no as 0")

"""Triplets and odd-one-out judgements: a row names three objects, and perhaps the answer."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Array
from ..errors import InputError
from .column_names import Names
from .grid import Grid
from .hints import Hints
from .read import opened
from .reading import Reading, Shape, some
from .table import Table
from .tables.selection import matching
from .text.numbers import Notation, is_word

_ANCHOR = Names("anchor|head|target|ref(erence)?|query|probe|standard|cent(er|re)")
_NEARER = Names("near(er|est)?|close(r|st)?|winner|pos(itive)?|(more )?similar")
_FARTHER = Names("far(ther|thest)?|further|loser|neg(ative)?|dissimilar|less similar")
_ODD = Names("odd(ball| one| one out|oneout)?|outlier")
_ANSWER = Names("choice|chosen|selected|selection|answer|resp(onse)?|pick(ed)?")
_COUNT = Names("counts?|n|freq(uency)?|times|weights?")


class Judgements(NamedTuple):
    origin: str
    labels: tuple[str, ...]  # in natural order
    rows: Array  # (rows, 3): anchor, nearer and farther; or two that belong together and the odd
    counts: Array
    reading: Reading


@dataclass(frozen=True, eq=False)
class _Columns:
    origin: str
    names: list[str]  # the headings, or else numbers from 1
    cells: Array  # (columns, rows) of text; "" is missing
    lines: Array | None
    reading: Reading

    def refuse(self, row: int, message: str) -> InputError:
        place = f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"
        return InputError(f"{self.origin}, {place}: {message}")

    def named(self, names: Names) -> int | None:
        found = [k for k, name in enumerate(self.names) if name in names]
        return found[0] if len(found) == 1 else None


def read_judgements(source: Any, hints: Hints, name: str) -> Judgements:
    """From a path, a frame or an array. `hints.layout` says which of the two kinds it holds."""
    columns, odd = _columns(source, hints, name), hints.layout == "oddoneout"
    count = columns.named(_COUNT)
    chosen = _included(columns, hints) if hints.include else _found(columns, odd, count)
    count = None if count in chosen else count
    counts = np.ones(columns.cells.shape[1]) if count is None else _counts(columns, count)
    cells = columns.cells[chosen]
    answered = (cells != "").all(axis=0) & (counts > 0)
    distinct = (cells[0] != cells[1]) & (cells[0] != cells[2]) & (cells[1] != cells[2])
    kept = np.flatnonzero(answered & distinct)
    if 2 * len(kept) <= answered.sum() or not len(kept):
        raise InputError(
            f"{columns.origin}: most rows do not name three different objects in the columns "
            f"{some([columns.names[k] for k in chosen[:3]])}. {_include_advice(odd)}"
        )
    labels, rows = _numbered(cells[:3, kept])
    if len(chosen) == 4:
        rows = _answer_moved(rows, _answers(columns, chosen, kept, odd), odd)
    reading = _described(columns, chosen, count, odd)
    if unanswered := int(np.sum(~answered)):
        reading = reading.noted(f"{unanswered} without an answer left out")
    if repeating := int(np.sum(answered & ~distinct)):
        reading = reading.noted(f"{repeating} that name an object twice left out")
    return Judgements(columns.origin, labels, rows, counts[kept], reading)


def _columns(source: Any, hints: Hints, name: str) -> _Columns:
    data, origin = opened(source, hints, name, pairs=False)
    if isinstance(data, Grid):
        return _grid_columns(data.with_missing(hints).without_margin(), hints)
    if isinstance(data, Table):
        names = [data.column_name(k) for k in range(data.shape[1])]
        cells = np.array([_whole(data.texts(k)) for k in range(len(names))])
        return _Columns(origin, names, cells, data.lines, data.reading)
    array = np.asarray(data, object)
    if array.ndim != 2:
        raise InputError(f"{origin}: layout {hints.layout} needs a table with one judgement a row.")
    texts = [["" if cell is None else str(cell) for cell in column] for column in array.T.tolist()]
    cells = np.array([_whole(column) for column in texts])
    cells[np.isin(cells, ["nan", *hints.missing_words, *_whole(list(hints.missing))])] = ""
    names = [str(k + 1) for k in range(len(cells))]
    return _Columns(origin, names, cells, None, Reading(format="array"))


def _grid_columns(grid: Grid, hints: Hints) -> _Columns:
    grid = grid[int(np.argmax(grid.lengths >= 3)) :]  # below any title
    width = int(grid.lengths.max())
    cells = np.array([_whole(grid.texts(k)) for k in range(width)])
    first, header = cells[:, 0].tolist(), hints.header
    if header is None:
        header = _has_header(cells)
    values = np.array([grid.column(k) for k in range(width)])
    cells[np.isnan(values) & ~is_word(values)] = ""
    reading = replace(grid.reading, header=header)
    if not header:
        return _Columns(grid.origin, [str(k + 1) for k in range(width)], cells, grid.lines, reading)
    if len(grid) > 1 and grid.widths[0] == grid.widths[1:].min() - 1:  # as R writes row names
        first = ["", *first[:-1]]
    return _Columns(grid.origin, first, cells[:, 1:], grid.lines[1:], reading)


def _has_header(cells: Array) -> bool:
    """A heading is no object. It may recur only in a column of answers, such as left or right."""
    if cells.shape[1] == 1:
        return True
    first = [cell for cell in cells[:, 0].tolist() if cell]
    recurs = np.isin(cells[:, 1:], first) | (cells[:, 1:] == "")
    answers = recurs.all(axis=1) & (len(cells) > 3)
    return bool(answers.sum() <= 1) and not np.isin(cells[~answers, 1:], first).any()


def _whole(texts: list[str]) -> list[str]:
    """Objects that were stored as floats, such as 7.0 or 7.000e+00, are called 7."""
    floats = [text for text in set(texts) if re.fullmatch(r"\d+\.(0*|\d+e\+\d\d)", text)]
    known = {text: str(int(float(text))) for text in floats if float(text).is_integer()}
    return [known.get(text, text) for text in texts] if known else texts


def _include_advice(odd: bool) -> str:
    if odd:
        order = "two that belong together and the odd one, or all three and the answer"
    else:
        order = "the anchor, the nearer and the farther, or the anchor, both options and the answer"
    return f"Name the columns with the key include, in this order: {order}."


def _included(columns: _Columns, hints: Hints) -> list[int]:
    chosen: list[int] = []
    for pattern in hints.include:
        found = matching(pattern, columns.names)
        if not found and pattern.isdecimal() and 0 < int(pattern) <= len(columns.names):
            found = {int(pattern) - 1}
        if not found:
            raise InputError(
                f"{columns.origin}: include names {pattern}, which matches no column. The columns "
                f"are {some(columns.names, 12)}."
            )
        chosen += sorted(found)
    if len(chosen) not in (3, 4):
        raise InputError(
            f"{columns.origin}: include names {len(chosen)} columns. "
            + _include_advice(hints.layout == "oddoneout")
        )
    return chosen


def _found(columns: _Columns, odd: bool, count: int | None) -> list[int]:
    """Three columns in the layout's order, or three and the answer. Headings come before order."""
    anchor, nearer, farther = map(columns.named, (_ANCHOR, _NEARER, _FARTHER))
    if not odd and anchor is not None and nearer is not None and farther is not None:
        return [anchor, nearer, farther]
    last = columns.named(_ODD if odd else _NEARER)
    if last is None:
        last = columns.named(_ANSWER)
    chosen = [k for k, name in enumerate(columns.names) if name and k != count]
    if len(chosen) > 3:
        chosen = [k for k in chosen if k == last or not _is_remark(columns.cells, k)]
    if len(chosen) not in (3, 4):
        raise InputError(
            f"{columns.origin}: a judgement names three objects, but the columns are "
            f"{some(columns.names, 12)}. {_include_advice(odd)}"
        )
    if last in chosen:
        chosen.remove(last)
        chosen.append(last)
    if not odd and anchor in chosen:
        chosen.remove(anchor)
        chosen.insert(0, anchor)
    if not odd and len(chosen) == 3 and last is not None:
        chosen[1:] = chosen[:0:-1]
    return chosen


def _is_remark(cells: Array, column: int) -> bool:
    """It shares nothing with the others, like a judge's name, and cannot be the side chosen."""
    own = set(cells[column].tolist()) - {""}
    if len(own) in (2, 3) and np.mean(cells[column, 1:] != cells[column, :-1]) > 0.2:
        return False
    return not any(own & set(other.tolist()) for k, other in enumerate(cells) if k != column)


def _counts(columns: _Columns, column: int) -> Array:
    counts = Notation(decimal=_mark(columns)).numbers(columns.cells[column].tolist())
    if len(wrong := np.flatnonzero(~(np.isfinite(counts) & (counts >= 0)))):
        raise columns.refuse(
            wrong[0],
            f"{columns.names[column]} should say how often this answer was given, but is "
            f"{columns.cells[column, wrong[0]].item()!r}. Correct it, or rename the column.",
        )
    return counts


def _mark(columns: _Columns) -> str:
    return "," if columns.reading.decimal == "comma" else "."


def _numbered(cells: Array) -> tuple[tuple[str, ...], Array]:
    """The labels in natural order, in which o2 comes before o10, and the rows by their numbers."""

    def natural(label: str) -> tuple[list[str], str]:
        parts = re.split(r"([0-9]+)", label)
        return [part.zfill(20) if part.isdecimal() else part for part in parts], label

    texts = cells.T.ravel().tolist()
    labels = sorted(set(texts), key=natural)
    numbers = {label: number for number, label in enumerate(labels)}
    return tuple(labels), np.array([numbers[text] for text in texts]).reshape(-1, 3)


def _answers(columns: _Columns, chosen: list[int], kept: Array, odd: bool) -> Array:
    """Which of each row's three was chosen: by its label, its column's heading, or its position."""
    options = chosen[:3] if odd else chosen[1:3]
    answers = columns.cells[chosen[3], kept]
    positions = np.arange(len(options))[:, None]
    codings = [
        columns.cells[options][:, kept],
        np.array([columns.names[k] for k in options])[:, None],
        (positions + 1).astype(str),
        positions.astype(str),
    ]
    matches = max((coding == answers for coding in codings), key=lambda found: found.sum())
    if len(wrong := np.flatnonzero(~matches.any(axis=0))):
        offered = columns.cells[options, kept[wrong[0]]].tolist()
        raise columns.refuse(
            kept[wrong[0]],
            f"the column {columns.names[chosen[3]]} was taken for the answer, but "
            f"{answers[wrong[0]].item()!r} is not one of {some(offered)}. {_include_advice(odd)}",
        )
    return matches.argmax(axis=0) + (0 if odd else 1)


def _answer_moved(rows: Array, answers: Array, odd: bool) -> Array:
    """The odd one goes last, and the nearer one second."""
    every, place = np.arange(len(rows)), 2 if odd else 1
    rows[every, answers], rows[every, place] = rows[every, place], rows[every, answers]
    return rows


def _described(columns: _Columns, chosen: list[int], count: int | None, odd: bool) -> Reading:
    names = [columns.names[k] for k in chosen]
    if len(chosen) == 4:
        roles = f"answer in column {names[3]}"
    else:
        roles = f"odd one in column {names[2]}" if odd else f"nearer in column {names[1]}"
    reading = replace(
        columns.reading,
        shape=Shape.ODD_ONE_OUT if odd else Shape.TRIPLETS,
        label_columns=tuple(names),
    )
    reading = reading.noted(roles if odd else f"anchor in column {names[0]}, {roles}")
    if count is not None:
        reading = reading.noted(f"counts in column {columns.names[count]}")
    others = [name for k, name in enumerate(columns.names) if name and k not in (*chosen, count)]
    return reading.without("other columns", others) if others else reading

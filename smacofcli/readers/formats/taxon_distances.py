"""What NEXUS and MEGA share: comments in brackets, and distances given row by row."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..hints import Hints
from ..limits import require_memory
from ..matrix import Matrix, from_square
from ..text.numbers import Notation, censored_cells, is_word


def without_comments(text: str, origin: str, quotes: bool) -> str:
    """Comments nest, and keep their line ends. With `quotes`, brackets in 'a [name]' are text."""
    outside = re.compile(r"(?<!\w)'(?:[^'\n]|'')*'|\[" if quotes else r"\[")
    brackets = re.compile(r"[\[\]]")
    kept, start, position = [], 0, 0
    while found := outside.search(text, position):
        position, depth = found.end(), int(found[0] == "[")
        while depth:
            if not (bracket := brackets.search(text, position)):
                line = text.count("\n", 0, found.start()) + 1
                raise InputError(f"{origin}, line {line}: this [ is never closed. Add the ].")
            position, depth = bracket.end(), depth + (1 if bracket[0] == "[" else -1)
        if found[0] == "[":
            kept += [
                text[start : found.start()],
                " ",
                "\n" * text.count("\n", found.start(), position),
            ]
            start = position
    return "".join([*kept, text[start:]])


def row_columns(objects: int, triangle: str, diagonal: bool) -> list[Array]:
    """The columns that each row lists, for the triangle `lower`, `upper` or `both`."""
    columns = np.arange(objects)
    if triangle == "lower":
        return [columns[: row + diagonal] for row in range(objects)]
    if triangle == "upper":
        return [columns[row + 1 - diagonal :] for row in range(objects)]
    return [columns if diagonal else np.delete(columns, row) for row in range(objects)]


def taxon_matrix(
    origin: str,
    labels: Sequence[str],
    rows: Sequence[Sequence[str]],
    columns: Sequence[Array],
    missing: tuple[str, ...],
    hints: Hints,
) -> Matrix:
    """`rows` are the cells as they were written, and `missing` the file's own codes."""
    if len(labels) < 2:
        raise InputError(f"{origin}: distances need at least two taxa. Check the file.")
    require_memory(8 * len(labels) ** 2, origin, f"the distances of {len(labels):,} taxa")
    hints = replace(hints, missing=(*hints.missing, *missing))
    commas = hints.decimal == "comma" or any("," in cell for row in rows[:9] for cell in row)
    notation = Notation("," if commas else ".", hints.missing_words)
    square, censored = np.full((len(labels),) * 2, np.nan), None
    for row, (label, cells, own) in enumerate(zip(labels, rows, columns, strict=True)):
        values, sides = notation.numbers(list(cells)), None
        if hints.censored:
            values, sides = censored_cells(values, cells.__getitem__, notation)
        if is_word(values).any():
            raise InputError(
                f"{origin}, row {label}: {cells[int(np.argmax(is_word(values)))][:40]!r} is not a "
                "number. Correct it, or check the triangle and diagonal that the file announces."
            )
        if len(values) != len(own):
            raise InputError(
                f"{origin}, row {label}: there are {len(values)} distances, but the triangle and "
                f"diagonal that the file announces need {len(own)}. Correct one or the other."
            )
        square[row, own] = hints.with_gaps(values)
        if sides is not None:
            censored = np.zeros(square.shape) if censored is None else censored
            censored[row, own] = sides
    matrix = from_square(square, origin, labels, censored)
    return replace(matrix, diagonal=None) if np.isnan(square.diagonal()).all() else matrix


def cut_rows(cells: Sequence[str], counts: Sequence[int], origin: str) -> list[Sequence[str]]:
    """Rows that may be wrapped over any number of lines."""
    if len(cells) != sum(counts):
        raise InputError(
            f"{origin}: the matrix has {len(cells)} entries, but {len(counts)} taxa need "
            f"{sum(counts)}. Check that the file is whole, and the format that it announces."
        )
    ends = np.cumsum(counts).tolist()
    return [cells[end - count : end] for end, count in zip(ends, counts, strict=True)]


def evident_triangle(lengths: list[int]) -> str | None:
    """The triangle that lines of these lengths show, if they show one."""
    rising = list(range(1, len(lengths) + 1))
    return (
        {tuple(rising): "lower", tuple(rising[::-1]): "upper"}.get(tuple(lengths))
        if len(rising) > 1
        else None
    )


def require_triangle(announced: str, lengths: list[int], origin: str) -> None:
    """Both triangles have as many numbers, so only the lines can show a wrong announcement."""
    if (shown := evident_triangle(lengths)) not in (None, announced):
        raise InputError(
            f"{origin}: the lines form the {shown} triangle, but the file's format statement "
            f"says {announced}. Correct the statement."
        )


def joined_by_position(
    lines: list[list[str]], columns: list[Array], triangle: str
) -> list[Sequence[str]]:
    """Each section holds some columns, with a line for every row that has a value in them."""
    rows: list[list[str]] = [[] for _ in columns]
    waiting = lines[::-1]
    while waiting:
        # In an upper triangle the first row shows how far the section reaches.
        reach = len(rows[0]) + len(waiting[-1])
        last = columns[0][:reach][-1] if triangle == "upper" else len(rows)
        section = [
            row
            for row, own in zip(rows, columns, strict=True)
            if len(row) < len(own) and own[len(row)] <= last
        ]
        for row in (section or rows[-1:])[: len(waiting)]:
            row.extend(waiting.pop())
    return list(rows)

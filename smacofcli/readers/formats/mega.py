"""MEGA's distance files (.meg)."""

import re

from ..hints import Hints
from ..matrix import Matrix
from .file import DataFile
from .taxon_distances import (
    cut_rows,
    evident_triangle,
    joined_by_position,
    require_triangle,
    row_columns,
    taxon_matrix,
    without_comments,
)

NAME = "MEGA"
_STATEMENT = r"(?m)(?:^|(?<=;))[ \t]*!\s*(\w+)((?:(?!\n\s*!\w)[^;])*);?"
# A wide matrix is written in blocks of columns. Only comments say which row and column is which.
_ROW_NUMBER = r"(?m)^[ \t]*\[ *(\d+)\](?![ \t]*#)"
_COLUMN_NUMBERS = r"(?m)^[ \t]*\[(?:[ \t]*\d+(?:[ \t]+\d+)+|[ \t]{2,}\d+)[ \t]*\][ \t]*$"


def sniff(file: DataFile) -> bool:
    return bool(re.match(r"(?i)#mega[ \t]*(\n|\[|!|$)", file.start))


def read(file: DataFile, hints: Hints) -> list[Matrix]:
    text = file.text(hints.encoding).lstrip()[5:]
    blocks = len(re.findall(_COLUMN_NUMBERS, text))
    text = without_comments(re.sub(_ROW_NUMBER, r"@\1 ", text), file.origin, quotes=False)
    statements = {name.lower(): rest for name, rest in re.findall(_STATEMENT, text)}
    pairs = re.findall(r"(\w+)\s*=\s*(\S+)", statements.get("format", ""))
    given = {key.lower(): value for key, value in pairs}
    labels, lines = _taxa_and_lines(re.sub(_STATEMENT, "", text))
    numbered = bool(lines) and lines[0][0].startswith("@")
    lines = _rows_by_number(lines) if numbered else lines
    if not given.get("datatype", "dist").lower().startswith("dist") or not (labels and lines):
        raise file.refuse(
            "this MEGA file holds no distances. Compute them in MEGA, and export the matrix."
        )
    if (count := given.get("ntaxa", given.get("nseqs"))) not in (None, str(len(labels))):
        raise file.refuse(f"NTaxa is {count}, but {len(labels)} taxa are named. Correct it.")
    cells = [cell for line in lines for cell in line]
    triangle = _triangle(given.get("dataformat", "").lower(), list(map(len, lines)), file)
    # The format has no diagonal, but scripts that write it often leave one in.
    diagonal = 2 * len(cells) == len(labels) * (len(labels) + 1)
    columns = row_columns(len(labels), triangle, diagonal)
    rows = cut_rows(cells, list(map(len, columns)), file.origin)
    if blocks > 1 and not numbered:
        rows = joined_by_position(lines, columns, triangle)
    missing = ("n/c", given.get("missing", "?"))  # n/c: MEGA could not compute the distance
    matrix = taxon_matrix(file.origin, labels, rows, columns, missing, hints)
    if (
        diagonal
        and hints.similarities is None
        and (matrix.diagonal is None or matrix.diagonal.any())
    ):
        raise file.refuse(
            f"there are {len(cells)} distances, which is the number for {len(labels) + 1} taxa, "
            f"but {len(labels)} are named. Add the name that is absent."
        )
    return [matrix.read_as(format=NAME)]


def _taxa_and_lines(text: str) -> tuple[list[str], list[list[str]]]:
    """Before the first taxon, the oldest files have a title and remarks without any mark."""
    labels: list[str] = []
    lines: list[list[str]] = []
    for line in map(str.strip, text.split("\n")):
        if lines and line.startswith("Table."):  # MEGA's caption
            break
        if line.startswith("#"):
            names = re.split(r"\s+#", line[1:])
            labels += [re.sub(r"[_\s]*\{.*\}$", "", name).strip() for name in names]  # {its group}
        elif labels and (cells := re.sub(r'"[^"]*"', " ", line).rstrip(";").split()):
            lines.append(cells)
    return labels, lines


def _rows_by_number(lines: list[list[str]]) -> list[list[str]]:
    """A line without a number goes on with the row above it."""
    rows: dict[int, list[str]] = {}
    number = 0
    for cells in lines:
        if mark := re.fullmatch(r"@(\d+)", cells[0]):
            number, cells = int(mark[1]), cells[1:]
        rows.setdefault(number, []).extend(cells)
    return [rows[number] for number in sorted(rows) if rows[number]]


def _triangle(announced: str, lengths: list[int], file: DataFile) -> str:
    if announced.startswith(("lower", "upper")):
        require_triangle(announced[:5], lengths, file.origin)
        return announced[:5]
    if triangle := evident_triangle(lengths):
        return triangle
    raise file.refuse(
        "nothing shows which triangle the distances fill. Add DataFormat=LowerLeft or "
        "DataFormat=UpperRight to the !Format statement."
    )

"""MEGA's distance files (.meg)."""

import re

from ..hints import Hints
from ..matrix import Matrix
from .file import DataFile
from .taxon_distances import (
    cut_rows,
    evident_triangle,
    require_triangle,
    row_columns,
    taxon_matrix,
    without_comments,
)

NAME = "MEGA"
_STATEMENT = r"(?m)(?:^|(?<=;))[ \t]*!\s*(\w+)((?:(?!\n\s*!\w)[^;])*);?"


def sniff(file: DataFile) -> bool:
    return bool(re.match(r"(?i)#mega[ \t]*(\n|\[|!|$)", file.start))


def read(file: DataFile, hints: Hints) -> list[Matrix]:
    text = without_comments(file.text(hints.encoding).lstrip()[5:], file.origin, quotes=False)
    statements = {name.lower(): rest for name, rest in re.findall(_STATEMENT, text)}
    pairs = re.findall(r"(\w+)\s*=\s*(\S+)", statements.get("format", ""))
    given = {key.lower(): value for key, value in pairs}
    labels, lines = _taxa_and_lines(re.sub(_STATEMENT, "", text))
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

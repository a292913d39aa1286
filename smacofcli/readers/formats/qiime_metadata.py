"""QIIME 2 metadata, and QIIME 1 mapping files.

A file with neither #q2: lines nor comments below a #SampleID header is read as any other text.
"""

import csv
import io
import re

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..hints import Hints
from ..reading import Reading
from ..table import Table
from ..text.numbers import EMPTY, WORD, Notation
from .file import DataFile

NAME = "QIIME 2 metadata"
_MARKED_HEADERS = ("#SampleID", "#Sample ID", "#OTUID", "#OTU ID")
_DIRECTIVES = ("#q2:", "#sk:")  # scikit-bio writes the same format with its own prefix
_INSDC = ("not applicable", "missing", "not collected", "not provided", "restricted access")


def sniff(file: DataFile) -> bool:
    return bool(
        re.search(r'\n"?#(q2|sk):(types|missing)"? *\t', file.start)
        or re.match(r'(?:(?:#.*)?\n)*?"?#Sample ?ID"? *\t(?s:.*)\n#', file.start)
    )


def read(file: DataFile, hints: Hints) -> Table:
    header, directives, rows, lines = _parts(file, hints)
    width = max(len(row) for row in (header, *rows))
    header, types, schemes, *rows = (
        row + [""] * (width - len(row))
        for row in (header, directives.get("types", []), directives.get("missing", []), *rows)
    )
    if width > 1 and not header[-1]:
        line = next(line for line, row in zip(lines, rows, strict=True) if row[-1])
        raise InputError(
            f"{file.origin}, line {line}: this row has more cells than the header. Remove the "
            "extra tab, or name the column."
        )
    texts = [list(column) for column in zip(*rows, strict=True)][1:]
    values = np.empty((len(rows), width - 1))
    for k, cells in enumerate(texts):
        values[:, k] = _values(cells, types[k + 1].lower(), schemes[k + 1], hints)
    return Table(
        file.origin,
        values,
        tuple(row[0] for row in rows),
        tuple(header[1:]),
        np.array(lines),
        Reading(format=NAME),
        texts.__getitem__,
        header[0],
    )


def _parts(
    file: DataFile, hints: Hints
) -> tuple[list[str], dict[str, list[str]], list[list[str]], list[int]]:
    """The header, the directives by name, the rows, and each row's line."""
    reader = csv.reader(io.StringIO(file.text(hints.encoding)), "excel-tab")
    rows: list[list[str]] = []
    directives, lines = {}, []
    with file.parsing(NAME):
        for record in reader:
            row = [cell.strip() for cell in record]
            while row and not row[-1]:
                row.pop()
            if row and row[0].startswith(_DIRECTIVES):
                directives[row[0][4:]] = row
            elif row and (not row[0].startswith("#") or (not rows and row[0] in _MARKED_HEADERS)):
                rows.append(row)
                lines.append(reader.line_num)
    if len(rows) < 2:
        raise file.refuse("there are no rows of data below the header. Check the file.")
    return rows[0], directives, rows[1:], lines[1:]


def _values(cells: list[str], kind: str, scheme: str, hints: Hints) -> Array:
    """In a categorical column a number is a category, and so is NA."""
    gaps = {*hints.missing_words, *(_INSDC if scheme == "INSDC:missing" else ())}
    if kind == "categorical":
        return np.array([EMPTY if not cell else np.nan if cell in gaps else WORD for cell in cells])
    notation = Notation("," if hints.decimal == "comma" else ".", tuple(gaps))
    return hints.with_gaps(notation.numbers(cells), notation.decimal)

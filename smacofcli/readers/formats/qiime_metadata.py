"""QIIME 2 metadata, and QIIME 1 mapping files.

Without #q2: lines, only the heading of its first column marks such a file. Tables of features have
those headings too, so that alone counts only where sample data are expected.
"""

import csv
import io
import re
import unicodedata
from dataclasses import replace

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ...results.text import unguard
from ..hints import Hints
from ..reading import Reading
from ..table import Table
from ..text.numbers import EMPTY, WORD, Notation
from ..text.sniffing import notation_of
from ..variables import INSDC_TERMS
from .file import DataFile

NAME = "QIIME 2 metadata"
_MARKED_HEADERS = ("#SampleID", "#Sample ID", "#OTUID", "#OTU ID")
_ID_HEADER = re.compile(rf"(?i:((sample|feature)[ -]?)?id)|sample_name|{'|'.join(_MARKED_HEADERS)}")
_DIRECTIVES = ("#q2:", "#sk:")  # scikit-bio writes the same format with its own prefix


def sniff(file: DataFile) -> bool:
    return bool(
        re.search(r'\n[" ]*#(q2|sk):(types|missing)[" ]*\t', file.start)
        or re.match(r'(?:(?:#.*)?\n)*?"?#Sample ?ID"? *\t(?s:.*)\n#', file.start)
    )


def has_id_header(file: DataFile) -> bool:
    """Whether the first row that is no comment has one of QIIME's headings, and rows follow it."""
    try:
        header, _, rows, _ = _parts(file.start)
    except csv.Error:
        return False
    if not (rows and _ID_HEADER.fullmatch(header[0])):
        return False
    return len(rows[0]) <= len(header)  # R writes no heading above the labels


def read(file: DataFile, hints: Hints) -> Table:
    text = file.text(hints.encoding)
    with file.parsing(NAME):
        header, directives, rows, lines = _parts(text)
    if not rows:
        raise file.refuse("there are no rows of data below the header. Check the file.")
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
    # A file with directives was written for QIIME, which knows no decimal comma.
    evidence = [] if directives else [cell for cells in texts for cell in cells]
    notation = notation_of(evidence, hints, file.origin)
    values = np.empty((len(rows), width - 1))
    for k, cells in enumerate(texts):
        values[:, k] = _values(cells, types[k + 1].lower(), schemes[k + 1], notation, hints)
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


def _parts(text: str) -> tuple[list[str], dict[str, list[str]], list[list[str]], list[int]]:
    """The header, the directives by name, the rows, and each row's line."""
    reader = csv.reader(io.StringIO(text), "excel-tab")
    rows: list[list[str]] = []
    directives, lines = {}, []
    for record in reader:
        row = [unguard(unicodedata.normalize("NFC", cell.strip())) for cell in record]
        while row and not row[-1]:
            row.pop()
        if row and row[0].startswith(_DIRECTIVES):
            directives[row[0][4:]] = row
        elif row and (not row[0].startswith("#") or (not rows and row[0] in _MARKED_HEADERS)):
            rows.append(row)
            lines.append(reader.line_num)
    return rows[0] if rows else [], directives, rows[1:], lines[1:]


def _values(cells: list[str], kind: str, scheme: str, notation: Notation, hints: Hints) -> Array:
    """In a categorical column a number is a category, and so is NA."""
    gaps = (*hints.missing_words, *(INSDC_TERMS if scheme == "INSDC:missing" else ()))
    if kind == "categorical":
        return np.array([EMPTY if not cell else np.nan if cell in gaps else WORD for cell in cells])
    return hints.with_gaps(replace(notation, missing=gaps).numbers(cells), notation.decimal)

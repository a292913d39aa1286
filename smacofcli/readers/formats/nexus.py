"""The DISTANCES blocks of a NEXUS file (Maddison, Swofford and Maddison 1997)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..hints import Hints
from ..matrix import Matrix
from .file import DataFile
from .taxon_distances import (
    cut_rows,
    joined_by_position,
    require_triangle,
    row_columns,
    taxon_matrix,
    without_comments,
)

NAME = "NEXUS"
_QUOTED = r"'(?:[^'\n]|'')*'"
_NO = ("no", "false")
Block = dict[str, str]  # each command's text, by its name in lower case


def sniff(file: DataFile) -> bool:
    return bool(re.match(r"(?i)#nexus *(\n|\[|$|begin\s)", file.start))


def read(file: DataFile, hints: Hints) -> list[Matrix]:
    text = without_comments(file.text(hints.encoding).lstrip()[6:], file.origin, quotes=True)
    taxa: dict[str, list[str]] = {}  # of each block that has some, by its title; the latest last
    undecided, matrices = 0, []
    for name, block in _blocks(text):
        title = " ".join(_words(block.get("title", "")))
        if "taxlabels" in block:
            taxa.pop(_title_key(title), None)
            taxa[_title_key(title)] = _words(block["taxlabels"])
            undecided = undecided + 1 if name == "taxa" else 0
        if name == "distances" and "matrix" in block:
            matrix = _matrix(block, _linked_taxa(block, taxa, undecided > 1, file), file, hints)
            matrices.append(replace(matrix, name=title).read_as(format=NAME))
            undecided = 0
    if not matrices:
        raise file.refuse(
            "this NEXUS file has no complete DISTANCES block. Check that it is whole; if it holds "
            "sequences or trees, compute their distances first."
        )
    return matrices


def _title_key(title: str) -> str:
    return title.replace("_", " ").casefold()


def _linked_taxa(
    block: Block, taxa: dict[str, list[str]], several: bool, file: DataFile
) -> list[str]:
    """Those that LINK names, or else the latest. `several` blocks stand just before this one."""
    link = re.search(rf"""(?i)\btaxa\s*=\s*({_QUOTED}|"[^"]*"|\S+)""", block.get("link", ""))
    if link and "taxlabels" not in block:
        title = _words(link[1])[0]
        if _title_key(title) not in taxa:
            raise file.refuse(f"LINK names the taxa {title}, but no TAXA block has that TITLE.")
        return taxa[_title_key(title)]
    if several and _settings(block.get("format", "")).get("labels", "").lower() in _NO:
        raise file.refuse(
            "there are several TAXA blocks, and the distances have no labels. Say whose they are: "
            "add LINK TAXA = and the block's TITLE to the DISTANCES block."
        )
    return next(reversed(taxa.values()), [])


def _blocks(text: str) -> Iterator[tuple[str, Block]]:
    name, start = "", 0
    block: Block = {}
    for found in re.finditer(rf"(?<!\w){_QUOTED}|;", text):
        if found[0] != ";":
            continue
        command, rest = [*text[start : found.start()].split(None, 1), "", ""][:2]
        start = found.end()
        if command.lower() in ("begin", "end", "endblock"):
            yield name, block
            name, block = rest.strip().lower(), {}
        else:
            block[command.lower()] = rest
    yield name, block


def _words(text: str) -> list[str]:
    if "'" not in text and '"' not in text:
        return text.split()
    return [
        word[1:-1].replace("''", "'") if word[0] == word[-1] in "'\"" else word
        for word in re.findall(rf'{_QUOTED}|"[^"\n]*"|\S+', text)
    ]


def _settings(text: str) -> dict[str, str]:
    """NOLABELS, NO LABELS and LABELS=NO are all met with, and all become labels: no."""
    text = re.sub(r"\s*=\s*", "=", text)  # in `labels=no diagonal`, the diagonal is there
    text = re.sub(r"(?i)(?<![=\w])no\s*(labels|diagonal|interleave)\b", r"\1=no", text)
    found = re.findall(r"(\w+)(?:=(\S+))?", text)
    return {key.lower(): value.strip("'\"") or "yes" for key, value in found}


def _matrix(block: Block, taxa: list[str], file: DataFile, hints: Hints) -> Matrix:
    defaults = {"triangle": "lower", "diagonal": "yes", "labels": "yes", "interleave": "no"}
    given = defaults | _settings(f"{block.get('dimensions', '')} {block.get('format', '')}")
    triangle = given["triangle"].lower()
    diagonal, labelled, interleaved = (
        given[key].lower() not in _NO for key in ("diagonal", "labels", "interleave")
    )
    lines = [words for line in block["matrix"].split("\n") if (words := _words(line))]
    count = given.get("ntax", str(len(taxa) or len({line[0] for line in lines}) * labelled))
    if triangle not in ("lower", "upper", "both"):
        raise file.refuse(f"TRIANGLE cannot be {triangle}. Write LOWER, UPPER or BOTH.")
    if not count.isdecimal() or not 1 < int(count) <= sum(map(len, lines)) + 1:
        raise file.refuse("the number of taxa is absent, or does not fit the matrix. Check NTAX.")
    columns = row_columns(int(count), triangle, diagonal)
    if not interleaved and triangle != "both":
        require_triangle(
            triangle, [n for line in lines if (n := len(line) - labelled)], file.origin
        )
    if not interleaved:
        cells = [cell for line in lines for cell in line]
        rows = cut_rows(cells, [len(own) + labelled for own in columns], file.origin)
    elif labelled:
        rows = _joined_by_label(lines)
    elif triangle == "both" and not diagonal:
        raise file.refuse("an interleaved square needs its labels or its diagonal. Add either.")
    else:
        rows = joined_by_position(lines, columns, triangle)
    labels = _labels([row[0] for row in rows], taxa) if labelled else taxa[: len(rows)]
    if len(labels or rows) != len(columns):
        raise file.refuse(f"the matrix has {len(labels)} taxa, but NTAX is {count}. Correct it.")
    names = labels or [str(row + 1) for row in range(len(rows))]
    values = [row[labelled:] for row in rows]
    matrix = taxon_matrix(file.origin, names, values, columns, (given.get("missing", "?"),), hints)
    return matrix if labels else replace(matrix, labels=None)


def _labels(names: list[str], taxa: list[str]) -> list[str]:
    """A row may give its taxon's number in place of its name."""
    numbered = {str(number): taxon for number, taxon in enumerate(taxa, 1)}
    by_number = set(names) <= numbered.keys() and not set(names) <= set(taxa)
    return [numbered[name] for name in names] if by_number else names


def _joined_by_label(lines: list[list[str]]) -> list[Sequence[str]]:
    rows: dict[str, list[str]] = {}
    for label, *cells in lines:
        rows.setdefault(label, [label]).extend(cells)
    return list(rows.values())

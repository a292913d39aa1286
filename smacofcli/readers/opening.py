"""From a path to what the file holds: by its own format if it has one, or else as text."""

from dataclasses import replace
from pathlib import Path

from .formats import format_of, h5ad, matlab, mothur, qiime_metadata, workbook
from .formats.file import Content, DataFile
from .grid import Grid
from .hints import Hints
from .table import Table
from .text.decoding import decode, plain_lines
from .text.parsing import parse
from .text.unpacking import MOST_WRAPPINGS, only_member, refuse_foreign, unpacked


def open_data(path: Path, hints: Hints, matrix: bool = False) -> Content:
    file = DataFile(path, matrix)
    while len(file.wrappings) <= MOST_WRAPPINGS:
        found = _one_layer(file, hints)
        if not isinstance(found, DataFile):
            if isinstance(found, Grid) and hints.censored:
                found = found.with_censored()
            return _with_wrappings(found, file.wrappings)
        file = found
    raise file.refuse("the file is packed too many times over. Unpack it.")


def _one_layer(file: DataFile, hints: Hints) -> Content | DataFile:
    if (known := format_of(file)) is None and (inner := _unwrapped(file)):
        return inner
    tabbed = hints.separator in ("auto", "tab")
    if known is None and hints.sample_data and tabbed and qiime_metadata.has_id_header(file):
        known = qiime_metadata
    found = known.read(file, hints) if known else None
    if isinstance(found, DataFile):
        return found
    if hints.sheet is not None and known not in (workbook, h5ad, matlab):
        raise file.refuse("this is no workbook, so it has no sheets. Remove the key sheet.")
    if hints.cutoff is not None and known is not mothur:
        raise file.refuse("this is no mothur shared file. Remove the key cutoff.")
    return _text_grid(file, hints) if found is None else found


def _unwrapped(file: DataFile) -> DataFile | None:
    if file.members:
        return file.inner(only_member(file.content, file.members, file.origin), "zip")
    found = unpacked(file.head, lambda: file.content, file.origin)
    return file.inner(*found) if found else None


def _text_grid(file: DataFile, hints: Hints) -> Grid:
    refuse_foreign(file.head, file.origin)
    lines = plain_lines(file.path) if file.on_disk and hints.encoding is None else None
    encoding: list[str] = []
    if not lines:
        text, encoding = decode(file.take_content(), file.origin, hints.encoding)
        lines = text.split("\n")
        del text
    grid = parse(lines, file.origin, hints, file.matrix)
    return replace(grid, reading=replace(grid.reading, encoding="".join(encoding)))


def _with_wrappings(content: Content, wrappings: tuple[str, ...]) -> Content:
    if isinstance(content, list):
        return [matrix.read_as(wrappings=wrappings) for matrix in content]
    if isinstance(content, Grid | Table):
        return replace(content, reading=replace(content.reading, wrappings=wrappings))
    return content

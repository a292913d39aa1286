"""Formats that announce themselves. To add one, write its module and list it in `FORMATS`."""

from typing import Protocol

from ...errors import InputError
from ..hints import Hints
from . import (
    biom,
    h5ad,
    matlab,
    matrix_market,
    mega,
    mothur,
    nexus,
    npy,
    parquet,
    plink,
    plink_map,
    qiime_artifact,
    qiime_metadata,
    skbio_ordination,
    workbook,
)
from .file import Content, DataFile


class Format(Protocol):
    """A module. Every run imports it, so it imports any heavy library inside `read`."""

    NAME: str

    def sniff(self, file: DataFile) -> bool:
        """Whether the file is of this format, judged from its start where that is possible."""

    def read(self, file: DataFile, hints: Hints) -> Content | DataFile:
        """What the file holds. An archive returns the file inside it."""


FORMATS: tuple[Format, ...] = (
    biom,
    h5ad,
    matlab,
    matrix_market,
    mega,
    mothur,
    nexus,
    npy,
    parquet,
    plink,
    plink_map,
    qiime_artifact,
    qiime_metadata,
    skbio_ordination,
    workbook,
)


def format_of(file: DataFile) -> Format | None:
    matches = [candidate for candidate in FORMATS if candidate.sniff(file)]
    if len(matches) > 1:
        raise InputError(
            f"{file.origin}: the file has the marks of several formats "
            f"({', '.join(match.NAME for match in matches)}). Export the data again, as CSV."
        )
    return matches[0] if matches else None

"""Apache Parquet tables."""

from dataclasses import replace

from ..hints import Hints
from ..table import Table
from .file import DataFile

NAME = "Parquet table"


def sniff(file: DataFile) -> bool:
    """PAR1 is also the name of a gene, which may head a table of text."""
    return file.head.startswith(b"PAR1") and b"\0" in file.head


def read(file: DataFile, hints: Hints) -> Table:
    from ..dataframes import arrow_table
    from ..limits import require_memory

    parquet = file.library("pyarrow.parquet", "Parquet")
    with file.parsing("Parquet"), file.stream() as stream:
        opened = parquet.ParquetFile(stream)
        cells = opened.metadata.num_rows * opened.metadata.num_columns
        require_memory(16 * cells, file.origin, f"reading its {cells:,} cells")
        table = arrow_table(opened.read(use_threads=False), file.origin, hints)
    return replace(table, reading=replace(table.reading, format=NAME))

"""Files as people have them: bytes to text, text to cells, cells to labelled arrays."""

from .hints import Hints
from .label_matching import are_serial, positions
from .labels import read_labels
from .matrix import Matrix
from .read import read_matrices, read_rectangle, read_table
from .reading import Reading, Shape
from .table import Table
from .text.decoding import read_text

__all__ = [
    "Hints",
    "Matrix",
    "Reading",
    "Shape",
    "Table",
    "are_serial",
    "positions",
    "read_labels",
    "read_matrices",
    "read_rectangle",
    "read_table",
    "read_text",
]

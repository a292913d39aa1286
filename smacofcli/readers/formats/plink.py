"""PLINK's matrices, whose samples are listed in a file beside them.

A binary matrix is known by that file alone. One in text is read as any other, and then named.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..hints import Hints
from ..layouts.vectors import Vector, vector_matrices
from ..matrix import Matrix, pairs_of
from ..reading import Shape
from ..text.decoding import read_text
from .file import DataFile

NAME = "PLINK binary matrix"


def sniff(file: DataFile) -> bool:
    binary = file.matrix and file.path.suffix == ".bin" and not file.wrappings
    return binary and bool(sample_labels(file.path))


def read(file: DataFile, hints: Hints) -> list[Matrix]:
    """A square, or a lower triangle with or without its diagonal, of doubles or of floats."""
    objects = len(sample_labels(file.path))
    counts = (objects**2, pairs_of(objects), pairs_of(objects + 1))
    size = file.path.stat().st_size if file.on_disk else 0
    for kind in map(np.dtype, ("<f8", "<f4")):
        if size and size in [count * kind.itemsize for count in counts]:
            values = np.asarray(np.memmap(file.path, kind, "r"))
            vector = Vector(file.origin, values, Shape.LOWER)
            return vector_matrices(vector, replace(hints, stacked=False))
    raise file.refuse(
        f"{size:,} bytes are no matrix of the {objects} samples in its .id file. Check that the "
        "two belong together, and are whole."
    )


def _stem(path: Path) -> str:
    return re.sub(r"\.(gz|bin)$", "", path.name)


def sidecar_of(path: Path) -> Path:
    return path.parent / f"{_stem(path)}.id"


def sample_labels(path: Path) -> tuple[str, ...]:
    sidecar = sidecar_of(path)
    if not sidecar.is_file():
        return ()
    rows = [line.split() for line in read_text(sidecar).split("\n") if line.strip()]
    header = rows.pop(0) if rows and rows[0][0] in ("#FID", "#IID") else ["#FID"]
    return sample_names(rows, families=header[0] == "#FID")


def sample_names(rows: Sequence[Sequence[str]], families: bool) -> tuple[str, ...]:
    """The individuals' names; with their families', where they need them to differ."""
    individuals = tuple(row[:2][-1] if families else row[0] for row in rows)
    return individuals if len(set(individuals)) == len(rows) else tuple(map("_".join, rows))


def described(matrix: Matrix, path: Path, labels: tuple[str, ...]) -> Matrix:
    """With the samples' labels, and with what the file's name says about its values."""
    if matrix.labels is None and matrix.objects == len(labels):
        matrix = replace(matrix, labels=labels).noted("labels from the .id file")
        matrix = matrix.read_as(order_assumed=False)
    # Identity by state, relationship and kinship may come without a telling diagonal.
    similar = _stem(path).endswith((".mibs", ".rel", ".king"))
    return replace(matrix, similarities=True) if similar else matrix

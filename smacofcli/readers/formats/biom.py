"""BIOM tables, version 1 (JSON) and version 2 (HDF5). The samples are the objects."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..hints import Hints
from ..reading import Reading
from ..table import Table
from .file import DataFile

NAME = "BIOM table"
_HDF5 = b"\x89HDF\r\n\x1a\n"


def sniff(file: DataFile) -> bool:
    """JSON keeps its keys in any order, so the whole of such a file may have to be searched."""
    if file.head.startswith(_HDF5):
        return True
    return bool(re.match(r'\{\s*"', file.start)) and (
        "Biological Observation Matrix" in file.start or b'"matrix_type"' in file.content
    )


def read(file: DataFile, hints: Hints) -> Table:
    from ..sparse import dense

    with file.parsing("BIOM"):
        counts, samples, features = (_hdf5 if file.head.startswith(_HDF5) else _json)(file)
    if not (samples and features):
        raise file.refuse("the BIOM table is empty. Check the step that filtered it.")
    values = hints.with_gaps(dense(counts, 0, file.origin))
    reading = Reading(format=NAME).noted("samples as objects")
    return Table(
        file.origin, values, tuple(samples), tuple(features), reading=reading, oriented=True
    )


def _json(file: DataFile) -> tuple[Any, Sequence[str], Sequence[str]]:
    import json

    from scipy.sparse import coo_array

    table = json.loads(file.text(None))
    features, samples = ([str(entry["id"]) for entry in table[key]] for key in ("rows", "columns"))
    shape = (len(features), len(samples))
    data = np.array(table["data"], float)
    if table["matrix_type"] == "dense":
        counts = coo_array(np.atleast_2d(data))
    else:
        rows, columns, values = data.reshape(len(data), 3).T
        counts = coo_array((values, (rows.astype(int), columns.astype(int))), shape)
    if not counts.shape == tuple(table["shape"]) == shape and all(shape):
        raise ValueError(f"its data do not fit its {shape[0]} rows and {shape[1]} columns")
    return counts.T, samples, features


def _hdf5(file: DataFile) -> tuple[Any, Sequence[str], Sequence[str]]:
    from scipy.sparse import csr_array

    h5py = file.library("h5py", "BIOM in HDF5")
    with file.stream() as stream, h5py.File(stream, "r") as root:
        if "sample/matrix" not in root:
            raise file.refuse(
                "this is an HDF5 file, but no BIOM table. Export the data as CSV or .npy."
            )
        samples, features = (
            [name.decode() for name in root[f"{axis}/ids"][:]] for axis in ("sample", "observation")
        )
        parts = tuple(root[f"sample/matrix/{part}"][:] for part in ("data", "indices", "indptr"))
    if not (samples and features):
        return None, samples, features
    counts = csr_array(parts, (len(samples), len(features)))
    counts.check_format()  # SciPy's loops trust the indices
    return counts, samples, features

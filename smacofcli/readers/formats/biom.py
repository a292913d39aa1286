"""BIOM tables, version 1 (JSON) and version 2 (HDF5). The samples are the objects."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Array
from ..column_names import LINEAGES
from ..hints import Hints
from ..reading import Reading
from ..sparse import Entries
from ..table import Margin, Table
from . import h5ad
from .file import DataFile

NAME = "BIOM table"


class _Parts(NamedTuple):
    counts: Any  # SciPy's sparse matrix, samples by features
    samples: list[str]
    features: list[str]
    lineages: list[str]


def sniff(file: DataFile) -> bool:
    """JSON keeps its keys in any order, so the whole of such a file may have to be searched."""
    if file.head.startswith(h5ad.HDF5):
        return not h5ad.sniff(file)
    if not re.match(r'\{\s*"', file.start):
        return False
    marks = (b'"rows"', b'"columns"', b'"shape"')
    return "Biological Observation Matrix" in file.start or all(m in file.content for m in marks)


def read(file: DataFile, hints: Hints) -> Table:
    with file.parsing("BIOM"):
        parts = _hdf5(file) if file.head.startswith(h5ad.HDF5) else _json(file)
    return Table(
        file.origin,
        Entries.of(parts.counts, file.origin).table_values(0, file.origin, hints),
        tuple(parts.samples),
        tuple(parts.features),
        reading=Reading(format=NAME).noted("samples as objects"),
        oriented=True,
        of_columns=Margin(tuple(parts.lineages) if any(parts.lineages) else ()),
    )


def _require_cells(file: DataFile, samples: list[str], features: list[str]) -> None:
    if not (samples and features):
        raise file.refuse("the BIOM table is empty. Check the step that filtered it.")


def _json(file: DataFile) -> _Parts:
    import json

    from scipy.sparse import coo_array

    table = json.loads(file.text(None))
    features, samples = ([str(entry["id"]) for entry in table[key]] for key in ("rows", "columns"))
    _require_cells(file, samples, features)
    shape = (len(features), len(samples))
    data = np.array(table.pop("data"), float)
    if (table.get("matrix_type") or _matrix_type(file, data, shape)) == "dense":
        counts = coo_array(np.atleast_2d(data))
    else:
        rows, columns, values = data.reshape(len(data), 3).T
        counts = coo_array((values, (rows.astype(int), columns.astype(int))), shape)
    if not counts.shape == tuple(table["shape"]) == shape:
        raise ValueError(f"its data do not fit its {shape[0]} rows and {shape[1]} columns")
    lineages = [_lineage(entry.get("metadata") or {}) for entry in table["rows"]]
    return _Parts(counts.T, samples, features, lineages)


def _matrix_type(file: DataFile, data: Array, shape: tuple[int, int]) -> str:
    """With three samples, a row of counts looks like a row, a column and a value."""
    if data.shape != shape:
        return "sparse"
    places = data[:, :2]
    if shape[1] != 3 or (places % 1).any() or (places >= shape).any():
        return "dense"
    raise file.refuse(
        'its data could be dense or sparse. Add "matrix_type": "dense" or "sparse" to the file.'
    )


def _lineage(metadata: Mapping[str, Any]) -> str:
    ranks = next((ranks for key, ranks in metadata.items() if key in LINEAGES), None) or ""
    return ranks if isinstance(ranks, str) else ";".join(str(rank or "") for rank in ranks)


def _hdf5(file: DataFile) -> _Parts:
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
        _require_cells(file, samples, features)
        parts = tuple(root[f"sample/matrix/{part}"][:] for part in ("data", "indices", "indptr"))
        metadata = root.get("observation/metadata", {})
        taxonomy = next((metadata[key].asstr()[:] for key in metadata if key in LINEAGES), None)
    counts = csr_array(parts, (len(samples), len(features)))
    counts.check_format()  # SciPy's loops trust the indices
    if taxonomy is None:
        return _Parts(counts, samples, features, [])
    # Lineages of different depth are padded with empty ranks.
    lineages = [";".join(ranks).rstrip(";") for ranks in taxonomy.reshape(len(features), -1)]
    return _Parts(counts, samples, features, lineages)

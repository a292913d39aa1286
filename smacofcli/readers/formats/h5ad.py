"""AnnData (.h5ad): `X`, a layer or an entry of `obsm` as features, and `obs` as sample data."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.arrays import Array
from ..dataframes import Column, columns_table
from ..hints import Hints
from ..limits import require_memory
from ..reading import Reading
from ..sparse import Entries
from ..table import Margin, Table
from .file import DataFile

NAME = "table of AnnData"
HDF5 = b"\x89HDF\r\n\x1a\n"


def sniff(file: DataFile) -> bool:
    if not file.head.startswith(HDF5):
        return False
    h5py = file.library("h5py", "HDF5")
    with suppress(OSError), file.stream() as stream, h5py.File(stream, "r") as root:
        return "obs" in root and "var" in root
    return False


def read(file: DataFile, hints: Hints) -> Table:
    h5py = file.library("h5py", "HDF5")
    with file.parsing("AnnData"), file.stream() as stream, h5py.File(stream, "r") as root:
        if "_index" not in root["obs"].attrs:
            raise file.refuse("it was written by anndata before 0.7. Save it with a later one.")
        default = "X" if hints.features or file.matrix else "obs"
        path = _path(root, hints.sheet or default, file)
        if "_index" in root[path].attrs:
            table = _frame(root[path], file, hints)
        else:
            table = _matrix(root, path, file, hints)
    return replace(table, reading=Reading(format=NAME, sheet=path).noted(f"from {path}"))


def _path(root: Any, sheet: str, file: DataFile) -> str:
    paths = [path for path in ("X", "raw/X", "obs") if path in root]
    paths += [f"{group}/{name}" for group in ("layers", "obsm") for name in root.get(group, ())]
    if sheet in paths:
        return sheet
    found = [path for path in paths if path.partition("/")[2] == sheet != "X"]
    if len(found) != 1:
        cause = "is more than one" if found else "is no"
        raise file.refuse(f"there {cause} {sheet!r}. Set sheet to one of: {', '.join(paths)}.")
    return found[0]


def _matrix(root: Any, path: str, file: DataFile, hints: Hints) -> Table:
    from ..tables.lineages import row_lineages

    values, labels = _numbers(root[path], file, hints), tuple(_index(root["obs"]).texts())
    lineages: tuple[str, ...] = ()
    if path.startswith("obsm/"):
        names = tuple(f"{path.removeprefix('obsm/')}_{k + 1}" for k in range(values.shape[1]))
    else:
        features = root["raw/var" if path == "raw/X" else "var"]
        names = tuple(_index(features).texts())
        if len(features.attrs["column-order"]):
            lineages = row_lineages(_frame(features, file, Hints()))
    if values.shape != (len(labels), len(names)):
        raise ValueError(f"{path} does not fit its {len(labels)} rows and {len(names)} columns")
    return Table(
        file.origin,
        values,
        labels,
        names,
        oriented=True,
        ordered_axes=path == "obsm/X_pca",
        of_columns=Margin(lineages),
    )


def _numbers(node: Any, file: DataFile, hints: Hints) -> Any:
    """An array, or a group that holds a compressed sparse matrix."""
    if hasattr(node, "dtype"):
        require_memory(16 * node.size, file.origin, f"reading its {node.size:,} cells")
        return hints.with_gaps(np.asarray(node[()], float).reshape(len(node), -1))
    from scipy.sparse import csc_array, csr_array

    kind = {"csr_matrix": csr_array, "csc_matrix": csc_array}[node.attrs["encoding-type"]]
    require_memory(64 * node["data"].size, file.origin, "reading its entries")
    parts = tuple(node[part][()] for part in ("data", "indices", "indptr"))
    matrix = kind(parts, tuple(node.attrs["shape"]))
    matrix.check_format()  # SciPy's loops trust the indices
    return Entries.of(matrix, file.origin).table_values(0, file.origin, hints)


def _frame(group: Any, file: DataFile, hints: Hints) -> Table:
    columns = [_column(group, name) for name in group.attrs["column-order"]]
    if not columns:
        raise file.refuse(f"{group.name[1:]} has no columns. Name another table.")
    return columns_table(columns, _index(group), file.origin, hints)


def _index(group: Any) -> Column:
    name = group.attrs["_index"]
    return Column("" if name == "_index" else name, _column(group, name).cells)


def _column(group: Any, name: str) -> Column:
    node = group[name]
    if "categories" in node.attrs:  # anndata 0.7 refers to them from the codes
        return _categories(name, node, group[node.attrs["categories"]])
    if node.attrs.get("encoding-type") == "categorical":
        return _categories(name, node["codes"], node["categories"])
    return Column(name, _cells(node))


def _categories(name: str, codes: Any, levels: Any) -> Column:
    """The code of a gap is -1, and so takes the None at the end."""
    return Column(name, np.array([*_cells(levels), None], object)[codes[()]], categories=True)


def _cells(node: Any) -> Array:
    """Of an array, or of a group of values and their mask."""
    if hasattr(node, "dtype"):
        return node.asstr()[()] if node.dtype.kind in "OS" else node[()]
    cells = _cells(node["values"]).astype(object)
    cells[node["mask"][()]] = None
    return cells

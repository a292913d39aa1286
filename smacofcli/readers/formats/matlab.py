"""MATLAB's .mat files: versions 5 to 7 through SciPy, and 7.3, which is HDF5, through h5py.

Both are first reduced to arrays of numbers and lists of texts, by name. The field of a struct is
named `struct.field`, and a cell array or a struct array of equal matrices is one stack.
"""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.arrays import Array
from ...engine.pairs import objects_in
from ..column_names import Names
from ..hints import Hints
from ..limits import require_memory
from ..matrix import Matrix, pairs_of
from ..reading import Reading
from ..table import Table
from .file import DataFile

NAME = "MATLAB file"
_NAMING = Names(r".*(label|name)s?|(.* )?ids?")
_DEEPEST = 8  # levels of structs and cells; an HDF5 file may refer to itself

Variables = dict[str, Any]  # an array, a SciPy sparse matrix, or a tuple of texts


def sniff(file: DataFile) -> bool:
    return file.head.startswith((b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"))


def read(file: DataFile, hints: Hints) -> list[Matrix] | Table:
    with file.parsing("MATLAB"), file.stream() as stream:
        load = _hdf5_contents if file.head.startswith(b"MATLAB 7.3") else _contents
        variables = dict(_flattened(load(stream, file), ""))
    name = _chosen(variables, hints.sheet, file)
    reading = Reading(format=NAME, sheet=name).noted(f"variable {name}")
    if not file.matrix:
        return _table(variables, name, reading, file, hints)
    return _matrices(variables, name, reading, file, hints)


def _contents(stream: Any, file: DataFile) -> dict[str, Any]:
    """Structs as dicts, and cell arrays as lists."""
    from scipy.io import loadmat

    def plain(value: Any) -> Any:
        if hasattr(value, "tocoo"):
            return value
        if type(value) is not np.ndarray:  # a function, a table or another MATLAB object
            return None
        if value.dtype.kind == "U":
            texts = [text.rstrip() for text in value.ravel().tolist()]
            return texts if texts[1:] else "".join(texts)
        if value.dtype.names:
            return {name: _single(plain(value[name])) for name in value.dtype.names}
        return list(map(plain, value.ravel("F"))) if value.dtype == object else value

    with warnings.catch_warnings(action="ignore"):
        loaded = loadmat(stream)
    return {name: plain(value) for name, value in loaded.items() if not name.startswith("__")}


def _single(members: Any) -> Any:
    """A struct is a struct array of one."""
    return members[0] if isinstance(members, list) and len(members) == 1 else members


def _hdf5_contents(stream: Any, file: DataFile) -> dict[str, Any]:
    """As `_contents`. HDF5 holds every array with its axes reversed."""
    h5py = file.library("h5py", "MATLAB 7.3")

    def plain(node: Any, depth: int) -> Any:
        kind = np.bytes_(node.attrs.get("MATLAB_class", b"")).decode()
        if depth > _DEEPEST or "MATLAB_object_decode" in node.attrs:
            return None
        if "MATLAB_empty" in node.attrs:
            return "" if kind == "char" else None
        if "MATLAB_sparse" in node.attrs:
            return _hdf5_sparse(node)
        if isinstance(node, h5py.Group):
            return {name: plain(node[name], depth + 1) for name in node if name[0] != "#"}
        require_memory(8 * node.size, file.origin, f"the variable {node.name[1:]}")
        if node.dtype == object:
            return [plain(node.file[each], depth + 1) for each in node[()].ravel()]
        if kind == "char":
            texts = [row.astype("<u2").tobytes().decode("utf-16-le").rstrip() for row in node[()].T]
            return texts if texts[1:] else texts[0]
        return node[()].T

    with h5py.File(stream, "r") as root:
        return plain(root, 0)


def _hdf5_sparse(node: Any) -> Any:
    from scipy.sparse import csc_array

    parts = [node[name][()] if name in node else np.zeros(0, int) for name in ("data", "ir", "jc")]
    matrix = csc_array(tuple(parts), (int(node.attrs["MATLAB_sparse"]), len(parts[2]) - 1))
    matrix.check_format()
    return matrix


def _flattened(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for field, member in value.items():
            yield from _flattened(member, f"{name}.{field}" if name else field)
    elif _is_numeric(value):
        yield name, value
    elif isinstance(value, list) and value:
        if all(isinstance(member, str) for member in value):
            yield name, tuple(value)
        elif len(value) == 1:
            yield from _flattened(value[0], name)
        elif _are_equal_arrays(value):
            yield name, np.stack(value, axis=-1)


def _are_equal_arrays(members: list[Any]) -> bool:
    arrays = all(isinstance(member, np.ndarray) and _is_numeric(member) for member in members)
    return arrays and len({member.shape for member in members}) == 1


def _is_numeric(value: Any) -> bool:
    return hasattr(value, "shape") and value.dtype.kind in "biuf" and np.prod(value.shape) > 1


def _chosen(variables: Variables, wanted: str | None, file: DataFile) -> str:
    """The one that the key names, or else the only one of a fitting shape."""
    arrays = {name: value for name, value in variables.items() if not isinstance(value, tuple)}
    if wanted in arrays:
        return wanted
    if not arrays:
        raise file.refuse(
            "it holds no array of real numbers. If the data are a MATLAB table, save "
            "table2array of it, or export it with writetable."
        )
    fits = _may_be_proximities if file.matrix else _may_be_table
    fitting = [name for name, value in arrays.items() if fits(value)] or list(arrays)
    if wanted is None and len(fitting) == 1:
        return fitting[0]
    cause = f"there is no array {wanted!r}" if wanted else "several variables could be the data"
    shapes = (f"{name} ({' × '.join(map(str, each.shape))})" for name, each in arrays.items())
    raise file.refuse(f"{cause}. Set sheet to one of: {', '.join(shapes)}.")


def _may_be_table(array: Any) -> bool:
    return array.ndim == 2 and min(array.shape) > 1


def _may_be_proximities(array: Any) -> bool:
    sides = [side for side in array.shape if side > 1]
    return len(set(sides)) < len(sides) or (len(sides) == 1 and _counts_pairs(sides[0]))


def _counts_pairs(count: int) -> bool:
    return count > 1 and count == pairs_of(objects_in(count))


def _sources_first(array: Array, file: DataFile, hints: Hints) -> Array:
    """MATLAB stacks matrices along the last axis, NumPy along the first; vectors lie either way."""
    array = np.squeeze(array)
    if array.ndim == 3:
        last = np.moveaxis(array, 2, 0)
        if len(set(array.shape)) > 1:
            return last if array.shape[0] == array.shape[1] else array
        symmetric = [
            np.allclose(each, each.swapaxes(1, 2), equal_nan=True) for each in (last, array)
        ]
        return array if symmetric == [False, True] else last
    if array.ndim != 2 or array.shape[0] == array.shape[1] or not hints.stacked:
        return array
    fitting = [
        each
        for each in (array, array.T)
        if _counts_pairs(each.shape[1])
        and hints.objects in (None, objects_in(each.shape[1]))
        and hints.sources in (None, len(each))
    ]
    if len(fitting) > 1:
        readings = (
            f"{len(each)} sources of {objects_in(each.shape[1])} objects" for each in fitting
        )
        raise file.refuse(f"the array may hold {' or '.join(readings)}. Set nobj or nsources.")
    return fitting[0] if fitting else array


def _names_for(count: int, variables: Variables, taken: str = "") -> str:
    """The variable that has a different text for each of so many things, if only one does."""
    fitting = [
        name
        for name, texts in variables.items()
        if isinstance(texts, tuple) and len(texts) == len(set(texts)) == count and name != taken
    ]
    if len(fitting) > 1:
        fitting = [name for name in fitting if name in _NAMING]
    return fitting[0] if len(fitting) == 1 else ""


def _matrices(
    variables: Variables, name: str, reading: Reading, file: DataFile, hints: Hints
) -> list[Matrix]:
    from ..arrays import array_matrices
    from ..sparse import sparse_matrix

    array, origin = variables[name], file.origin
    if hasattr(array, "tocoo"):
        matrices = [sparse_matrix(array, origin, hints)]
    else:
        matrices = array_matrices(_sources_first(array, file, hints), origin, hints)
    objects = _names_for(matrices[0].objects, variables)
    sources = _names_for(len(matrices), variables, objects) if matrices[1:] else ""
    remarks = (*reading.remarks, f"labels from {objects}") if objects else reading.remarks
    return [
        replace(
            matrix, labels=variables.get(objects), name=variables[sources][k] if sources else ""
        )
        .read_as(format=NAME, sheet=name)
        .noted(*remarks)
        for k, matrix in enumerate(matrices)
    ]


def _table(
    variables: Variables, name: str, reading: Reading, file: DataFile, hints: Hints
) -> Table:
    from ..arrays import array_table
    from ..sparse import sparse_table

    array = variables[name]
    if hasattr(array, "tocoo"):
        absent = 0 if hints.layout == "features" else np.nan
        table = sparse_table(array, absent, file.origin, hints)
    else:
        table = array_table(array, file.origin, hints)
    if table.shape[0] == table.shape[1]:  # a list of names could be that of either margin
        return replace(table, reading=reading)
    rows, columns = (_names_for(count, variables) for count in table.shape)
    if rows or columns:
        reading = reading.noted(f"labels from {' and '.join(filter(None, (rows, columns)))}")
    return replace(
        table, row_labels=variables.get(rows), column_names=variables.get(columns), reading=reading
    )

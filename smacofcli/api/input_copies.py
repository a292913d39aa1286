"""Data that were given in memory as files, so that a saved result can be fitted again.

A copy is kept only if reading it gives exactly what was fitted. That also catches an array that
the caller has changed since.
"""

import io
import zlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..errors import SmacofError
from ..inputs import Inputs, load_inputs
from ..jobs.arguments import from_arguments, issue_warnings
from ..jobs.input_paths import is_file_key, map_paths
from ..results import SUMMARY, csv_pieces, text_column
from ..results.files import INPUT_COPY

_BY_SOURCE = ("delta", "weights", "lower", "upper")
_SIDE = 256


def checksum(inputs: Inputs) -> int:
    """Of the labels and of every array that the engine is given."""
    return _checksum(inputs.data, zlib.crc32(repr(inputs.labels).encode()))


def _checksum(value: Any, total: int) -> int:
    if isinstance(value, np.ndarray):
        flags: Any = ["external_loop", "buffered", "zerosize_ok"]
        for block in np.nditer(value, flags, order="C", buffersize=_SIDE**2):
            total = zlib.crc32(_digest(block), total)
    elif is_dataclass(value):
        for field in fields(value):
            total = _checksum(getattr(value, field.name), total)
    return total


def _digest(block: Any) -> bytes:
    """A whole block is cut down to the sums of its bits by row and by column, which is faster."""
    values = np.add(block, 0.0, dtype=float)  # zero has two bit patterns, and NaN has many
    if np.isnan(values.max()):
        values[np.isnan(values)] = np.nan
    if len(values) < _SIDE**2:
        return values.tobytes()
    bits = values.view(np.uint64).reshape(_SIDE, _SIDE)
    return bits.sum(axis=0).tobytes() + bits.sum(axis=1).tobytes()


def keys_with_copies(
    keys: Mapping[str, Any], folder: Path, data: bool, fitted: int | None
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Keys that name files alone, and the files for the folder. `fitted` is the data's checksum."""
    in_memory = {key: value for key, value in keys.items() if _in_memory(key, value)}
    carried: dict[str, bytes] = {}
    named = map_paths(
        {key: value for key, value in keys.items() if key not in in_memory},
        lambda path: _carried_along(Path(path), folder, carried if data else {}),
    )
    unsaved = [key for key in in_memory if key == "projection" or not data]
    names, copies = _as_files({k: v for k, v in in_memory.items() if k not in unsaved}, keys)
    if copies and _checksum_from_files({**keys, **names}, names, copies) != fitted:
        unsaved, names, copies = list(in_memory), {}, {}
    if unsaved and data:
        message = (
            f"{folder} holds the whole result, but no copy of {', '.join(unsaved)}: a file would "
            "not give exactly what was fitted. To fit again, name the files in parameters.toml."
        )
        issue_warnings([{"code": "not-saved", "message": message}])
    # A key that named nothing would let a later run go on without it.
    names |= {key: f"{key}-not-saved" + ".py:project" * (key == "projection") for key in unsaved}
    return {key: (named | names)[key] for key in keys}, carried | copies


def _in_memory(key: str, value: Any) -> bool:
    paths = isinstance(value, list) and all(isinstance(member, str) for member in value)
    return is_file_key(key) and not (isinstance(value, str) or (paths and key in _BY_SOURCE))


def _carried_along(path: Path, folder: Path, files: dict[str, bytes]) -> str:
    """An input that belongs to a result folder lasts only as long as that result."""
    is_copy = path.name.startswith(INPUT_COPY) and path.with_name(SUMMARY).exists()
    replaced = path.parent.resolve() == folder.resolve()
    if not ((is_copy or replaced) and path.is_file()):
        return str(path)
    name = path.name if is_copy else f"{INPUT_COPY}{path.name}"
    files[name] = path.read_bytes()
    return name


def _as_files(
    values: Mapping[str, Any], keys: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, bytes]]:
    names: dict[str, Any] = {}
    files: dict[str, bytes] = {}

    def file(key: str, value: Any, number: int | str = "") -> str:
        suffix, content = _encoded(key, value)
        files[name := f"{INPUT_COPY}{key}{number}{suffix}"] = content
        return name

    for key, value in values.items():
        sources = keys["model"] == "indiff" and key in _BY_SOURCE and isinstance(value, list)
        if sources and not np.isscalar(value[0]):
            names[key] = [file(key, member, n) for n, member in enumerate(value, start=1)]
        else:
            names[key] = file(key, value)
    return names, files


def _encoded(key: str, value: Any) -> tuple[str, bytes]:
    """A file's suffix and content."""
    file = io.BytesIO()
    if key == "tree":
        return ".nwk", str(value).encode()
    if columns := _columns(key, value):
        return ".csv", b"".join(csv_pieces(columns))
    if hasattr(value, "tocoo"):
        from scipy.io import mmwrite

        mmwrite(file, value.tocoo(), precision=17, symmetry="general")
        return ".mtx", file.getvalue()
    try:
        np.save(file, np.ma.filled(np.ma.asarray(value, float), np.nan))
    except (TypeError, ValueError):  # rows with words in them
        return ".txt", _rows(value)
    return ".npy", file.getvalue()


def _rows(value: Any) -> bytes:
    return "".join("\t".join(map(str, np.ravel(row))) + "\n" for row in value).encode()


def _columns(key: str, value: Any) -> dict[str, Any]:
    """The columns of labels, a data frame, a labelled Series or a scikit-bio matrix."""
    if key.endswith("labels"):
        return {"label": text_column(list(map(str, value)))}
    if hasattr(value, "redundant_form"):
        ids = list(map(str, value.ids))
        return {"": text_column(ids), **dict(zip(ids, value.redundant_form().T, strict=True))}
    if hasattr(value, "iloc"):
        numbered = value.index.equals(value.reset_index(drop=True).index)
        if numbered and value.ndim == 1:
            return {}
        value = value if numbered else value.reset_index(allow_duplicates=True)
    names = getattr(value, "column_names", getattr(value, "columns", ()))
    return {"" if name == "index" else str(name): np.asarray(value[name]) for name in names}


def _checksum_from_files(
    keys: dict[str, Any], names: Mapping[str, Any], files: Mapping[str, bytes]
) -> int | None:
    if "projection" in keys:
        keys["projection"] = np.asarray  # no code needs to run
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        keys |= map_paths(names, lambda name: str(Path(folder, name)))
        try:
            return checksum(load_inputs(from_arguments(keys)))
        except SmacofError:
            return None

"""One job: parameters, data, fit, folder."""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inputs import Inputs
from ..parameters import Parameters
from ..readers.formats.plink import sidecar_of
from ..results import PARAMETERS, SUMMARY, Result, check_writable, read_summary, save
from ..results.files import INPUT_COPY
from ..results.placement import PLACEMENT_FILE
from ..version import __version__
from .input_paths import relative_keys
from .pipes import is_pipe
from .placement_data import placement_files

_ALWAYS_WRITTEN = ("configuration", "trace", "shepard", "points", "starts")
_REPORT = "report.html"


def prepare_folder(parameters: Parameters, out: Path) -> Path:
    """The job's result folder, once it is known that the result can go there."""
    folder = out / parameters.name
    names = [SUMMARY, PARAMETERS, *(f"{name}.csv" for name in _ALWAYS_WRITTEN)]
    check_writable(folder, [*names, _REPORT] if parameters.report else names)
    return folder


def fingerprint(parameters: Parameters) -> str:
    """Changes with the keys, the contents of the data files and the program's version."""
    keys: dict[str, Any] = parameters.in_effect() | {key: [] for key, _ in parameters.files()}
    for key, path in _files_read(parameters):
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        keys[key].append(digest if is_pipe(path) else (path.name, digest))  # it may name a source
    return hashlib.sha256(json.dumps([__version__, keys], sort_keys=True).encode()).hexdigest()


def _files_read(parameters: Parameters) -> Iterator[tuple[str, Path]]:
    for key, path in parameters.files():
        yield key, path
        if key == "delta" and os.path.isfile(sidecar := sidecar_of(path)):
            yield key, sidecar


def prerequisites(parameters: Parameters) -> list[Path]:
    """The files that the result is made from, the parameter file first."""
    paths = [parameters.path, *(path for _, path in _files_read(parameters))]
    return [path for path in dict.fromkeys(paths) if path is not None and not is_pipe(path)]


def current_summary(parameters: Parameters, folder: Path, job: str) -> dict[str, Any] | None:
    """The folder's summary, if it holds the whole result of the job with this fingerprint."""
    try:
        summary = read_summary(folder)
    except InputError:
        return None
    if summary.get("fingerprint") != job:
        return None
    if not all((folder / name).is_file() for name in summary.get("files", ())):
        return None
    with suppress(OSError):  # an input was touched but not changed, so let Make know
        made = (folder / SUMMARY).stat().st_mtime_ns
        if any(path.stat().st_mtime_ns > made for path in prerequisites(parameters)):
            os.utime(folder / SUMMARY)
    return summary


def with_placement_data(result: Result, parameters: Parameters, inputs: Inputs) -> Result:
    if not parameters.savefeatures:
        return result
    files = placement_files(parameters, inputs, result)
    return replace(result, _placement=files.get(PLACEMENT_FILE))


def write_result(
    parameters: Parameters, inputs: Inputs, result: Result, folder: Path, job: str
) -> dict[str, Any]:
    """Save the result of the job with this fingerprint, and return the summary as written."""
    result = with_placement_data(result, parameters, inputs)
    keys, extra_files = dict(result.parameters), dict[str, bytes]()

    def path_or_copy(path: Path, stem: str, named: str) -> str:
        """A pipe is spent and this folder's files are about to be replaced, so those are copied
        for `parameters.toml` to run on."""
        if not (is_pipe(path) or path.resolve().parent == folder.resolve()):
            return named
        name = f"{stem}{path.suffix or '.txt'}"
        extra_files[name] = path.read_bytes()
        return name

    here = parameters.in_effect()  # a remote worker takes relative paths from its own folder
    for key in {key for key, _ in parameters.files()} & here.keys():
        keys[key] = here[key]
        if isinstance(value := parameters.values[key], Path):
            keys[key] = path_or_copy(value, f"{INPUT_COPY}{key}", keys[key])
        elif type(value) is tuple:
            sources = enumerate(zip(value, keys[key], strict=True), start=1)
            keys[key] = [
                path_or_copy(path, f"{INPUT_COPY}{key}{n}", named) for n, (path, named) in sources
            ]
    interrupted = result.summary["status"] == "interrupted"
    if interrupted:  # it is not the job's result, but one of a kind
        job = f"{job}-interrupted-{time.time_ns()}"
    keys, hidden = relative_keys(keys, folder)
    extra_files |= hidden
    result = replace(result, summary={**result.summary, "fingerprint": job}, parameters=keys)
    if parameters.report and not interrupted:  # drawing would keep the user waiting
        from ..report import render_report

        extra_files[_REPORT] = render_report(result).encode()
    return save(result, folder, extra_files)

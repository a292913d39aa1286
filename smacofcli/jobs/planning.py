"""From the command's arguments to a list of named jobs, before any data are read."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, SmacofError
from ..parameters import Entry, Parameters, from_data, from_file, name_of
from .discovery import files_in, is_parameter_file
from .executors.tasks import attempt
from .input_paths import relocated
from .sweeps import for_sweep, swept_name


class Job(NamedTuple):
    """Small enough to keep for every file of a large batch."""

    name: str
    origin: str
    swept: Sequence[Entry]
    source: Parameters | SmacofError | Callable[[], Parameters]
    model: str = ""

    def parameters(self) -> Parameters:
        if isinstance(self.source, SmacofError):
            raise type(self.source)(*self.source.args)
        parameters = self.source() if callable(self.source) else self.source
        parameters = for_sweep(parameters, self.swept)
        if parameters.name != self.name:
            raise InputError(f"{self.origin}: its name changed during the run. Run it again.")
        return parameters


def parameter_files(paths: Iterable[Path], notify: Callable[[str], None]) -> list[Path]:
    """Each file once, with a folder standing for the parameter files in it."""
    files: dict[str, Path] = {}
    for path in paths:
        found, foreign = files_in(path) if os.path.isdir(path) else ([path], [])
        for other in foreign:
            notify(f"{other} has none of smacof's keys, so it is left out.")
        if not found:
            raise InputError(
                f"{path} holds no parameter file (NAME.toml or NAMEParameters.txt). `smacof new "
                "NAME` writes one, and `smacof fit DATA` needs none."
            )
        for file in found:
            files.setdefault(os.path.abspath(file), file)
    return list(files.values())


def file_jobs(
    files: Iterable[Path], fixed: Sequence[Entry], combinations: Sequence[Sequence[Entry]]
) -> list[Job]:
    jobs = []
    for path in files:
        for swept in combinations:
            read = partial(_read_file, path, [*fixed, *swept])
            # A file is read again when its turn comes, which a pipe does not allow.
            jobs.append(_job(read, name_of(path), str(path), swept, not os.path.isfile(path)))
    _refuse_duplicate_names(jobs)
    return jobs


def data_jobs(
    paths: Sequence[Path], fixed: Sequence[Entry], combinations: Sequence[Sequence[Entry]]
) -> list[Job]:
    return [
        _job(partial(from_data, paths, [*fixed, *swept]), paths[0].stem, str(paths[0]), swept)
        for swept in combinations
    ]


def _read_file(path: Path, entries: Sequence[Entry]) -> Parameters:
    try:
        return relocated(from_file(path, entries))
    except RecursionError:
        raise InputError(
            f"{path}: a value is nested too deeply to read. Give each key a number, a word or one "
            "flat list."
        ) from None
    except InputError as error:
        if "smacof fit" in str(error) or not os.path.isfile(path) or is_parameter_file(path):
            raise
        remedy = "If this is a data file, use `smacof fit` on it; analyses then take its result."
        raise InputError(f"{error}\n{remedy}") from None


def _job(
    read: Callable[[], Parameters],
    name: str,
    origin: str,
    swept: Sequence[Entry],
    keep: bool = False,
) -> Job:
    parameters = attempt(read)
    if isinstance(parameters, SmacofError):
        return Job(swept_name(name, swept), origin, swept, parameters)
    source = parameters if keep else read
    return Job(swept_name(parameters.name, swept), origin, swept, source, parameters.model)


def _refuse_duplicate_names(jobs: Iterable[Job]) -> None:
    ignore_case = sys.platform in ("darwin", "win32")
    seen: dict[str, Job] = {}
    for job in jobs:
        if isinstance(job.source, SmacofError):  # it will write nothing
            continue
        first = seen.setdefault(job.name.casefold() if ignore_case else job.name, job)
        if first is not job:
            raise InputError(
                f"{first.origin} and {job.origin} both have the name {job.name}, so they would "
                "share a result folder. Rename one, or give it the key name. Nothing was fitted."
            )

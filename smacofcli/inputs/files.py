"""The files that a job's keys name, and the hints with which each is read."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..parameters import Parameters
from ..parameters.resolve import DEFAULT_FILES
from ..readers import Hints
from .pins import pinned_hints

_PACKED = ("classical", "indiff", "unfolding")  # models that hold every pair, observed or not
_TAKE_TEXT = ("gower", "hamming")


class InputFile(NamedTuple):
    """A path or a list of paths, or from Python the data themselves, and how to read them."""

    key: str  # in messages it stands for data that have no path
    value: Any
    hints: Hints

    def members(self) -> list["InputFile"]:
        """The sources of a list of files, frames or matrices; none for one file or one array."""
        value = self.value
        if not isinstance(value, list | tuple) or not all(map(_is_source, value)):
            return []
        if len(value) == 1:
            return [self._replace(value=value[0])]
        return [InputFile(f"{self.key}[{k}]", each, self.hints) for k, each in enumerate(value)]

    @property
    def source_name(self) -> str:
        if not isinstance(self.value, Path):
            return ""
        return Path(re.sub(r"(?i)\.(gz|bz2|xz)$", "", self.value.name)).stem


def _is_source(member: object) -> bool:
    return isinstance(member, Path | list | tuple) or getattr(member, "shape", ()) != ()


def require_files(keys: Parameters) -> None:
    for key, path in keys.files():
        if str(path) == "-" or os.path.exists(path):
            continue
        if key in keys.places or key not in DEFAULT_FILES:
            asker, remedy = key, f"the key {key} names {path}, but there is no such file."
            remedy += " Check the name" + (
                "; a path in a parameter file starts from that file's folder." if keys.path else "."
            )
        else:
            _, asker, value = DEFAULT_FILES[key]
            said = "with no key delta, the job" if key == "delta" else f"{asker} {value}"
            remedy = (
                f"{said} needs {path}, but there is no such file. Add it, or name another with "
                f"the key {key}."
            )
        raise keys.refuse(asker, remedy)
    piped = [key for key, path in keys.files() if str(path) == "-"]
    if len(piped) > 1:
        raise keys.refuse(
            piped[1], f"{piped[0]} and {piped[1]} both read standard input. Put one in a file."
        )


def delta_hints(keys: Parameters) -> Hints:
    missing = () if keys.missing is None else (keys.missing,)
    return Hints(
        encoding=keys.encoding,
        sheet=keys.sheet,
        separator=keys.separator,
        decimal=keys.decimal,
        missing=(*missing, "*") if keys.similarity == "titre" else missing,
        blank=keys.blank,
        blank_given="blank" in keys.places,
        label_column=keys.labelcolumn,
        cutoff=keys.cutoff,
        header=keys.header,
        row_names=keys.rownames,
        transpose=keys.transpose,
        layout=keys.layout,
        half=keys.half,
        column=keys.column,
        objects=keys.nobj,
        text_features=keys.features and keys.distance in _TAKE_TEXT,
        similarities=keys.similarity != "none" if "similarity" in keys.places else None,
    )


def delta_file(keys: Parameters) -> InputFile:
    hints = replace(
        delta_hints(keys),
        include=keys.include,
        exclude=keys.exclude,
        sparse=keys.blank is None and (keys.paths or keys.model not in _PACKED),
        edges=keys.paths,
        features=keys.features or keys.model == "unfolding",
        censored=not keys.features,
    )
    return InputFile("delta", keys.delta, pinned_hints(hints, keys.pins) if keys.pinned else hints)


def object_table(keys: Parameters, key: str) -> InputFile:
    """A file with a row for each object shares delta's habits, but not its sheet or its codes."""
    return InputFile(key, keys.values[key], Hints(encoding=keys.encoding, decimal=keys.decimal))


def pair_files(keys: Parameters) -> list[InputFile]:
    """Weights and bounds. A bare vector of them runs in the same order as delta's."""
    hints = Hints(
        keys.encoding,
        decimal=keys.decimal,
        missing=delta_hints(keys).missing_words,
        layout=keys.layout if keys.layout in ("lower", "condensed") else "auto",
        transpose=keys.transpose if keys.model == "unfolding" else None,
        counted_by="delta has",
    )
    return [
        InputFile(key, keys.values[key], replace(hints, companion=key))
        for key in ("weights", "lower", "upper")
        if keys.values[key] is not None
    ]

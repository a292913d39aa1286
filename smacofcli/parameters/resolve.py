"""From entries to complete, checked parameters."""

import os
import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from . import rules
from .entries import Entry, file_entries, name_of
from .keys import DEFAULTS, KEYS
from .pins import without_pins
from .resolved import Parameters, Projection
from .values import File

# A data key that is absent falls back on smacofAC's file name, where the second key asks for it.
DEFAULT_FILES = {
    "delta": ("Delta", "delta", None),
    "weights": ("Weights", "haveweights", 1),
    "labels": ("Labels", "havelabels", 1),
    "rowlabels": ("RowLabels", "haverowlabels", 1),
    "columnlabels": ("ColumnLabels", "havecolumnlabels", 1),
    "xini": ("Xini", "init", "file"),
    "lower": ("LowerBounds", "bounds", 1),
    "upper": ("UpperBounds", "bounds", 1),
}


def from_file(path: Path, overrides: Iterable[Entry] = ()) -> Parameters:
    return resolve([*file_entries(path), *overrides], name_of(path), path.parent, str(path), path)


def from_data(paths: Sequence[Path], overrides: Iterable[Entry] = ()) -> Parameters:
    """For data files that have no parameter file."""
    first = paths[0]
    name = re.sub(r"(?<=.)Delta$", "", Path(re.sub(r"(?i)(?<=.)\.gz$", "", first.name)).stem)
    delta = Entry("delta", list(paths) if len(paths) > 1 else first, str(first), Path())
    return resolve([delta, *overrides], "stdin" if name == "-" else name, first.parent, str(first))


def resolve(
    entries: Iterable[Entry], name: str, folder: Path, origin: str, path: Path | None = None
) -> Parameters:
    """Later entries beat earlier ones. Default files are looked for in `folder`."""
    entries, pins = without_pins(entries)
    given = {entry.key: entry for entry in entries}
    keys = DEFAULTS | {"name": name}
    keys |= {key: _parsed(entry) for key, entry in given.items()}
    for key, entry in given.items():
        if isinstance(KEYS[key].kind, File):
            keys[key] = _located(entry, keys[key], keys["model"] == "indiff")
    rules.imply(keys, given)
    places = {key: entry.place for key, entry in given.items()}
    parameters = Parameters(keys, places, origin, path, pins)
    if not can_name_a_folder(parameters.name):
        message = (
            f"the name {keys['name']!r} cannot name a folder. Set name to one without slashes."
        )
        raise parameters.refuse("name", message)
    rules.check(parameters)
    for key, (part, switch, value) in DEFAULT_FILES.items():
        if keys[key] is None and keys[switch] == value:
            keys[key] = folder / f"{keys['name']}{part}.txt"
    return parameters


def can_name_a_folder(name: str) -> bool:
    return bool(name.strip(". ")) and not re.search(r"[/\\\x00-\x1f]", name)


def _parsed(entry: Entry) -> Any:
    if entry.key not in KEYS:
        near = get_close_matches(entry.key, KEYS, n=1, cutoff=0.5)
        remedy = (
            f"Did you mean {near[0]}?" if near else "`smacof new NAME` writes a file of the keys."
        )
        if re.fullmatch(r"[-+]?\.?\d.*|.*[,;].*", entry.key):
            remedy = "If this is a data file, use `smacof fit` on it."
        raise InputError(f"{entry.place}: unknown key {entry.key[:40]!r}. {remedy}")
    kind = KEYS[entry.key].kind
    try:
        return kind.parse(entry.value)
    except ValueError as error:
        message = (
            f"{entry.key} cannot be {str(entry.value)[:60]!r}. It must be {kind.wanted}. {error}"
        )
        raise InputError(f"{entry.place}: {message.strip()}") from None


def _path(folder: Path, text: Any) -> Path:
    text = os.path.expanduser(text)
    if "\\" in text and not os.path.exists(folder / text):  # written on Windows
        text = text.replace("\\", "/")
    return Path("-") if text == "-" else folder / text


def _located(entry: Entry, value: Any, several: bool) -> Any:
    path = partial(_path, entry.folder)
    if entry.key == "projection" and isinstance(value, str):
        file, _, function = value.rpartition(":")
        if not (file and function.isidentifier()):
            raise InputError(f"{entry.place}: projection must be file.py:function, not {value!r}.")
        return Projection(path(file), function)
    if isinstance(value, str) and several and "," in value and not os.path.exists(path(value)):
        value = [part.strip().strip("\"'") for part in value.split(",")]
    if isinstance(value, str):
        return path(value)
    names = isinstance(value, list | tuple) and all(isinstance(v, str | os.PathLike) for v in value)
    if not (names and value) or entry.key.endswith("labels"):
        return value
    if len(value) > 1 and not (several and entry.key in ("delta", "weights", "lower", "upper")):
        raise InputError(
            f"{entry.place}: {entry.key} names {len(value)} files. Only model indiff takes one "
            "for each source; otherwise name one file."
        )
    return tuple(map(path, value)) if len(value) > 1 else path(value[0])

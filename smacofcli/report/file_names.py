"""Files by their names alone, since a report is passed on and its folders are private."""

import re
from collections.abc import Iterable

from ..parameters import KEYS
from ..parameters.values import File
from ..results import Result

_SLASH = r"[/\\]"
_WORD_START = r"""(?<![^\s("'`])"""
_ROOT = rf"{_WORD_START}(?:[A-Za-z]:|~|\.\.?)?{_SLASH}(?=\S)"


def _files(result: Result) -> dict[str, list[str]]:
    """The paths that each key of a file names: none for data that were given in memory."""
    files = {}
    for key, value in result.parameters.items():
        if key in KEYS and isinstance(KEYS[key].kind, File):
            given = value if isinstance(value, list) else [value]
            files[key] = [path for path in given if isinstance(path, str)]
    return files


def file_paths(result: Result) -> list[str]:
    return [path for paths in _files(result).values() for path in paths]


def file_names(result: Result) -> dict[str, str]:
    return {
        key: ", ".join(re.split(_SLASH, path)[-1] for path in paths) or "given in memory"
        for key, paths in _files(result).items()
    }


def without_folders(message: str, paths: Iterable[str]) -> str:
    """A message has a path as it was typed, which need not be as it was stored.

    Folders may have spaces in their names, so a path is known by its root or by its stored folders.
    """
    relative, names = [], []
    for path in paths:
        *folders, name = re.split(_SLASH, path)
        relative.append("".join(f"(?:{re.escape(each)}{_SLASH})?" for each in folders if each))
        names.append(re.escape(name))
    if not names:
        return message
    rooted = rf"{_ROOT}(?:(?:(?![:;] |{_ROOT}).)*?{_SLASH})?"
    unrooted = rf"{_WORD_START}(?:\S*?{_SLASH})??(?:{'|'.join(relative)})"
    return re.sub(rf"(?:{rooted}|{unrooted})(?<={_SLASH})(?={'|'.join(names)})", "", message)

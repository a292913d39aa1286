"""The arguments of a Python call as a job's parameters, and a job's warnings as Python's."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, SmacofWarning
from ..parameters import Entry, Parameters, Projection, resolve

_PACKAGE = str(Path(__file__).parent.parent) + os.sep


def from_arguments(
    keys: Mapping[str, Any], allow_code: bool = False, function: str = "fit"
) -> Parameters:
    """`keys` holds `delta` too. None is a key that is not set, and `lambda_` is `lambda`."""
    entries = [
        Entry(key.rstrip("_").lower(), value, f"argument {key}", Path())
        for key, value in keys.items()
        if value is not None
    ]
    parameters = resolve(entries, "fit", Path(), f"smacofcli.{function}")
    for key in "report", "verbose", "kverbose":
        if parameters.values[key]:
            message = (
                f"{key} 1 needs the command line, since {function}() prints and writes nothing."
            )
            raise parameters.refuse(key, f"{message} Remove it.")
    if isinstance(projection := parameters.projection, Projection) and not allow_code:
        message = f"projection would run the Python code in {projection.path}."
        raise parameters.refuse("projection", f"{message} If you trust it, add allow_code=True.")
    return parameters


def check_threads(threads: int | None) -> None:
    if threads is not None and not (isinstance(threads, int | np.integer) and threads > 0):
        raise InputError(f"threads cannot be {threads!r}. It must be a whole number, 1 or more.")


def issue_warnings(found: Iterable[Mapping[str, Any]]) -> None:
    """Each `{code, message}` of a summary, as coming from the user's own line of code."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for warning in found:
        warnings.warn(SmacofWarning(warning["message"], warning["code"]), stacklevel=level)

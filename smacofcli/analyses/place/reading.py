"""The keys by which new objects are read: the fit's, and what the user says of the new files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...parameters import FEATURE_LAYOUTS, Entry, Parameters, resolve
from ...results import PARAMETERS, Result
from ..fit_keys import keys_of

_OF_ONE_FILE = ("layout", "sheet", "column")  # so the fit's values say nothing of a new one
_OF_CELLS = ("header", "rownames", "separator", "decimal", "encoding", "missing", "blank", "half")
_READING = (*_OF_ONE_FILE, *_OF_CELLS)


def reading_keys(
    result: Result, folder: Path, paths: Sequence[Any], overrides: Sequence[Entry]
) -> Parameters:
    """The fit's keys, with the new files, or tables in memory, as `delta`."""
    for entry in overrides:
        if entry.key not in (*_READING, "similarity"):
            raise InputError(
                f"{entry.place}: the model is the fit's, so place takes only the keys that say "
                f"how to read a file: {', '.join(_READING)} and similarity."
            )
    origin = str(folder / PARAMETERS)
    keys = keys_of(result, folder)
    said = resolve(overrides, result.name, folder, origin)
    own = {key: said.values[key] for key in (*_OF_ONE_FILE, *said.places)}
    if keys.layout in FEATURE_LAYOUTS and own["layout"] in ("auto", *FEATURE_LAYOUTS):
        own["layout"] = keys.layout if own["layout"] == "auto" else own["layout"]
    elif own["layout"] not in ("auto", "pairs", "square"):
        message = (
            f"layout {own['layout']} cannot hold new objects for this fit. Use pairs or square."
        )
        raise said.refuse("layout", message)
    return replace(keys, values={**keys.values, **own, "delta": tuple(paths)})

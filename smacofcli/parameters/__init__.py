"""Parameter files and command-line keys, as checked and complete parameters."""

from .entries import Entry, name_of, option_entries
from .keys import FEATURE_LAYOUTS, KEYS, MODELS, Keys
from .resolve import from_data, from_file, resolve
from .resolved import Parameters, Projection

__all__ = [
    "FEATURE_LAYOUTS",
    "KEYS",
    "MODELS",
    "Entry",
    "Keys",
    "Parameters",
    "Projection",
    "from_data",
    "from_file",
    "name_of",
    "option_entries",
    "resolve",
]

"""The one table of keys. Parsing, validation, `smacof new` and the reference page all read it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .data import DISTANCES, SIMILARITIES, DataKeys
from .key import COMPARISON_LAYOUTS, FEATURE_LAYOUTS, Key
from .large import LargeKeys
from .model import CONICS, MODELS, ModelKeys
from .output import OutputKeys
from .reading import ReadingKeys
from .samples import SampleKeys
from .search import SearchKeys

__all__ = [
    "CONICS",
    "DEFAULTS",
    "DISTANCES",
    "FEATURE_LAYOUTS",
    "KEYS",
    "MODELS",
    "SECTIONS",
    "SIMILARITIES",
    "SMACOF_AC_KEYS",
    "Key",
    "Keys",
]

# smacofAC wants all of these in every file, so they are allowed even where they do nothing.
SMACOF_AC_KEYS = frozenset(
    {"nobj", "ndim", "init", "width", "precision", "haveweights", "havelabels", "itmax"}
    | {"epsi", "verbose", "kitmax", "kepsi", "kverbose", "constant", "bounds", "alpha"}
)


@dataclass(frozen=True, eq=False)
class Keys(DataKeys, ReadingKeys, SampleKeys, ModelKeys, SearchKeys, LargeKeys, OutputKeys):
    """Every key as a typed attribute, such as `keys.ndim`."""

    values: Mapping[str, Any]  # as `parameters.toml` holds them; None where a key is not set

    @staticmethod
    def stored(parameters: Mapping[str, Any]) -> "Keys":
        """Of a result, which holds only the keys that had an effect."""
        return Keys({**DEFAULTS, **parameters})

    @property
    def features(self) -> bool:
        """The data are a table of features, from which distances are computed."""
        return self.layout in FEATURE_LAYOUTS

    @property
    def comparisons(self) -> bool:
        return self.layout in COMPARISON_LAYOUTS

    @property
    def logarithms(self) -> bool:
        """The logarithms of the distances are fitted to those of the data."""
        return self.model == "rstress" and self.r == 0


SECTIONS: dict[str, list[Key[Any]]] = {
    vars(section)["TITLE"]: [key for key in vars(section).values() if isinstance(key, Key)]
    for section in Keys.__bases__
}
KEYS = {key.name: key for keys in SECTIONS.values() for key in keys}
DEFAULTS = {name: key.default for name, key in KEYS.items()}

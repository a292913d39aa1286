"""From parameters to the arrays that the engine can trust."""

from .inputs import Inputs
from .labels import listed, match_labels, numbered
from .loading import load_inputs
from .similarity import to_dissimilarities

__all__ = [
    "Inputs",
    "listed",
    "load_inputs",
    "match_labels",
    "numbered",
    "to_dissimilarities",
]

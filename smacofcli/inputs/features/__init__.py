"""Tables with one object a row, and the distances between their rows."""

from .distances import FeatureDistance, FeatureOptions

__all__ = ["FeatureDistance", "FeatureOptions"]

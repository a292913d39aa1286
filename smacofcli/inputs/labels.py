"""What the figures and analyses still take from here."""

from ..readers.label_matching import numbered
from ..readers.reading import some as listed

__all__ = ["listed", "numbered"]

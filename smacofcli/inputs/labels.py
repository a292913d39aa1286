"""What the figures and analyses still take from here."""

from collections.abc import Sequence

from ..engine.arrays import Array
from ..readers import label_matching
from ..readers.label_matching import Labels, numbered
from ..readers.reading import some as listed

__all__ = ["listed", "match_labels", "numbered"]


def match_labels(
    names: Sequence[Sequence[str]],
    offered: Sequence[str] | None,
    size: int,
    count: int,
    origin: str,
    partial: bool,
) -> Array:
    own = Labels(count, names[0])
    return label_matching.match_labels(own, Labels(size, offered), origin, partial).rows

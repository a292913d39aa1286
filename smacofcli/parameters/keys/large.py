"""The keys for paths, and for more objects than have room for all their pairs."""

from ..values import SWITCH, Number
from .key import Key, Scope, when, whole_number

_ONE_MATRIX = Scope(
    "with any model but unfolding and indiff",
    lambda keys: keys["model"] not in ("unfolding", "indiff"),
)


class LargeKeys:
    TITLE = "Paths and landmarks"

    landmarks = Key[int | None](
        whole_number(0, 10**6, unset="auto"),
        "auto",
        "Fit this many objects to each other, and every other object to them alone; auto does so "
        "above 50,000 rows of features, or 10,000 objects with paths 1; 0 fits every pair.",
    )
    paths = Key[bool](
        SWITCH,
        0,
        "1 gives every pair its shortest path through the observed pairs. A list of pairs without "
        "values has length 1.",
        _ONE_MATRIX,
    )
    toolong = Key[float | None](
        Number(0), None, "First drop the values from this one up (step-across).", when("paths", 1)
    )
    neighbours = Key[int | None](
        whole_number(1),
        None,
        "First drop all pairs but those of each object with this many nearest (Isomap).",
        when("paths", 1),
    )

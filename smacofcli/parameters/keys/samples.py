"""The keys that choose objects and prepare a table of counts, in the order in which they act."""

from ..values import File, Names, Text
from .key import Key, Scope, Source

_METADATA = Scope("with metadata", lambda keys: keys["metadata"] is not None)


class SampleKeys:
    TITLE = "Choosing and preparing samples"

    metadata = Key[Source](
        File(),
        None,
        "A table with a row for each object, for where, explain and the figures.",
        example="samples.tsv",
    )
    where = Key[str | None](
        Text("an SQLite condition"),
        None,
        "Keeps the objects for which this condition on metadata holds.",
        _METADATA,
        example="[body-site] = 'gut' AND day < 10",
    )
    drop = Key[tuple[str, ...]](
        Names("labels or patterns such as blank*, separated by commas"),
        None,
        "The objects to leave out. A label that matches nothing is an error.",
        example="blank*",
    )

"""The keys that choose objects and prepare a table of counts, in the order in which they act."""

from ..values import File, Names, Number, Text
from .key import FEATURES, Key, Scope, Source, when, whole_number

RANKS = ("domain", "kingdom", "phylum", "class", "order", "family", "genus", "species")
UNIFRACS = ("unifrac", "weightedunifrac", "normalizedunifrac")
_ONE_TABLE = Scope(
    f"{FEATURES.text}, and any model but indiff",
    lambda keys: FEATURES.holds(keys) and keys["model"] != "indiff",
)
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
    taxonomy = Key[Source](
        File(),
        None,
        "A table of the features' lineages, if the feature table has none.",
        FEATURES,
        example="taxonomy.tsv",
    )
    rank = Key[int | str | None](
        Number(1, 100, whole=True, words=RANKS),
        None,
        "Sums the features to this rank of their lineages.",
        FEATURES,
        example="genus",
    )
    mintotal = Key[float | None](
        Number(0), None, "Leaves out the objects whose total is below this.", _ONE_TABLE
    )
    minprevalence = Key[float | None](
        Number(0),
        None,
        "Leaves out the features that are present in fewer objects; below 1 it is a share.",
        FEATURES,
    )
    rarefy = Key[int | None](
        whole_number(1),
        None,
        "Draws this many counts from each object without replacement, and leaves out the objects "
        "that have fewer.",
        _ONE_TABLE,
    )
    rarefactions = Key[int](
        whole_number(1, 10**5),
        1,
        "The distances are the mean of this many draws.",
        Scope("with rarefy", lambda keys: keys["rarefy"] is not None),
    )
    tree = Key[Source](
        File(),
        None,
        "The features' phylogeny, as a Newick file or a .qza.",
        when("distance", *UNIFRACS),
        example="tree.nwk",
    )

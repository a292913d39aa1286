"""The keys that name the data and say what they are."""

from ..values import SWITCH, Choice, File, Number, Steps, Text
from .key import (
    COMPARISON_LAYOUTS,
    FEATURES,
    ITERATIVE,
    SQUARE,
    UNFOLDING,
    Key,
    Scope,
    Source,
    when,
    whole_number,
)
from .samples import UNIFRACS

LAYOUTS = (
    *("auto", "lower", "condensed", "square", "pairs", "features", "long", "napping"),
    *COMPARISON_LAYOUTS,
)
SIMILARITIES = (
    *("none", "corr", "reverse", "reciprocal", "ranks", "exp", "gaussian", "cooccurrence"),
    *("gravity", "confusion", "transition", "membership", "probability", "titre"),
)
DISTANCES = (
    *("euclidean", "braycurtis", "jaccard", "cityblock", "cosine", "correlation", "canberra"),
    *("chebyshev", "hamming", "sqeuclidean", "seuclidean", "hellinger", "chord"),
    *("ruzicka", "sorensen", "kulczynski", "horn", "chisquare", "gower", "aitchison", "spearman"),
    *UNIFRACS,
)
STANDARDIZATIONS = (
    *("sqrt", "fourthroot", "log1p", "presence", "total", "clr", "max", "range", "zscore"),
    "wisconsin",
)


class DataKeys:
    TITLE = "Data"

    name = Key[str](
        Text(), None, "Names the result folder and the default files; from the file's name."
    )
    delta = Key[Source](
        File(), None, "The dissimilarities; <name>Delta.txt. For indiff, may be a list."
    )
    weights = Key[Source](File(), None, "Non-negative weights, shaped like delta.", ITERATIVE)
    haveweights = Key[bool](SWITCH, 0, "1 reads the weights from <name>Weights.txt.", ITERATIVE)
    weightpower = Key[float](
        Number(),
        0.0,
        "Multiplies each weight by delta to this power: -1 is Sammon's mapping, -2 Kamada and "
        "Kawai's.",
        ITERATIVE,
    )
    labels = Key[Source](
        File(), None, "The objects' names; else the data's own, else 1 to n.", SQUARE
    )
    havelabels = Key[int](
        Choice((0, 1, 2), SWITCH.aliases),
        0,
        "1 reads <name>Labels.txt; 2 numbers the objects.",
        SQUARE,
    )
    rowlabels = Key[Source](File(), None, "The rows' names.", UNFOLDING)
    columnlabels = Key[Source](File(), None, "The columns' names.", UNFOLDING)
    haverowlabels = Key[int](
        Choice((0, 1, 2), SWITCH.aliases),
        0,
        "1 reads <name>RowLabels.txt; 2 numbers the rows.",
        UNFOLDING,
    )
    havecolumnlabels = Key[int](
        Choice((0, 1, 2), SWITCH.aliases),
        0,
        "1 reads <name>ColumnLabels.txt; 2 numbers the columns.",
        UNFOLDING,
    )
    xini = Key[Source](
        File(),
        None,
        "The first start, one object a row; <name>Xini.txt. A configuration.csv works.",
        when("init", "file"),
    )
    lower = Key[Source](
        File(), None, "Lower bounds, shaped like delta; <name>LowerBounds.txt.", when("bounds", 1)
    )
    upper = Key[Source](
        File(), None, "Upper bounds, shaped like delta; <name>UpperBounds.txt.", when("bounds", 1)
    )
    nobj = Key[int | None](
        whole_number(2), None, "The number of objects. If given, the data must agree."
    )
    nrows = Key[int | None](
        whole_number(1), None, "The number of rows. If given, the data must agree.", UNFOLDING
    )
    ncols = Key[int | None](
        whole_number(1), None, "The number of columns. If given, the data must agree.", UNFOLDING
    )
    nsources = Key[int | None](
        whole_number(1),
        None,
        "The number of sources. If given, the data must agree.",
        when("model", "indiff"),
    )
    layout = Key[str](
        Choice(LAYOUTS),
        "auto",
        "How the data file is arranged; long is rows of object, feature and value; napping is an "
        "x and a y for each source; triplets is anchor, nearer and farther; oddoneout is two alike "
        "and the odd one.",
    )
    missing = Key[str | None](
        Text("numbers or words, separated by commas", several=True),
        None,
        "Further codes for a missing value, beside NA, NaN and an empty cell.",
        example="-1",
    )
    blank = Key[float | None](
        Number(unset="missing"),
        "missing",
        "The value of an empty cell, and of a pair that a list leaves out.",
    )
    half = Key[str](
        Choice(("both", "lower", "upper")),
        "both",
        "The half of a square matrix to fit, where the other holds something else, such as "
        "p-values.",
        Scope(
            "with layout auto or square, and any model but unfolding",
            lambda keys: keys["layout"] in ("auto", "square") and SQUARE.holds(keys),
        ),
    )
    similarity = Key[float | str](
        Number(words=SIMILARITIES), "none", "Converts similarities s: a number c gives c - s."
    )
    minbasis = Key[float | None](
        Number(1, unset="none"),
        "none",
        "The least column basis, as a titre such as 1280.",
        when("similarity", "titre"),
    )
    distance = Key[str](
        Choice(DISTANCES, {"manhattan": "cityblock", "bray": "braycurtis", "chisq": "chisquare"}),
        "euclidean",
        "The dissimilarity between rows of features.",
        FEATURES,
    )
    standardize = Key[tuple[str, ...]](
        Steps(Choice(STANDARDIZATIONS, {"pa": "presence"})),
        "none",
        "What is done to the features before the distance is taken.",
        FEATURES,
    )
    pseudocount = Key[float](
        Number(0),
        0.0,
        "Added to every value before its logarithm is taken.",
        Scope(
            "with standardize clr or distance aitchison",
            lambda keys: "clr" in keys["standardize"] or keys["distance"] == "aitchison",
        ),
    )

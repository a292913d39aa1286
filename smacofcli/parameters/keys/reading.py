"""The keys that say how to read a file, where the readers' own choice is wrong."""

from ..values import AUTO_SWITCH, Choice, Names, Text
from .key import COLUMNS, COMPARISON_LAYOUTS, FEATURE_LAYOUTS, TABLE, Key, Scope, when


class ReadingKeys:
    TITLE = "Reading"

    sheet = Key[str | None](
        Text("a name or a number"),
        None,
        "The sheet of a workbook that holds delta; else the first with numbers. In an .h5ad file: "
        "X, a layer or an entry of obsm. In a .mat file: the variable.",
        example="Sheet1",
    )
    cutoff = Key[str | None](
        Text("a label"),
        None,
        "The label to read from a mothur shared file that has several.",
        TABLE,
        example="0.03",
    )
    column = Key[str | None](
        Text("a name or a number"),
        None,
        "The column of a pair list or a long table that holds the values, by its name or its "
        "number from 1.",
        when("layout", "auto", "pairs", *FEATURE_LAYOUTS),
        example="distance",
    )
    include = Key[tuple[str, ...]](
        Names(),
        None,
        "The columns of a table that are data; for comparisons, in the layout's order. A name that "
        "matches nothing is an error.",
        Scope(
            f"{COLUMNS.text}, or comparisons",
            lambda keys: COLUMNS.holds(keys) or keys["layout"] in COMPARISON_LAYOUTS,
        ),
        example="Otu*",
    )
    exclude = Key[tuple[str, ...]](
        Names(), None, "The columns of a table that are not data.", COLUMNS, example="year,depth"
    )
    labelcolumn = Key[str | None](
        Text("a name or a number"),
        None,
        "The column of a table that names the rows, by its name or its number from 1.",
        COLUMNS,
        example="sample",
    )
    header = Key[bool | None](
        AUTO_SWITCH, "auto", "Whether the first row of delta names the columns."
    )
    rownames = Key[bool | None](
        AUTO_SWITCH, "auto", "Whether the first column of delta names the rows."
    )
    transpose = Key[bool | None](
        AUTO_SWITCH,
        "auto",
        "1 takes each column for an object, as in a table of species by samples; in an unfolding, "
        "for a row.",
        TABLE,
    )
    separator = Key[str](
        Choice(
            ("auto", "comma", "semicolon", "tab", "space", "bar"),
            {",": "comma", ";": "semicolon", "|": "bar", "\t": "tab", " ": "space"},
        ),
        "auto",
        "What stands between the cells of delta.",
    )
    decimal = Key[str](
        Choice(("auto", "point", "comma"), {".": "point", ",": "comma"}),
        "auto",
        "The decimal mark of the data files.",
    )
    encoding = Key[str | None](
        Text("a name such as cp1250"),
        None,
        "The encoding of data files that have no byte-order mark.",
        example="cp1252",
    )
    detected = Key[tuple[str, ...]](
        Names(),
        None,
        "Written by a fit: the keys that the readers chose for delta, as key=value. They hold for "
        "that file alone.",
        example="separator=comma",
    )

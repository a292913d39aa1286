"""The keys that say what is printed and written."""

from ..values import SWITCH
from .key import FEATURES, ITERATIVE, PLAIN, Key, whole_number


class OutputKeys:
    TITLE = "Output"

    verbose = Key[bool](SWITCH, 0, "1 prints each iteration.", ITERATIVE)
    kverbose = Key[bool](SWITCH, 0, "1 prints each Guttman transform.", PLAIN)
    width = Key[int](whole_number(0, 100), 10, "The width of the printed numbers.", ITERATIVE)
    precision = Key[int](whole_number(0, 50), 6, "Their decimals.", ITERATIVE)
    shepard = Key[int | None](
        whole_number(0, unset="all"),
        100000,
        "The most pairs in shepard.csv; beyond that, a seeded sample.",
    )
    savefeatures = Key[bool](
        SWITCH,
        1,
        "0 leaves the table of features (placing.npz) out of the result, which can then take no "
        "new objects.",
        FEATURES,
    )
    report = Key[bool](SWITCH, 0, "1 also writes report.html.")

"""The keys that steer the search for a minimum."""

from ..values import Choice, Number
from .key import ITERATIVE, PLAIN, Key, whole_number


class SearchKeys:
    TITLE = "Search"

    method = Key[str](
        Choice(("fast", "plain")),
        "fast",
        "fast accelerates and escapes poor minima; plain is the textbook iteration, and the "
        "default where kitmax is set.",
        ITERATIVE,
    )
    init = Key[str](
        Choice(("torgerson", "file", "random"), {"1": "file", "2": "torgerson", "3": "random"}),
        "torgerson",
        "The first start; also written 2, 1 and 3.",
        ITERATIVE,
    )
    starts = Key[int | None](
        whole_number(1, 1000000, unset="auto"),
        "auto",
        "The number of starts; auto is 1 with method plain or init file, and else goes on until "
        "the best map has been found several times.",
        ITERATIVE,
    )
    seed = Key[int](whole_number(0, 2**32 - 1), 0, "Seeds all randomness.")
    itmax = Key[int](whole_number(0), 10000, "The most iterations of a start.", ITERATIVE)
    epsi = Key[float](
        Number(0, 300), 10.0, "Stop when an iteration gains less than 10^-epsi.", ITERATIVE
    )
    kitmax = Key[int](whole_number(0), 1, "The most Guttman transforms in an iteration.", PLAIN)
    kepsi = Key[float](
        Number(0, 300), 10.0, "Stop those when one gains less than 10^-kepsi.", PLAIN
    )

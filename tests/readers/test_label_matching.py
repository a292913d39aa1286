"""Names join where both sides have them, and numbers that only count rows are positions."""

import pytest

from smacofcli.errors import InputError
from smacofcli.readers.label_matching import Basis, Labels, Naming, match_labels, positions


def side(text, naming=Naming.GIVEN):
    return Labels(len(text.split()), text.split(), naming)


def index(text):
    return side(text, Naming.INDEX)


def column(text):
    return side(text, Naming.COLUMN)


MADE_UP = side("1 2 3 4", Naming.POSITION)


@pytest.mark.parametrize(
    ("objects", "offered", "rows", "doubted"),
    [
        (side("a b c"), side("c x a b"), [2, 3, 0], False),
        (side("a b c"), Labels(3), [0, 1, 2], False),
        (side("a b c"), index("0 1 2"), [0, 1, 2], False),
        (side("3 2 1"), Labels(3), [0, 1, 2], False),
        (side("3 2 1"), index("0 1 2"), [0, 1, 2], False),
        (side("3 2 1"), index("1 3 2"), [1, 2, 0], False),
        (side("2 3 4"), side("1 2 3"), [0, 1, 2], False),  # R's numbers of the rows
        (side("2 3 4"), column("1 2 3"), [1, 2, -1], False),
        (side("1 2 3"), column("4 3 2"), [-1, 2, 1], False),
        (side("1 2 3"), index("2 0 1"), [1, 2, 0], True),
        (side("1 3"), index("0 1 2 3"), [1, 3], True),
        (index("1 3"), index("0 1 2 3"), [1, 3], False),
        (index("5 3"), index("0 1"), [0, 1], False),  # after reset_index
        (index("2 0 1"), index("1 2 0"), [1, 2, 0], False),
        (index("2 0 1"), index("0 1 2"), [2, 0, 1], True),
        (index("0 1 2 3"), index("3 1"), [-1, 1, -1, 0], False),
        (index("0 1 2"), side("3 1 2"), [1, 2, 0], False),
        (MADE_UP, index("0 1 2 3"), [0, 1, 2, 3], False),
        (MADE_UP, index("3 1 0 2"), [2, 1, 3, 0], True),
        (MADE_UP, index("3 0"), [1, -1, -1, 0], False),
        (MADE_UP, index("1 2"), [-1, 0, 1, -1], True),
        (MADE_UP, index("4 1 3 2"), [1, 3, 2, 0], False),
        (MADE_UP, index("0 2 5 9"), [0, 1, 2, 3], False),  # filtered, and then fitted as an array
        (MADE_UP, side("3 1"), [1, -1, 0, -1], False),
        (side("1 2 4", Naming.POSITION), index("0 1 2 3"), [0, 1, 3], False),
        (side("3 1 4 2"), MADE_UP, [2, 0, 3, 1], False),
    ],
)
def test_each_object_meets_its_own_row(objects, offered, rows, doubted):
    match = match_labels(objects, offered, "sheet", partial=True)
    assert (match.rows.tolist(), bool(match.doubt)) == (rows, doubted)


@pytest.mark.parametrize(
    ("objects", "offered", "message"),
    [
        (side("a b c"), Labels(4), "4 objects here, but 3"),
        (side("a b c"), side("a b d"), "nothing for c, but there is for d"),
        (side("a b c"), index("2 0 1"), "not the objects' labels"),
        (MADE_UP, index("0 1 2 3 4 5"), "6 objects here, but 4"),
        (side("2 4 7"), index("0 1 2 3 4"), "5 objects here, but 3"),
    ],
)
def test_a_match_that_would_be_a_guess_is_refused(objects, offered, message):
    with pytest.raises(InputError, match=message):
        match_labels(objects, offered, "sheet")


def test_a_match_by_order_says_so():
    assert match_labels(MADE_UP, side("a b c d"), "sheet").basis is Basis.ORDER


def test_spellings_match_but_never_join_digits():
    assert positions(["New York", "1-2", "S1_2"], ["S12", "X1.2", "New.York"]).tolist() == [
        2,
        1,
        -1,
    ]

"""No row or value may be lost by a wrong guess at how many there are."""

import pytest
from loading import DELTA, SQUARE, load, refusal


@pytest.mark.parametrize(
    "text", ["20.1\n14.6 6.9\n8.4 18.7 15.9\n", "20.1 14.6 6.9 8.4 18.7 15.9\n"]
)
@pytest.mark.parametrize(
    "keys", [{"nobj": 3}, {"nobj": 3, "layout": "lower"}, {"labels": "a\nb\nc\n"}]
)
def test_one_object_too_few_is_refused(tmp_path, text, keys):
    assert "4 objects" in refusal(tmp_path, text, **keys)


def test_a_constant_diagonal_is_accepted_with_the_right_count(tmp_path):
    text = "1\n20.1 1\n14.6 6.9 1\n8.4 18.7 15.9 1\n"
    assert load(tmp_path, text, nobj=4).stored.delta.tolist() == DELTA


def test_a_first_row_of_factors_and_gaps_is_not_taken_for_the_header(tmp_path):
    table = "city,size,coast,age\nOslo,NA,yes,1\nRome,2,yes,2\nBern,3,no,4\nRiga,1,yes,3\n"
    message = refusal(tmp_path, SQUARE, constraint="linear", external=table)
    assert "line 2" in message and "size" in message

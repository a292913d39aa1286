"""The warning dominant-feature, on either side of its limits."""

import numpy as np
import pytest
from loading import codes, load
from table_files import COUNTS, with_columns

NORMAL = np.random.default_rng(3).normal(size=(12, 4))


def with_share(values, share):
    """The first column is stretched until it holds this share of the variance."""
    variances, stretched = values.var(axis=0), values.astype(float)
    stretched[:, 0] *= np.sqrt(share / (1 - share) * variances[1:].sum() / variances[0])
    return stretched


@pytest.mark.parametrize(
    ("values", "below", "above"),
    [(NORMAL, 0.89, 0.91), (NORMAL[:, :2], 0.985, 0.995), (COUNTS, 0.985, 0.995)],
)
def test_the_limit(tmp_path, values, below, above):
    assert codes(load(tmp_path, with_share(values, below), distance="euclidean")) == []
    [warning] = load(tmp_path, with_share(values, above), distance="euclidean").warnings
    assert warning.code == "dominant-feature"
    assert f"column 1 holds {above:.1%}" in warning.message


@pytest.mark.parametrize(
    ("first", "keys", "warned"),
    [
        ("area", {"distance": "cityblock"}, True),
        ("area", {"distance": "euclidean", "standardize": "zscore"}, False),
        ("area", {"distance": "euclidean", "exclude": "area"}, False),
        ("area", {"distance": "gower"}, False),
        ("PC1", {"distance": "euclidean"}, False),
    ],
)
def test_only_where_units_decide(tmp_path, first, keys, warned):
    text = with_columns((first, "b", "c", "d"), with_share(NORMAL, 0.999))
    assert codes(load(tmp_path, text, **keys)) == ["dominant-feature"] * warned

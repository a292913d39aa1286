import numpy as np
import pytest
from scipy.spatial.distance import squareform

from smacofcli.analyses.resampling import Sample
from smacofcli.engine import Data, Rectangle, Triangle


def triangle(square):
    return square[np.tril_indices(len(square), -1)]


def test_shuffling_keeps_gaps_sources_and_what_belongs_to_a_value():
    random = np.random.default_rng(0)
    delta = random.uniform(1, 2, (2, 15)) * [[1], [10]]
    delta[0, 3] = np.nan
    design = random.uniform(1, 2, delta.shape)
    data = Data(Triangle(delta, np.nan_to_num(design / delta), delta - 1, delta + 1))
    moved = Sample(data, weight_power=-1).shuffled("all", random).stored
    assert np.isnan(moved.delta[0, 3]) and (moved.delta != delta).sum() > 20
    np.testing.assert_array_equal(np.sort(moved.delta), np.sort(delta))
    np.testing.assert_array_equal(moved.upper, moved.delta + 1)
    np.testing.assert_allclose(moved.weights, np.nan_to_num(design / moved.delta))


@pytest.mark.parametrize(("within", "axis"), [("rows", 1), ("columns", 0), ("all", None)])
def test_a_rectangle_is_shuffled_where_it_should_be(within, axis):
    table = np.random.default_rng(0).random((5, 7))
    moved = (
        Sample(Data(Rectangle(table)), rows=5)
        .shuffled(within, np.random.default_rng(1))
        .stored.delta
    )
    assert (moved != table).mean() > 0.5
    np.testing.assert_array_equal(np.sort(moved, axis), np.sort(table, axis))


def test_leaving_out_an_object_removes_exactly_its_pairs():
    square = squareform(np.arange(1.0, 22))
    for absent in range(7):
        rest = np.delete(np.delete(square, absent, 0), absent, 1)
        data = (
            Sample(Data(Triangle(np.array([triangle(square)] * 2), triangle(square) * [[2], [3]])))
            .without(absent)
            .stored
        )
        np.testing.assert_array_equal([data.delta[1], data.weights[1] / 3], [triangle(rest)] * 2)

"""Tables of features, from the file to the dissimilarities."""

import tracemalloc

import numpy as np
import pytest
from loading import load, lower, refusal
from scipy.spatial.distance import pdist, squareform

from smacofcli.inputs.features import FeatureDistance, FeatureOptions


@pytest.mark.parametrize("unit", [1e-150, 1, 1e150])
def test_near_points_far_from_the_origin_keep_their_digits(unit):
    points = np.array([[0, 0], [1e8, 1e8], [1e8 + 3, 1e8 + 4], [1e8, 1e8], [0, 1], [1, 0]])
    distances = (
        FeatureDistance.of(points * unit, FeatureOptions("euclidean")).triangle(points * unit)
        / unit
    )
    assert distances == pytest.approx(lower(squareform(pdist(points))), rel=1e-7, abs=0)


def test_no_square_is_held(tmp_path):
    table = np.random.default_rng(0).normal(size=(8000, 8))
    tracemalloc.start()
    delta = load(tmp_path, table, layout="features").stored.delta
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * delta.nbytes


def test_text_columns_are_left_out_and_named(tmp_path):
    text = "name,kind,x,y\na,oak,0,0\nb,oak,3,4\nc,elm,6,8\n"
    inputs = load(tmp_path, text, layout="features")
    assert (inputs.labels, inputs.stored.delta.tolist()) == (("a", "b", "c"), [5, 10, 5])
    assert "text left out (kind)" in inputs.description
    iris = load(tmp_path, "x,y,kind\n0,0,oak\n3,4,oak\n6,8,elm\n", layout="features")
    assert iris.stored.delta.tolist() == [5, 10, 5]


def test_samples_in_columns(tmp_path):
    text = "# Constructed from biom file\n#OTU ID\ts1\ts2\ts3\ttaxonomy\n" \
           "o1\t1.0\t3.0\t0.0\tBacilli\no2\t3.0\t1.0\t4.0\tClostridia\n"  # fmt: skip
    assert "transpose 1" in refusal(tmp_path, text, distance="braycurtis")
    inputs = load(tmp_path, text, distance="braycurtis", transpose=1)
    assert (inputs.labels, inputs.stored.delta.tolist()) == (("s1", "s2", "s3"), [0.5, 0.25, 0.75])


@pytest.mark.parametrize(
    ("row", "distance", "expected"),
    [
        ("b,NA,NA", "euclidean", "line 3, row b: all its values are missing"),
        ("b,3,inf", "euclidean", "line 3, row b, column y: "),
        ("b,3,0", "aitchison", "line 3, row b, column y: the value is zero"),
        ("b,3,3", "spearman", "line 3, row b: all its values are equal"),
        ("b,3,x", "euclidean", "line 3, row b, column y: 'x'"),
        ("b,3,-1", "braycurtis", "line 3, row b, column y: the value is negative"),
        ("b,0,0", "cosine", "line 3, row b: all its values are zero"),
    ],
)
def test_faults(tmp_path, row, distance, expected):
    assert expected in refusal(tmp_path, f",x,y\na,1,2\n{row}\nc,6,8\n", distance=distance)

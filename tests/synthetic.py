"""Synthetic data whose true map is known, and checks of a result that share no code with it."""

import numpy as np
import pytest
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist, squareform
from support import ROOT


def cloud(objects, ndim=2, seed=0):
    return np.random.default_rng(seed).normal(size=(objects, ndim))


def noisy(objects, seed=0):
    """A square matrix that no plane fits exactly."""
    distances = pdist(cloud(objects, 3, seed))
    return squareform(distances * np.random.default_rng(seed).uniform(0.8, 1.25, len(distances)))


def uneven_weights(objects, seed=0):
    return squareform(np.random.default_rng(seed).uniform(0.2, 3, objects * (objects - 1) // 2))


def with_gaps(square, share=0.15, seed=0):
    values = squareform(square, checks=False)
    return squareform(
        np.where(np.random.default_rng(seed).random(len(values)) < share, np.nan, values)
    )


def gruijter(name="Delta"):
    square = np.zeros((9, 9))
    square[np.tril_indices(9, -1)] = (ROOT / "data" / f"gruijter{name}.txt").read_text().split()
    return square + square.T


def mismatch(one, other):
    """The share of two maps' size that differs, once they are turned and scaled to agree."""
    return np.sqrt(procrustes(one, other)[2])


def warnings_of(result):
    return [warning["code"] for warning in result.warnings]


def assert_sound(result):
    """No step raised the loss, and the figures are those of the pairs that were written."""
    pairs, trace = result.tables["shepard"], result.tables["trace"]
    squares = pairs["weight"] @ pairs["dhat"] ** 2
    errors = pairs["weight"] @ (pairs["dhat"] - pairs["distance"]) ** 2
    if "comparisons" in result.summary:  # a pair has the mean of its disparities, not their scatter
        assert errors / 2 < result.stress == pytest.approx(trace["stress"][-1])
    else:
        for stress in result.stress, trace["stress"][-1]:
            assert abs(stress - errors / 2) <= 1e-7 * errors + 1e-12 * squares
        assert abs(result.stress1 - np.sqrt(errors / squares)) < 1e-8
    assert "stalled" not in result.tables["starts"]["status"]
    if result.parameters.get("algorithm") != "dual":
        assert (np.diff(trace["loss"]) <= 0).all()

"""Landmark fits, against the exact fit and against sums over every pair."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pytest
from networks import lattice, sensors
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from smacofcli.engine import Data, Observer, OnDemand, Settings, Triangle, fit
from smacofcli.engine.dissimilarities import Landmarks
from smacofcli.engine.graph import Graph
from smacofcli.engine.kernels import ThreadPool
from smacofcli.engine.landmarks.source import (
    UnusablePair,
    path_landmarks,
    random_landmarks,
)
from smacofcli.engine.pairs import PairList
from smacofcli.errors import SmacofError

ONE_START = Settings(starts=1)


@dataclass
class Square:
    delta: np.ndarray
    chosen: np.ndarray
    sample_shape = 100, 16, 16

    @property
    def objects(self):
        return len(self.delta)

    def rows(self, where):
        return self.delta[where]

    @property
    def to_landmarks(self):
        return partial(np.take, indices=self.chosen, axis=1)

    def between(self, rows, columns):
        return self.delta[np.ix_(rows, columns)]


def triangle(square):
    return square[np.tril_indices(len(square), -1)]


def data_of(landmarks, square):
    delta = triangle(square[np.ix_(landmarks.chosen, landmarks.chosen)])
    power = landmarks.weight_power
    return Data(OnDemand(landmarks, Triangle(delta, delta**power if power else None)))


def on_landmarks(square, count, power=0.0):
    chosen = random_landmarks(len(square), count, 0)
    return data_of(Landmarks(chosen, Square(square, chosen), power), square)


def cloud(objects, spreads=(3, 2, 1, 1, 0.5)):
    points = np.random.default_rng(0).normal(size=(objects, len(spreads))) * spreads
    return cdist(points, points)


def stress1(square, configuration, power=0.0):
    delta, distances = triangle(square), triangle(cdist(configuration, configuration))
    return np.sqrt(delta**power @ (delta - distances) ** 2 / (delta**power @ delta**2))


@pytest.mark.parametrize("unit", [1, 1e-60, 1e60])
@pytest.mark.parametrize("ndim", [1, 2, 4])
def test_exact_distances_are_recovered(ndim, unit):
    square = unit * cloud(300, [1.0] * ndim)
    solution = fit(on_landmarks(square, 30), replace(ONE_START, ndim=ndim))
    assert stress1(square, solution.configuration) < 1e-6


@pytest.mark.parametrize("power", [0.0, -1.0])
def test_every_figure_is_that_of_the_fitted_pairs(power):
    square = cloud(250)
    solution = fit(on_landmarks(square, 40, power), replace(ONE_START, shepard=None))
    figures, pairs, points = solution.statistics, solution.shepard, solution.configuration
    fitted = np.zeros(square.shape, bool)
    fitted[solution.arrays["landmark"] == 1] = True
    rows, columns = np.nonzero(np.tril(fitted | fitted.T, -1))
    assert sorted(zip(pairs.row, pairs.column, strict=True)) == list(
        zip(rows, columns, strict=True)
    )
    assert (pairs.delta == square[pairs.row, pairs.column]).all()
    delta, distances = square[rows, columns], cdist(points, points)[rows, columns]
    misfits = delta**power * (delta - distances) ** 2
    assert figures["pairs_fitted"] == len(rows)
    assert figures["stress"] == pytest.approx(misfits.sum() / 2)
    assert figures["stress1"] ** 2 == pytest.approx(misfits.sum() / (delta ** (power + 2)).sum())
    covariances = np.cov(delta, distances, aweights=delta**power)
    assert figures["r2_linear"] == pytest.approx(
        covariances[0, 1] ** 2 / covariances.diagonal().prod()
    )
    own = np.bincount(rows, misfits, 250) + np.bincount(columns, misfits, 250)
    np.testing.assert_allclose(solution.shares, 100 * own / own.sum())
    assert (solution.worst.row == rows[np.argsort(-misfits)[:10]]).all()


def test_each_object_lies_at_its_best_place():
    square = cloud(120)
    solution = fit(on_landmarks(square, 30), ONE_START)
    chosen, points = np.flatnonzero(solution.arrays["landmark"]), solution.configuration
    for row in np.setdiff1d(np.arange(20), chosen):

        def stress(point, row=row):
            return (
                (np.linalg.norm(points[chosen] - point, axis=1) - square[row, chosen]) ** 2
            ).sum()

        best = min(minimize(stress, start).fun for start in points[chosen[:4]] + 0.1)
        assert stress(points[row]) <= best * (1 + 1e-6)


@pytest.mark.parametrize(("features", "seed"), [(20, 5), (20, 0), (50, 5), (50, 3)])
def test_no_member_of_a_rare_group_is_left_on_the_worse_side_of_the_map(features, seed):
    random = np.random.default_rng(seed)
    centres = random.normal(size=(6, features)) * 13 / np.sqrt(features)
    common = random.choice(6, 200, p=[0.5, 0.25, 0.15, 0.07, 0.025, 0.005])
    table = centres[np.r_[common, [4, 5] * 200]] + random.normal(size=(600, features))
    square, chosen = cdist(table, table), np.arange(200)
    data = data_of(Landmarks(chosen, Square(square, chosen)), square)
    points = fit(data, ONE_START).configuration
    side = np.linspace(-1.5, 1.5, 80) * abs(points).max()
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    on_grid = cdist(square[200:, :200], cdist(grid, points[:200]), "sqeuclidean")
    found = np.square(cdist(points[200:], points[:200]) - square[200:, :200]).sum(axis=1)
    elsewhere = cdist(points[200:], grid) > points.std()
    assert (found < 1.005 * np.where(elsewhere, on_grid, np.inf).min(axis=1)).all()


def test_landmarks_lose_little_and_the_sampled_stress_is_that_of_all_pairs():
    square = cloud(800)
    exact = fit(Data(Triangle(triangle(square))), ONE_START).statistics["stress1"]
    misses = []
    for seed in range(12):
        solution = fit(on_landmarks(square, 150), replace(ONE_START, seed=seed))
        figures, whole = solution.statistics, stress1(square, solution.configuration)
        misses.append((figures["stress1_sampled"] - whole) / figures["stress1_sampled_error"])
    assert exact < whole < 1.02 * exact
    assert 0.5 < np.sqrt(np.mean(np.square(misses))) < 1.6


@pytest.mark.parametrize(
    ("keys", "distort"),
    [
        ({"transform": "ordinal"}, lambda d: d**3),
        ({"transform": "ordinal"}, lambda d: np.minimum(d, 2.5)),  # the ties must be free to part
        ({"transform": "interval"}, lambda d: 2 * d + 3),
        ({"constant": True}, lambda d: d + 3),
        ({"transform": "spline"}, lambda d: d + 0.05 * d * d),
    ],
)
def test_a_transformation_undoes_a_distortion(keys, distort):
    truth = cloud(500, [1.0, 1.0])
    solution = fit(on_landmarks(distort(truth), 110), replace(ONE_START, **keys))
    points = solution.configuration
    assert np.corrcoef(triangle(truth), triangle(cdist(points, points)))[0, 1] > 0.995
    assert solution.statistics["stress1_sampled"] < 0.01


def test_neither_threads_nor_workers_change_a_digit():
    data = on_landmarks(cloud(1200), 30)
    alone = fit(data, ONE_START, threads=1)
    elsewhere = fit(data, ONE_START, threads=3, distribute_blocks=map)
    for other in fit(data, ONE_START, threads=3), elsewhere:
        assert (other.configuration == alone.configuration).all()
        assert other.statistics == alone.statistics


def test_objects_that_coincide_cannot_take_a_negative_weightpower():
    square = cloud(100)
    data = on_landmarks(square, 20, -1.0)
    landmark = data.dissimilarities.landmarks.chosen[0]
    other = np.setdiff1d(np.arange(100), data.dissimilarities.landmarks.chosen)[0]
    square[other, landmark] = 0
    with pytest.raises(UnusablePair) as fault:
        fit(data, ONE_START)
    assert fault.value.objects == (other, landmark)


def test_an_interrupted_placing_leaves_no_partial_map():
    class Stopped(Observer):
        stopping = True

    graph = Graph(pairs := lattice(130), np.ones(pairs.count))
    landmarks = path_landmarks(graph, 10, 0, 0.0, False, ThreadPool())
    delta = triangle(landmarks.source.paths[:, landmarks.chosen])
    with pytest.raises(SmacofError, match="interrupted"):
        fit(Data(OnDemand(landmarks, Triangle(delta))), ONE_START, Stopped())


@pytest.mark.parametrize("equal", [False, True])
@pytest.mark.parametrize("objects", [60, 600])
def test_paths_are_scipys(objects, equal):
    _, pairs, lengths = sensors(objects, noise=0.2)
    lengths = np.ones(pairs.count) if equal else lengths
    graph, expected = Graph(pairs, lengths), shortest_path(pairs.square(lengths))
    np.testing.assert_allclose(graph.triangle(ThreadPool(2), lambda *_: None), triangle(expected))
    others, paths = graph.nearest(7, ThreadPool(2))
    np.testing.assert_allclose(paths, np.sort(expected)[:, 1:8])
    np.testing.assert_allclose(paths, np.take_along_axis(expected, others.astype(int), 1))


def random_tree(nodes):
    later = np.arange(1, nodes)
    return PairList.of(later, np.random.default_rng(0).integers(later), nodes)


@pytest.mark.parametrize(("pairs", "loss"), [(lattice(25), 1.01), (random_tree(600), 1.06)])
def test_near_pairs_and_pivots_draw_a_graph_almost_as_all_pairs_do(pairs, loss):
    graph = Graph(pairs, np.ones(pairs.count))
    square = shortest_path(pairs.square(graph.lengths))
    exact = fit(Data(Triangle(triangle(square), triangle(square) ** -2)), ONE_START).statistics[
        "stress1"
    ]
    landmarks = path_landmarks(graph, 100, 0, -2.0, True, ThreadPool())
    solution = fit(data_of(landmarks, square), replace(ONE_START, shepard=None))
    figures, listed = solution.statistics, solution.shepard
    whole = stress1(square, solution.configuration, -2.0)
    assert figures["landmark_method"] == "pivots" and whole < loss * exact
    assert abs(figures["stress1_sampled"] - whole) < 4 * figures["stress1_sampled_error"]
    assert (listed.delta == square[listed.row, listed.column]).all()
    assert len(set(zip(listed.row, listed.column, strict=True))) == figures["pairs_fitted"]


@pytest.mark.parametrize("power", [-2.0, -1.0])
def test_a_pivot_weighs_as_much_as_the_objects_that_it_stands_for(power):
    """By the definition of Ortmann, Klimenta and Brandes: those of its region that lie no
    farther from it than half the way to the other end."""
    _, pairs, lengths = sensors(300)
    square = shortest_path(pairs.square(lengths))
    landmarks = path_landmarks(Graph(pairs, lengths), 12, 0, power, True, ThreadPool())
    listed = fit(data_of(landmarks, square), replace(ONE_START, shepard=None)).shepard
    chosen = landmarks.chosen
    region = chosen[square[chosen].argmin(axis=0)]
    rank = square.argsort(axis=1).argsort(axis=1)
    near = (np.minimum(rank, rank.T) <= 15) & (rank > 0)
    weights = np.zeros(square.shape)
    weights[listed.row, listed.column] = weights[listed.column, listed.row] = listed.weight
    np.testing.assert_allclose(weights[near], square[near] ** power)
    others = np.setdiff1d(np.arange(300), chosen)
    for pivot in chosen:
        far = others[~near[pivot, others]]
        stood_for = (square[pivot, region == pivot] <= square[pivot, far, None] / 2).sum(axis=1)
        np.testing.assert_allclose(weights[pivot, far], stood_for * square[pivot, far] ** power)

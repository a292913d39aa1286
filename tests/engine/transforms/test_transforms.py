"""Each transformation against a general solver of least squares under linear inequalities."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline
from scipy.linalg import null_space
from scipy.optimize import lsq_linear, minimize_scalar

from smacofcli.engine import Data, Observer, Settings, Triangle
from smacofcli.engine.fitting import planned
from smacofcli.engine.kernels import ThreadPool
from smacofcli.engine.pairs import Pairs
from smacofcli.engine.transforms.groups import Groups
from smacofcli.engine.transforms.large_ordinal import large_ordinal
from smacofcli.engine.transforms.ordinal import Ordinal

SEEDS = st.integers(0, 2**32)


def sample(seed, **settings):
    """Tied data, weights, distances that roughly follow the data, and the engine's disparities."""
    random = np.random.default_rng(seed)
    points = random.normal(size=(2, 7))
    later, earlier = np.tril_indices(7, -1)
    distances = np.linalg.norm(points[:, later] - points[:, earlier], axis=0)
    delta = np.ceil(4 * np.sqrt(distances) * random.uniform(0.7, 1.3, 21))
    weights = random.uniform(0.1, 3, 21)
    with planned(Data(Triangle(delta, weights)), Settings(**settings), Observer(), 1) as plan:
        found = plan.problem.evaluate(points.ravel()).scaling.disparities.at(distances)
    return delta, weights, distances, found


def projection(distances, weights, basis, inequalities):
    """The nearest basis·b with inequalities·b ≥ 0, from the dual problem."""
    root = np.sqrt(weights)
    left, sizes, right = np.linalg.svd(root[:, None] * basis, full_matrices=False)
    free, normals = left.T @ (root * distances), inequalities @ right.T / sizes
    multipliers = lsq_linear(normals.T, -free, (0, np.inf), method="bvls", tol=1e-14).x
    return left @ (free + normals.T @ multipliers) / root


def assert_normalised_projection(sample, basis, inequalities, variance=False):
    delta, weights, distances, found = sample
    expected = projection(distances, weights, basis, inequalities)
    level, origin = (variance * np.average(each, weights=weights) for each in (expected, delta))
    stretch = np.sqrt(weights @ (delta - origin) ** 2 / (weights @ (expected - level) ** 2))
    assert found == pytest.approx(level + stretch * (expected - level), abs=1e-6)


@given(SEEDS, st.sampled_from(["primary", "secondary", "tertiary"]), st.booleans())
def test_ordinal(seed, ties, variance):
    normalize = "variance" if variance else "squares"
    negative = variance or ties == "tertiary"
    drawn = sample(seed, transform="ordinal", ties=ties, normalize=normalize, negative=negative)
    delta, weights, unit = *drawn[:2], np.eye(21)
    members = delta == np.unique(delta)[:, None]
    if ties == "tertiary":
        order = np.diff(members * weights / (members @ weights)[:, None], axis=0)
    else:
        order = np.array(
            [unit[j] - unit[i] for i, j in product(range(21), repeat=2) if delta[i] < delta[j]]
        )
    basis = members.T.astype(float) if ties == "secondary" else unit
    assert_normalised_projection(drawn, basis, order @ basis, variance)


@given(SEEDS, st.booleans())
def test_interval(seed, negative):
    drawn = sample(seed, transform="interval", negative=negative)
    basis = np.c_[np.ones(21), drawn[0]]
    assert_normalised_projection(drawn, basis, np.vstack([[0, 1], basis[: 21 * (not negative)]]))


@given(SEEDS, st.integers(1, 2), st.integers(0, 2), st.booleans())
def test_spline(seed, degree, knots, negative):
    """Up to degree 2, a spline rises exactly when its B-spline coefficients do."""
    drawn = sample(seed, transform="spline", degree=degree, knots=knots, negative=negative)
    delta = drawn[0]
    corners = np.unique(np.quantile(delta, np.linspace(0, 1, knots + 2)))
    basis = BSpline.design_matrix(delta, np.pad(corners, degree, "edge"), degree).toarray()
    if null_space(basis).size:  # too few distinct values for the solver here, which needs full rank
        assert np.diff(drawn[3][np.argsort(delta)]).min() > -1e-9
        return
    rises = np.diff(np.eye(basis.shape[1]), axis=0, prepend=0)
    assert_normalised_projection(drawn, basis, rises[int(negative) :])


@given(SEEDS, st.sampled_from([0, 2, 3]), st.booleans())
def test_the_additive_constant(seed, bounds, negative):
    delta, weights, distances, found = sample(seed, constant=True, bounds=bounds, negative=negative)
    margin = {0: 0, 2: np.ptp(delta) / 10, 3: delta / 10}[bounds]

    def loss(constant):
        squeezed = np.clip(distances, delta - margin + constant, delta + margin + constant)
        return weights @ (squeezed - distances) ** 2

    floor = -100 if negative else -(delta + margin).min()
    best = minimize_scalar(loss, bounds=(floor, 100), options={"xatol": 1e-11})
    assert weights @ (found - distances) ** 2 == pytest.approx(min(best.fun, loss(floor)), rel=1e-9)
    assert negative or found.min() >= 0


@given(SEEDS, st.integers(3, 200), st.sampled_from([0, 1, 12]))
def test_tied_data_with_gaps_and_uneven_weights_are_regressed_exactly(seed, levels, power):
    random, pairs = np.random.default_rng(seed), Pairs.triangles(110)
    distances = random.rayleigh(size=pairs.count)
    data = np.ceil(levels * distances * random.uniform(0.8, 1.2, pairs.count) / 4)
    weights = random.random(pairs.count) ** power * (random.random(pairs.count) > 0.2)
    data[(weights == 0) & (random.random(pairs.count) > 0.5)] = np.nan
    given = data[None], Groups(pairs, weights, False), "primary", False
    expected, warm_start = Ordinal(*given).fit(distances, None)
    for _ in range(3):  # visiting the same distances again must not move the answer
        found, warm_start = large_ordinal(*given, ThreadPool()).fit(distances.copy(), warm_start)
        assert weights @ (found - expected) ** 2 <= 1e-9 * (weights @ (distances - expected) ** 2)


@pytest.mark.parametrize("ties", ["primary", "secondary", "tertiary"])
@pytest.mark.parametrize("levels", [5, 300, 40000, 10**12])
@pytest.mark.parametrize(("sources", "weighted"), [(1, False), (1, True), (3, True)])
def test_the_compiled_monotone_regression_matches_the_plain_one(ties, levels, sources, weighted):
    random, pairs = np.random.default_rng(0), Pairs.triangles(460 // sources, sources)
    data = np.ceil(levels * random.random(pairs.count))
    groups = Groups(pairs, random.uniform(0.1, 2, pairs.count) if weighted else None, True)
    plain = Ordinal(groups.table(data), groups, ties, True)
    compiled, warm_start = large_ordinal(groups.table(data), groups, ties, True, ThreadPool()), None
    for _ in range(2):  # the second regression starts from the first one's memory
        distances = data / levels + random.random(pairs.count)
        found, warm_start = compiled.fit(distances.copy(), warm_start)
        assert np.abs(found - plain.fit(distances, None)[0]).max() < 1e-5
    table = groups.table(found)
    for group in range(sources):
        corners, expected = compiled.curve(group, table[group]), plain.curve(group, table[group])
        assert np.interp(expected[0], *corners) == pytest.approx(expected[1], abs=3e-3)

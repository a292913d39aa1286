"""The statistics of `explain`, against vegan, brute force and noise."""

from itertools import permutations as all_orders

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist, squareform
from scipy.stats import chisquare, f_oneway, kstest

from smacofcli.analyses.explain.design import Design, Predictor
from smacofcli.analyses.explain.dispersion import spatial_median
from smacofcli.analyses.explain.dissimilarities import Dissimilarities
from smacofcli.analyses.explain.permanova import Permanova
from smacofcli.analyses.explain.significance import permutation_p_values
from smacofcli.analyses.explain.statistics import fit_variables
from smacofcli.analyses.permutations import p_values, permutations
from smacofcli.analyses.workers import Workers
from smacofcli.readers.variables import Variable


def dissimilarities(square):
    return Dissimilarities.of(square[np.tril_indices(len(square), -1)], len(square))


def groups(codes):
    return Predictor("groups", np.arange(len(codes)), codes, tuple(map(str, np.unique(codes))))


def community():
    """Synthetic counts, whose Bray-Curtis distances are not Euclidean, and a map of any kind."""
    sites, species = np.arange(17)[:, None], np.arange(9)
    counts = np.maximum((sites * species**2 + 3 * sites**2 + species) % 13 - 4, 0) + (
        sites % 3 == species
    )
    points = np.column_stack([counts[:, 1] - counts[:, 4], counts[:, 2] + 0.5 * sites[:, 0]])
    depth = np.where(np.arange(17) == 5, np.nan, np.sqrt(np.arange(17)))
    soil = np.array([np.nan if k == 2 else [0, 1, 1, 2, 1, 2][k % 6] for k in range(17)])
    return squareform(pdist(counts, "braycurtis")), points, depth, soil


def test_the_statistics_are_those_of_vegan():
    """vegan 2.6-4: envfit, adonis2, and anova of betadisper, each without the object of the gap."""
    square, points, depth, soil = community()
    variables = Variable("depth", depth), Variable("soil", soil, ("a", "b", "c"))
    predictors = [Predictor.of(each, each.known) for each in variables]
    number, grouped = fit_variables(points, dissimilarities(square), predictors, Design(17))
    assert number.row.cells.pop("permuted") == grouped.row.cells.pop("permuted") == "free"
    assert number.row.cells == pytest.approx(
        {
            "r2": 0.5684210804,
            "dim1": 0.2452600691,
            "dim2": 0.9694573217,
            "permanova_r2": 0.01330029491,
            "permanova_f": 0.1887140817,
        },
        rel=1e-8,
    )
    assert grouped.row.cells.pop("dispersion_f") == pytest.approx(0.0374768, rel=1e-3)
    assert grouped.row.cells == pytest.approx(
        {"r2": 0.1192997794, "permanova_r2": 0.1932034499, "permanova_f": 1.556554034}, rel=1e-8
    )
    assert grouped.dispersions == pytest.approx([0.341387, 0.372642, 0.359784], rel=1e-3)


def pseudo_f(square, codes):
    """Anderson's (2001) sums of squares."""
    levels, size = np.unique(codes), len(codes)
    within = sum(
        (square[np.ix_(codes == k, codes == k)] ** 2).sum() / (2 * np.sum(codes == k))
        for k in levels
    )
    between = (square**2).sum() / (2 * size) - within
    return between / (len(levels) - 1) / (within / (size - len(levels)))


@pytest.mark.parametrize("count", [2, 5, 50])
def test_permanova_is_the_same_by_products_and_by_pairs_within_groups(count):
    random = np.random.default_rng(count)
    square, objects = squareform(random.uniform(1, 2, 300 * 299 // 2)), np.arange(7, 300)
    codes = random.permutation(np.arange(293) % count)
    variable = Predictor("groups", objects, codes, tuple(map(str, range(count))))
    orders = permutations(293, range(4), 0)
    shares = Permanova(dissimilarities(square).squares, variable).shares(orders)
    expected = [pseudo_f(square[np.ix_(objects[order], objects[order])], codes) for order in orders]
    assert shares / (1 - shares) * (293 - count) / (count - 1) == pytest.approx(expected)


def test_p_values_are_exact_where_all_permutations_can_be_listed():
    random = np.random.default_rng(3)
    codes, values = np.array([0, 0, 0, 1, 1, 1]), random.normal(size=6)
    points = random.normal(size=(6, 2)) + codes[:, None]
    square, orders = cdist(points, points, "cityblock"), np.array(list(all_orders(range(6))))
    variables = [groups(codes), Predictor("number", np.arange(6), values)]
    grouped, number = fit_variables(points, dissimilarities(square), variables, Design(6))
    predictors = np.column_stack([np.ones(6), points])
    centring = np.eye(6) - 1 / 6
    by_definition = [
        (grouped.row.tests["permanova_p"], lambda k: pseudo_f(square[np.ix_(k, k)], codes)),
        (grouped.row.tests["p"], lambda k: pseudo_f(cdist(points[k], points[k]), codes)),
        (number.row.tests["p"], lambda k: -np.linalg.lstsq(predictors[k], values)[1][0]),
        (
            number.row.tests["permanova_p"],
            lambda k: -values @ centring @ square[np.ix_(k, k)] ** 2 @ centring @ values,
        ),
    ]
    sampled = permutation_p_values([test for test, _ in by_definition], 4999, 0, Workers())
    for (test, statistic), estimate in zip(by_definition, sampled, strict=True):
        every = np.array([statistic(order) for order in orders])
        exact = np.mean(every >= every[0] - 1e-9)
        assert p_values(test.statistic.shares(orders)) == pytest.approx(exact, abs=1e-15)
        assert abs(estimate - exact) < 4 * np.sqrt(exact * (1 - exact) / 5000)


@pytest.mark.parametrize("stratified", [False, True])
def test_p_values_of_noise_are_uniform(stratified):
    """With strata, both the data and the variables differ by block, which must not count."""
    found, objects, blocks = [], np.arange(24), np.arange(24) // 12
    for seed in range(150):
        random = np.random.default_rng(seed)
        points = random.normal(size=(24, 4)) + 2 * stratified * blocks[:, None]
        codes = np.r_[np.arange(12) % 3 == 0, np.arange(12) % 3 > 0].astype(int)
        variables = [
            groups(codes),
            Predictor("number", objects, random.normal(size=24) + 3 * blocks),
        ]
        design = Design(24, Variable("block", 1.0 * blocks) if stratified else None)
        fits = fit_variables(
            points[:, :2], dissimilarities(cdist(points, points)), variables, design
        )
        tests = {(fit, key): test for fit in fits for key, test in fit.row.tests.items()}
        found.append(permutation_p_values(list(tests.values()), 39, seed, Workers()))
    for (_, key), p in zip(tests, np.transpose(found), strict=True):
        smooth = p - np.random.default_rng(0).uniform(0, 1 / 40, len(p))
        # The medians are estimated, so the test of dispersion errs on the safe side.
        side = "greater" if key == "dispersion_p" else "two-sided"
        assert kstest(smooth, "uniform", alternative=side).pvalue > 0.002, key


def test_permutations_are_equally_likely_and_stay_within_strata():
    strata = np.array([1, 0, 1, 0, 1])
    orders = permutations(5, range(1, 1201), 0, strata)
    assert (strata[orders] == strata).all()
    counts = np.unique(orders, axis=0, return_counts=True)[1]
    assert len(counts) == 12 and chisquare(counts).pvalue > 0.01


@given(st.integers(0, 1000), st.integers(1, 8), st.integers(1, 3))
def test_no_point_has_a_lower_sum_of_distances_than_the_spatial_median(seed, count, ndim):
    points = np.random.default_rng(seed).integers(-3, 4, (count, ndim)).astype(float)

    def total(point):
        return np.linalg.norm(points - point, axis=1).sum()

    median = spatial_median(points)
    assert total(median) <= minimize(total, median + 0.1, method="Nelder-Mead").fun + 1e-5


def test_dispersion_on_a_line_is_the_test_of_brown_and_forsythe():
    codes = np.arange(21) % 3
    line = np.random.default_rng(0).normal(size=(21, 1)) * (1 + codes[:, None])
    (fit,) = fit_variables(line, dissimilarities(cdist(line, line)), [groups(codes)], Design(21))
    apart = [abs(line[codes == k, 0] - np.median(line[codes == k])) for k in range(3)]
    assert fit.row.cells["dispersion_f"] == pytest.approx(f_oneway(*apart).statistic)

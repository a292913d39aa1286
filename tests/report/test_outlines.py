"""Hulls, ellipses, spiders, feature scores and the titles of the axes."""

import numpy as np
import pytest
from figure_specs import spec_of
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy.stats import chi2

import smacofcli
from smacofcli.errors import InputError
from smacofcli.report import options
from smacofcli.report.figures import draw_figures
from smacofcli.report.outlines import OUTLINES, convex_hull, ellipse
from smacofcli.results import Result, dimension_columns, text_column

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")

GROUPS = [*"aaaaabbbbcc", None]


def drawn_map(spec):
    return next(draw_figures(spec, ["map"]))


def with_features(result, count):
    scores = np.random.default_rng(0).normal(size=(count, result.ndim))
    names = text_column([f"species {k}" for k in range(count)])
    table = {"feature": names, **dimension_columns(scores), "total": np.arange(count) + 1.0}
    return Result(result.summary, {**result.tables, "feature_scores": table}, result.parameters)


def test_the_command_offers_every_outline():
    assert tuple(OUTLINES) == options.OUTLINES


@given(st.integers(3, 40), st.integers(0, 99))
def test_a_hull_is_convex_and_holds_every_point(count, seed):
    points = np.random.default_rng(seed).normal(size=(count, 2))
    [hull] = convex_hull(points)
    assert {*map(tuple, hull)} <= {*map(tuple, points)}
    edges, offsets = np.diff(hull, axis=0), points[:, None] - hull[:-1]
    assert (edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0]).min() > -1e-12


def test_groups_without_area_get_a_line_or_nothing():
    line = np.array([[1.0, 1.0], [3.0, 3.0], [0.0, 0.0]])
    assert convex_hull(line)[0].tolist() == [[0, 0], [3, 3], [0, 0]]
    assert convex_hull(line[:1]) == ellipse(line[:2]) == ellipse(np.ones((5, 2))) == []
    assert np.diff(ellipse(line)[0]) == pytest.approx(0, abs=1e-12)


def test_an_ellipse_is_the_95_percent_contour_of_its_group():
    points = np.random.default_rng(0).normal(size=(20000, 2)) @ [[2, 1], [0, 0.5]] + (7, -3)
    assert Path(ellipse(points)[0]).contains_points(points).mean() == pytest.approx(0.95, abs=0.005)
    offsets = ellipse(points[:6])[0] - points[:6].mean(axis=0)
    squares = (offsets @ np.linalg.inv(np.cov(points[:6].T)) * offsets).sum(axis=1)
    assert squares == pytest.approx(chi2.ppf(0.95, 2))


def test_a_spider_joins_each_point_to_its_own_centroid_in_the_dimensions_shown(fitted):
    drawn = drawn_map(spec_of(fitted, color=GROUPS, dims=((3, 1),), outline="spider"))
    table, points = drawn.tables["outlines-3-1"], fitted.configuration[:, [2, 0]]
    legs = np.c_[table["dim3"], table["dim1"]].reshape(-1, 2, 2)
    assert list(table["group"][::2]) == [*"aaaaabbbbcc"]
    assert legs[:, 1] == pytest.approx(points[:11])
    assert legs[5:9, 0] == pytest.approx(np.tile(points[5:9].mean(axis=0), (4, 1)))
    shown = [each.get_segments() for each in drawn.plot.figure.axes[0].collections[1:4]]
    assert np.concatenate(shown) == pytest.approx(legs)


def test_the_axes_take_in_whole_ellipses_and_the_legend_needs_no_colour(fitted):
    drawn = drawn_map(spec_of(fitted, color=GROUPS, outline="ellipse"))
    axes, table = drawn.plot.figure.axes[0], drawn.tables["outlines"]
    assert axes.get_xlim()[0] < table["dim1"].min() < table["dim1"].max() < axes.get_xlim()[1]
    handles = drawn.plot.figure.legends[0].legend_handles[1:4]
    assert len({handle.get_marker() for handle in handles}) == 3
    assert set(table["group"]) == {"a", "b"}


def test_an_option_that_cannot_work_is_explained(fitted):
    with pytest.raises(InputError, match="--outline needs groups"):
        spec_of(fitted, color=np.arange(12.0), outline="hull")
    with pytest.raises(InputError, match=r"needs feature_scores\.csv"):
        spec_of(fitted, features=True)


def test_of_many_features_the_most_abundant_are_named_at_their_scores(fitted):
    result = with_features(fitted, 1000)
    plot = drawn_map(spec_of(result, features=True, no_labels=True)).plot
    written = {text.get_text(): text.xy for text in plot.figure.axes[0].texts}
    assert "species 999" in written
    assert set(written) <= {f"species {k}" for k in range(960, 1000)}
    scores = result.tables["feature_scores"]
    assert written["species 999"] == (scores["dim1"][999], scores["dim2"][999])
    assert f"Of 1,000 features, {len(written)} are named." in plot.caption


def test_features_are_labelled_by_their_taxonomy_and_keep_their_names_in_the_table(fitted):
    result = with_features(fitted, 2)
    lineages = text_column(["k__Bacteria; g__Blautia; s__", "k__Bacteria; f__Rikenellaceae; g__"])
    result.tables["feature_scores"]["taxonomy"] = lineages
    drawn = drawn_map(spec_of(result, features=True, no_labels=True))
    assert {text.get_text() for text in drawn.plot.figure.axes[0].texts} == {
        "Blautia",
        "Rikenellaceae",
    }
    table = drawn.tables["features"]
    assert dict(zip(table["label"], table["feature"], strict=True))["Blautia"] == "species 0"


@pytest.mark.parametrize("view", [(2,), (1, 2, 3)])
def test_features_are_drawn_in_one_and_three_dimensions(fitted, view):
    spec = spec_of(with_features(fitted, 3), dims=(view,), features=True)
    texts = {text.get_text() for text in drawn_map(spec).plot.figure.axes[0].texts}
    assert {"species 0", "species 1", "species 2"} <= texts


def test_the_axes_of_a_pcoa_show_their_share_of_the_positive_eigenvalues(noisy):
    result = smacofcli.fit(noisy, model="classical")
    values = np.array(result.eigenvalues)
    axes = drawn_map(spec_of(result)).plot.figure.axes[0]
    assert axes.get_ylabel() == f"PCo 2 ({100 * values[1] / values[values > 0].sum():.1f}%)"
    older = {key: value for key, value in result.summary.items() if key != "explained_positive"}
    axes = drawn_map(spec_of(Result(older, result.tables, result.parameters))).plot.figure.axes[0]
    assert (
        axes.get_xlabel() == f"PCo 1 ({100 * values[0] / values.sum():.1f}% of the eigenvalue sum)"
    )

"""What the figures draw is what the result holds."""

from itertools import combinations

import numpy as np
import pytest
from figure_specs import spec_of
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import PathCollection
from scipy.spatial.distance import cdist, pdist

import smacofcli
from smacofcli.report import style
from smacofcli.report.figures import FIGURE_TYPES, draw_figures
from smacofcli.report.labels import label_points
from smacofcli.report.options import FIGURES
from smacofcli.report.projection import view_rotation
from smacofcli.report.surfaces import wireframe
from smacofcli.results import Result, dimension_columns, text_column

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")


def plot(result, name, *views, **options):
    return next(draw_figures(spec_of(result, dims=views, **options), [name])).plot


def positions(axes):
    markers = [each for each in axes.collections if isinstance(each, PathCollection)]
    return np.vstack([each.get_offsets().data for each in markers])


def test_the_command_offers_every_figure():
    assert tuple(FIGURE_TYPES) == FIGURES


@pytest.mark.parametrize("view", [(1, 2), (3, 1)])
def test_a_map_shows_the_chosen_dimensions_on_equal_axes(fitted, view):
    drawn = plot(fitted, "map", view)
    [axes] = drawn.figure.axes
    assert np.array_equal(positions(axes), fitted.configuration[:, np.array(view) - 1])
    origin, corner = axes.transData.transform([(0, 0), (1, 1)])
    assert (corner - origin)[0] == pytest.approx((corner - origin)[1], rel=1e-6)
    assert axes.get_xlabel() == f"Dimension {view[0]}"
    written = {text.get_text(): text.xy for text in axes.texts}
    assert np.array_equal([written[label] for label in fitted.labels], positions(axes))


def test_a_line_lists_each_name_beside_its_own_point(fitted):
    [axes] = plot(fitted, "map", (2,)).figure.axes
    names = {tick.get_position()[1]: tick.get_text() for tick in axes.get_yticklabels()}
    places = {names[height]: place for place, height in positions(axes)}
    assert places == dict(zip(fitted.labels, fitted.configuration[:, 1], strict=True))


def test_three_dimensions_seen_from_above_are_the_first_two(fitted):
    [axes] = plot(fitted, "map", (1, 2, 3), view=(-90, 90)).figure.axes
    lowest_first = fitted.configuration[np.argsort(fitted.configuration[:, 2])]
    assert positions(axes) == pytest.approx(lowest_first[:, :2])


@given(st.floats(-180, 180), st.floats(-90, 90))
def test_a_view_neither_stretches_nor_mirrors(azimuth, elevation):
    rotation = view_rotation(azimuth, elevation)
    assert rotation.T @ rotation == pytest.approx(np.eye(3), abs=1e-12)
    assert np.linalg.det(rotation) == pytest.approx(1)


@settings(max_examples=8)
@given(st.integers(2, 90), st.integers(1, 25), st.integers(0, 99))
def test_labels_neither_collide_nor_leave_the_panel(count, letters, seed):
    points = np.random.default_rng(seed).normal(size=(count, 2)).round(1)
    with style.styled():
        _, axes = style.new_axes("x", "y")
        axes.plot(*points.T, "o")
        done = label_points(axes, points, [f"{'Wg' * letters}"[:letters] for _ in points])
        boxes = [text.get_window_extent().padded(-0.5) for text in axes.texts]
    assert len(boxes) == len(done) >= min(count, 5)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(axes.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_the_shepard_diagram_has_the_data_the_distances_and_the_constant(noisy):
    result = smacofcli.fit(noisy, constant=1, starts=1)
    cloud, line = plot(result, "shepard").figure.axes[0].lines
    truth = sorted(zip(noisy, pdist(result.configuration), strict=True))
    assert np.array(sorted(map(tuple, cloud.get_xydata()))) == pytest.approx(np.array(truth))
    assert line.get_ydata() == pytest.approx(np.sort(noisy) + result.constant)


@pytest.mark.parametrize("keys", [{"transform": "spline"}, {"transform": "ordinal", "ties": 2}])
def test_the_fitted_transformation_runs_through_the_disparities(noisy, keys):
    result = smacofcli.fit(noisy.round(1), starts=1, **keys)
    line, pairs = plot(result, "shepard").figure.axes[0].lines[1], result.tables["shepard"]
    assert np.interp(pairs["delta"], *line.get_data()) == pytest.approx(pairs["dhat"], abs=1e-3)


def test_bounds_are_drawn_where_they_were_given(noisy):
    upper = noisy + np.random.default_rng(0).uniform(0, 0.3, len(noisy))
    result = smacofcli.fit(noisy, bounds=1, lower=0.9 * noisy, upper=upper, starts=1)
    [bars] = plot(result, "shepard").figure.axes[0].collections
    ends = np.array(bars.get_segments())[..., 1]
    assert ends == pytest.approx(np.c_[0.9 * noisy, upper][np.argsort(noisy)])


def test_residuals_add_up_to_the_stress_and_leave_out_pairs_without_weight(noisy):
    result = smacofcli.fit(noisy, weights=(np.arange(66) % 6 > 0) * 1.0, starts=1)
    drawn = plot(result, "residuals")
    residuals = drawn.figure.axes[0].lines[0].get_ydata()
    assert np.array_equal(residuals, drawn.table["residual"])
    assert (len(residuals), residuals @ residuals / 2) == (55, pytest.approx(result.stress))


def test_the_longest_bar_is_the_object_whose_data_were_spoilt():
    random = np.random.default_rng(1)
    square = cdist(*[random.normal(size=(15, 2))] * 2)
    square[4, 5:] = square[5:, 4] = random.uniform(0, 5, 10)
    axes = plot(smacofcli.fit(square, starts=2), "stress").figure.axes[0]
    assert axes.get_yticklabels()[0].get_text() == "5"
    assert sum(bar.get_width() for bar in axes.patches) == pytest.approx(100)


def test_source_weights_are_the_stretches_that_made_the_data():
    points = np.random.default_rng(2).normal(size=(10, 2)) * (2, 1)
    stretches = np.array([(1.0, 0.4), (1.0, 1.0), (0.7, 1.3)])
    sources = [pdist(points * stretch) for stretch in stretches]
    result = smacofcli.fit(sources, model="indiff", conditional=0, starts=3)
    drawn = plot(result, "weights")
    shown = np.vstack([line.get_xydata() for line in drawn.figure.axes[0].lines[1:]])
    assert shown / shown[1] == pytest.approx(stretches, abs=1e-3)


@pytest.mark.parametrize("ndim", [2, 3])
@pytest.mark.parametrize("surface", ["sphere", "ellipsoid", "hyperboloid", "paraboloid"])
def test_every_quadric_is_drawn_where_its_equation_says(noisy, surface, ndim):
    result = smacofcli.fit(noisy, model="sphere", surface=surface, ndim=ndim, starts=1, itmax=30)
    vertices, equation = np.vstack(wireframe(result, (1, 2, 3)[:ndim])), result.surface
    slopes = vertices * equation["quadratic"] + equation["linear"]
    excess = ((slopes + equation["linear"]) * vertices).sum(axis=1) + equation["constant"]
    size = np.ptp(result.configuration, axis=0).max()
    assert np.abs(excess / np.linalg.norm(2 * slopes, axis=1)).max() < 0.01 * size
    assert cdist(result.configuration, vertices).min(axis=1).max() < (0.03, 0.2)[ndim - 2] * size
    panels = plot(result, "map").figure.axes
    assert sum(len(positions(axes)) for axes in panels) == 12


def test_each_side_of_a_globe_shows_its_own_points():
    points = np.random.default_rng(0).normal(size=(14, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    result = smacofcli.fit(pdist(points), model="sphere", ndim=3, starts=1)
    front, back = plot(result, "map", view=(0, 0)).figure.axes
    near = result.configuration[:, 0] > 0
    assert positions(front) == pytest.approx(result.configuration[near, 1:])
    assert positions(back) == pytest.approx(result.configuration[~near, 1:] * (-1, 1))


def test_a_joint_map_tells_rows_from_columns():
    random = np.random.default_rng(0)
    rectangle = cdist(random.normal(size=(9, 2)), random.normal(size=(4, 2)))
    result = smacofcli.fit(rectangle, model="unfolding", starts=1)
    figure = plot(result, "map").figure
    rows, columns = (each for each in figure.axes[0].collections if type(each) is PathCollection)
    assert np.array_equal(columns.get_offsets(), result.configuration[9:])
    assert not np.array_equal(rows.get_facecolor()[0], columns.get_facecolor()[0])
    assert [text.get_text() for text in figure.legends[0].texts] == ["rows", "columns"]


def test_twenty_thousand_points_make_a_small_file_with_few_names(fitted):
    points = np.random.default_rng(0).normal(size=(20000, 3))
    table = {"label": text_column([f"p{k}" for k in range(20000)]), **dimension_columns(points)}
    large = Result(fitted.summary, {"configuration": table}, fitted.parameters)
    figure = plot(large, "map").figure
    assert len(positions(figure.axes[0])) == 20000
    assert 5 < len(figure.axes[0].texts) < 40
    assert len(style.figure_bytes(figure, "svg", 100)) < 500_000


def test_the_pairs_that_a_robust_loss_discounted_are_crossed_out():
    random = np.random.default_rng(0)
    delta = pdist(random.normal(size=(14, 2))) + random.uniform(0, 0.01, 91)
    delta[[5, 60]] += 3
    result = smacofcli.fit(delta, loss="tukey", starts=1)
    kept, crossed, _ = plot(result, "shepard").figure.axes[0].lines
    assert sorted(crossed.get_xdata()) == sorted(delta[[5, 60]])
    assert len(kept.get_xdata()) == 89
    assert plot(result, "map").figure.axes[0].get_title("right") == "2 pairs discounted"


def test_the_sources_maps_are_labelled_also_for_many_objects():
    points = np.random.default_rng(0).uniform(size=(36, 2))
    result = smacofcli.fit([pdist(points), pdist(points * (1, 2))], model="indiff", starts=1)
    for axes in plot(result, "sources").figure.axes:
        assert len(axes.texts) > 30
        assert axes.bbox.width / axes.figure.dpi > 2

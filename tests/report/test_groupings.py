"""Shapes, facets, trajectories, centroids, orders and palettes show the right objects."""

from itertools import combinations

import numpy as np
import pytest
from figure_specs import drawn, spec_of, warnings_of
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.markers import MarkerStyle

import smacofcli
from smacofcli.errors import InputError
from smacofcli.report.palettes import group_colours

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")

SOIL = np.array([*"aaaabbbbcccc"])
YEAR = np.array([2020, 2021] * 6)
DAY = np.array([10, 2, 1, 30] * 3)


def marks(axes):
    """The colour and the outline of the mark at each position."""
    return {
        tuple(position): (to_hex(colour), each.get_paths()[0].vertices.tobytes())
        for each in axes.collections
        if isinstance(each, PathCollection)
        for position, colour in zip(each.get_offsets().tolist(), each.get_facecolor(), strict=True)
    }


def legend_of(figure):
    return {
        text.get_text(): handle
        for legend in figure.legends
        for text, handle in zip(legend.texts, legend.legend_handles, strict=True)
    }


def test_each_point_has_the_colour_and_the_shape_that_the_legends_give_its_groups(fitted):
    picture = drawn(fitted, color=SOIL, shape=YEAR)
    shown, legend = marks(picture.plot.figure.axes[0]), legend_of(picture.plot.figure)
    for point, soil, year in zip(fitted.configuration[:, :2], SOIL, YEAR, strict=True):
        marker = MarkerStyle(legend[str(year)].get_marker())
        outline = marker.get_path().transformed(marker.get_transform()).vertices.tobytes()
        assert shown[tuple(point)] == (legend[soil].get_color(), outline)
    assert len(set(shown.values())) == 6
    assert list(picture.tables["map"]["shape"]) == list(map(str, YEAR))


def test_facets_share_their_axes_and_each_has_its_own_points_and_centroids(fitted):
    years = [*YEAR[:-1], None]
    picture = drawn(fitted, color=SOIL, facet={"year": years}, centroids=True, size=(183, 80))
    panels, points = picture.plot.figure.axes, fitted.configuration[:, :2]
    assert [axes.get_title("left") for axes in panels] == ["year: 2020", "year: 2021", "no value"]
    assert len({(axes.get_xlim(), axes.get_ylim()) for axes in panels}) == 1
    for axes, members in zip(panels, [range(0, 12, 2), range(1, 11, 2), [11]], strict=True):
        assert set(marks(axes)) == set(map(tuple, points[members]))
    table = picture.tables["centroids"]
    assert (table["group"][4], table["facet"][4]) == ("b", "2021")
    assert [table["dim1"][4], table["dim2"][4]] == pytest.approx(points[[5, 7]].mean(axis=0))
    assert panels[1].lines[1].get_xydata()[0] == pytest.approx(points[[5, 7]].mean(axis=0))


@pytest.mark.parametrize("spelling", ["{}", "day{}", "2024-03-{:02}"])
def test_a_trajectory_runs_through_its_subject_in_the_order_of_time(fitted, spelling):
    visits = {"plot": SOIL, "when": [spelling.format(day) for day in DAY]}
    assert not any("order" in text and "--" in text for text in warnings_of(fitted, connect=visits))
    picture = drawn(fitted, connect=visits, no_labels=True)
    lines = picture.plot.figure.axes[0].collections[-1].get_segments()
    expected = fitted.configuration[:, :2].reshape(3, 4, 2)[:, [2, 1, 0, 3]]
    assert np.array_equal(lines, expected)
    assert np.array_equal(picture.tables["trajectories"]["dim2"], expected[..., 1].ravel())


def test_times_without_an_order_of_their_own_are_doubted_until_they_get_one(fitted):
    visits = {"plot": np.repeat([*"uvwxyz"], 2), "when": ["before", "after"] * 6}
    assert "in the order after, before" in warnings_of(fitted, connect=visits)[-1]
    order = ("before", "after")
    assert not any("--order" in text for text in warnings_of(fitted, connect=visits, order=order))
    assert spec_of(fitted, connect=visits, order=order).columns.trajectories[0].steps == [[0], [1]]


def test_objects_at_one_time_are_joined_at_their_mean_and_it_is_said(fitted):
    visits = {"plot": SOIL, "year": YEAR}
    assert "runs through their mean" in warnings_of(fitted, connect=visits)[-1]
    table = drawn(fitted, connect=visits).tables["trajectories"]
    assert table["dim1"][0] == pytest.approx(fitted.configuration[[0, 2], 0].mean())


def test_the_palette_follows_the_order(fitted):
    markers = spec_of(fitted, color=SOIL, order=("c", "a"), palette=("red", "#00f", "k")).markers
    assert [entry.name for entry in markers.legend] == [*"cab"]
    assert list(markers.colours[::4]) == ["#0000ff", "#000000", "#ff0000"]
    assert spec_of(fitted, color=SOIL, palette=("dark2",)).markers.colours[0] == "#1b9e77"
    scale = spec_of(fitted, color=np.arange(12) / 2, palette=("white", "red")).markers.colours
    assert (scale[0], scale[-1]) == ("#ffffff", "#ff0000")


def test_twenty_four_groups_have_colours_that_lie_far_apart():
    colours = np.array([to_rgb(colour) for colour in group_colours((), 24)])
    assert len(colours) == 24
    assert min(np.linalg.norm(one - other) for one, other in combinations(colours, 2)) > 0.17


def test_a_factor_makes_groups_of_any_numbers(fitted):
    doses = {"dose": [0.5, 10.0, 2.5] * 4}
    assert spec_of(fitted, color=doses).markers.limits == (0.5, 10)
    markers = spec_of(fitted, color=doses, factor=("Dose",)).markers
    assert [entry.name for entry in markers.legend] == ["0.5", "2.5", "10"]


def test_every_facet_of_an_unfolding_shows_the_columns():
    data = np.random.default_rng(0).uniform(1, 2, (6, 3))
    result = smacofcli.fit(data, model="unfolding", starts=1, itmax=3)
    facets = spec_of(result, facet=[*"aabbbb"]).facets
    assert [np.flatnonzero(each.members).tolist() for each in facets] == [
        [0, 1, 6, 7, 8],
        [2, 3, 4, 5, 6, 7, 8],
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"color": SOIL, "order": ("a", "d")}, "--order names d.*Choose among: a, b, c"),
        ({"color": SOIL, "palette": ("red", "blue")}, "2 for 3 groups"),
        ({"color": SOIL, "palette": ("reddish",)}, "'reddish' is no colour"),
        ({"color": SOIL, "factor": ("sol",)}, "--factor names sol"),
        ({"color": DAY / 7, "centroids": True}, "--centroids needs groups.*--factor"),
        ({"connect": {"plot": np.arange(12), "day": DAY}}, "nothing to join"),
        ({"connect": SOIL}, "needs the subjects and their times"),
        ({"shape": "soil"}, "key metadata"),
        ({"columns": ("pH",)}, "Add --vectors"),
        ({"vectors": {"day": DAY}, "max_p": 0.05}, "Run `smacof explain`"),
        ({"vectors": {"day": DAY, "soil": SOIL}, "columns": ("day", "soil")}, r"soil \(text\)"),
        ({"grid": 1e-4}, "wider spacing"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_a_remedy(fitted, options, message):
    with pytest.raises(InputError, match=message):
        drawn(fitted, **options)


def test_an_option_that_no_view_can_show_is_not_passed_over(fitted):
    found = warnings_of(fitted, dims=((1,),), color=SOIL, facet=YEAR, grid=1.0, centroids=True)
    assert [text.split()[0] for text in found] == ["--facet", "--grid", "--centroids"]

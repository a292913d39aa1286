"""Results of very many objects: densities in place of points, and a small report."""

import numpy as np
import pytest
from figure_specs import spec_of
from matplotlib.colors import to_rgb

from smacofcli.report.figures import draw_figures
from smacofcli.report.html_report import render
from smacofcli.report.palettes import colour_scale
from smacofcli.report.spec import PlotSpec
from smacofcli.report.tables import worst_tables
from smacofcli.results import Result, dimension_columns, text_column

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")

COUNT = 60000
IN_SMALL = np.arange(COUNT) < COUNT // 20
CENTRES = np.array([(0.0, 0.0), (12.0, 5.0)])


@pytest.fixture(scope="module")
def large(fitted):
    """A large and a small cluster."""
    points = np.random.default_rng(0).normal(size=(COUNT, 2)) + CENTRES[IN_SMALL * 1]
    labels = text_column([f"cell {k}" for k in range(COUNT)])
    tables = {
        "configuration": {"label": labels, **dimension_columns(points)},
        "points": {"label": labels, "stress_share": np.full(COUNT, 100 / COUNT)},
    }
    summary = {"nobj": COUNT, "ndim": 2, "landmarks": 500}
    summary |= {"stress1_sampled": 0.2461, "stress1_sampled_error": 0.0004}
    return Result(fitted.summary | summary, fitted.tables | tables, fitted.parameters)


def colours_at(spec, places):
    [image] = next(draw_figures(spec, ["map"])).plot.figure.axes[0].images
    left, right, bottom, top = image.get_extent()
    cells = image.get_array().data
    shares = (np.array(places) - (left, bottom)) / (right - left, top - bottom)
    return [cells[int(y * cells.shape[0]), int(x * cells.shape[1])] for x, y in shares]


def test_a_density_is_dark_where_objects_are_many_and_clear_where_there_are_none(large):
    many, few, none = colours_at(PlotSpec(large), [*CENTRES, (12, 0)])
    assert many[:3].sum() < few[:3].sum()
    assert (many[3], few[3], none[3]) == (1, 1, 0)


def test_cells_take_the_colours_of_their_groups_or_values(large):
    spec = spec_of(large, color=np.where(IN_SMALL, "b", "a"))
    expected = [to_rgb(entry.colour) for entry in spec.markers.legend]
    assert [tuple(cell[:3]) for cell in colours_at(spec, CENTRES)] == expected
    spec = spec_of(large, color=IN_SMALL * 2.5)
    assert [tuple(cell[:3]) for cell in colours_at(spec, CENTRES)] == [
        *map(to_rgb, colour_scale(2))
    ]


def test_landmarks_are_not_called_worst_for_having_more_pairs(large):
    is_landmark = np.arange(COUNT) < 500
    shares = np.where(is_landmark, 0.1, 0.001)
    shares[777] *= 3
    points = {**large.tables["points"], "stress_share": shares, "landmark": is_landmark * 1}
    result = Result(large.summary, {**large.tables, "points": points}, large.parameters)
    _, others = next(draw_figures(PlotSpec(result), ["stress"])).plot.figure.axes
    assert others.get_yticklabels()[0].get_text() == "cell 777"
    assert worst_tables(result)[0].columns[0].cells[0] == "cell 777"


def test_the_report_is_small_and_says_that_not_every_pair_was_fitted(large):
    html = render(PlotSpec(large)).html
    assert len(html) < 800_000
    assert html.count("Not every pair was fitted") == 2  # beside the map, and in the methods
    assert "0.246 (standard error 0.00040)" in html
    assert "<dt>Stress-1 is 0.246, by a sample of all pairs" in html
    assert "smacof scree" not in html
    assert 'id="figure-map"' in html
    assert "<script" not in html

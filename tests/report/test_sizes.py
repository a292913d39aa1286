"""A figure of a given size has exactly that size, whole and legible, on equal axes."""

import io

import numpy as np
import pytest
from figure_specs import drawn
from matplotlib.text import Text
from PIL import Image
from pypdf import PdfReader

from smacofcli.report.style import figure_bytes

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")

STUDY = {
    "color": {"management of the meadow": ["abandoned", "grazed", "mown"] * 4},
    "shape": {"season": ["spring", "autumn"] * 6},
    "vectors": {"nitrogen": np.arange(12.0) ** 2},
    "title": "Plant communities of twelve meadows under three kinds of management, by season",
}


def test_pdf_and_png_have_the_millimetres_that_were_asked(fitted, tmp_path):
    figure = fitted.plot(tmp_path / "map.pdf", size="89x70")
    box = PdfReader(tmp_path / "map.pdf").pages[0].mediabox
    assert np.array([box.width, box.height], float) / 72 * 25.4 == pytest.approx([89, 70])
    assert Image.open(io.BytesIO(figure_bytes(figure, "png", 254, False))).size == (890, 700)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("map", {"size": (89, 89)}),
        ("map", {"size": (183, 70)}),
        ("map", {"size": (89, 120), "facet": [*"abc"] * 4}),
        ("map", {"size": (89, 89), "color": np.arange(12) / 7}),
        ("map", {"size": (89, 89), "dims": ((1, 2, 3),)}),
        ("map", {"size": (89, 89), "dims": ((1,),)}),
        *((name, {"size": (89, 60)}) for name in ("shepard", "fit", "residuals", "stress")),
    ],
)
def test_all_text_is_on_the_page_and_has_six_points_or_more(fitted, name, options):
    picture = drawn(fitted, name, **STUDY | options)
    figure = picture.plot.figure
    figure_bytes(figure, "png", 100, trimmed=False)
    whole = figure.get_tightbbox()
    assert picture.warnings == []
    assert whole.min.min() >= 0
    assert (whole.max <= figure.get_size_inches()).all()
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 6
    for axes in figure.axes:
        assert not any(axes.bbox.overlaps(each.get_window_extent()) for each in figure.legends)
        if name == "map" and options.get("dims") != ((1,),):
            across, up = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
            assert across == pytest.approx(up, rel=1e-6)


def test_a_size_that_cannot_hold_the_figure_is_said(fitted):
    [warning] = drawn(fitted, size=(30, 30), **STUDY).warnings
    assert "does not fit its --size" in warning.message


def test_grid_lines_lie_at_every_multiple_of_the_spacing(fitted):
    [axes] = drawn(fitted, grid=0.5).plot.figure.axes
    for axis in axes.xaxis, axes.yaxis:
        lines = np.array([t.get_loc() for t in axis.get_minor_ticks() if t.gridline.get_visible()])
        assert np.diff(lines) == pytest.approx(0.5)
        assert 0 in lines
        assert lines[0] <= axis.get_view_interval()[0] < axis.get_view_interval()[1] <= lines[-1]

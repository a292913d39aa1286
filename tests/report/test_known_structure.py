"""Fixed points, the circle of an unfolding and drift vectors, in the figures and the methods."""

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch
from scipy.spatial.distance import cdist

import smacofcli
from smacofcli.report.figures import draw_figures
from smacofcli.report.methods import methods_paragraph
from smacofcli.report.spec import PlotSpec

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")

POINTS = np.random.default_rng(0).normal(size=(12, 2))
SQUARE, RECTANGLE = cdist(POINTS, POINTS), cdist(POINTS[:7], POINTS[7:])


def plot(result, name="map"):
    return next(draw_figures(PlotSpec(result), [name])).plot


@pytest.mark.parametrize("scaled", [0, 1])
def test_fixed_points_and_no_others_are_framed(tmp_path, names, scaled):
    rows = [f"{names[k]},{POINTS[k, 0]},{POINTS[k, 1]}\n" for k in (1, 4, 9)]
    (tmp_path / "anchors.csv").write_text("label,x,y\n" + "".join(rows))
    keys = {"fixed": tmp_path / "anchors.csv", "fixedscale": scaled, "starts": 2}
    result = smacofcli.fit(SQUARE * (1 + scaled), labels=names, **keys)
    drawn, text = plot(result), methods_paragraph(result)
    [frames] = drawn.figure.axes[0].lines
    assert frames.get_xydata() == pytest.approx(POINTS[[1, 4, 9]] * (1 + scaled), abs=1e-3)
    assert [each.get_text() for each in drawn.figure.legends[0].texts] == ["fixed"]
    assert "turned or mirrored" not in drawn.caption
    assert "3 points were held at given values" in text
    assert ("one fitted factor, 2.000" in text) == bool(scaled)


def test_the_circle_runs_through_the_columns():
    result = smacofcli.fit(RECTANGLE, model="unfolding", circle="columns", starts=1)
    [circle] = plot(result).figure.axes[0].collections[0].get_segments()
    assert cdist(result.configuration[7:], circle).min(axis=1).max() < 0.02 * result.radius
    assert "The columns were kept on a circle" in methods_paragraph(result)


def test_drift_vectors_point_with_the_wind_and_state_their_scale():
    with_the_wind = POINTS[:, 0] - POINTS[:, :1]  # from the row's object to the column's
    result = smacofcli.fit(SQUARE - 0.2 * with_the_wind, starts=1)
    axes = plot(result, "drift").figure.axes[0]
    arrows = [each._posA_posB for each in axes.patches if isinstance(each, FancyArrowPatch)]
    tails, tips = np.array(arrows).transpose(1, 0, 2)
    factor, drift = float(axes.get_title("right").split()[-1]), result.tables["drift"]
    assert tails == pytest.approx(result.configuration)
    assert tips - tails == pytest.approx(factor * np.c_[drift["dim1"], drift["dim2"]])
    wind = np.linalg.lstsq(result.configuration, POINTS[:, 0] - POINTS[:, 0].mean())[0]
    assert ((tips - tails) @ wind > 0).all()


@pytest.mark.parametrize("prefscal", [0, 1])
def test_the_methods_tell_the_published_penalty_from_ours(prefscal):
    keys = {"model": "unfolding", "transform": "ordinal", "starts": 1, "itmax": 3}
    text = methods_paragraph(smacofcli.fit(RECTANGLE, prefscal=prefscal, **keys))
    assert ("exactly as published" in text, "an added term" in text) == (prefscal, not prefscal)


def test_the_methods_say_how_predictors_were_rescaled():
    keys = {"constraint": "diagonal", "external": np.exp(POINTS), "starts": 1, "itmax": 3}
    assert "rescaled" not in methods_paragraph(smacofcli.fit(SQUARE, **keys))
    text = methods_paragraph(smacofcli.fit(SQUARE, externaltransform="spline", ninner=1, **keys))
    assert "rescaled by a monotone spline of degree 2, with 1 interior knot." in text


def test_a_dbrda_draws_its_numbers_as_arrows_and_its_groups_at_their_centroids(tmp_path, names):
    depth, soil = POINTS @ (1, 2) + np.arange(12) / 9, np.array([*"abc"] * 4)
    rows = [
        f"{name},{value},{kind}\n" for name, value, kind in zip(names, depth, soil, strict=True)
    ]
    (tmp_path / "sites.csv").write_text("site,depth,soil\n" + "".join(rows))
    keys = {"model": "classical", "constraint": "linear", "external": tmp_path / "sites.csv"}
    result = smacofcli.fit(SQUARE, labels=names, **keys)
    axes, points = plot(result).figure.axes[0], result.configuration
    written = {text.get_text(): np.array(text.xy) for text in axes.texts}
    assert written["soil=b"] == pytest.approx(points[soil == "b"].mean(axis=0))
    rise, arrow = np.linalg.lstsq(points, depth - depth.mean())[0], written["depth"]
    assert arrow / np.linalg.norm(arrow) == pytest.approx(rise / np.linalg.norm(rise))
    assert axes.get_xlabel().startswith("dbRDA 1 (")

"""The report in a real browser, offline, used with the mouse and the keyboard."""

import io
import os
import shutil
import unicodedata
from unittest import mock

import numpy as np
import pytest
from figure_specs import spec_of
from PIL import Image
from pypdf import PdfReader
from scipy.spatial.distance import pdist

import smacofcli
from smacofcli.report.html_report import render
from smacofcli.report.permutation_tests import PermutationTests
from smacofcli.report.spec import PlotSpec
from smacofcli.results import Result, dimension_columns, text_column

OFFLINE = [
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--no-first-run"),
]
PHONE = {"viewport": {"width": 390, "height": 664}, "has_touch": True, "is_mobile": True}
# Notes what each frame draws, as a reader would see it: round points, texts, and starts of lines.
WATCH = """
const pen = CanvasRenderingContext2D.prototype;
const watch = (name, note) => {
  const original = pen[name];
  pen[name] = function (...values) {
    note.apply(this, values);
    return original.apply(this, values);
  };
};
watch("scale", () => { window.seen = { points: [], texts: [], starts: [], spans: [] }; });
watch("moveTo", (x, y) => window.seen.starts.push([x, y]));
watch("arc", (x, y) => window.seen.points.push([x, y]));
watch("fillText", function (text, x, y, most) {
  const length = Math.min(this.measureText(text).width, most);
  const left = x - length * { left: 0, center: 0.5, right: 1 }[this.textAlign];
  window.seen.texts.push(text);
  window.seen.spans.push([left, left + length]);
});
"""


@pytest.fixture(scope="module")
def browser():
    found = map(shutil.which, ("chromium", "chromium-browser"))
    if (program := next(filter(None, found), None)) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE, timeout=300_000)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report. Any script error, or request for anything but the file, fails the test."""
    contexts, faults, path = [], [], tmp_path / "report.html"
    allowed = path.as_uri(), "data:"

    def open_report(html, **device):
        contexts.append(browser.new_context(offline=True, **device))
        contexts[-1].set_default_timeout(300_000)
        page = contexts[-1].new_page()
        page.add_init_script(WATCH)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda asked: asked.url.startswith(allowed) or faults.append(asked.url))
        path.write_text(html, encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield open_report
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def solid(fitted):
    return render(PlotSpec(fitted)).html


@pytest.fixture(scope="module")
def crowded(noisy):
    """The widest tables: long names, sources, notes, many coefficients, and a warning."""
    labels = [f"Bacteroides_thetaiotaomicron_VPI_5482_isolate_{k}" for k in range(12)]
    fit = smacofcli.fit([noisy, noisy**1.5], labels=labels, model="indiff", starts=1, shepard=0)
    numbers = np.random.default_rng(0).normal(size=(3, 14)) * 1e-5
    coefficients = {"predictor": text_column(labels[:3]), **dimension_columns(numbers)}
    summary = {**fit.summary, "warnings": [{"code": "unstable", "message": "Another map fits."}]}
    result = Result(summary, {**fit.tables, "coefficients": coefficients}, fit.parameters)
    statistics = "objects df sum_of_squares f r2 p p_holm permanova_f permanova_r2 permanova_p"
    statistics += " dispersion_f dispersion_p dispersion_p_holm f_tested"
    rows = [
        dict.fromkeys(("variable", "term", "contrast"), label)
        | {"kind": "factor", "permuted": "between", "note": "groups of one were left out " * 4}
        | {name: 0.1 + 0.1 * k + 0.003 * row for k, name in enumerate(statistics.split())}
        for row, label in enumerate(labels[:5])
    ]
    design = {"replicates": 999, "seed": 0, "formula": " + ".join(labels[:5]), "by": "margin"}
    design |= {"subject": "mouse", "subjects": 6}
    tests = PermutationTests(rows, design, rows, rows)
    directions = result.configuration @ [[1, -1, 0], [0, 0, 1]]
    variables = {f"{k} dissolved organic nitrogen": directions[:, k] for k in range(3)}
    return render(spec_of(result, tests, vectors=variables)).html


def explorer(spec):
    """The page without its printed figures, which take most of the time."""
    with mock.patch("smacofcli.report.html_report.draw_figures", return_value=[]):
        return render(spec).html


def seen(page):
    """The points of the next frame, in the page's pixels, and its texts."""
    frame = page.evaluate("new Promise((done) => requestAnimationFrame(() => done(window.seen)))")
    box = page.locator("#map").bounding_box()
    return np.reshape(frame["points"], (-1, 2)) + np.array([box["x"], box["y"]]), frame["texts"]


def pointed_at(page, position):
    page.mouse.move(*position)
    assert page.is_visible("#tip")
    return page.locator("#tip div").all_text_contents()


def drag(page, start, step):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(start + step))
    page.mouse.up()


def test_it_opens_with_the_map_and_the_diagnostics_and_every_figure_loads(show, solid, fitted):
    page = show(solid)
    for part in "#map", "#diagnostics":
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] < page.viewport_size["height"]
    assert f"Stress-1 is {fitted.stress1:#.3g}" in page.inner_text("#diagnostics")
    widths = page.evaluate("[...document.images].map((image) => image.naturalWidth)")
    assert len(widths) == 8
    assert min(widths) > 200


def test_hover_zoom_and_drag_on_a_pair_of_dimensions(show, solid, fitted):
    page = show(solid)
    page.select_option("#view", label="Dimensions 1 and 3")
    points, _ = seen(page)
    truth = fitted.configuration[:, [0, 2]] * (1, -1)  # pixels count downwards
    scale = np.ptp(points[:, 0]) / np.ptp(truth[:, 0])
    assert points - points[0] == pytest.approx(scale * (truth - truth[0]), abs=0.05)
    assert [pointed_at(page, position)[0] for position in points] == list(fitted.labels)

    page.mouse.move(*points[3])
    page.mouse.wheel(0, -60)
    page.wait_for_selector("#tip", state="hidden")
    closer, _ = seen(page)
    assert pdist(closer).min() > 1.1 * pdist(points).min()
    assert np.linalg.norm(closer - points[3], axis=1).min() < 1  # it zooms about the pointer

    page.click("#reset")
    drag(page, points[3], (20, -10))
    assert seen(page)[0] == pytest.approx(points + np.array([20, -10]), abs=0.05)


def test_search_finds_a_label_and_goes_to_it(show, solid):
    page = show(solid)
    page.fill("#search", "nowhere")
    assert page.inner_text("#found") == "No match"
    page.fill("#search", "TE k")
    assert page.inner_text("#found").startswith("1 found")
    page.press("#search", "Enter")
    box = page.locator("#map").bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    assert pointed_at(page, middle)[0] == "site K"


def test_three_dimensions_turn_as_one_rigid_body(show, solid, fitted):
    page, views = show(solid), []
    for step in (70, 25), (0, 0):
        points, _ = seen(page)
        places = {pointed_at(page, position)[0]: position for position in points}
        ordered = np.array([places[label] for label in fitted.labels])
        view, misses = np.linalg.lstsq(fitted.configuration, ordered - ordered.mean(axis=0))[:2]
        square = view.T @ view
        assert misses.max() < 0.01
        assert square / square[0, 0] == pytest.approx(np.eye(2), abs=1e-3)
        views.append(view / np.sqrt(square[0, 0]))
        drag(page, points[0], step)
    assert np.abs(views[0] - views[1]).max() > 0.3


def test_users_text_stays_text(show, noisy, awkward):
    result = smacofcli.fit(noisy[:36], labels=awkward, starts=1)
    result.summary["name"] = awkward[1]
    groups = {awkward[0]: [awkward[1]] * 9}
    variables = {awkward[1]: result.configuration[:, 0]}
    page = show(explorer(spec_of(result, color=groups, vectors=variables)))
    points, texts = seen(page)
    assert {*awkward, f"{awkward[1]} (R² 1.00)"} <= set(texts)
    tips = [pointed_at(page, position)[:2] for position in points]
    assert tips == [[label, f"{awkward[0]}: {awkward[1]}"] for label in awkward]
    assert set(page.locator("#worst-objects bdi").all_text_contents()) == set(awkward)
    assert awkward[1] in page.inner_text("#legend")
    assert page.title() == f"{awkward[1]}: smacof report"
    assert (page.locator("script").count(), page.locator("#loose").count()) == (2, 0)


@pytest.mark.parametrize("keys", [{"ndim": 1}, {"model": "sphere", "ndim": 3}])
def test_a_line_and_a_globe_show_every_object(show, noisy, names, keys):
    result = smacofcli.fit(noisy, labels=names, starts=1, shepard=0, **keys)
    points, texts = seen(show(explorer(PlotSpec(result))))
    assert len(points) == 12
    assert set(names) <= set(texts)


def test_the_map_is_shown_once_on_screen_and_once_on_paper(show, solid):
    page = show(solid)
    assert (page.is_visible("#map"), page.is_visible("#figure-map")) == (True, False)
    page.emulate_media(media="print")
    assert (page.is_visible("#map"), page.is_visible("#figure-map")) == (False, True)


def test_outlines_features_and_fixed_points_reach_the_interactive_map(show, fitted):
    scores = fitted.configuration[:6].mean(axis=0, keepdims=True)
    tables = {
        "configuration": {**fitted.tables["configuration"], "fixed": np.arange(12) == 2},
        "feature_scores": {"feature": text_column(["Sedge"]), **dimension_columns(scores)},
    }
    result = Result(fitted.summary, fitted.tables | tables, fitted.parameters)
    groups = ["wet"] * 6 + [None] * 6
    page = show(explorer(spec_of(result, color=groups, outline="spider", features=True)))
    points, texts = seen(page)
    centroid = points[:6].mean(axis=0)
    assert "Sedge" in texts
    assert pointed_at(page, centroid)[::2] == ["Sedge", "feature score"]
    assert "held fixed" in pointed_at(page, points[2])
    box = page.locator("#map").bounding_box()
    starts = np.array(page.evaluate("window.seen.starts")) + np.array([box["x"], box["y"]])
    assert (np.linalg.norm(starts - centroid, axis=1) < 0.05).sum() == 6


def squeezed(text):
    return "".join(unicodedata.normalize("NFKC", text).split())


def overflowing(page):
    """The cells that reach beyond the page, or whose text does not fit them."""
    return page.evaluate(
        """[...document.querySelectorAll("td, th")].filter((cell) =>
          cell.getBoundingClientRect().right > document.body.getBoundingClientRect().right + 0.5
          || cell.scrollWidth > cell.clientWidth + 1).map((cell) => cell.textContent)"""
    )


def test_every_cell_of_every_table_prints_on_a4(show, crowded):
    page = show(crowded, viewport={"width": 680, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    assert overflowing(page) == []  # or the browser would shrink the page
    sheets = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    printed = squeezed("".join(sheet.extract_text() for sheet in sheets))
    rows = page.locator("tbody tr").all_text_contents()
    assert len(rows) > 70
    assert [row for row in rows if squeezed(row) not in printed] == []


def test_a_phone_shows_warnings_first_and_cuts_no_number(show, crowded):
    page = show(crowded, **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert overflowing(page) == []
    assert page.locator("#diagnostics .warning").first.bounding_box()["y"] < 200
    assert sum("organic" in text for text in seen(page)[1]) == 3
    assert page.inner_text("#arrows").count("(R² 1.00)") == 3
    spans = np.array(page.evaluate("window.seen.spans"))
    assert 0 <= spans.min() < spans.max() <= page.locator("#map").bounding_box()["width"]


def test_a_tap_that_slips_keeps_its_tooltip_and_a_swipe_scrolls_the_page(show, solid):
    page = show(solid, **PHONE)
    session, (x, y) = page.context.new_cdp_session(page), seen(page)[0][0]

    def touch(steps):
        for kind, step in zip(
            ["touchStart", *["touchMove"] * len(steps)], [0, *steps], strict=True
        ):
            finger = {"x": x, "y": y - step}
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        seen(page)

    touch([1, 3])
    assert page.is_visible("#tip")
    touch([20, 50, 90])
    page.wait_for_function("() => window.scrollY > 30", timeout=20_000)


def test_a_small_map_far_from_the_origin_keeps_its_shape_and_its_digits(show, fitted):
    truth = 90 * fitted.configuration + (512_345.678, 5_412_345.678, 0)
    table = {"label": text_column(fitted.labels), **dimension_columns(truth)}
    result = Result(fitted.summary, {**fitted.tables, "configuration": table}, fitted.parameters)
    page = show(explorer(spec_of(result, dims=((1, 2),))))
    points, texts = seen(page)
    scale = np.ptp(points[:, 0]) / np.ptp(truth[:, 0])
    assert points - points[0] == pytest.approx(
        scale * (truth - truth[0])[:, :2] * (1, -1), abs=0.05
    )
    assert pointed_at(page, points[4])[1] == f"dim1 {truth[4, 0]:.1f}, dim2 {truth[4, 1]:.1f}"
    assert "5412400" in texts


def test_a_dark_theme_leaves_the_map_on_white(show, solid):
    page = show(solid, color_scheme="dark", forced_colors="active")
    seen(page)
    pixels = np.array(Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("L"))
    assert np.median(pixels) == 255


def test_search_turns_a_globe_to_each_match_which_then_stays_in_view(show):
    points = np.random.default_rng(0).normal(size=(10, 3))
    points[1] = -points[0]
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    labels = ["Łódź", "Lodz Island", *"abcdefgh"]
    result = smacofcli.fit(
        pdist(points), labels=labels, model="sphere", ndim=3, starts=1, shepard=0
    )
    page = show(explorer(PlotSpec(result)))
    box = page.locator("#map").bounding_box()
    middle = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
    page.fill("#search", "lodz")
    for place in 0, 1:  # each lies straight behind the other
        page.press("#search", "Enter")
        assert page.inner_text("#found") == f"{place + 1} of 2: {labels[place]}"
        assert seen(page)[0][-1] == pytest.approx(middle, abs=0.5)  # the nearest is drawn last
    for _ in range(6):
        page.click("#closer")
    drag(page, middle, np.array([90, 40]))
    assert pointed_at(page, middle)[0] == "Lodz Island"


def test_facets_trajectories_and_centroids_reach_the_interactive_map(show, fitted):
    visits = {"plot": [*"uuuuvvvvwwww"], "day": [4, 3, 2, 1] * 3}
    options = {"color": ["wet"] * 12, "facet": {"farm": [*"aaaabbbbbbbb"]}, "connect": visits}
    page = show(explorer(spec_of(fitted, centroids=True, grid=1.0, title="Farms", **options)))
    *everyone, centroid = seen(page)[0]
    assert centroid == pytest.approx(np.mean(everyone, axis=0))
    page.select_option("#facet", label="a")
    *points, centroid = seen(page)[0]
    assert np.array(points) == pytest.approx(np.array(everyone[:4]))  # on the same axes
    assert centroid == pytest.approx(np.mean(points, axis=0))
    box = page.locator("#map").bounding_box()
    starts = np.array(page.evaluate("window.seen.starts")) + np.array([box["x"], box["y"]])
    left = [np.linalg.norm(starts - point, axis=1).min() < 0.01 for point in everyone]
    assert np.flatnonzero(left).tolist() == [1, 2, 3]  # a step leaves each but the last
    assert "farm: a" in pointed_at(page, points[0])
    assert page.inner_text("h1") == "Farms"

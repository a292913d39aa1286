"""The report's diagnostics, tables and choice of figures."""

import json
import re
from html import unescape

import numpy as np
import pytest
from scipy.spatial.distance import squareform
from support import ROOT

import smacofcli
from smacofcli.report import render_report
from smacofcli.report.diagnostics import diagnostics
from smacofcli.report.file_names import without_folders
from smacofcli.report.formatting import number
from smacofcli.report.methods.resampling import resampling_methods
from smacofcli.results import Result

pytestmark = pytest.mark.filterwarnings("error", "ignore::smacofcli.SmacofWarning")


def shaped(noisy, keys):
    """Data in the shape that the model takes."""
    shapes = {"unfolding": noisy.reshape(11, 6), "indiff": [noisy, noisy**1.5]}
    return shapes.get(keys.get("model"), noisy)


def test_the_diagnostics_say_what_is_wrong_and_what_to_do(noisy):
    result = smacofcli.fit(noisy, model="nonmetric", ndim=3, itmax=2, starts=1)
    doubts = {each.heading: each.text for each in diagnostics(result) if each.is_warning}
    assert "Raise itmax" in doubts["Not converged"]
    assert "fewer dimensions" in doubts["Warning: few-objects"]
    halted = Result({**result.summary, "status": "interrupted"}, result.tables, result.parameters)
    assert "Interrupted" in [each.heading for each in diagnostics(halted) if each.is_warning]


def test_the_diagnostics_count_the_starts_that_agreed(noisy):
    result = smacofcli.fit(noisy, starts=12)
    stresses = result.tables["starts"]["stress"]
    agreed = (stresses < 1.0001 * stresses.min()).sum()
    assert diagnostics(result)[-1].heading.startswith(f"{agreed} of 12 starts")


def test_the_diagnostics_name_the_objects_that_were_left_out(noisy, names):
    result = smacofcli.fit(noisy, labels=names, drop="site B,site K", starts=1)
    assert ("2 objects left out", "By drop: site B, site K.") in [
        d[:2] for d in diagnostics(result)
    ]


def test_a_fit_to_comparisons_leads_with_its_agreement_and_shows_no_disparities():
    result = smacofcli.fit(ROOT / "data/discs-triplets.csv", layout="triplets", starts=1)
    page = render_report(result)
    assert diagnostics(result)[0].heading == f"Agreement is {100 * result.agreement:.1f}%"
    assert re.findall('id="figure-(.*?)"', page) == ["map", "shepard", "stress", "trace"]


def test_the_sentence_of_a_bootstrap_joins_the_methods_of_its_own_fit_only(tmp_path, fitted):
    for name, stress1 in ("scree", 1.01 * fitted.stress1), ("bootstrap", fitted.stress1):
        (tmp_path / name).mkdir()
        summary = {"fit_stress1": stress1, "methods": f"A {name} was run."}
        (tmp_path / name / "summary.json").write_text(json.dumps(summary))
    assert list(resampling_methods(tmp_path, fitted)) == ["A bootstrap was run."]


def test_the_worst_pair_is_named_with_the_way_in_which_it_is_wrong():
    points = np.random.default_rng(0).normal(size=(12, 2))
    square = np.linalg.norm(points[:, None] - points, axis=2)
    square[2, 7] = square[7, 2] = square[2, 7] + 2
    page = render_report(smacofcli.fit(square, labels=list("abcdefghijkl"), starts=2))
    first = page.split('id="worst-pairs"')[1].split("<tr>")[2]
    assert set(re.findall("<bdi>(.)<", first)) == {"c", "h"}
    assert "too close" in first


@pytest.mark.parametrize(
    ("keys", "figures"),
    [
        ({"model": "classical"}, "map shepard fit residuals stress eigenvalues"),
        ({"shepard": 0, "itmax": 0, "ndim": 1, "starts": 2}, "map stress trace starts"),
        (
            {"model": "indiff", "individual": "idioscal", "ndim": 3, "shepard": 0, "starts": 1},
            "map map-1-2-3 weights weights-1-2-3 sources stress source-stress trace",
        ),
        (
            {"model": "unfolding", "transform": "ordinal", "conditional": 1, "starts": 1},
            "map shepard fit residuals stress trace",
        ),
    ],
)
def test_each_model_gets_its_own_figures_in_a_page_that_names_no_address(noisy, keys, figures):
    page = render_report(smacofcli.fit(shaped(noisy, keys), **keys))
    assert re.findall('id="figure-(.*?)"', page) == figures.split()
    assert all(address.startswith("data:") for address in re.findall('(?:src|href)="(.*?)"', page))


def test_the_page_names_no_private_folder(tmp_path, noisy):
    path = tmp_path / "Jane Doe, secret trial" / "ratings.csv"
    path.parent.mkdir()
    np.savetxt(path, squareform(noisy) + np.tri(12, k=-1) / 4, delimiter=",")
    page = render_report(smacofcli.fit(path, starts=1, shepard=0))
    assert "<dd>ratings.csv, line" in page
    assert not re.search("secret|Jane|" + re.escape(tmp_path.name), page)


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("/home/Jane Doe/my data/a.csv, line 3: odd", "a.csv, line 3: odd"),
        (r"See C:\Users\Jane Doe\a.csv (or b.csv).", "See a.csv (or b.csv)."),
        ("In secret/my data/a.csv and ../x y/b.csv", "In a.csv and b.csv"),
        ("/x/b.csv lacks A/Hong Kong/68, of /x/a.csv", "b.csv lacks A/Hong Kong/68, of a.csv"),
        ("1 / s is taken of up/a.csv", "1 / s is taken of a.csv"),
    ],
)
def test_folders_leave_a_message_and_nothing_else_does(message, shown):
    assert without_folders(message, ["../../my data/a.csv", "b.csv"]) == shown


def test_two_objects_that_fit_exactly_make_a_report():
    page = unescape(render_report(smacofcli.fit(np.array([1.0]), ndim=1)))
    assert "almost exactly" in page


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.17, "0.170"), (-3.2, "−3.20"), (99.99, "100"), (6371.4, "6,371"), (2e-7, "2.00e-07")],
)
def test_numbers_keep_their_digits(value, text):
    assert number(value, 3) == text

"""Saving, drawing and tabulating a result."""

import base64
import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist, squareform
from skbio import DistanceMatrix
from support import DELTA, smacof

import smacofcli
from smacofcli.results import placement_arrays

pytestmark = pytest.mark.filterwarnings("error::smacofcli.SmacofWarning")

POINTS = np.random.default_rng(1).normal(size=(8, 3)) * [3, 2, 0.3]
NAMES = ["=a", "b c", "007", "<b>$x$", "é", "f,g", "h", "i"]
SQUARE = squareform(pdist(POINTS))
FRAME = pd.DataFrame(SQUARE, NAMES, NAMES)
FEATURES = pd.DataFrame(POINTS, columns=list("xyz")).assign(name=NAMES)
QUICK = {"starts": 1}


@pytest.fixture(scope="module")
def result():
    return smacofcli.fit(FRAME, **QUICK)


def test_warnings_are_issued_at_the_callers_line_and_shown():
    with pytest.warns(smacofcli.SmacofWarning) as caught:
        found = smacofcli.fit(SQUARE + np.triu(SQUARE) / 10, **QUICK)
    (warning,) = caught
    assert [{"code": warning.message.code, "message": str(warning.message)}] == found.warnings
    assert warning.filename == __file__ and "warnings=['asymmetric']" in repr(found)
    assert pickle.loads(pickle.dumps(warning.message)).code == "asymmetric"


def test_a_frame_is_a_labelled_copy(result):
    frame = result.to_frame()
    assert list(frame.index) == NAMES and np.array_equal(frame, result.configuration)
    frame.iloc[0, 0] = 99
    assert result.to_frame().iloc[0, 0] != 99
    with pytest.raises(smacofcli.InputError, match="shepard"):
        result.to_frame("sheperd")


@pytest.mark.parametrize(
    "keys",
    [
        {"delta": pdist(POINTS), "labels": NAMES, "weights": np.linspace(1, 2, 28)},
        {"delta": SQUARE.tolist(), "xini": POINTS[:, :2]},
        {"delta": FRAME},
        {"delta": FRAME.stack()},
        {"delta": DistanceMatrix(SQUARE, NAMES)},
        {"delta": csr_array(SQUARE)},
        {"delta": FEATURES, "layout": "features"},
        {"delta": POINTS, "layout": "features"},
        {"delta": [FRAME, FRAME * 2], "model": "indiff"},
        {"delta": np.stack([SQUARE, SQUARE * 2]), "model": "indiff"},
        {"delta": DELTA, "labels": list("abcdefghi")},
    ],
    ids=lambda keys: type(keys["delta"]).__name__,
)
def test_a_saved_result_loads_whole_and_can_be_fitted_again_after_a_move(keys):
    fitted = smacofcli.fit(**keys, **QUICK)
    moved = fitted.save("first").rename("moved")
    loaded = smacofcli.load(moved)
    np.testing.assert_equal(dict(loaded.tables), dict(fitted.tables))
    np.testing.assert_equal(placement_arrays(loaded), placement_arrays(fitted))
    copy = loaded.save("copy")
    moved.rename("gone")
    again = smacofcli.fit(**smacofcli.load(copy).parameters)
    assert again.labels == fitted.labels and np.array_equal(
        again.configuration, fitted.configuration
    )


def test_the_commands_take_a_saved_result(result):
    result.save("trees")
    assert smacof("run", "trees/parameters.toml", cwd=".").returncode == 0
    assert smacofcli.load("results/trees").stress == result.stress


def test_data_that_have_changed_since_the_fit_are_not_saved_as_its_own():
    delta = pdist(POINTS)
    fitted = smacofcli.fit(delta, **QUICK)
    delta[0] += 1
    with pytest.warns(smacofcli.SmacofWarning, match="no copy of delta"):
        fitted.save("saved")
    assert smacofcli.load("saved").stress == fitted.stress and not list(Path().glob("*/input-*"))
    with pytest.raises(smacofcli.InputError, match="delta-not-saved"):
        smacofcli.fit(**smacofcli.load("saved").parameters)


@pytest.mark.parametrize("by_key", [True, False])
def test_the_table_of_features_can_be_left_out(by_key):
    FEATURES.to_csv("table.csv", index=False)
    smacofcli.fit(FEATURES, layout="features", **QUICK).save("results/table")
    assert {"placing.npz", "input-delta.csv"} <= set(smacofcli.load("results/table").files)
    if by_key:
        smacof("fit", "table.csv", "--set=layout=features", "--set=savefeatures=0", cwd=".")
    else:
        smacofcli.load("results/table").save("results/table", data=False)
    assert not [*Path("results/table").glob("*.npz"), *Path("results/table").glob("input-*")]
    with pytest.raises(smacofcli.InputError, match="savefeatures = 1"):
        placement_arrays(smacofcli.load("results/table"))


def test_a_loaded_result_never_takes_the_features_of_a_later_fit():
    loaded = smacofcli.load(smacofcli.fit(POINTS, layout="features", **QUICK).save("saved"))
    smacofcli.fit(2 * POINTS, layout="features", **QUICK).save("saved")
    with pytest.raises(smacofcli.InputError, match="Load it again"):
        placement_arrays(loaded)


def test_colours_go_by_label_whatever_their_order(result):
    groups = pd.Series(["wet"] * 3 + ["dry"] * 5, NAMES)
    pictures = [
        result.plot(color=color)._repr_png_()
        for color in (list(groups), groups[::-1], dict(groups[::-1]), list(groups[::-1]))
    ]
    assert pictures[0] == pictures[1] == pictures[2] != pictures[3]
    with pytest.warns(smacofcli.SmacofWarning, match="no row for =a"):
        result.plot(color=groups[1:])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"path": "shepard"}, "figure='shepard'"),
        ({"figure": "mop"}, "Choose one of: map"),
        ({"dims": (0, 1)}, "counted from 1"),
        ({"color": pd.Series(range(8))[::-1]}, "not the objects' labels"),
        ({"color": [1, 2]}, "2 objects here, but 8"),
    ],
)
def test_a_wrong_option_of_plot_is_explained(result, options, words):
    with pytest.raises(smacofcli.InputError, match=words):
        result.plot(**options)


def test_plot_and_report_write_their_files(result):
    result.plot("shepard.pdf", figure="shepard")
    assert Path("shepard.pdf").read_bytes().startswith(b"%PDF")
    page = result.report("page.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;$x$" in page and "<b>$x$" not in page


def test_a_notebook_shows_the_summary_and_the_map():
    with warnings.catch_warnings(action="ignore"):
        found = smacofcli.fit(FRAME + np.triu(SQUARE) / 10, name="<i>", **QUICK)
    view = found._repr_html_()
    assert f"{found.stress1:.6g}" in view and "asymmetric" in view and "<i>" not in view
    assert base64.b64decode(re.search(r'base64,([^"]*)', view)[1]) == found.plot()._repr_png_()


def test_a_small_fit_imports_no_heavy_library():
    code = "import sys, smacofcli; smacofcli.fit([3, 4, 5]).save('x'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"pandas", "sklearn", "skbio", "matplotlib"} & set(loaded.stdout.split())

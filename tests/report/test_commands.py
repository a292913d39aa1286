"""`plot` and `report` as commands: their files, their refusals, and life beside a refit."""

import csv
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import ROOT, smacof

import smacofcli

EXAMPLE = ROOT / "params" / "gruijter-ac2.toml"
FOLDER = Path("results/gruijter-ac2")


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def stored(command):
    command("run", EXAMPLE)
    return command


def test_plot_writes_every_figure_with_its_numbers_and_needs_no_display(stored, tmp_path):
    done = smacof(
        "plot", FOLDER, "--dpi", 50, cwd=tmp_path, env={"MPLBACKEND": "TkAgg", "DISPLAY": ""}
    )
    assert (done.returncode, done.stderr) == (0, "")
    names = ["map", "shepard", "fit", "residuals", "stress", "trace"]
    assert done.stdout.split() == [str(FOLDER / f"plot-{name}.png") for name in names]
    for name in names:
        assert (FOLDER / f"plot-{name}.png").read_bytes().startswith(b"\x89PNG")
        assert len(rows(FOLDER / f"plot-{name}.csv")) >= 9
    assert rows(FOLDER / "plot-map.csv") == rows(FOLDER / "configuration.csv")


def test_the_same_result_gives_the_same_bytes_in_every_format(stored):
    for out in "one", "other":
        stored(
            "plot", FOLDER / "summary.json", "--figure=map", "--format=png,svg,pdf", "--out", out
        )
    for format, start in ("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF"):
        one, other = (Path(out, FOLDER.name, f"plot-map.{format}") for out in ("one", "other"))
        assert one.read_bytes() == other.read_bytes()
        assert one.read_bytes().startswith(start)
    assert not list(FOLDER.glob("plot-*"))


def test_another_fit_removes_the_pictures_but_not_the_users_files(stored):
    stored("plot", FOLDER, "--figure", "map", "--format", "svg")
    stored("report", FOLDER)
    (FOLDER / "plot-mine.png").write_text("mine")
    stored("run", EXAMPLE)
    assert all(
        (FOLDER / name).exists() for name in ("plot-map.svg", "report.html", "report-fit.csv")
    )
    stored("run", EXAMPLE, "--set", "constant=0")
    assert [path.name for path in FOLDER.glob("[pr][le][op]*")] == ["plot-mine.png"]


def test_pictures_never_land_on_a_users_file_or_beside_another_fit(stored):
    (FOLDER / "plot-map.png").write_text("mine")
    assert "did not write it" in stored("plot", FOLDER, "--figure=map", "--dpi=50", code=1).stderr
    assert [path.read_text() for path in FOLDER.glob("plot-*")] == ["mine"]
    stored("run", EXAMPLE, "--set", "constant=0", "--out", "other")
    refusal = stored("plot", FOLDER, "--figure=trace", "--dpi=50", "--out=other", code=1)
    assert "holds another fit" in refusal.stderr
    assert not list(Path("other").rglob("plot-*"))


def test_the_key_report_writes_the_same_page_as_the_command(command):
    command("run", EXAMPLE, "--set", "report=1")
    with_the_fit = (FOLDER / "report.html").read_bytes()
    (FOLDER / "report.html").unlink()
    command("report", FOLDER)
    assert (FOLDER / "report.html").read_bytes() == with_the_fit
    assert str(ROOT).encode() not in with_the_fit


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--dims", "1,3"], 1, "has only 2"),
        (["--dims", "1,1"], 2, "different dimensions"),
        (["--figure", "weights"], 1, "needs model indiff"),
        (["--figure", "mop"], 2, "map, weights"),
        (["--format", "gif"], 2, "png, svg, pdf"),
        (["--view", "0,100"], 2, "elevation"),
        (["--size", "89"], 2, "89x89"),
        (["--outline", "hull"], 2, "needs the groups"),
        (["--out", "map.png"], 2, "names a folder"),
        (["--color", "absent.csv:kind"], 1, "absent.csv: there is no such file"),
        (["--vectors", "results"], 1, "results"),
    ],
)
def test_a_wrong_request_is_explained_and_writes_nothing(stored, arguments, code, message):
    assert message in stored("plot", FOLDER, *arguments, code=code).stderr
    assert not list(FOLDER.glob("plot-*"))


def test_strict_turns_a_partial_match_into_exit_3(stored):
    Path("kinds.csv").write_text("party,kind\nKVP,religious\nPvdA,secular\nVVD,secular\n")
    asked = "plot", FOLDER, "--figure=map", "--format=svg", "--color=kinds.csv:kind", "--strict"
    assert "no row for ARP" in stored(*asked, code=3).stderr
    kinds = [row["color"] for row in rows(FOLDER / "plot-map.csv")]
    assert kinds == ["religious", "secular", "secular", *[""] * 6]


def test_a_second_color_is_not_dropped_in_silence_and_sample_data_take_hints(stored):
    kinds = ["left", "right", "?"] * 3
    lines = [
        f"{party}|{kind}|1"
        for party, kind in zip(smacofcli.load(FOLDER).labels, kinds, strict=True)
    ]
    Path("kinds.txt").write_text("\n".join(["party|wing|size", *lines]))
    asked = "--color=kinds.txt:size", "--colour=kinds.txt:wing", "--missing=?", "--separator=|"
    done = stored("plot", FOLDER, "--figure=map", "--format=svg", "--strict", *asked, code=3)
    assert "--color kinds.txt:size is not drawn" in done.stderr
    assert [row["color"] for row in rows(FOLDER / "plot-map.csv")] == ["left", "right", ""] * 3


def test_labels_groups_and_variables_stay_text_in_figures(command, awkward):
    points = np.random.default_rng(0).normal(size=(9, 2))
    with open("data.csv", "w", newline="", encoding="utf-8") as file:
        table = [(name, *point) for name, point in zip(awkward, points, strict=True)]
        csv.writer(file).writerows([("label", "$a^2$", "<b>"), *table])
    with open("kinds.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("label", "$k$"), *zip(awkward, awkward, strict=True)])
    command("fit", "data.csv", "--set", "layout=features", "--starts", 1)
    assert list(smacofcli.load("results/data").labels) == awkward
    asked = "--figure=map,stress", "--format=svg,pdf", "--color=kinds.csv:$k$", "--vectors=data.csv"
    command("plot", "results/data", *asked)
    drawing = ElementTree.parse("results/data/plot-map.svg")
    texts = [text.text for text in drawing.iterfind(".//{*}text")]
    assert all(texts.count(label) == 2 for label in awkward)  # by its point, and in the legend
    assert {"$k$", "$a^2$ (R² 1.00)", "<b> (R² 1.00)"} <= set(texts)
    formula = rows("results/data/plot-map.csv")[5]
    assert formula["label"] == formula["color"] == "'=SUM(A1)"


def test_the_command_line_loads_no_matplotlib_until_it_draws():
    program = "import sys, smacofcli.cli, smacofcli.report; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"

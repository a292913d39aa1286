"""The report and the arrows take up the tests of `smacof explain`, but never stale ones."""

import csv
import json
import re
from pathlib import Path

import pytest
from support import ROOT

import smacofcli

SITES = ROOT / "data/meadow-sites.csv"
FIT = "fit", ROOT / "data/meadows.csv", "--set=distance=braycurtis", "--starts=1"
FOLDER = Path("results/meadows")
MAP = "plot", FOLDER, "--figure=map", "--format=svg", "--no-labels"


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return {row["variable"]: row for row in csv.DictReader(file)}


@pytest.fixture
def explained(command):
    command(*FIT)
    command("explain", FOLDER, SITES, "--replicates=99")
    return command


def test_the_report_shows_the_table_and_its_methods(explained):
    explained("report", FOLDER)
    html = (FOLDER / "report.html").read_text(encoding="utf-8")
    row = re.search(r"<bdi>management</bdi>(.*?)</tr>", html, re.DOTALL)[1]
    cells = [float(cell) for cell in re.findall(r'class="number[^>]*>([\d.]+)<', row)]
    stored = rows(FOLDER / "explain/explain.csv")["management"]
    names = "objects r2 p permanova_f permanova_r2 permanova_p dispersion_f dispersion_p"
    assert cells == pytest.approx([float(stored[name]) for name in names.split()], rel=0.01)
    assert "came from 99 permutations (seed 0)" in html
    assert "Austral Ecology" in html


def test_arrows_carry_the_p_values_of_their_own_variables_only(explained):
    assert explained(*MAP, "--vectors", SITES, "--strict").stderr == ""
    tested, drawn = rows(FOLDER / "explain/explain.csv"), rows(FOLDER / "plot-vectors.csv")
    assert list(drawn) == ["moisture", "nitrogen", "slope"]
    assert all(drawn[name]["p"] == tested[name]["p"] for name in drawn)
    assert "p = 0.010)" in (FOLDER / "plot-map.svg").read_text(encoding="utf-8")

    Path("edited.csv").write_text(SITES.read_text().replace("P01,abandoned,49.0", "P01,mown,20.0"))
    explained(*MAP, "--vectors=edited.csv")
    assert [bool(row["p"]) for row in rows(FOLDER / "plot-vectors.csv").values()] == [0, 1, 1]
    explained(*MAP, "--vectors", SITES, "--dims=2")
    assert "p" not in rows(FOLDER / "plot-vectors-2.csv")["moisture"]


def test_the_tests_of_an_earlier_fit_are_left_out(explained):
    kept = {path: path.read_bytes() for path in (FOLDER / "explain").iterdir()}
    explained(*FIT, "--set=distance=euclidean")
    (FOLDER / "explain").mkdir(exist_ok=True)
    for path, content in kept.items():  # in case the fit cleared them away
        path.write_bytes(content)
    assert "belongs to an earlier fit" in explained("report", FOLDER).stderr
    assert "PERMANOVA" not in (FOLDER / "report.html").read_text(encoding="utf-8")


def test_without_permutations_the_report_speaks_of_no_p_values(command):
    command(*FIT, "--set=shepard=0")
    command("explain", FOLDER, SITES, "--replicates=0")
    summary = FOLDER / "explain/summary.json"
    boxes = {"code": "missing-letters", "message": "No installed font has these letters."}
    summary.write_text(json.dumps(json.loads(summary.read_text()) | {"warnings": [boxes]}))
    command("report", FOLDER, "--vectors", SITES, "--no-labels")
    text = (FOLDER / "report.html").read_text(encoding="utf-8").split("<script")[0]
    assert "PERMANOVA" in text
    assert not re.search("p-value|permutation|missing-letters|>p<", text)


def test_a_damaged_table_is_left_out(explained):
    (FOLDER / "explain/explain.csv").write_text("variable,kind,r2\nslope,number,high\n")
    assert "cannot be read" in explained(*MAP, "--vectors", SITES).stderr


def test_the_corner_has_the_test_of_these_very_groups_and_of_no_others(explained):
    def drawing(table):
        explained(*MAP, f"--color={table}:management", "--strict")
        return (FOLDER / "plot-map.svg").read_text(encoding="utf-8")

    tested = rows(FOLDER / "explain/explain.csv")["management"]
    assert f"PERMANOVA R² = {float(tested['permanova_r2']):.2f}, p = 0.010" in drawing(SITES)
    Path("edited.csv").write_text(SITES.read_text().replace("P01,abandoned", "P01,mown"))
    assert "PERMANOVA" not in drawing("edited.csv")


def test_arrows_are_chosen_by_name_or_by_their_test(explained):
    explained(*MAP, "--vectors", SITES, "--columns=slope,Moisture")
    assert list(rows(FOLDER / "plot-vectors.csv")) == ["slope", "moisture"]
    explained(*MAP, "--vectors", SITES, "--max-p=0.01")
    assert list(rows(FOLDER / "plot-vectors.csv")) == ["moisture", "nitrogen"]
    assert "there is no arrow" in explained(*MAP, "--vectors", SITES, "--max-p=0.001").stderr


def test_the_fits_metadata_give_bare_columns_from_any_folder(command, monkeypatch):
    Path("sites.csv").write_text(SITES.read_text())
    command(*FIT, "--set=metadata=sites.csv")
    monkeypatch.chdir("results")
    command("plot", "meadows", *MAP[2:], "--color=management", "--columns=slope", "--strict")
    assert list(rows("meadows/plot-vectors.csv")) == ["slope"]
    assert ">grazed<" in Path("meadows/plot-map.svg").read_text(encoding="utf-8")


def test_python_takes_the_tests_of_this_result_and_of_no_other():
    result = smacofcli.fit(FIT[1], distance="braycurtis", starts=1)
    tests = smacofcli.explain(result, SITES, replicates=99)
    figure = result.plot(color=f"{SITES}:management", labels=False, tests=tests)
    assert figure.axes[0].get_title("right").startswith("PERMANOVA R² = ")
    with pytest.raises(smacofcli.InputError, match="this very result"):
        smacofcli.fit(FIT[1], distance="euclidean", starts=1).plot(tests=tests)


def test_the_report_has_the_terms_and_the_contrasts_with_their_methods(explained):
    study = "--formula=moisture + management", "--pairwise=management", "--replicates=99"
    explained("explain", FOLDER, SITES, *study)
    explained("report", FOLDER, "--no-labels")
    html = (FOLDER / "report.html").read_text(encoding="utf-8")
    for file, table, names in (
        ("permanova", "terms", "df sum_of_squares r2 f p"),
        ("pairwise", "contrasts", "objects f r2 p p_holm dispersion_f dispersion_p"),
    ):
        with open(FOLDER / f"explain/{file}.csv", encoding="utf-8") as lines:
            stored = next(csv.DictReader(lines))
        row = html.split(f'id="{table}"')[1].split("<tbody>")[1]
        cells = list(map(float, re.findall(r'class="number[^>]*>([\d.]+)<', row)))
        expected = [float(stored[name]) for name in names.split()]
        assert cells[: len(expected)] == pytest.approx(expected, rel=0.01)
    assert "each term was tested after all that do not contain it" in html
    assert "Scandinavian Journal" in html


def test_a_p_value_that_explain_doubted_stays_out_of_the_corner(explained):
    summary = FOLDER / "explain/summary.json"
    doubt = {"code": "pseudoreplication", "message": "Add --subject plot."}
    summary.write_text(json.dumps(json.loads(summary.read_text()) | {"warnings": [doubt]}))
    assert "--subject" in explained(*MAP, f"--color={SITES}:management").stderr
    assert "PERMANOVA" not in (FOLDER / "plot-map.svg").read_text(encoding="utf-8")

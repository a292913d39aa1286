"""The two promises: scripts written for a release keep working, and what it stored still opens.

Each folder beside this file was written by the commit that names it; see `record.py`.
"""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from released import record
from support import in_process, read_rows, read_summary

import smacofcli

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
# The first release had only fit and load, whose arguments its `python` lists.
RELEASES_WITH_SIGNATURES = [path for path in RELEASES if path.name != "7dd9f8f"]

each_release = pytest.mark.parametrize(
    "release", RELEASES, ids=lambda path: path.name, scope="module"
)


def each_fit(holding="configuration.csv"):
    """Every stored fit, of any release, whose folder has this file."""
    folders = [
        (release, folder.name)
        for release in RELEASES
        for folder in sorted((release / "study/results").iterdir())
        if (folder / "configuration.csv").exists() and (folder / holding).exists()
    ]
    names = [f"{release.name}-{name}" for release, name in folders]
    return pytest.mark.parametrize(("release", "name"), folders, ids=names)


def surface_of(release):
    return json.loads((release / "surface.json").read_text())


def unpack(release, folder):
    """The study as its user left it. Format 1 holds absolute paths, which now start here."""
    shutil.copytree(release / "study", folder, dirs_exist_ok=True)
    for path in [*folder.rglob("parameters.toml"), *folder.rglob(".smacof-inputs")]:
        path.write_text(path.read_text().replace(surface_of(release)["folder"], folder.as_posix()))
    return folder


@pytest.fixture
def study(release, tmp_path):
    return unpack(release, tmp_path)


@pytest.fixture(scope="module")
def repeated(release, tmp_path_factory):
    """The study after today's code has run its commands again, over the stored folders."""
    folder = unpack(release, tmp_path_factory.mktemp("repeated"))
    for arguments in record.commands(folder):
        in_process(*arguments, cwd=folder)
    return folder


def stored_keys(folder):
    """With the paths absolute, as `load` promises them."""
    keys = tomllib.loads((folder / "parameters.toml").read_text())
    for key in keys.keys() & {"delta", "fixed"}:
        paths = [str((folder / path).resolve()) for path in np.ravel(keys[key])]
        keys[key] = paths if isinstance(keys[key], list) else paths[0]
    return keys


def coordinates(path):
    return np.array([[row["dim1"], row["dim2"]] for row in read_rows(path)], dtype=float)


@each_release
@pytest.mark.parametrize("part", ["commands", "keys", "python"])
def test_every_released_name_is_still_offered(release, part):
    today = record.surface()[part]
    for name, members in surface_of(release)[part].items():
        assert set(members) <= set(today[name]), name


@pytest.mark.parametrize("release", RELEASES_WITH_SIGNATURES, ids=lambda path: path.name)
def test_every_released_call_still_means_the_same(release):
    """An argument keeps its position and its default, and a new one is optional."""
    today = record.surface()["signatures"]
    for function, arguments in surface_of(release)["signatures"].items():
        now = {name: (kind, default) for name, kind, default in today[function]}
        positions = [name for name, kind, _ in arguments if kind == "POSITIONAL_OR_KEYWORD"]
        assert list(now)[: len(positions)] == positions, function
        for name, kind, default in arguments:
            kind_now, default_now = now.pop(name)
            assert kind_now in (kind, "POSITIONAL_OR_KEYWORD"), (function, name)
            assert default is None or default_now == default, (function, name)
        assert all(default or kind.startswith("VAR") for kind, default in now.values()), function


@each_release
def test_every_released_file_column_and_figure_is_still_written(release, repeated):
    stored = release / "study"
    for path in (stored / "results").rglob("[!.]*.*"):
        again = repeated / path.relative_to(stored)
        assert again.is_file(), again
        if path.suffix == ".csv":
            assert set(read_rows(path)[0]) <= set(read_rows(again)[0]), again
        elif path.name == "summary.json":
            then, now = read_summary(path.parent), read_summary(again.parent)
            assert set(then) <= set(now), again
            assert set(then["files"]) <= set(now["files"]), again


@each_fit()
def test_a_stored_result_loads_whole(study, name):
    folder = study / "results" / name
    result = smacofcli.load(folder)
    assert result.summary == read_summary(folder)
    assert result.stress1 == read_summary(folder)["stress1"]
    assert result.parameters == stored_keys(folder)
    assert np.array_equal(result.configuration, coordinates(folder / "configuration.csv"))
    assert list(result.labels) == [row["label"] for row in read_rows(folder / "configuration.csv")]
    for path in folder.glob("*.csv"):
        rows = read_rows(path)
        for heading in rows[0]:
            column = result.tables[path.stem][heading]
            cells = [row[heading] for row in rows]
            assert column.tolist() == (cells if column.dtype.kind in "OU" else [*map(float, cells)])


@each_fit()
def test_a_stored_result_gives_a_report(study, name):
    in_process("report", f"results/{name}", cwd=study)
    page = (study / "results" / name / "report.html").read_text(encoding="utf-8")
    assert all(label in page for label in smacofcli.load(study / "results" / name).labels)


@each_fit()
def test_stored_parameters_give_the_stored_map(study, name):
    in_process("run", f"results/{name}/parameters.toml", "--out", "again", cwd=study)
    then, now = (smacofcli.load(study / out / name) for out in ("results", "again"))
    # The stress that was minimised. That of rows placed among landmarks is known to fewer digits.
    minimised = [result.tables["trace"]["stress"][-1] for result in (now, then)]
    assert minimised[0] == pytest.approx(minimised[1], rel=1e-6)
    assert now.stress == pytest.approx(
        then.stress, rel=1e-5 if "landmarks" in then.summary else 1e-6
    )
    assert now.configuration == pytest.approx(then.configuration, abs=2e-3)


@each_fit("place")
def test_a_stored_result_takes_new_points(release, study, name):
    shutil.rmtree(study / "results" / name / "place")
    in_process("place", f"results/{name}", *record.NEW_OBJECTS[name], cwd=study)
    table = f"results/{name}/place/place.csv"
    assert coordinates(study / table) == pytest.approx(
        coordinates(release / "study" / table), abs=1e-5
    )


@each_release
def test_a_stored_bootstrap_is_kept_by_a_report_and_can_be_run_again(release, study):
    stored = read_summary(study / "results/unfolding/bootstrap")
    in_process("report", "results/unfolding", cwd=study)
    assert read_summary(study / "results/unfolding/bootstrap") == stored
    in_process("bootstrap", "results/unfolding", "--replicates", stored["replicates"], cwd=study)
    again = read_summary(study / "results/unfolding/bootstrap")
    assert again["stability"] == pytest.approx(stored["stability"], abs=0.05)

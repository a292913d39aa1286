"""The analyses of a parameter file, as commands."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from support import DELTA, ROOT, smacof

FEW = {
    "scree": ["--replicates=1", "--max-ndim=3"],
    "permute": ["--replicates=3"],
    "jackknife": ["--replicates=3"],
    "bootstrap": ["--replicates=10"],
}


def example(name):
    return ROOT / "params" / f"{name}.toml"


def contents(folder):
    files = {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*")}
    return files | {"summary.json": json.loads(files["summary.json"]) | {"seconds": 0}}


@pytest.fixture
def table(shell):
    features = np.random.default_rng(0).normal(size=(9, 12))
    return shell.job(delta=shell.write("t.csv", features), layout="features", starts=2)


@pytest.mark.parametrize(
    ("command", "name", "table"),
    [
        ("scree", "states-linear", "replicates"),
        ("scree", "world-globe", "scree"),
        ("permute", "gruijter-ac4", "permute"),
        ("permute", "uscities-sammon", "permute"),
        ("jackknife", "gruijter-line", "matched"),
        ("jackknife", "judges-unfolding", "matched"),
        ("jackknife", "wine-indscal", "jackknife"),
        ("bootstrap", "judges-unfolding", "bootstrap"),
        ("bootstrap", "wine-idioscal", "matched"),
    ],
)
def test_models_of_every_shape(shell, command, name, table):
    summary = shell.summary(command, example(name), "--set=starts=1", *FEW[command])
    folder = Path("results", name, command)
    assert sorted(contents(folder)) == summary["files"] and f"{command}.svg" in summary["files"]
    numbers = np.hstack([shell.numbers(folder / f"{table}.csv", key) for key in ("dim", "stress")])
    assert numbers.size and np.isfinite(numbers).all()


def test_workers_and_a_cluster_give_the_same_files(shell, table):
    distributed = pytest.importorskip("distributed")
    shell.fit("t.csv", layout="features", starts=1)
    commands = [[command, table, *FEW[command]] for command in FEW] + [
        ["place", "results/map", "t.csv"]
    ]
    options = {"n_workers": 2, "processes": False, "dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"] = {"dashboard": False}
    with distributed.LocalCluster(host="127.0.0.1", protocol="tcp", **options) as cluster:
        for command in commands:
            ways = {"here": "--jobs=1", "cluster": f"--scheduler={cluster.scheduler_address}"}
            ways |= {"pool": "--jobs=2"} if command[0] in ("bootstrap", "place") else {}
            found = []
            for out, option in ways.items():
                name = shell.summary(*command, option, f"--out={out}")["name"]
                found.append(contents(Path(out, name, command[0])))
            assert all(each == found[0] for each in found)


def test_replicates_follow_the_seed_and_more_of_them_extend_the_first(shell, table):
    def stresses(*options):
        shell.summary("permute", table, *options)
        return shell.numbers("results/job/permute/permute.csv", "stress1")[:, 0].tolist()

    first = stresses("--replicates=3")
    assert stresses("--replicates=5")[:3] == first and len(set(first)) == 3
    assert not set(stresses("--replicates=3", "--set=seed=1")) & set(first)


def test_resume_skips_only_the_same_analysis(shell, table):
    def skipped(*options):
        return "up to date" in shell("permute", table, "--resume", "--format=svg", *options).stdout

    assert [skipped(f"--replicates={count}") for count in (2, 2, 3)] == [False, True, False]
    shell.write("t.csv", np.random.default_rng(1).normal(size=(9, 12)))
    assert not skipped("--replicates=3")


def test_a_fit_and_its_analyses_leave_each_other_and_the_users_files_alone(shell, table):
    shell("run", table)
    before = Path("results/job/summary.json").read_bytes()
    shell.summary("jackknife", table, "--set=ndim=1")
    assert Path("results/job/summary.json").read_bytes() == before
    shell("run", table, "--set=ndim=3")
    assert Path("results/job/jackknife/jackknife.csv").exists()
    Path("results/job/jackknife/jackknife.pdf").write_text("mine")
    assert "did not write it" in shell.refusal("jackknife", table, "--format=pdf")
    assert Path("results/job/jackknife/jackknife.pdf").read_text() == "mine"


def test_in_a_batch_a_refusal_costs_no_other_job(shell, table):
    single = shell.job("single", delta=str(DELTA), paths=1)
    options = "--sweep=ndim=1,2", "--replicates=10", "--json", "--format=svg"
    done = smacof("bootstrap", single, table, *options, cwd=".")
    assert done.returncode == 1 and done.stderr.count("cannot take paths") == 2
    assert [json.loads(line)["name"] for line in done.stdout.splitlines()] == [
        "job_ndim-1",
        "job_ndim-2",
    ]


def test_replicates_that_did_not_converge_are_reported(shell, table):
    options = "permute", table, "--replicates=3", "--set=itmax=2", "--format=svg"
    assert "3 of 3 replicates were still improving" in shell(*options, "--strict", code=3).stderr


def test_an_object_that_holds_the_others_together_is_not_left_out(shell):
    points = np.random.default_rng(0).normal(size=(9, 2))
    square = cdist(points, points)
    square[:4, 5:] = square[5:, :4] = np.nan
    summary = shell.summary("jackknife", shell.job(delta=shell.write("d.csv", square), starts=1))
    assert summary["replicates"] == 8 and "not-left-out" in shell.codes(summary)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["bootstrap", "gruijter-ac3"], "has no residual to draw"),
        (["scree", "states-diagonal"], "none to choose"),
        (["scree", "gruijter-ellipse"], "surface=ellipsoid"),
        (["scree", "world-globe", "--max-ndim=1"], "at least 2 dimensions"),
        (["jackknife", "custom/uscities-strip", "--allow-code"], "only by their rows"),
        (["permute", "custom/uscities-strip"], "--allow-code"),
        (["jackknife", "gruijter-ac1", "--set=ndim=7"], "too few"),
        (["jackknife", "gruijter-ac1", "--dims=2,3"], "the map has 2"),
        (["permute", "gruijter-ac1", "--within=rows"], "remove the option"),
        (["permute", "judges-ordinal", "--within=all", "--set=conditional=1"], "its own scale"),
    ],
)
def test_refusals(shell, arguments, said):
    assert said in shell.refusal(arguments[0], example(arguments[1]), *arguments[2:])
    assert not Path("results").exists()


@pytest.mark.parametrize("option", ["--level=95", "--replicates=1", "--format=gif", "--dims=1,1"])
def test_wrong_use(shell, table, option):
    assert option.split("=")[0] in shell("bootstrap", table, option, code=2).stderr

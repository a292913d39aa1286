"""`smacof deps` and the example pipeline, under real GNU Make."""

import os
import re
import shutil
import subprocess

import pytest
from support import (
    DELTA,
    PATIENCE,
    ROOT,
    SMACOF,
    Brake,
    press_ctrl_c,
    read_summary,
    smacof,
    started,
    write_job,
)

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")

ENV = {"SMACOF": SMACOF, "MAKEFLAGS": "", "MAKELEVEL": "0"}  # the tests may run under make
PIPELINE = "-j2", "-f", "params/pipeline.mk"
ONE, TWO = "gruijter-ac1", "gruijter-ac2"


def make(*arguments, cwd):
    env = os.environ | ENV
    return subprocess.run(
        ["make", *arguments], cwd=cwd, env=env, capture_output=True, text=True, timeout=PATIENCE
    )


def steps(done):
    """The commands that Make ran, each with the first fit that it names."""
    return sorted(re.findall(r"smacof (\w+) \S*?(gruijter-ac\d)", done.stdout))


def age(folder):
    """As if all had been done a minute ago, so that an edit is newer on any file system."""
    for path in folder.rglob("*"):
        moment = path.stat().st_mtime_ns - 60 * 10**9
        os.utime(path, ns=(moment, moment))


@pytest.fixture
def params(tmp_path):
    for part in "params", "data":
        shutil.copytree(ROOT / part, tmp_path / part)
    return tmp_path / "params"


def test_the_pipeline_makes_only_what_is_out_of_date(tmp_path, params):
    weights = params / "weights.txt"
    weights.write_text("1 " * 36)
    with open(params / f"{TWO}.toml", "a") as file:
        file.write('weights = "weights.txt"\n')
    first = make(*PIPELINE, cwd=tmp_path)
    assert first.returncode == 0, first.stderr
    assert [command for command, _ in steps(first)] == ["compare", *["report"] * 2, *["run"] * 2]
    assert read_summary(tmp_path / "results" / "comparison")["analysis"] == "compare"
    assert len(list(tmp_path.glob("results/*/report.html"))) == 2
    second = make(*PIPELINE, cwd=tmp_path)
    assert (second.returncode, steps(second)) == (0, [])

    age(tmp_path)
    weights.write_text("2 " + "1 " * 35)
    assert steps(make(*PIPELINE, cwd=tmp_path)) == [("compare", ONE), ("report", TWO), ("run", TWO)]

    age(tmp_path)
    weights.write_text("-1 " * 36)
    for _ in range(2):
        failed = make(*PIPELINE, cwd=tmp_path)
        assert (failed.returncode, steps(failed)) == (2, [("run", TWO)])
        assert "negative" in failed.stderr


def test_a_faulty_parameter_file_does_not_hold_up_the_other_fit(tmp_path, params):
    (params / f"{ONE}.toml").write_text("ndmi = 2\n")
    targets = [f"results/{name}/summary.json" for name in (ONE, TWO)]
    done = make(*PIPELINE, "-k", *targets, cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.count("Did you mean ndim") == 1
    assert [(tmp_path / target).exists() for target in targets] == [False, True]


def test_an_interrupted_fit_is_kept_but_made_again(tmp_path, params):
    brake, folder = Brake(tmp_path), tmp_path / "results" / ONE
    write_job(params, ONE, **brake.keys)
    (wrapper := tmp_path / "trusting").write_text(
        f'#!/bin/sh\n[ "$1" = run ] && set -- "$@" --allow-code\nexec "{SMACOF}" "$@"\n'
    )
    wrapper.chmod(0o755)
    goal = *PIPELINE, f"SMACOF={wrapper}", f"results/{ONE}/summary.json"
    with started("make", *goal, cwd=tmp_path, env=ENV) as process:
        brake.caught(calls=3)
        press_ctrl_c(process)
        process.communicate(timeout=PATIENCE)
    assert read_summary(folder)["status"] == "interrupted"
    assert make("-q", *goal, cwd=tmp_path).returncode == 1
    brake.release()
    make(*goal, cwd=tmp_path)
    assert read_summary(folder)["status"] == "converged"
    assert make("-q", *goal, cwd=tmp_path).returncode == 0


def test_rules_name_awkward_files_exactly(tmp_path):
    names = [
        *("a b", "c#d", "e$f", "$(shell touch ran)x", "g:h", "i%j", "k=l", "m*n", "o[p]", "q?"),
        *("r|s", "t'u\"v", "w (1) x", "größe", "~y", "-z", "a&b", "c,d"),
    ]
    for name in names:
        shutil.copyfile(DELTA, tmp_path / f"{name}.txt")
        write_job(tmp_path, name, delta=f"./{name}.txt")
    age(tmp_path)
    for name in names:
        (tmp_path / "my out" / name).mkdir(parents=True)
        (tmp_path / "my out" / name / "summary.json").touch()
    age(tmp_path)
    (tmp_path / "mXn.txt").touch()  # newer, and what an unescaped m*n.txt would match
    rules = smacof("deps", ".", "--out", "my out", cwd=tmp_path, check=True).stdout
    recipes = [f"{line}\n\t@: $(info $@)\n" for line in rules.splitlines()]
    (tmp_path / "Makefile").write_text("".join(recipes))
    goals = [f"my out/{name}/summary.json" for name in names]
    # On Make's command line an equals sign would set a variable.
    with open(tmp_path / "Makefile", "a") as file:
        file.write("equals: my\\ out/k$(strip =)l/summary.json\n")
    asked = ["equals" if "=" in goal else goal for goal in goals]

    def remade():
        done = make("-s", *asked, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    assert remade() == []
    for count, name in enumerate(names, start=1):
        (tmp_path / f"{name}.txt").touch()
        assert remade() == goals[:count]
    assert not (tmp_path / "ran").exists()


def test_a_name_that_make_cannot_hold_is_refused(tmp_path):
    write_job(tmp_path, "good")
    write_job(tmp_path, "bad", delta="a;b.txt")
    done = smacof("deps", ".", "--sweep", "ndim=1,2", cwd=tmp_path)
    assert done.returncode == 1 and "Rename it" in done.stderr
    assert done.stdout.splitlines() == [
        f"results/good_ndim-{ndim}/summary.json: good.toml gruijterDelta.txt" for ndim in (1, 2)
    ]


@pytest.mark.parametrize("name", ["m*n", "o[p]", "q?", "a (b*, c$ d#e=f:h|i"])
def test_a_name_with_a_wildcard_holds_before_and_after_its_files_exist(tmp_path, name):
    write_job(tmp_path, name, delta=f"{name}.txt")
    rule = smacof("deps", f"{name}.toml", cwd=tmp_path, check=True).stdout
    recipe = '\t@mkdir -p "$${T%/*}" && touch "$$T" && echo "$$T"\n'
    rules = f'%: export T = $@\n{rule}{recipe}%.txt:\n\t@touch "$$T"\n'
    (tmp_path / "Makefile").write_text(rules)
    target = f"results/{name}/summary.json"
    assert make("-rs", cwd=tmp_path).stdout == f"{target}\n"
    assert (tmp_path / f"{name}.txt").exists() and (tmp_path / target).exists()
    assert make("-rq", cwd=tmp_path).returncode == 0
    age(tmp_path)
    (tmp_path / f"{name}.txt").touch()
    assert make("-rs", cwd=tmp_path).stdout == f"{target}\n"


@pytest.mark.parametrize(
    "env",
    [
        {"PYTHONIOENCODING": "ascii"},
        {"PYTHONIOENCODING": "latin-1"},
        {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
    ],
)
def test_rules_hold_the_bytes_of_names_whatever_the_encoding_of_stdout(tmp_path, env):
    write_job(tmp_path, "größe-地図")
    rule = smacof("deps", ".", cwd=tmp_path, env=env, encoding="utf-8", check=True).stdout
    (tmp_path / "Makefile").write_text(f"{rule}\t@echo $@\n", encoding="utf-8")
    assert make("-s", cwd=tmp_path).stdout == "results/größe-地図/summary.json\n"


def test_a_study_goes_from_raw_counts_to_its_tests_and_its_figure(tmp_path, params):
    study, folder = ("-f", "params/gut-study.mk"), tmp_path / "results" / "gut-study"
    done = make(*study, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    p = {row["term"]: row["p"] for row in read_summary(folder / "explain")["terms"]}
    assert max(p["diet"], p["antibiotic"], p["day"]) < 0.05 < p["sex"]  # as the data were made
    assert (folder / "explain" / "permanova.csv").exists()
    assert b"/MediaBox [ 0 0 252.28" in (folder / "plot-map.pdf").read_bytes()  # 89 mm
    assert make("-q", *study, cwd=tmp_path).returncode == 0
    age(tmp_path)
    (tmp_path / "data" / "gut-tree.nwk").touch()
    planned = make("-n", *study, cwd=tmp_path).stdout
    assert re.findall(r"smacof (\w+)", planned) == ["run", "explain", "plot"]

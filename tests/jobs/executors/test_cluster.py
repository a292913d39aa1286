"""A real Dask scheduler and two workers, all on the loopback interface."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from distributed import Client, get_task_stream
from support import (
    PATIENCE,
    SMACOF,
    Brake,
    contents,
    press_ctrl_c,
    read_rows,
    read_summary,
    smacof,
    started,
    wait_until,
    write_job,
)

DASK = Path(sys.executable).with_name("dask")
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
BATCH = "run", "params", "--allow-code"


@contextmanager
def new_cluster(folder, **settings):
    """It runs in a folder of its own, where the client's relative paths lead nowhere."""
    with ExitStack() as stack:

        def dask(*arguments):
            env = {"DASK_TEMPORARY_DIRECTORY": str(folder)} | settings
            return stack.enter_context(
                started(DASK, *arguments, *LOOPBACK, cwd=folder, env=env, **SILENT)
            )

        def add_worker(nanny="--no-nanny"):
            return dask("worker", address, "--nthreads", 1, nanny)

        file = folder / "scheduler.json"
        scheduler = dask("scheduler", "--port", 0, "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("\n}"))
        address = json.loads(file.read_text())["address"]
        yield SimpleNamespace(address=address, scheduler=scheduler, add_worker=add_worker)


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with (
        new_cluster(tmp_path_factory.mktemp("cluster")) as cluster,
        Client(cluster.address, timeout=PATIENCE, set_as_default=False) as cluster.client,
    ):
        cluster.workers = []
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    """With two workers, even after a test has killed one."""
    cluster = shared_cluster
    cluster.workers = [worker for worker in cluster.workers if worker.poll() is None]
    cluster.workers += [cluster.add_worker() for _ in range(2 - len(cluster.workers))]
    wait_until(lambda: len(cluster.client.nthreads()) == 2)
    cluster.option = f"--scheduler={cluster.address}"
    return cluster


def tasks_of(cluster, *arguments, cwd):
    """How many data sets a command sends, and how many tasks it runs."""
    with get_task_stream(cluster.client) as stream:
        done = smacof(*arguments, cluster.option, cwd=cwd)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    names = [task["key"].split("-")[0] for task in stream.data]
    return names.count("smacof_data"), names.count("smacof_task")


def assert_like_a_local_run(folder, *arguments):
    smacof(*arguments, "--out", "local", cwd=folder)
    assert contents(folder / "results") == contents(folder / "local")


def test_a_batch_gives_what_it_gives_locally(cluster, tmp_path):
    params = tmp_path / "params"
    write_job(params, "bad", delta="absent.txt")
    write_job(params, "plain", verbose=1, constant=1)
    write_job(params, "searched", method="fast", model="nonmetric", starts=3)
    write_job(params, "raising", constraint="custom", projection="raising.py:project")
    (params / "raising.py").write_text("def project(points):\n    return 1 / 0\n")
    np.save(params / "large.npy", np.random.default_rng(0).uniform(1, 2, 150 * 149 // 2))
    write_job(params, "large", delta="large.npy", itmax=20, shepard=50)
    done = smacof(*BATCH, cluster.option, cwd=tmp_path)
    assert done.returncode == 1 and "3 fitted, 2 failed" in done.stdout
    assert done.stdout.count("itel") == 89 and "ZeroDivisionError" in done.stderr
    assert_like_a_local_run(tmp_path, *BATCH)


def test_a_sweep_sends_its_data_once_and_resume_sends_nothing(cluster, tmp_path):
    write_job(tmp_path, "g")
    sweep = "run", "g.toml", "--sweep", "ndim=1,2,3", "--sweep", "constant=0,1"
    assert tasks_of(cluster, *sweep, cwd=tmp_path) == (1, 6)
    assert tasks_of(cluster, *sweep, "--resume", cwd=tmp_path) == (0, 0)
    assert_like_a_local_run(tmp_path, *sweep)


@pytest.mark.parametrize(("starts", "tasks"), [(1, 1), (5, 4)])
def test_a_lone_fit_goes_whole_or_start_by_start(cluster, tmp_path, starts, tasks):
    write_job(tmp_path, "g", method="fast", constant=1, starts=starts)
    assert tasks_of(cluster, "run", "g.toml", cwd=tmp_path) == (1, tasks)
    assert_like_a_local_run(tmp_path, "run", "g.toml")


def test_resampling_gives_what_it_gives_locally(cluster, tmp_path):
    write_job(tmp_path, "g", itmax=30)
    command = "permute", "g.toml", "--replicates=47"
    # The full fit is one task. The data and their permutations are three batches of one study.
    assert tasks_of(cluster, *command, cwd=tmp_path) == (2, 4)
    assert_like_a_local_run(tmp_path, *command)


def test_a_worker_killed_in_the_middle_loses_nothing(cluster, tmp_path):
    brake = Brake(tmp_path)
    for seed in range(6):
        write_job(tmp_path / "params", f"job{seed}", init="random", seed=seed, **brake.keys)
    with started(SMACOF, *BATCH, cluster.option, cwd=tmp_path) as process:
        busy = brake.caught()[0]
        victim = next(worker for worker in cluster.workers if worker.pid == busy)
        victim.kill()
        victim.wait()
        brake.release()
        assert (process.communicate(timeout=PATIENCE)[1], process.returncode) == ("", 0)
    assert_like_a_local_run(tmp_path, *BATCH)


@pytest.mark.parametrize("ending", ["ctrl-c", "kill"])
def test_a_stopped_client_frees_the_workers_and_resume_finishes(cluster, tmp_path, ending):
    brake = Brake(tmp_path)
    write_job(tmp_path / "params", "a")
    write_job(tmp_path / "params", "b", starts=1000, **brake.keys)  # braked, it would take hours
    with started(SMACOF, *BATCH, cluster.option, cwd=tmp_path) as process:
        brake.caught()
        wait_until((tmp_path / "results" / "a" / "summary.json").exists)
        press_ctrl_c(process) if ending == "ctrl-c" else process.kill()
        said = process.communicate(timeout=PATIENCE)[1]
    expected = (130, "interrupted\n") if ending == "ctrl-c" else (-signal.SIGKILL, "")
    assert (process.returncode, said) == expected

    def running(dask_worker):
        return dask_worker.state.executing_count

    wait_until(lambda: not any(cluster.client.run(running).values()))
    brake.release()
    write_job(tmp_path / "params", "b", **brake.keys)
    done = smacof(*BATCH, cluster.option, "--resume", cwd=tmp_path)
    assert "1 fitted, 1 up to date" in done.stdout


def test_a_run_waits_for_workers_and_survives_the_loss_of_its_scheduler(tmp_path):
    brake = Brake(tmp_path)
    write_job(tmp_path / "params", "a")
    (tmp_path / "cluster").mkdir()
    write_job(tmp_path / "params", "b", **brake.keys)
    with (
        new_cluster(tmp_path / "cluster") as own,
        started(SMACOF, *BATCH, "--scheduler", own.address, cwd=tmp_path) as process,
    ):
        assert "waiting for workers" in process.stderr.readline()
        own.add_worker()
        brake.caught()
        wait_until((tmp_path / "results" / "a" / "summary.json").exists)
        own.scheduler.kill()
        said = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 1 and "--resume" in said and "Traceback" not in said
    rows = read_rows(tmp_path / "results" / "batch.csv")
    assert [row["status"] for row in rows] == ["converged", "pending"]
    assert read_summary(tmp_path / "results" / "a")["iterations"] == 552


def test_a_job_that_ends_every_worker_fails_alone(tmp_path):
    params, home = tmp_path / "params", tmp_path / "cluster"
    write_job(params, "a", constraint="custom", projection="fatal.py:project")
    (params / "fatal.py").write_text("import os\ndef project(points):\n    os._exit(9)\n")
    write_job(params, "b")
    home.mkdir()
    with new_cluster(home, DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0") as own:
        own.add_worker("--nanny")  # which starts a new worker after each death
        done = smacof(*BATCH, "--scheduler", own.address, cwd=tmp_path)
    assert done.returncode == 1 and "every worker that tried it died" in done.stderr
    rows = read_rows(tmp_path / "results" / "batch.csv")
    assert [row["status"] for row in rows] == ["failed", "converged"]


@pytest.fixture
def closed_port():
    """Bound, so that nothing else can take it, but not listening."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path, closed_port):
    done = smacof("run", write_job(tmp_path, "g"), "--scheduler", closed_port, cwd=tmp_path)
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert f"cannot reach a Dask scheduler at {closed_port}" in done.stderr
    assert not (tmp_path / "results").exists()


def altered(change, *arguments, cwd):
    """The command, in an installation that differs by this line of Python."""
    code = f"{change}; from smacofcli.__main__ import main; main()"
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=PATIENCE)


def without_dask(*arguments, cwd):
    return altered("import sys; sys.modules['distributed'] = None", *arguments, cwd=cwd)


def test_workers_with_another_version_refuse(cluster, tmp_path):
    older = "import smacofcli.version; smacofcli.version.__version__ = '0.1'"
    done = altered(older, "run", write_job(tmp_path, "g"), cluster.option, cwd=tmp_path)
    assert done.returncode == 1 and "need smacofcli 0.1 installed" in done.stderr
    assert not (tmp_path / "results").exists()


def test_without_the_extra_the_message_says_how_to_get_it(tmp_path, closed_port):
    done = without_dask("run", write_job(tmp_path, "g"), "--scheduler", closed_port, cwd=tmp_path)
    assert done.returncode == 1 and "dask[distributed]" in done.stderr


def test_an_empty_address_is_wrong_use(tmp_path):
    done = without_dask("run", write_job(tmp_path, "g"), "--scheduler", "", cwd=tmp_path)
    assert done.returncode == 2 and "empty" in done.stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_brings_back_the_best_so_far_from_the_workers(cluster, tmp_path, ending):
    brake = Brake(tmp_path)
    for name in "abc":
        write_job(tmp_path / "params", name, **brake.keys)
    with started(SMACOF, *BATCH, cluster.option, cwd=tmp_path) as process:
        brake.caught(calls=5)
        process.send_signal(ending)
        said = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, said) == (130, "interrupted\n")
    rows = read_rows(tmp_path / "results" / "batch.csv")
    assert {row["status"] for row in rows} == {"interrupted", "pending"}
    stopped = [row["name"] for row in rows if row["status"] == "interrupted"]
    assert (
        0 < max(read_summary(tmp_path / "results" / name)["iterations"] for name in stopped) < 552
    )


# Here reading needs no memory, and every fit more than there is.
SMALL_CLIENT = (
    "from smacofcli.readers import limits; limits._ALWAYS_THERE = 1000; "
    "limits.available_memory = lambda: 1000"
)


@pytest.mark.parametrize(("command", "starts"), [("run", 1), ("run", 3), ("jackknife", 1)])
def test_only_the_workers_need_the_memory_for_a_fit(cluster, tmp_path, command, starts):
    job = write_job(tmp_path, "g", transform="spline", starts=starts, itmax=5)
    assert "of memory" in altered(SMALL_CLIENT, command, job, cwd=tmp_path).stderr
    done = altered(SMALL_CLIENT, command, job, cluster.option, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert_like_a_local_run(tmp_path, command, job)


def test_a_worker_without_the_memory_refuses_the_job(cluster, tmp_path):
    vast = (
        "from smacofcli.inputs.checks import memory as m; "
        "m.MemoryCheck.__new__ = lambda cls, size, *rest: tuple.__new__(cls, (1e18, *rest))"
    )
    done = altered(vast, "run", write_job(tmp_path, "g"), cluster.option, cwd=tmp_path)
    assert done.returncode == 1 and "36 pairs on a worker needs about" in done.stderr


OTHER_VERSIONS = (
    "from distributed import versions as v; real = v.get_package_info; "
    "v.get_package_info = lambda names: real(names) | {'python': '3.99.0', 'distributed': '1.0'}"
)


def test_other_versions_of_dask_and_python_are_named_as_the_cause_of_a_failure(cluster, tmp_path):
    command = "run", write_job(tmp_path, "g", itmax=5), cluster.option
    done = altered(OTHER_VERSIONS, *command, cwd=tmp_path)
    assert done.returncode == 0 and done.stderr.count("Python is 3.99 here but 3.") == 1
    for fault in (
        "import distributed; distributed.Client.submit = None",
        "import smacofcli.jobs.executors.cluster as c; c.dumps = lambda value: b'unreadable'",
    ):
        done = altered(f"{OTHER_VERSIONS}; {fault}", *command, "--quiet", cwd=tmp_path)
        assert done.returncode == 1 and "Dask is 1.0 here but" in done.stderr
        assert "lost" not in done.stderr and "smacofcli" not in done.stderr


def test_the_notice_of_compiling_comes_back_from_a_worker(tmp_path):
    (home := tmp_path / "cluster").mkdir()
    np.save(tmp_path / "large.npy", np.random.default_rng(0).uniform(1, 2, 110 * 109 // 2))
    job = write_job(tmp_path, "g", delta="large.npy", itmax=2)
    with new_cluster(home, NUMBA_CACHE_DIR=str(home / "empty")) as own:
        own.add_worker()
        done = smacof("run", job, "--scheduler", own.address, cwd=tmp_path)
    assert done.stderr.count("compiling kernels") == 1


def test_workers_place_blocks_of_a_table_and_a_dead_one_loses_nothing(cluster, tmp_path):
    np.save(tmp_path / "rows.npy", np.random.default_rng(0).normal(size=(200000, 4)))
    fit = "fit", "rows.npy", "--set=layout=features", "--set=landmarks=30", "--starts=1"

    def placing(dask_worker):
        return any("smacof_task" in str(key) for key in dask_worker.state.tasks)

    with (
        get_task_stream(cluster.client) as stream,
        started(SMACOF, *fit, cluster.option, cwd=tmp_path) as process,
    ):
        wait_until(lambda: all(cluster.client.run(placing).values()))
        cluster.workers[0].kill()
        assert process.wait(PATIENCE) == 0, process.stderr.read()
    cluster.workers[0].wait()
    assert sum(task["key"].startswith("smacof_task") for task in stream.data) >= 13
    assert_like_a_local_run(tmp_path, *fit)

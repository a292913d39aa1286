"""Helpers that the tests share."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import chdir, contextmanager, suppress
from pathlib import Path

from typer.testing import CliRunner

from smacofcli.cli import application

ROOT = Path(__file__).resolve().parent.parent
SMACOF = str(Path(sys.executable).with_name("smacof"))
DELTA = ROOT / "data" / "gruijterDelta.txt"
PATIENCE = 300  # seconds; only a fault makes a test wait so long


def smacof(*arguments, cwd, env=None, **options):
    """Run the installed command as a user would."""
    return subprocess.run(
        [SMACOF, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        **options,
    )


def in_process(*arguments, cwd=".", code=0):
    """Run the command in this process, which spares it the imports, and check its exit code."""
    with chdir(cwd):
        app = application(arguments[0])
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == code, done.output
    return done


@contextmanager
def started(*command, cwd, env=None, **options):
    """A process in a group of its own, as a shell starts a job. None of the group outlives this."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(
        list(map(str, command)),
        cwd=cwd,
        env=os.environ | (env or {}),
        start_new_session=True,
        # Tests that run in the background would hand down their deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (answer := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return answer


def write_job(folder, name, **keys):
    """A parameter file for the manual's AC1 with these keys changed, and its data beside it."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / DELTA.name).exists():
        shutil.copyfile(DELTA, folder / DELTA.name)
    keys = {"delta": DELTA.name, "method": "plain"} | keys
    path = folder / f"{name}.toml"
    path.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
    return path


def read_summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def read_rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """Each visible file below the folder, with the seconds taken out of the summaries."""
    found = {}
    for path in folder.rglob("[!.]*"):
        name = path.relative_to(folder)
        if path.is_file() and not any(part.startswith(".") for part in name.parts):
            timed = path.name == "summary.json"
            found[str(name)] = (
                read_summary(path.parent) | {"seconds": 0} if timed else path.read_bytes()
            )
    return found


class Brake:
    """A custom projection that changes nothing, but makes a fit last minutes until it is released.

    Tests thus catch a fit in the middle, however fast or slow the machine is.
    """

    def __init__(self, folder):
        self._log, self._held = folder / "brake.log", folder / "brake.held"
        self._log.touch()
        self.hold()
        code = folder / "brake.py"
        code.write_text(
            "import os, time\n"
            "def project(points):\n"
            f"    if os.path.exists({str(self._held)!r}):\n"
            f"        with open({str(self._log)!r}, 'a') as log:\n"
            "            print(os.getpid(), file=log)\n"
            "        time.sleep(0.2)\n"
            "    return points\n"
        )
        self.keys = {"constraint": "custom", "projection": f"{code}:project"}

    def hold(self):
        self._log.write_text("")
        self._held.touch()

    def release(self):
        self._held.unlink()

    def calls(self):
        return Counter(map(int, self._log.read_text().split()))

    def caught(self, processes=1, calls=1):
        """The ids of the processes that are fitting, once there are so many."""

        def enough():
            found = [number for number, count in self.calls().items() if count >= calls]
            return found if len(found) >= processes else None

        return wait_until(enough)

"""The cache of compiled kernels never serves code that is damaged or out of date."""

import importlib
import sys

import numpy as np
import pytest

from smacofcli.engine.kernels import ThreadPool

SOURCES = {
    "constants": "OFFSET = 1.0\n",
    "helpers": """
from smacofcli.engine.kernels.compiler import inline

@inline
def scaled(value):
    return 2.0 * value
""",
    "kernel": """
from smacofcli.engine.kernels.compiler import Compiled
from .constants import OFFSET
from .helpers import scaled

@Compiled
def fill(first, stop, out):
    for block in range(first, stop):
        out[block] = scaled(10.0) + OFFSET
""",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (folder := tmp_path / "toy_kernels").mkdir()
    for name, text in {"__init__": "", **SOURCES}.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def run():
    """As a new process would: the kernel's answer, and whether it had to be compiled."""
    for name in [name for name in sys.modules if name.startswith("toy_kernels")]:
        del sys.modules[name]
    importlib.invalidate_caches()
    out, compiled = np.zeros(1), []
    pool = ThreadPool(1, lambda: compiled.append(True))
    importlib.import_module("toy_kernels.kernel").fill(pool, 1, out)
    return out[0], bool(compiled)


def test_a_change_in_a_helper_or_a_constant_of_another_file_rebuilds_the_kernel(package):
    assert [run(), run()] == [(21, True), (21, False)]
    (package / "helpers.py").write_text(SOURCES["helpers"].replace("2.0", "3.0"))
    assert run() == (31, True)
    (package / "constants.py").write_text("OFFSET = 5.0\n")
    assert [run(), run()] == [(35, True), (35, False)]
    assert len(list(package.rglob("*.kernel"))) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:500],
        lambda content: content[:500] + bytes(100) + content[600:],
    ],
    ids=["empty", "cut", "overwritten"],
)
def test_a_damaged_cache_is_rebuilt(package, damage):
    run()
    for path in (package / "__pycache__").iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert [run(), run()] == [(21, True), (21, False)]


def test_a_cache_that_cannot_be_written_costs_only_time(package):
    run()
    for path in list((package / "__pycache__").iterdir()):
        path.unlink()
        path.mkdir()
    assert run() == (21, True)


def _changed(*arguments, **options):
    raise TypeError("numba has changed")


@pytest.mark.parametrize("internal", ["__init__", "load_overload", "save_overload"])
def test_if_numbas_internals_change_kernels_are_compiled_in_every_run(
    package, monkeypatch, internal
):
    monkeypatch.setattr(f"numba.core.caching.FunctionCache.{internal}", _changed)
    assert [run(), run()] == [(21, True), (21, True)]


def test_a_routine_is_cached_too(package):
    source = (
        SOURCES["kernel"].replace("Compiled", "Routine").replace("first, stop, out", "stop, out")
    )
    (package / "kernel.py").write_text(source.replace("first, stop", "stop"))
    assert [run(), run()] == [(21, True), (21, False)]

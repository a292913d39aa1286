"""The compiled parser against Python's own, and the limits."""

import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from loading import SQUARE, load, lower, refusal
from scipy.spatial.distance import pdist, squareform

from smacofcli.readers import limits
from smacofcli.readers.text.dialect import Dialect
from smacofcli.readers.text.number_scanner import scanned
from smacofcli.readers.text.numbers import Notation


def assert_same_bits(values, expected):
    np.testing.assert_array_equal(values.view(np.uint64), np.array(expected).view(np.uint64))


@pytest.mark.parametrize("form", ["{!r}", "{:.18e}", "{:.6f}", "{:.25f}", "{:.3E}"])
def test_numbers_are_rounded_as_python_rounds_them(form):
    random = np.random.default_rng(0)
    anything = random.integers(0, 0x7FF0 << 48, 20000).view(float)
    ordinary = random.normal(size=20000) * 10.0 ** random.integers(-8, 18, 20000)
    cells = [form.format(value) for value in [*anything.tolist(), *ordinary.tolist()]]
    ties = [str(2**53 + k) for k in range(9)] + ["1e23", "-0", "0.0", "9999999999999999999"]
    values, _ = scanned([",".join(cells + ties)], Dialect(",", Notation()))
    assert_same_bits(values, list(map(float, cells + ties)))


@settings(max_examples=1500)
@given(
    st.lists(st.text("0011259..,,;\t eE+-\"'NAx_é\xa0", min_size=1, max_size=14), min_size=1),
    st.sampled_from([",", ";", "\t", None]),
    st.sampled_from(".,"),
)
def test_cells_are_those_of_the_plain_parser(records, separator, decimal):
    dialect = Dialect(separator, Notation(decimal))
    rows = list(map(dialect.split, records))
    if (quick := scanned(records, dialect)) is not None:
        assert quick[1].tolist() == list(map(len, rows))
        assert_same_bits(quick[0], [dialect.notation.number(c) for row in rows for c in row])


def test_a_long_file(tmp_path):
    square = squareform(pdist(np.random.default_rng(0).normal(size=(520, 3))))
    square[5, 2] = square[2, 5] = np.nan
    names = tuple(f"Site {k}; é" for k in range(520))
    lines = [";".join(f'"{name}"' for name in ("", *names))]
    for name, row in zip(names, square.tolist(), strict=True):
        lines.append(f'"{name}";' + ";".join(map(repr, row)).replace(".", ",").replace("nan", "NA"))
    text = "\r\n".join(lines)
    for content in (text.encode("utf-8-sig"), text.encode("cp1252")):
        inputs = load(tmp_path, content)
        assert inputs.labels == names
        np.testing.assert_array_equal(inputs.stored.delta, lower(square))
    assert "line 4, between Site 2; é and Site 5; é" in refusal(tmp_path, text.replace("NA", "x"))


def test_too_many_objects(tmp_path):
    message = refusal(tmp_path, np.arange(200_001.0)[:, None], layout="features", landmarks=0)
    assert "limit of 200,000" in message
    assert "160.0 GB" in message


def test_a_job_without_room_is_refused_before_it_takes_any(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 8e9)
    message = refusal(tmp_path, np.arange(50_000.0)[:, None], layout="features")
    assert "11.5 GB of memory, but 8.0 GB" in message


def test_unpacking_stops_when_memory_would_run_out(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 3e7)
    assert "memory" in refusal(tmp_path, gzip.compress(b"1 " * 2**25, 1))
    assert len(load(tmp_path, gzip.compress(SQUARE.encode())).labels) == 4


def test_a_container_limits_the_memory(tmp_path):
    files = {
        "proc/meminfo": "MemAvailable: 9000000 kB\n",
        "proc/self/cgroup": "0::/batch/job\n",
        "sys/fs/cgroup/batch/job/memory.max": "max",
        "sys/fs/cgroup/batch/memory.max": "5000",
        "sys/fs/cgroup/batch/memory.current": "3000",
        "sys/fs/cgroup/batch/memory.stat": "inactive_file 400\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert limits.available_memory(tmp_path) == 2400

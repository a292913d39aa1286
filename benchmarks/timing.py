"""Timing rivals fairly, and the row in which a comparison is reported."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SMACOF = str(Path(sys.executable).with_name("smacof"))
# A process inherits the peak memory of the one that starts it, so a small one stands between.
_PROBE = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Row(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    ratio: str = ""

    def with_stress(self, ours: float, peer: float) -> "Row":
        return self._replace(ours=f"{self.ours}, {ours:.5f}", peer=f"{self.peer}, {peer:.5f}")


def race(
    rivals: Mapping[str, Callable[[], Any]], rounds: int
) -> tuple[dict[str, float], dict[str, Any]]:
    """Median seconds and last results. Rivals take turns, so a slow spell hits them all."""
    times: dict[str, list[float]] = {name: [] for name in rivals}
    results = {}
    for _ in range(rounds):
        for name, work in rivals.items():
            began = time.perf_counter()
            results[name] = work()
            times[name].append(time.perf_counter() - began)
    return {name: median(each) for name, each in times.items()}, results


def process(command: Sequence[str | Path], **environment: str) -> tuple[float, float]:
    """Seconds, and peak resident megabytes."""
    probe = [sys.executable, "-c", _PROBE, *command]
    done = subprocess.run(probe, check=True, stdout=subprocess.PIPE, env=os.environ | environment)
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def faster(work: str, ours: float, name: str, peer: float) -> Row:
    return Row(work, duration(ours), f"{name} {duration(peer)}", f"{peer / ours:.1f} × faster")


def costlier(work: str, ours: float, name: str, peer: float) -> Row:
    return Row(work, duration(ours), f"{name} {duration(peer)}", f"{ours / peer:.2f} × the time")

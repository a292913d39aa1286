"""Run every part, or those named, and print the tables of docs/performance.md."""

import sys
import warnings
from importlib.metadata import version

from smacofcli import SmacofWarning
from smacofcli.engine import available_cores

from . import (
    commands,
    counts,
    curves,
    fits,
    judgements,
    large,
    passes,
    permanova,
    resampling,
    scale,
    small,
)

_PARTS = {
    "small": small.calls,
    "small-command": small.command,
    "metric": fits.metric,
    "one-core": fits.one_core,
    "weighted": fits.weighted,
    "nonmetric": fits.nonmetric,
    "resampling": resampling.commands,
    "iteration": passes.iteration,
    "models": passes.models,
    "scale": scale.growth,
    "large": large.sizes,
    "growth": large.growth,
    "graphs": large.graphs,
    "landmarks": large.landmarks,
    "unfolding": scale.unfolding,
    "process": commands.processes,
    "permanova": permanova.permanova,
    "formula": permanova.formula,
    "unifrac": counts.unifrac,
    "sparse": counts.sparse_table,
    "robust": judgements.robust,
    "triplets": judgements.triplets,
    "reading": commands.files,
    "batch": commands.batches,
}


def main(names: list[str]) -> None:
    warnings.simplefilter("ignore", SmacofWarning)
    known = [*_PARTS, "plot"]
    if unknown := set(names) - set(known):
        sys.exit(f"There is no part {', '.join(unknown)}. The parts are: {' '.join(known)}")
    packages = ("smacofcli", "numpy", "numba", "scikit-learn", "s_gd2")
    print(f"{available_cores()} cores;", ", ".join(f"{name} {version(name)}" for name in packages))
    print("\n| work | smacof | beside | ratio |\n|---|---|---|---|")
    for name in names or known:
        if name == "plot":
            print(f"\nStress against time: {curves.draw()}")
            continue
        for row in _PARTS[name]():
            print(f"| {' | '.join(row)} |", flush=True)


main(sys.argv[1:])

"""Reading a clean 2,000 × 2,000 CSV, beside numpy.loadtxt."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist, squareform

from smacofcli.inputs import load_inputs
from smacofcli.parameters import from_data

from .timing import race


def measure(objects: int = 2000, rounds: int = 5) -> dict[str, float]:
    """Median seconds, ours first. Ours include finding the layout and checking the data."""
    square = squareform(pdist(np.random.default_rng(0).normal(size=(objects, 8))))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "distances.csv"
        np.savetxt(path, square, fmt="%.17g", delimiter=",")
        readers = {
            "smacof": lambda: load_inputs(from_data([path])).stored.delta,
            "loadtxt": lambda: np.loadtxt(path, delimiter=","),
        }
        # Untimed, since it also loads the compiled parser.
        if not np.array_equal(readers["smacof"](), square[np.tril_indices(objects, -1)]):
            raise RuntimeError("The matrix was not read back exactly.")
        return race(readers, rounds)[0]

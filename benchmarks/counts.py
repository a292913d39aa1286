"""Wide tables of counts: UniFrac beside scikit-bio, and the memory of a sparse table."""

import io
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.io import mmwrite

from smacofcli.inputs import load_inputs
from smacofcli.jobs.arguments import from_arguments

from .timing import SMACOF, Row, duration, faster, process, race


def _counts(samples: int, features: int, filled: float) -> sparse.csr_array:
    """As in real tables, a few features are in most samples and most are rare."""
    random = np.random.default_rng(0)
    chances = random.lognormal(0, 1.5, features)
    size = int(filled * features)
    columns = [
        np.argpartition(random.exponential(size=features) / chances, size)[:size].copy()
        for _ in range(samples)
    ]
    values = np.ceil(random.lognormal(2, 1.5, samples * size))
    starts = size * np.arange(samples + 1)
    table = sparse.csr_array((values, np.concatenate(columns), starts), (samples, features))
    return table.sorted_indices()


def _tree(tips: int) -> str:
    """Clades join at random. The tips have the numbers of the columns."""
    random = np.random.default_rng(1)
    clades = [str(tip) for tip in random.permutation(tips) + 1]
    while len(clades) > 1:
        one, other = (clades.pop(random.integers(len(clades))) for _ in range(2))
        clades.append(f"({one}:{random.random():.4f},{other}:{random.random():.4f})")
    return f"{clades[0]};"


def unifrac(samples: int = 2000, tips: int = 20000) -> Iterator[Row]:
    """From a table in memory and a Newick text to the distances. scikit-bio uses numba too."""
    from skbio import TreeNode
    from skbio.diversity import beta_diversity

    counts, newick = _counts(samples, tips, 0.02).toarray(), _tree(tips)
    taxa = [str(tip + 1) for tip in range(tips)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "tree.nwk").write_text(newick)
        for distance, metric in ("unifrac", "unweighted"), ("weightedunifrac", "weighted"):

            def ours(distance: str = distance) -> np.ndarray:
                keys = {"delta": counts, "distance": distance, "tree": path}
                return load_inputs(from_arguments(keys)).stored.delta

            def theirs(metric: str = metric) -> np.ndarray:
                tree = TreeNode.read(io.StringIO(newick))
                return beta_diversity(
                    f"{metric}_unifrac", counts, taxa=taxa, tree=tree, engine="fast"
                ).data

            seconds, found = race({"smacof": ours, "skbio": theirs}, 1)
            if not np.allclose(found["smacof"], found["skbio"][np.tril_indices(samples, -1)]):
                raise RuntimeError(f"The two give different values of {distance}.")
            work = f"`{distance}`, {samples:,} samples × {tips:,} tips"
            yield faster(work, seconds["smacof"], "scikit-bio", seconds["skbio"])


def sparse_table(samples: int = 2000, features: int = 100000) -> Iterator[Row]:
    """A whole process, from a Matrix Market file to the result folder."""
    with tempfile.TemporaryDirectory() as folder:
        mmwrite(path := Path(folder) / "counts.mtx", _counts(samples, features, 0.01))
        keys = ["--model", "classical", "--set", "distance=braycurtis"]
        seconds, peak = process([SMACOF, "fit", path, *keys, "--out", folder])
    dense = 8e-6 * samples * features
    work = f"PCoA of Bray–Curtis, {samples:,} × {features:,} features, 1% filled"
    ours = f"{duration(seconds)}, {peak:,.0f} MB"
    yield Row(work, ours, f"the dense table alone, {dense:,.0f} MB", f"{dense / peak:.1f} × less")

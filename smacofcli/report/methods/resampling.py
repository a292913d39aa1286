"""The sentences that `scree` and `bootstrap` left in a result folder, if they are of this fit."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

from ...results import SUMMARY, Result


def resampling_methods(folder: Path, result: Result) -> Iterator[str]:
    """They make their own fit, which is known to be this one by its stress."""
    for analysis in "scree", "bootstrap":
        try:
            summary = json.loads((folder / analysis / SUMMARY).read_bytes())
            if math.isclose(summary["fit_stress1"], result.stress1, rel_tol=1e-4):
                yield str(summary["methods"])
        except (OSError, ValueError, KeyError, TypeError):
            continue  # it was not run, or by a release that left no sentence

"""Whether the data leave the map open: another fits as well, or the best was found by luck."""

import numpy as np

from ..search.evidence import AS_GOOD, DIFFERENT, Evidence
from ..solution import FitWarning

_NAMED = 3


def unstable(evidence: Evidence, winner: int) -> list[FitWarning]:
    if rivals := evidence.rivals(winner):
        rival = max(rivals, key=lambda number: evidence.difference(number, winner))
        moved = np.argsort(-(evidence.residuals(rival, winner) ** 2).sum(axis=0), kind="stable")
        message = (
            f"Start {rival + 1} found a clearly different map (Procrustes difference "
            f"{evidence.difference(rival, winner):.2f}) that fits within {AS_GOOD:.0%} as well. "
            "Interpret only what such maps share, or raise ndim."
        )
        return [FitWarning("unstable", message, tuple(moved[:_NAMED].tolist()))]
    count = len(evidence.outcomes)
    alike = sum(evidence.difference(number, winner) <= DIFFERENT for number in range(count))
    if evidence.exhausted() and alike == 1:
        message = (
            f"Only one of {count} starts found this map, and the others ended in maps unlike it, "
            f"so a better one may exist. Set starts {4 * count}, and see whether the map stays."
        )
        return [FitWarning("unstable", message)]
    return []

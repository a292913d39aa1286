"""Whether the data leave the map open: another fits as well, or the best was found by luck."""

import numpy as np

from ..search.evidence import AS_GOOD, Evidence
from ..solution import FitWarning

_NAMED = 3


def unstable(evidence: Evidence, winner: int) -> list[FitWarning]:
    if (rival := evidence.most_different_rival(winner)) is not None:
        return [_rival(f"Start {rival + 1}", evidence, rival, winner)]
    best, count = evidence.outcomes[winner], len(evidence.outcomes)
    if best.rival is not None:
        return [_rival("A perturbation", Evidence(evidence.plan, [best, best.rival]), 1, 0)]
    if evidence.exhausted() and evidence.alone(winner):
        message = (
            f"Only one of {count} starts found this map, and the others ended in maps unlike it, "
            f"so a better one may exist. Set starts {4 * count}, and see whether the map stays."
        )
        return [FitWarning("unstable", message)]
    return []


def _rival(finder: str, evidence: Evidence, rival: int, winner: int) -> FitWarning:
    squares = (evidence.residuals([rival], winner)[0] ** 2).sum(axis=0)
    message = (
        f"{finder} found a clearly different map (Procrustes difference "
        f"{squares.sum() ** 0.5:.2f}) that fits within {AS_GOOD:.0%} as well. "
        "Interpret only what such maps share, or raise ndim."
    )
    moved = np.argsort(-squares, kind="stable")
    return FitWarning("unstable", message, tuple(moved[:_NAMED].tolist()))

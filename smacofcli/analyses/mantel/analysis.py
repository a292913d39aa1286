"""Mantel's (1967) test: the objects of one matrix are permuted, since its pairs are dependent."""

from collections.abc import Sequence

import numpy as np

from ...engine import FitWarning
from ...engine.arrays import Array, mean_ranks
from ...engine.blas import single_threaded_blas
from ...errors import InputError
from ...readers.label_matching import Basis, find_match
from ...readers.limits import require_memory
from ...readers.matrix import triangle_rows
from ...readers.reading import some
from ..permutations import p_values, permutations
from ..result import AnalysisResult, Picture
from ..workers import Workers
from .reading import Side

_BATCH = 100
_MOST_DRAWN = 20000


def mantel(
    one: Side, other: Side, method: str, replicates: int, seed: int, workers: Workers
) -> AnalysisResult:
    own, theirs, warnings = _shared_objects(one, other)
    require_memory(48 * max(one.labels.count, other.labels.count) ** 2, "mantel", "the test")
    squares = _square(one, own), _square(other, theirs)
    gaps = np.isnan(squares[0]) | np.isnan(squares[1])
    used = np.tri(len(own), k=-1, dtype=bool) & ~gaps
    values = [square[used] for square in squares]
    for side, square, each in zip((one, other), squares, values, strict=True):
        if len(each) < 3 or not np.ptp(each):
            raise InputError(
                f"{side.name}: its dissimilarities do not vary over the {len(each)} pairs that "
                "both have, so there is no correlation. Check the data."
            )
        square[gaps] = np.nan
        _standardize(square, used, method == "spearman")
    shared = *squares, seed
    found = np.array(workers.map(_correlations, shared, range(replicates + 1), _BATCH))
    r, p = float(np.clip(found[0], -1, 1)), float(p_values(found))
    statistics = {"first": one.name, "second": other.name, "method": method, "r": r, "p": p}
    statistics |= {"objects": len(own), "pairs": len(values[0])}
    statistics |= {"replicates": replicates, "seed": seed}
    drawn = np.random.default_rng(0).permutation(len(values[0]))[:_MOST_DRAWN]
    draw = Picture(
        f"{__package__}.picture:scatter", (*(each[drawn] for each in values), statistics)
    )
    table = {"replicate": np.arange(1, replicates + 1), "r": found[1:]}
    return AnalysisResult(
        statistics, {"mantel": table}, draw, [*one.warnings, *other.warnings, *warnings]
    )


def _shared_objects(one: Side, other: Side) -> tuple[Array, Array, list[FitWarning]]:
    """Their numbers on each side."""
    match = find_match(one.labels, other.labels)
    if match is None or match.found < 3:
        raise InputError(
            f"{one.name} ({some(one.labels.shown, 3)}) and {other.name} "
            f"({some(other.labels.shown, 3)}) share fewer than 3 objects. "
            "Objects are matched by label: give them the same labels."
        )
    doubts = [match.doubt] if match.doubt else []
    if match.basis is Basis.ORDER and not (one.labels.made_up and other.labels.made_up):
        doubts.append("the two do not share labels, so their objects are matched in order.")
    for side, partners in (one, match.rows), (other, match.objects(other.labels.count)):
        if alone := [side.labels.shown[k] for k in np.flatnonzero(partners < 0).tolist()]:
            doubts.append(f"only {side.name} has {some(alone)}, so the test leaves them out.")
    own = np.flatnonzero(match.rows >= 0)
    warnings = [FitWarning("unmatched", f"{one.name} and {other.name}: {each}") for each in doubts]
    return own, match.rows[own], warnings


def _square(side: Side, objects: Array) -> Array:
    square = np.zeros((side.labels.count,) * 2)
    for row, part in triangle_rows(len(square)):
        square[row, :row] = square[:row, row] = side.delta[part]
    return square[np.ix_(objects, objects)]


def _standardize(square: Array, used: Array, ranks: bool) -> None:
    """In place, to a mean of 0 and a sum of squares of 1."""
    values = square[used]
    if ranks:
        values = mean_ranks(values)
    values = values / np.abs(values).max()
    values -= values.mean()
    square[used] = square.T[used] = values / np.linalg.norm(values)


@single_threaded_blas()
def _correlations(
    shared: tuple[Array, Array, int], numbers: Sequence[int], threads: int | None
) -> list[float]:
    one, other, seed = shared
    complete, below = not np.isnan(one).any(), np.tri(len(one), k=-1, dtype=bool)
    found = []
    for order in permutations(len(one), numbers, seed):
        moved = one[order].take(order, axis=1)
        if complete:
            found.append(float(np.vdot(moved, other)) / 2)
            continue
        both = below & ~np.isnan(moved + other)  # the gaps move with their objects
        x, y = (each[both] - each[both].sum() / max(both.sum(), 1) for each in (moved, other))
        lengths = np.linalg.norm(x) * np.linalg.norm(y)
        found.append(float(x @ y / lengths) if lengths else 1.0)  # no evidence for the data
    return found

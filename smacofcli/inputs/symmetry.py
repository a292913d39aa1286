"""From the two halves of a square matrix to one value for each pair."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..engine import FitWarning
from ..engine.arrays import Array, mean_ranks
from ..engine.drift import SkewPart
from ..errors import InputError
from ..readers import Matrix
from ..readers.list_matrix import ListMatrix
from ..readers.reading import Half, Shape
from .chunks import chunks, extremes

_TRIANGLES = {"lower": Shape.LOWER, "upper": Shape.UPPER}
_ROUNDING = 1e-6  # of the largest value: a little more than single precision loses


def one_half(matrix: Matrix, half: str) -> Matrix:
    """The `lower` or the `upper` half alone, or `both`."""
    if half == "both":
        return matrix
    if matrix.reading.shape in (Shape.PAIRS, Shape.PIVOTED):
        raise InputError(f"{matrix.origin}: a list of pairs has no halves. Remove the key half.")
    if matrix.upper is not None:
        return _half_alone(matrix, half, Half.CHOSEN)
    other = "upper" if half == "lower" else "lower"
    if matrix.reading.shape is _TRIANGLES[other]:
        raise InputError(
            f"{matrix.origin}: half is {half}, but only the {other} half holds values. Remove "
            "the key half."
        )
    return matrix


def without_blank_half(matrix: Matrix) -> Matrix:
    """PLINK's square0 and numpy's tril fill the unused half with zeros."""
    if matrix.upper is None:
        return matrix
    for half, used, blank in (
        ("lower", matrix.lower, matrix.upper),
        ("upper", matrix.upper, matrix.lower),
    ):
        if extremes(blank) == (0, 0) and extremes(used) != (0, 0):
            return _half_alone(matrix, half, Half.ZEROS)
    return matrix


def _half_alone(matrix: Matrix, half: str, reason: Half) -> Matrix:
    line, upper = matrix.line, matrix.upper
    if half == "upper" and upper is not None:
        mirrored = (lambda row, column: line(column, row)) if line else None
        matrix = replace(matrix, lower=upper, line=mirrored)
    return replace(matrix, upper=None).read_as(shape=_TRIANGLES[half], half=reason)


@np.errstate(invalid="ignore")  # open bounds are infinite
def asymmetry(matrix: Matrix, key: str) -> list[FitWarning]:
    if matrix.upper is None:
        return []
    scale = max(np.abs([*extremes(matrix.lower), *extremes(matrix.upper)]))
    count, widest, slot = 0, 0.0, 0
    for part in chunks(len(matrix.lower)):
        gaps = np.nan_to_num(np.abs(matrix.lower[part] / 2 - matrix.upper[part] / 2))
        count += int(np.count_nonzero(gaps > _ROUNDING * scale / 2))
        if gaps.max() > widest:
            widest, slot = gaps.max(), part.start + int(gaps.argmax())
    if not count or _is_last_digit(2 * widest, matrix.lower[:10000], scale):
        return []
    message = (
        f"{matrix.place(slot)}: {matrix.lower[slot]:g} one way and {matrix.upper[slot]:g} the "
        f"other. In all, {count:,} of {len(matrix.lower):,} pairs differ in {key}; each is fitted "
        "by the mean of its two values. "
    )
    if key == "delta" and (difference := _difference_of_halves(matrix.lower, matrix.upper)):
        message += (
            f"The halves seem to hold different things, since {difference}. If so, the mean is "
            "meaningless: set half lower or half upper."
        )
    else:
        message += "If the matrix should be symmetric, correct it."
        message += " If not, the figure drift shows the differences." if key == "delta" else ""
    return [FitWarning("asymmetric", message)]


def _difference_of_halves(lower: Array, upper: Array) -> str:
    """Two measurements of one thing rise together, and neither is always the larger by far."""
    halves = np.array([half[:: len(lower) // 10000 + 1] for half in (lower, upper)])
    halves = halves[:, ~np.isnan(halves).any(axis=0)]
    if halves.shape[1] < 6 or np.mean(halves[0] == halves[1]) > 0.5:
        return ""
    below, above = (halves / np.abs(halves).max()).mean(axis=1) * np.abs(halves).max()
    one_sided = abs(np.sign(halves[0] / 2 - halves[1] / 2).mean()) > 0.8
    if one_sided and abs(below / 2 - above / 2) > max(abs(below), abs(above)) / 6:
        return f"the mean is {below:.3g} below the diagonal and {above:.3g} above it"
    ranks = [mean_ranks(half) for half in halves]
    correlation = np.corrcoef(ranks)[0, 1] if np.ptp(ranks, axis=1).all() else 0.0
    return f"their rank correlation is {correlation:.2f}" if correlation < 0.2 else ""


def _is_last_digit(gap: float, values: Array, scale: float) -> bool:
    """Whether two values that were all but equal could have been printed this far apart."""
    if gap > 1e-3 * scale:
        return False
    unit = 10.0 ** np.round(np.log10(gap))
    steps = np.append(values, gap) / unit
    return not (np.abs(steps - steps.round()) > 1e-3).any() and round(steps[-1]) == 1


def symmetrised(matrix: Matrix, weights: Matrix | None = None) -> Array:
    """Each pair's weighted mean (Heiser 1987); a value without its mirror image stands alone."""
    if matrix.upper is None:
        return matrix.lower
    result = np.empty_like(matrix.lower)
    for part in chunks(len(result)):
        below, above = matrix.lower[part], matrix.upper[part]
        share: Array | float = 0.5
        with np.errstate(all="ignore"):
            if weights is not None and weights.upper is not None:
                share = weights.upper[part] / (weights.lower[part] + weights.upper[part])
                share = np.where(np.isnan(share), 0.5, share)
            mean = np.where(below == above, below, below * (1 - share) + above * share)
        result[part] = np.where(np.isnan(mean), np.fmax(below, above), mean)
    return result


def symmetrised_weights(weights: Matrix, delta: Matrix) -> Array:
    """The mean of a pair's two weights. That of a missing value counts as zero."""
    if weights.upper is None or delta.upper is None:
        return symmetrised(weights)
    below = np.where(np.isnan(delta.lower), 0, weights.lower)
    return symmetrised(
        replace(weights, lower=below, upper=np.where(np.isnan(delta.upper), 0, weights.upper))
    )


def skew_part(deltas: Sequence[Matrix], weights: Sequence[Matrix] | None) -> SkewPart | None:
    """What the mean of the two halves leaves out, averaged over any sources. None if they are
    symmetric, apart from rounding."""
    if not any(asymmetry(matrix, "delta") for matrix in deltas):
        return None
    halves = [half for matrix in deltas for half in _halves(matrix)]
    scale = np.nanmax(np.abs([extremes(half) for half in halves]))
    values, squares = np.empty_like(deltas[0].lower), np.zeros(2)
    for part in chunks(len(values)):
        total = count = np.zeros(len(values[part]))
        for source, matrix in enumerate(deltas):
            below, above = (half[part] / scale / 2 for half in _halves(matrix))
            known = ~np.isnan(below + above)
            for half in _halves(weights[source]) if weights else ():
                known &= ~(half[part] <= 0)
            skew, mean = np.where(known, [above - below, above + below], 0.0)
            squares += skew @ skew, mean @ mean
            total, count = total + skew, count + known
        values[part] = scale * total / np.where(count > 0, count, np.nan)
    pairs = deltas[0].pairs if isinstance(deltas[0], ListMatrix) else None
    return SkewPart(values, float(squares[0] / squares.sum()), pairs) if squares[0] else None


def _halves(matrix: Matrix) -> tuple[Array, Array]:
    return matrix.lower, matrix.lower if matrix.upper is None else matrix.upper

"""Stress-1 over all pairs, estimated from a random sample of them."""

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Array, centred
from ..dissimilarities import Landmarks
from ..distance import Distance
from ..kernels import ThreadPool
from .source import pair_weights


def sampled_stress(
    landmarks: Landmarks,
    points: Array,
    bounds: Callable[[Array], tuple[Array, Array]],
    misfits: Array,
    seed: int,
    thread_pool: ThreadPool,
) -> dict[str, float | int | None]:
    """The summary's figures. `misfits` is each object's mean w·e² in the fit.

    Pairs that share an object are alike, so the error comes from independent blocks of random
    rows and columns. Much of a block's luck lies in how badly its objects fit and how far out
    they lie. Both are known for all objects, so a regression takes it out (Cochran 1977, ch. 7).
    """
    count, *shape = landmarks.source.sample_shape
    random = np.random.default_rng([seed, 4])
    rows, columns = (random.integers(points.shape[1], size=(count, size)) for size in shape)
    sums = np.empty((count, 3))

    def work(first: int, stop: int) -> None:
        with np.errstate(all="ignore"):
            for block in range(first, stop):
                sums[block] = _sums(landmarks, points, bounds, rows[block], columns[block])

    thread_pool.share(count, work)
    known = centred(np.vstack([misfits, np.square(centred(points)).sum(axis=0)]))
    known /= np.abs(known).max(axis=1, keepdims=True) + 1e-300
    luck = known[:, rows].mean(axis=2) + known[:, columns].mean(axis=2)
    stress1, error = _root_ratio(sums[:, 0], sums[:, 1], luck)
    return {
        "stress1_sampled": stress1,
        "stress1_sampled_error": error,
        "pairs_sampled": int(sums[:, 2].sum()),
    }


def _sums(
    landmarks: Landmarks,
    points: Array,
    bounds: Callable[[Array], tuple[Array, Array]],
    rows: Array,
    columns: Array,
) -> tuple[float, float, int]:
    """Σ w e², Σ w dhat², and the number of pairs."""
    delta = landmarks.source.between(rows, columns)
    weights = pair_weights(delta, landmarks.weight_power, rows, columns)
    weights = rows[:, None] != columns if weights is None else weights
    distances = Distance().between(points[:, rows, None], points[:, None, columns])
    disparities = np.clip(distances, *bounds(np.nan_to_num(delta)))
    errors = float((weights * (distances - disparities) ** 2).sum())
    return errors, float((weights * disparities**2).sum()), int(np.count_nonzero(weights))


def _root_ratio(errors: Array, squares: Array, luck: Array) -> tuple[float | None, float | None]:
    """√(Σ errors / Σ squares), less the part that `luck` explains, and its standard error."""
    if not 0 < squares.mean() < math.inf:
        return None, None
    ratio = errors.sum() / squares.sum()
    residuals = (errors - ratio * squares) / squares.mean()
    design = np.column_stack([np.ones(len(errors)), *luck])
    inverse = np.linalg.pinv(design, rcond=1e-9)
    leverages = np.minimum(np.einsum("ij,ji->i", design, inverse), 0.99)
    left = (residuals - design @ (inverse @ residuals)) / (1 - leverages)
    # The jackknife's variance, which holds although the blocks' own variances differ.
    estimate, error = ratio + inverse[0] @ residuals, np.linalg.norm(inverse[0] * left)
    plain = residuals.std(ddof=1) / math.sqrt(len(errors))
    if not estimate > 0:
        estimate, error = ratio, plain
    return math.sqrt(estimate), math.sqrt(estimate + error) - math.sqrt(estimate)

"""How often the warnings about outliers and comparisons are right, on synthetic data.

Run `python -m benchmarks.judgement_warnings`. It prints the figures of docs/evidence.md.
"""

import warnings
from collections import Counter

import numpy as np
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist, squareform

from smacofcli import Result, SmacofWarning, fit

from .judgements import answers

_TRIALS = 40


def _message(result: Result, code: str) -> str:
    return " ".join(each["message"] for each in result.warnings if each["code"] == code)


def outliers() -> None:
    """Clean data have two to four true dimensions, and lognormal errors of 2% to 20%."""
    print("| objects | model | false alarms | × 10 named | × 3 named | ÷ 10 named |")
    for objects, model in [(n, m) for m in ("metric", "nonmetric") for n in (8, 15, 40)]:
        counts: Counter[float] = Counter()
        for seed in range(_TRIALS):
            random = np.random.default_rng([objects, seed])
            points = random.normal(size=(objects, 2 + seed % 3)) * [1, 1, 0.5, 0.3][: 2 + seed % 3]
            errors = random.normal(0, random.uniform(0.02, 0.2), objects * (objects - 1) // 2)
            clean = squareform(pdist(points) * np.exp(errors))
            for factor in 1, 10, 3, 0.1:
                square = clean.copy()
                square[0, 1] = square[1, 0] = factor * clean[0, 1]
                message = _message(fit(square, model=model, starts=4), "outlier")
                counts[factor] += bool(message) if factor == 1 else " 1 – 2" in message
        print(f"| {objects} | {model} | {' | '.join(map(str, counts.values()))} |", flush=True)


def seldom_compared() -> None:
    """The error of one object among 25 well-known ones, in the map's root mean square radius."""
    for count in 4, 8, 16, 32:
        errors = []
        for seed in range(_TRIALS):
            random = np.random.default_rng(seed)
            rows = answers(truth := random.normal(size=(25, 2)), 1500, 0.2, random)
            rows = np.delete(rows, np.flatnonzero((rows == 0).any(axis=1))[count:], axis=0)
            one, other, _ = procrustes(truth, fit(rows, layout="triplets", starts=2).configuration)
            errors.append(5 * np.linalg.norm(one[0] - other[0]))
        print(f"in {count} triplets: median error {np.median(errors):.2f}", flush=True)


def chance() -> None:
    """The warning poor-fit for random answers, and for those of a noisy judge."""
    for noise in 1e6, 0.5:
        warned = 0
        for seed in range(_TRIALS):
            random, objects = np.random.default_rng(seed), 10 + seed
            rows = answers(random.normal(size=(objects, 2)), objects * (15 + seed), noise, random)
            warned += bool(_message(fit(rows, layout="triplets", starts=2), "poor-fit"))
        print(f"noise {noise:g}: poor-fit in {warned} of {_TRIALS}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", SmacofWarning)
    outliers()
    seldom_compared()
    chance()

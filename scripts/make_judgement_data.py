"""Writes the synthetic data of the examples with gross errors and with comparisons."""

import numpy as np
from make_theory_data import named, write
from scipy.spatial.distance import cdist

SIZES, SHADES = ["tiny", "small", "large", "huge"], ["white", "pale", "grey", "dark", "black"]
DISCS = [f"{size} {shade}" for size in SIZES for shade in SHADES]
GRID = np.array([[size, shade] for size in range(4) for shade in range(5)])


def towns(random: np.random.Generator) -> None:
    """Kilometres between 14 towns, ± 5; with a stray zero, a lost digit and two swapped."""
    points = random.uniform(0, [600, 400], (14, 2))
    lower = np.tril(cdist(points, points) + random.uniform(-5, 5, (14, 14)), -1).round().astype(int)
    lower[5, 2] *= 10
    lower[9, 0] //= 10
    lower[12, 7] = int(str(lower[12, 7])[::-1])
    labels = named("town", 14)
    write("towns.csv", ["", *labels], labels, (lower + lower.T).tolist())


def _questions(random: np.random.Generator, count: int) -> np.ndarray:
    return np.array([random.choice(len(DISCS), 3, replace=False) for _ in range(count)])


def _perceived(random: np.random.Generator, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.linalg.norm(GRID[one] - GRID[other], axis=1) + random.normal(0, 0.4, len(one))


def triplets(random: np.random.Generator) -> None:
    """Which of two discs is more like a third, as an experiment's program would log it."""
    anchor, left, right = _questions(random, 600).T
    nearer = _perceived(random, anchor, left) < _perceived(random, anchor, right)
    rows = np.array(DISCS)[np.column_stack([anchor, left, right, np.where(nearer, left, right)])]
    judges = np.repeat(named("judge", 10), 60).tolist()
    header = ["judge", "anchor", "left", "right", "choice"]
    write("discs-triplets.csv", header, judges, rows.tolist())


def odd_ones(random: np.random.Generator) -> None:
    """The two of three discs that are most alike, and then the odd one."""
    three = _questions(random, 600)
    opposite = [_perceived(random, three[:, k - 1], three[:, k - 2]) for k in range(3)]
    order = (np.argmin(opposite, axis=0)[:, None] + [1, 2, 0]) % 3
    rows = np.array(DISCS)[np.take_along_axis(three, order, 1)]
    write("discs-oddoneout.csv", ["one", "other", "odd"], rows[:, 0].tolist(), rows[:, 1:].tolist())


if __name__ == "__main__":
    for seed, make in enumerate((towns, triplets, odd_ones)):
        make(np.random.default_rng(seed))

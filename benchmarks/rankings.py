"""How well row-conditional unfolding recovers synthetic rows, and how much the rankings leave open.

Run `python -m benchmarks.rankings`. It prints the table of docs/evidence.md.
"""

import numpy as np
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist

from smacofcli import fit
from smacofcli.engine.arrays import Array, Random

_TABLES, _SWEEPS = 8, 6000


def main() -> None:
    print("| rows × columns | smacof | another map with the same rankings | their mean |")
    for rows, columns in (30, 8), (40, 15), (100, 10), (100, 20):
        errors = [_errors(rows, columns, np.random.default_rng(seed)) for seed in range(_TABLES)]
        cells = " | ".join(f"{error:.2f}" for error in np.mean(errors, axis=0))
        print(f"| {rows} × {columns} | {cells} |", flush=True)


def _errors(rows: int, columns: int, random: Random) -> list[float]:
    truth, items = random.normal(size=(rows, 2)), random.normal(size=(columns, 2))
    ranks = cdist(truth, items).argsort(axis=1).argsort(axis=1) + 1.0
    found = fit(ranks, model="unfolding", transform="ordinal", conditional=1).configuration[:rows]
    draws = _posterior(truth, items, random)

    def error(points: Array) -> float:
        return float(np.sqrt(procrustes(truth, points)[2]))

    return [error(found), np.mean(list(map(error, draws))), error(np.mean(draws, axis=0))]


def _posterior(rows: Array, columns: Array, random: Random) -> list[Array]:
    """Rows of normal maps that give the same rankings, by Metropolis's method.

    The walk begins at the truth, so if it mixes poorly it understates what is left open.
    """
    order, draws = cdist(rows, columns).argsort(axis=1), []

    def in_order(rows: Array, columns: Array) -> Array:
        return (np.diff(np.take_along_axis(cdist(rows, columns), order, 1)) > 0).all(axis=1)

    def proposed(points: Array, least: float, most: float) -> tuple[Array, Array]:
        steps = 10 ** random.uniform(least, most, (len(points), 1))
        moved = points + steps * random.normal(size=points.shape)
        return moved, 2 * np.log(random.random(len(points))) < (points**2 - moved**2).sum(axis=1)

    for sweep in range(_SWEEPS):
        moved, likely = proposed(rows, -2, 0)
        rows = np.where((likely & in_order(moved, columns))[:, None], moved, rows)
        moved, likely = proposed(columns, -2.5, -0.5)
        for column in np.flatnonzero(likely):
            trial = np.where(np.arange(len(columns))[:, None] == column, moved, columns)
            columns = trial if in_order(rows, trial).all() else columns
        if sweep >= _SWEEPS // 4 and sweep % 20 == 0:
            draws.append(rows)
    return draws


if __name__ == "__main__":
    main()

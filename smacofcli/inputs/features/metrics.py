"""The values of the key `distance`. A new one is a formula and a line in `METRICS`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...engine.arrays import Array
from .blocks import ColumnScaling, ColumnStatistics, power_of_two
from .standardize import centred, centred_log_ratios, presence, proportions, to_unit_range
from .sums import Sums


@dataclass(frozen=True)
class Metric:
    """Each row goes through `rows` and then `columns`; `formula` compares the results."""

    formula: Callable[[Sums], Array]
    rows: Callable[[Array], Array] | None = None
    columns: Callable[[ColumnStatistics], ColumnScaling] | None = None
    # Makes of a prepared row with more gaps what `rows` would have made; it gets the scales too.
    renormalise: Callable[[Array, Array], Array] | None = None
    unit_power: int = 0  # `columns` divides all by one unit, which the distance gets back
    counts: bool = False  # it takes no negative values
    logarithms: bool = False  # it takes positive values, after the pseudocount
    undefined: str = ""  # for a row whose values are all `zero`, or all `equal`
    by_convention: bool = False  # an empty row is 1 from the others, and 0 from another such
    squares_only: bool = False  # the formula needs no other sum, so gaps cost little
    skips_zeros: bool = True  # `SparseSums` has the sums that the formula needs
    # On a tree: from the sum of the row's features below each branch, what multiplies its length.
    branches: Callable[[Array], Array] | None = None


def _euclidean(sums: Sums) -> Array:
    squares = sums.scaled_up(sums.squares())
    return np.sqrt(squares, out=squares)


def _cityblock(sums: Sums) -> Array:
    return sums.scaled_up(sums.scipy("cityblock"))


def _chord(sums: Sums) -> Array:
    return np.sqrt(sums.squares())


def _cosine(sums: Sums) -> Array:
    return sums.squares() / 2


def _bray_curtis(sums: Sums) -> Array:
    distances = sums.scipy("braycurtis")
    one, other = sums.totals()
    distances[(one == 0) & (other == 0)] = 0
    return distances


def _ruzicka(sums: Sums) -> Array:
    bray = _bray_curtis(sums)
    return 2 * bray / (1 + bray)


def _kulczynski(sums: Sums) -> Array:
    """1 − (Σ min / Σ a + Σ min / Σ b) / 2. By way of Bray–Curtis, 0 and 1 come out exactly."""
    bray, (one, other) = _bray_curtis(sums), sums.totals()
    distances = 1 - (1 - bray) * (2 + one / other + other / one) / 4
    return np.where((one > 0) & (other > 0), np.maximum(distances, 0), bray)


def _horn(sums: Sums) -> Array:
    """1 − 2 Σ ab / (Σ a² + Σ b²) of proportions, in a form that keeps the digits of small ones."""
    one, other = sums.totals(2)
    return np.where(sums.products() > 0, sums.squares() / (one + other), 1.0 * (one + other > 0))


def _jaccard(sums: Sums) -> Array:
    both, (one, other) = sums.products(), sums.totals()
    return (one + other - 2 * both) / np.maximum(one + other - both, 1)


def _sorensen(sums: Sums) -> Array:
    both, (one, other) = sums.products(), sums.totals()
    return (one + other - 2 * both) / np.maximum(one + other, 1)


def _gower(sums: Sums) -> Array:
    """Gower (1971): the mean of |a − b| / range over numbers, and of a ≠ b over categories."""
    if not sums.categorical:
        return sums.scipy("cityblock") / sums.shared
    text = np.isin(np.arange(sums.one.shape[1]), sums.categorical)
    mismatches = np.rint(sums.scipy("hamming", text) * text.sum())
    return (mismatches + (0 if text.all() else sums.scipy("cityblock", ~text))) / sums.shared


def _hamming(sums: Sums) -> Array:
    # Whole counts keep equal shares tied, whatever the number of shared features.
    return np.rint(sums.scipy("hamming") * sums.one.shape[1]) / sums.shared


def _unit_length(rows: Array) -> Array:
    return rows / np.sqrt(np.nansum(rows * rows, axis=1, keepdims=True))


def _directions(rows: Array) -> Array:
    return _unit_length(rows / np.fmax.reduce(np.abs(rows), axis=1, keepdims=True))


def _profiles(rows: Array) -> Array:
    return _unit_length(centred(rows / np.fmax.reduce(np.abs(rows), axis=1, keepdims=True)))


def _rank_profiles(rows: Array) -> Array:
    from scipy.stats import rankdata

    # Gaps are ranked last, since nan_policy="omit" would take the rows one at a time.
    ranks = rankdata(np.where(np.isnan(rows), np.inf, rows), axis=1)
    return _unit_length(centred(np.where(np.isnan(rows), np.nan, ranks)))


def _hellinger_rows(rows: Array) -> Array:
    return np.sqrt(rows / np.nansum(rows, axis=1, keepdims=True))


def _to_common_unit(columns: ColumnStatistics) -> ColumnScaling:
    """A shift by one of the data's own values and a power of two keep whole numbers exact, and
    with them the ties between distances."""
    unit = power_of_two(np.fmax.reduce(np.abs(np.array(columns.extremes) - columns.median), None))
    return ColumnScaling.of(columns.median, np.full(len(columns.median), unit))


def _to_unit_deviation(columns: ColumnStatistics) -> ColumnScaling:
    return ColumnScaling.of(columns.median, columns.deviation)


def _by_mass(columns: ColumnStatistics) -> ColumnScaling:
    mean = columns.mean
    return ColumnScaling.of(np.zeros_like(mean), np.sqrt(mean / np.nansum(mean)))


def _chi_square_profiles(rows: Array, scales: Array) -> Array:
    """With both the proportions and the masses taken among the features that are left."""
    roots = np.where(np.isfinite(scales), scales, 0)
    mass = ~np.isnan(rows) @ np.square(roots)
    return rows * (np.sqrt(mass) / np.nansum(rows * roots, axis=1))[:, None]


def _again(transform: Callable[[Array], Array]) -> Callable[[Array, Array], Array]:
    return lambda rows, scales: transform(rows)


def _of_counts(
    formula: Callable[[Sums], Array], rows: Callable[[Array], Array] | None = None
) -> Metric:
    return Metric(formula, rows, counts=True, by_convention=True)


METRICS = {
    "euclidean": Metric(_euclidean, columns=_to_common_unit, unit_power=1, squares_only=True),
    "sqeuclidean": Metric(
        lambda sums: sums.scaled_up(sums.squares()),
        columns=_to_common_unit,
        unit_power=2,
        squares_only=True,
    ),
    "seuclidean": Metric(_euclidean, columns=_to_unit_deviation, squares_only=True),
    "cityblock": Metric(_cityblock),
    "canberra": Metric(lambda sums: sums.scaled_up(sums.scipy("canberra"))),
    "chebyshev": Metric(lambda sums: sums.scipy("chebyshev"), skips_zeros=False),
    "hamming": Metric(_hamming),
    "gower": Metric(_gower, columns=to_unit_range),
    "braycurtis": _of_counts(_bray_curtis),
    "ruzicka": _of_counts(_ruzicka),
    "kulczynski": _of_counts(_kulczynski),
    "jaccard": _of_counts(_jaccard, presence),
    "sorensen": _of_counts(_sorensen, presence),
    "horn": Metric(_horn, proportions, None, _again(proportions), counts=True, by_convention=True),
    "cosine": Metric(_cosine, _directions, None, _again(_directions), undefined="zero"),
    "chord": Metric(_chord, _directions, None, _again(_directions), undefined="zero"),
    "correlation": Metric(_cosine, _profiles, None, _again(_profiles), undefined="equal"),
    "spearman": Metric(_cosine, _rank_profiles, None, _again(_rank_profiles), undefined="equal"),
    "hellinger": Metric(
        _chord, _hellinger_rows, None, _again(_unit_length), counts=True, undefined="zero"
    ),
    "chisquare": Metric(
        _chord, proportions, _by_mass, _chi_square_profiles, counts=True, undefined="zero"
    ),
    "aitchison": Metric(_euclidean, centred_log_ratios, None, _again(centred), logarithms=True),
    # Lozupone and Knight (2005), and Lozupone, Hamady, Kelley and Knight (2007).
    "unifrac": Metric(_ruzicka, presence, counts=True, by_convention=True, branches=np.sign),
    "weightedunifrac": Metric(
        _cityblock, proportions, counts=True, undefined="zero", branches=np.asarray
    ),
    "normalizedunifrac": Metric(
        _bray_curtis, proportions, counts=True, undefined="zero", branches=np.asarray
    ),
}

"""Weighted monotone regression, with the three approaches to ties (De Leeuw 1977)."""

from abc import ABC, abstractmethod
from copy import copy
from typing import Any, Protocol, Self

import numpy as np

from ..arrays import Array, weighted
from .cones import Regression
from .groups import Groups

_MOST_CORNERS = 2000


class Bins(Protocol):
    def rounded(self, distances: Array, squares: float) -> Array:
        """Faster than the regression: nearly the best disparities of a given Σ w disparity²."""
        ...

    def reweighted(self, groups: Groups) -> "Bins": ...


class MonotoneCone(ABC):
    bins: Bins | None = None

    def __init__(self, groups: Groups, ties: str, negative: bool) -> None:
        self._groups, self.ties, self._negative = groups, ties, negative

    def reweighted(self, groups: Groups) -> Self:
        """It shares the order of the data, which costs more than a regression."""
        other = copy(self)
        other._groups, other.bins = groups, self.bins and self.bins.reweighted(groups)
        other._weigh()
        return other

    @abstractmethod
    def _weigh(self) -> None:
        """Set all that depends on the weights."""

    @abstractmethod
    def fit(self, distances: Array, warm_start: Any) -> tuple[Array, Any]:
        """The regression on the rows of a table, as one vector. It may overwrite the distances."""

    @abstractmethod
    def curve(self, group: int, disparities: Array) -> tuple[Array, Array]:
        """Through the mean disparity of each tied value."""

    def regress(self, distances: Array, warm_start: Any) -> Regression:
        fitted, warm_start = self.fit(distances.ravel(), warm_start)
        values = fitted.reshape(distances.shape)

        def lowered(amounts: Array) -> tuple[Array, Array]:
            if self._negative:
                return values - amounts, self._groups.total_weight
            return np.maximum(values - amounts, 0), self._groups.total(values > amounts)

        return Regression(values, warm_start, lowered)


class Ordinal(MonotoneCone):
    """In numpy, for few pairs."""

    def __init__(self, data: Array, groups: Groups, ties: str, negative: bool) -> None:
        """`data` is a table with NaN where a value is missing."""
        super().__init__(groups, ties, negative)
        self._data = data
        count, length = data.shape
        keys = np.where(np.isnan(data), np.inf, data) if np.isnan(data.sum()) else data
        order = np.argsort(keys, axis=1, kind="stable")
        self.order = (order + length * np.arange(count)[:, None]).ravel()
        ranked = keys.ravel()[self.order]
        opens = np.concatenate([[True], ranked[1:] != ranked[:-1]])
        opens[::length] = True
        self.starts = np.flatnonzero(opens)  # of the blocks of tied values
        self.sizes = np.diff(self.starts, append=data.size)
        self._weigh()

    def _weigh(self) -> None:
        self.weights: Array | None = None
        self.masses = self.sizes.astype(float)
        if self._groups.positive_weights is not None:
            self.weights = self._groups.positive_weights[self.order]
            self.masses = np.add.reduceat(self.weights, self.starts)

    def fit(self, distances: Array, warm_start: Any) -> tuple[Array, Any]:
        ranked, weights = distances[self.order], self.weights
        if len(self.starts) == len(ranked):
            fitted = self._monotone(ranked, weights, None)
        elif self.ties == "primary":
            within = np.lexsort((ranked, np.repeat(self.starts, self.sizes)))
            fitted = np.empty_like(ranked)
            weights = None if weights is None else weights[within]
            fitted[within] = self._monotone(ranked[within], weights, None)
        else:
            means = np.add.reduceat(weighted(ranked, weights), self.starts) / self.masses
            levels = self._monotone(means, self.masses, self.starts)
            if self.ties == "secondary":
                fitted = np.repeat(levels, self.sizes)
            else:
                fitted = ranked + np.repeat(levels - means, self.sizes)
        result = np.empty_like(fitted)
        result[self.order] = fitted
        return result, None

    def curve(self, group: int, disparities: Array) -> tuple[Array, Array]:
        length = len(disparities)
        own = slice(group * length, (group + 1) * length)
        blocks = slice(*np.searchsorted(self.starts, [own.start, own.stop]))
        order, starts = self.order[own] - own.start, self.starts[blocks] - own.start
        ranked = (
            disparities[order] if self.weights is None else disparities[order] * self.weights[own]
        )
        levels = np.add.reduceat(ranked, starts) / self.masses[blocks]
        return corners(self._data[group, order[starts]], levels)

    def _monotone(self, values: Array, weights: Array | None, positions: Array | None) -> Array:
        """The regression within each group. `positions` place the values among all the pairs."""
        from scipy.optimize import isotonic_regression

        count, length = self._data.shape
        if count == 1:
            return isotonic_regression(values, weights=weights).x
        # Lifting each group above the one before lets one call fit them all.
        groups = (np.arange(len(values)) if positions is None else positions) // length
        lift = groups * (2 * np.ptp(values))
        fitted = isotonic_regression(values + lift, weights=weights).x - lift
        return np.maximum(fitted, values.min())


def corners(data: Array, levels: Array) -> tuple[Array, Array]:
    """A rising broken line without its missing values, and thinned if it has many corners."""
    data, levels = data[~np.isnan(data)], levels[~np.isnan(data)]
    if len(data) <= _MOST_CORNERS:
        return data, levels
    # Both sides of the place where each of a thousand evenly spaced levels is passed.
    steps = np.searchsorted(levels, np.linspace(levels[0], levels[-1], _MOST_CORNERS // 2))
    kept = np.unique(np.clip(np.r_[steps - 1, steps, len(data)], 0, len(data) - 1))
    return data[kept], levels[kept]

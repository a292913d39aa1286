"""Transformations that are non-negative sums of rising functions: ratio, interval and spline."""

from collections.abc import Callable
from copy import copy
from typing import Any

import numpy as np

from ..arrays import TINY, Array, weighted
from .cones import Regression
from .groups import Groups

Basis = Callable[[Array], Array]  # values (count,) to functions (terms, count)

_MOST_PIVOTS = 6


def ratio_basis(data: Array) -> Basis:
    return lambda values: values[None, :]


def interval_basis(data: Array) -> Basis:
    """A level at the smallest value, and a slope: if neither is negative, no disparity is."""
    low, width = data.min(), np.ptp(data) or 1.0
    return lambda values: np.array([np.ones_like(values), (values - low) / width])


def spline_basis(data: Array, degree: int, knots: int) -> Basis:
    """A level and the integrated splines of Ramsay (1988), with knots at quantiles."""
    from scipy.interpolate import BSpline

    low, high = data.min(), data.max()
    if low == high:
        return lambda values: np.ones((1, len(values)))
    inner = np.unique(np.quantile(data, np.arange(1, knots + 1) / (knots + 1)))
    inner = inner[(inner > low) & (inner < high)]
    sequence = np.r_[np.full(degree + 1, low), inner, np.full(degree + 1, high)]
    # Term k is the sum of the B-splines from k on, which rises from 0 to 1.
    spline = BSpline(sequence, np.tri(len(inner) + degree + 1), degree)
    return lambda values: spline(np.clip(values, low, high)).T


class BasisCone:
    """Regression on a basis with non-negative coefficients; `free_level` frees the first one."""

    def __init__(
        self, data: Array, groups: Groups, basis_for: Callable[[Array], Basis], free_level: bool
    ) -> None:
        self._free_level, self._data = free_level, data
        self._counted = np.ones(data.shape, bool) if groups.weights is None else groups.weights > 0
        self._bases = [basis_for(row[kept]) for row, kept in zip(data, self._counted, strict=True)]
        rows = [basis(row) for basis, row in zip(self._bases, np.nan_to_num(data), strict=True)]
        self._terms = np.zeros((len(data), max(map(len, rows)), data.shape[1]))
        for terms, row in zip(self._terms, rows, strict=True):
            terms[: len(row)] = row
        self._identity = np.eye(self._terms.shape[1])
        self._bounded = np.arange(self._terms.shape[1]) >= free_level
        self._weigh(groups)

    def reweighted(self, groups: Groups) -> "BasisCone":
        other = copy(self)
        other._weigh(groups)
        return other

    def _weigh(self, groups: Groups) -> None:
        self._groups = groups
        heavy = self._terms if groups.weights is None else self._terms * groups.weights[:, None]
        self._sums = heavy.sum(axis=2)
        gram = heavy @ self._terms.transpose(0, 2, 1)
        # A trace of ridge settles terms that a few distinct values cannot tell apart.
        ridge = 1e-14 * np.trace(gram, axis1=1, axis2=2) + TINY
        self._gram = gram + ridge[:, None, None] * self._identity

    def regress(self, distances: Array, warm_start: Any) -> Regression:
        products = (self._terms @ weighted(distances, self._groups.weights)[..., None])[..., 0]
        used = np.ones(products.shape, bool) if warm_start is None else warm_start.copy()
        values = self._values(self._coefficients(products, used)[0])
        warm_start = used.copy()

        def lowered(amounts: Array) -> tuple[Array, Array]:
            coefficients, rates = self._coefficients(products - amounts * self._sums, used)
            return self._values(coefficients), np.vecdot(self._sums, rates)[:, None]

        return Regression(values, warm_start, lowered)

    def curve(self, group: int, disparities: Array) -> tuple[Array, Array]:
        kept = self._counted[group]
        data, terms = self._data[group, kept], self._terms[group][:, kept]
        grid = np.linspace(data.min(), data.max(), 2 if len(terms) <= 2 else 257)
        functions = self._bases[group](grid)
        # Non-negative coefficients keep the curve rising between the data as well.
        floor = min(disparities[kept].min(), 0.0) * self._free_level
        gram = terms @ terms.T + 1e-14 * len(data) * self._identity
        coefficients = _non_negative(gram, terms @ (disparities[kept] - floor))
        return grid, floor + coefficients[: len(functions)] @ functions

    def _values(self, coefficients: Array) -> Array:
        return (coefficients[:, None] @ self._terms)[:, 0]

    def _coefficients(self, products: Array, used: Array) -> tuple[Array, Array]:
        """The coefficients, and the rates at which they follow a shift of the distances.

        Block principal pivoting (Júdice and Pires 1994) from the terms that were `used` last time,
        which it updates. It can cycle, so groups that do not settle soon are searched one by one.
        """
        if len(products) > 1 and products.shape[1] == 2 and not self._free_level:
            return self._lines(products)
        right, slack = np.stack([products, self._sums], axis=2), 1e-12 * np.abs(products).max(1)
        solutions, unsettled = np.empty_like(right), np.arange(len(used))
        for _ in range(_MOST_PIVOTS):
            own, gram = used[unsettled], self._gram[unsettled]
            reduced = np.where(own[:, :, None] & own[:, None, :], gram, self._identity)
            solutions[unsettled] = np.linalg.solve(reduced, right[unsettled] * own[..., None])
            coefficients = solutions[unsettled, :, 0]
            wanted = products[unsettled] - np.vecdot(gram, coefficients[:, None])
            negative = self._bounded & (coefficients < 0)
            wrong = np.where(own, negative, wanted > slack[unsettled, None])
            used[unsettled] ^= wrong
            unsettled = unsettled[wrong.any(axis=1)]
            if not len(unsettled):
                break
        for group in unsettled:
            solutions[group, :, 0] = self._search(self._gram[group], products[group])
            used[group] = (solutions[group, :, 0] > 0) | ~self._bounded
        return solutions[..., 0], solutions[..., 1]

    def _lines(self, products: Array) -> tuple[Array, Array]:
        """The same for a level and a slope, in closed form. It halves an unfolding's time.

        If the free line has a negative coefficient, the best line is the better single term.
        """
        one, both, other = self._gram[:, 0, 0], self._gram[:, 0, 1], self._gram[:, 1, 1]
        right = np.array([products.T, self._sums.T])  # (2 sides, 2 terms, groups)
        free = np.array([other, one]) * right - both * right[:, ::-1]
        free /= one * other - both * both
        single = right / np.array([one, other])
        gains = np.maximum(single[0], 0) * right[0]
        level = gains[0] >= gains[1]
        single *= np.array([level, ~level]) & (gains > 0)
        coefficients, rates = np.where(np.minimum(*free[0]) >= 0, free, single)
        return coefficients.T, rates.T

    def _search(self, gram: Array, products: Array) -> Array:
        if not self._free_level:
            return _non_negative(gram, products)
        means = gram[0, 1:] / gram[0, 0]
        rest = _non_negative(
            gram[1:, 1:] - np.outer(means, gram[0, 1:]), products[1:] - means * products[0]
        )
        return np.r_[products[0] / gram[0, 0] - means @ rest, rest]


def _non_negative(gram: Array, products: Array) -> Array:
    """Non-negative least squares from the normal equations."""
    from scipy.optimize import nnls

    if not np.isfinite(products).all():  # a wild trial step, which the line search will refuse
        return np.zeros_like(products)
    values, vectors = np.linalg.eigh(gram)
    roots = np.sqrt(np.maximum(values, 1e-15 * values[-1] + TINY))
    design, target = roots[:, None] * vectors.T, vectors.T @ products / roots
    return nnls(design, target, maxiter=100 * len(gram))[0]

"""Whether groups differ in spread about their spatial medians (PERMDISP; Anderson 2006)."""

import numpy as np

from ...engine.arrays import Array
from ...engine.linear_model import residual_products, unit_columns
from .design import Permuted, Predictor, Scheme, indicators
from .envfit import FittedFactor, group_means

_MOST_ITERATIONS = 2000


def distances_to_medians(coordinates: tuple[Array, Array], predictor: Predictor) -> Array:
    """The axes of negative eigenvalues subtract from a squared distance, down to zero."""
    squares = np.zeros(len(predictor.objects))
    for level in range(len(predictor.sizes)):
        members = predictor.values == level
        for sign, axes in zip((1, -1), coordinates, strict=True):
            apart = axes[members] - spatial_median(axes[members])
            squares[members] += sign * np.vecdot(apart, apart)
    return np.sqrt(np.maximum(squares, 0))


def spatial_median(points: Array) -> Array:
    """The point with the least sum of distances, by Weiszfeld's iteration.

    Vardi and Zhang's (2000) step lets it leave, or stay at, one of the points themselves.
    """
    median = np.median(points, axis=0)
    for _ in range(_MOST_ITERATIONS):
        apart = points - median
        lengths = np.sqrt(np.vecdot(apart, apart))
        away = lengths > 1e-12 * lengths.max()
        weights = np.divide(1, lengths, out=np.zeros(len(points)), where=away)
        pull = weights @ apart
        excess = np.linalg.norm(pull) - np.sum(~away)
        if excess <= 1e-10 * len(points):
            break
        median = median + pull * (excess / np.linalg.norm(pull) / weights.sum())
    return median


class Dispersion:
    """An analysis of variance of the distances to the medians."""

    def __init__(self, distances: Array, predictor: Predictor, stratified: bool) -> None:
        self.means = group_means(distances[:, None], predictor)[:, 0]
        residuals = distances - self.means[predictor.values]
        # The two objects of a pair are equally far from their median, which leaves no variance.
        self.testable = bool(np.abs(residuals).max() > 1e-6 * distances.max())
        whole = FittedFactor(distances[:, None], predictor)
        self.observed = float(whole.shares(np.arange(len(distances))[None])[0])
        # Anderson permutes residuals. Within strata they would keep their groups' mean of zero,
        # wherever strata and groups go together, and so make any difference look significant.
        self._permuted = whole if stratified else FittedFactor(residuals[:, None], predictor)

    def shares(self, orders: Array) -> Array:
        return self._permuted.shares(orders)


class DispersionOfSubjects:
    """The same analysis for repeated samples, with the centres found again for each permutation.

    A group of few subjects lies close to its own centre, so fixed distances would make it look
    tight. The centres are centroids, which need no iteration.
    """

    def __init__(self, products: Array, predictor: Predictor, scheme: Scheme) -> None:
        if (
            scheme.permuted is Permuted.WITHIN
        ):  # or a shift between the groups would pass for spread
            products = residual_products(products, unit_columns(predictor.columns()))
        self._units, self._codes = scheme.units, predictor.values[scheme.firsts]
        self._lengths = products.diagonal().copy()
        self._products = products
        if scheme.permuted is Permuted.BETWEEN:
            self._products = indicators(scheme.units).T @ products

    def shares(self, orders: Array) -> Array:
        codes = self._codes[np.argsort(orders, axis=1)]
        distances, between = np.zeros((len(orders), len(self._units))), np.zeros(len(orders))
        for level in range(self._codes.max() + 1):
            chosen = codes == level
            members = chosen[:, self._units]
            sizes = members.sum(axis=1, keepdims=True)
            with_centroid = chosen.astype(float) @ self._products / sizes
            centroid = (members * with_centroid).sum(axis=1, keepdims=True) / sizes
            own = members * np.sqrt(np.maximum(self._lengths - 2 * with_centroid + centroid, 0))
            distances += own
            between += own.sum(axis=1) ** 2 / sizes[:, 0]
        correction = distances.sum(axis=1) ** 2 / len(self._units)
        total = np.vecdot(distances, distances) - correction
        return (between - correction) / np.maximum(total, 1e-300)

"""Points that may lie anywhere."""

import numpy as np

from ..arrays import (
    Array,
    Random,
    axis_signs,
    centred,
    principal_axes,
    random_rotation,
    rotation_onto,
)
from ..laplacian import Laplacian
from ..units import Units
from .base import CanonicalForm, Movable


class Free(Movable):
    unconstrained = True

    def __init__(self, ndim: int) -> None:
        self.ndim = ndim

    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        return [layout.ravel()]

    def points(self, parameters: Array) -> Array:
        return parameters.reshape(self.ndim, -1)

    def pull_back(self, parameters: Array, gradient: Array) -> Array:
        return gradient.ravel()

    def precondition(self, parameters: Array, vector: Array, metric: Laplacian) -> Array:
        return metric.precondition(vector.reshape(self.ndim, -1)).ravel()

    def project(self, parameters: Array, gradient: Array, metric: Laplacian) -> Array:
        """The Guttman transform V⁺B(X)X, which is X - V⁺·gradient."""
        return parameters - metric.solve(gradient).ravel()

    def sites(self, parameters: Array) -> Array:
        return self.points(parameters)

    def with_sites(self, parameters: Array, sites: Array) -> Array:
        return sites.ravel()

    def canonical_form(self, parameters: Array, units: Units, start: Array | None) -> CanonicalForm:
        points = centred(self.points(parameters))
        points = self.rotation(points, start) @ points
        return CanonicalForm(points, points)

    def rotation(self, points: Array, start: Array | None) -> Array:
        return principal_axes(points) if start is None else rotation_onto(points, centred(start))


class FixedAxes(Free):
    """For distances that change when the map is turned, so that the start's angle matters."""

    unconstrained = False

    def __init__(self, ndim: int, angles: int) -> None:
        super().__init__(ndim)
        self._angles = angles

    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        turned = (random_rotation(self.ndim, random) @ layout for _ in range(self._angles))
        return [points.ravel() for points in (layout, *turned)]

    def rotation(self, points: Array, start: Array | None) -> Array:
        return np.eye(self.ndim) if start is not None else sorted_axes(points)


def sorted_axes(points: Array) -> Array:
    """The signed permutation that puts the longest axis first and applies the sign rule."""
    order = np.eye(len(points))[np.argsort(-(points**2).sum(axis=1), kind="stable")]
    return order * axis_signs(order @ points)[:, None]

"""Some points, or all, stay at coordinates that the user gives."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from ..arrays import TINY, Array, Random, centred, spread
from ..laplacian import Laplacian
from ..units import Units
from .base import CanonicalForm, Movable, Trials

_MOST_DENSE_POINTS = 300
_MOST_NEIGHBOURS = 100  # of the average point in a network


class FixedPoints(Movable):
    """The parameters are the scale of the fixed points, then the coordinates of the others.

    The fit runs about the centroid of the fixed points, so that a distant origin, such as that of
    a national grid, costs no digits. `given` is (ndim, objects), with NaN for a free object.
    With `scaled` the scale is fitted; with `framed` the result is divided by it again.
    """

    def __init__(self, given: Array, metric: Laplacian, scaled: bool, framed: bool) -> None:
        self._held = ~np.isnan(given[0])
        self._free = np.flatnonzero(~self._held)
        self.immobile = not len(self._free)
        self._given, self._metric = given[:, self._held], metric
        self._centre = self._given.mean(axis=1, keepdims=True)
        self._pattern = np.where(self._held, given - self._centre, 0.0)
        self.scaled = scaled and bool(np.ptp(self._given, axis=1).any())
        self._framed = framed
        self._solver = metric, _grounded_inverse(metric, self._held)
        # The free points follow a change of scale as far as V draws them along.
        self._dilation = self._followed(self._pattern)
        self._stiffness = float(np.vdot(self._dilation, metric.multiply(self._dilation))) + TINY

    def released(self) -> "FixedPoints":
        """The same points, free to grow or shrink together."""
        other = copy(self)
        other.scaled = bool(np.ptp(self._given, axis=1).any())
        return other

    def initial_parameters(self, layout: Array, random: Random) -> list[Array]:
        layout = layout - layout[:, self._held].mean(axis=1, keepdims=True)
        products = self._pattern @ layout.T
        # Where the fixed points leave the orientation open, the layout keeps its own.
        bias = (1e-9 * np.abs(products).max() or 1.0) * np.eye(len(layout))
        left, sizes, right = np.linalg.svd(products + bias)
        mirrored = np.vstack([right[:-1], -right[-1]])
        rotations = [right, mirrored] if sizes[-1] < 0.3 * sizes[0] else [right]
        return [self._attached(left @ rotation @ layout) for rotation in rotations]

    def points(self, parameters: Array) -> Array:
        points = parameters[0] * self._pattern
        points[:, self._free] = parameters[1:].reshape(len(points), -1)
        return points

    def pull_back(self, parameters: Array, gradient: Array) -> Array:
        by_scale = np.vdot(gradient, self._pattern) if self.scaled else 0.0
        return np.concatenate([[by_scale], gradient[:, self._free].ravel()])

    def precondition(self, parameters: Array, vector: Array, metric: Laplacian) -> Array:
        if self._solver[0] is not metric:
            self._solver = metric, _grounded_inverse(metric, self._held)
        pulls = vector[1:].reshape(len(self._pattern), -1)
        moves, growth = self._solver[1](pulls), 0.0
        if self.scaled:
            along = self._dilation[:, self._free]
            growth = (vector[0] + np.vdot(along, pulls)) / self._stiffness
            moves = moves + growth * along
        return np.concatenate([[growth], moves.ravel()])

    def sites(self, parameters: Array) -> Array:
        return self.points(parameters)

    def with_sites(self, parameters: Array, sites: Array) -> Array:
        return np.concatenate([parameters[:1], sites[:, self._free].ravel()])

    def trials(self, parameters: Array, sites: Array) -> Trials:
        return Trials(sites, sites, ~self._held[:, None])

    def stretch(self, parameters: Array) -> float:
        return 1 / (abs(float(parameters[0])) or 1.0) if self._framed else 1.0

    def canonical_form(self, parameters: Array, units: Units, start: Array | None) -> CanonicalForm:
        points = self.points(-parameters if parameters[0] < 0 else parameters)
        scale = 1.0 if self._framed else abs(float(parameters[0]))
        configuration = points * self.stretch(parameters) + scale * self._centre
        configuration[:, self._held] = scale * self._given
        form = CanonicalForm(points, configuration, arrays={"fixed": self._held.astype(int)})
        reported = self.scaled and not self._framed
        return replace(form, statistics={"fixed_scale": scale}) if reported else form

    def _attached(self, layout: Array) -> Array:
        """With the fixed points moved to their places, and their neighbours drawn along."""
        scale = 1.0
        if self.scaled:
            size = spread(layout[:, self._held]) or spread(layout)
            scale = size / spread(self._given)
        moves = self._followed(np.where(self._held, scale * self._pattern - layout, 0.0))
        return self.with_sites(np.array([scale]), layout + moves)

    def _followed(self, moves: Array) -> Array:
        """Moves of the fixed points, with those of the free points that strain the pairs least."""
        moves, response = moves.copy(), np.zeros_like(moves)
        for _ in range(5):  # of steepest descent; one is enough where the inverse is exact
            pulls = -self._metric.multiply(moves)
            response[:, self._free] = self._solver[1](pulls[:, self._free])
            strain = np.vdot(response, self._metric.multiply(response))
            moves += response * (np.vdot(pulls, response) / (strain + TINY))
        return moves


def _grounded_inverse(metric: Laplacian, held: Array) -> Callable[[Array], Array]:
    """About the inverse of the free points' block of V, for each row of its argument."""
    pairs, free = metric.pairs, np.flatnonzero(~held)
    if not len(free):
        return lambda pulls: pulls
    if pairs.points <= _MOST_DENSE_POINTS:
        inverse = np.linalg.inv(metric.multiply(np.eye(pairs.points)[free])[:, free])
        return lambda pulls: pulls @ inverse
    if pairs.complete or 2 * pairs.count > _MOST_NEIGHBOURS * pairs.points:
        # The diagonal, and the shift of all free points, which only the fixed ones resist.
        degrees, resistance = metric.degrees[free], metric.multiply(held[None] * 1.0)[0, held].sum()
        shift = max(1 / resistance - 1 / degrees.sum(), 0.0)
        return lambda pulls: pulls / degrees + shift * pulls.sum(axis=1, keepdims=True)
    return _network_inverse(metric, held)


def _network_inverse(metric: Laplacian, held: Array) -> Callable[[Array], Array]:
    """The block is the V of the network in which all fixed points are one, held at zero."""
    from ..multigrid import approximate_inverse

    assert metric.weights is not None
    numbers = np.where(held, 0, np.cumsum(~held))
    later, earlier = (numbers[end] for end in metric.pairs.all_ends)
    kept = later != earlier
    solve = approximate_inverse(later[kept], earlier[kept], metric.weights[kept], numbers.max() + 1)

    def inverse(pulls: Array) -> Array:
        balanced = np.hstack([-pulls.sum(axis=1, keepdims=True), pulls])
        moves = solve(np.column_stack(list(centred(balanced)))).T
        return moves[:, 1:] - moves[:, :1]

    return inverse

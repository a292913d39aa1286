"""Ways to disturb a map, so that a descent leads to a neighbouring minimum."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..arrays import TINY, Array, Random, centred, principal_axes, rotation_onto, spread, weighted
from ..constraints import Movable
from ..distance import Distance
from ..plan import Plan
from ..problem import State
from .annealing import annealed
from .evidence import FEW_PAIRS


class Perturbations:
    """Each kind gives a stack of the objects' sites: as many as are wanted, or one if it is costly.

    `others` are the points of other minima.
    """

    def __init__(self, plan: Plan, best: State, others: list[Array]) -> None:
        assert isinstance(plan.problem.constraint, Movable)
        self._problem, self._best, self._others = plan.problem, best, others
        self._sites = sites = plan.problem.constraint.sites(best.parameters)
        self._centre = np.add.reduce(sites, axis=1, keepdims=True) / sites.shape[1]
        self._spread = spread(sites)

    def scattered(self, count: int, random: Random) -> Array:
        """Throw the objects of a region anywhere, and let the others draw them to new places."""
        thrown = self._centre + self._noise(count, 0.7, random)
        return np.where(self._regions(count, 0.1, 0.65, random)[1], thrown, self._sites)

    def jittered(self, count: int, random: Random) -> Array:
        return self._sites + self._noise(count, random.uniform(0.3, 0.8, (count, 1, 1)), random)

    def mirrored(self, count: int, random: Random) -> Array:
        """Mirror a region in a line through its own centre."""
        inside = self._regions(count, 0.0, 0.5, random)[1]
        normals = random.standard_normal((count, len(self._sites), 1))
        normals /= np.sqrt(np.add.reduce(normals * normals, axis=1, keepdims=True))
        heights = normals.swapaxes(1, 2) @ self._sites * inside
        heights -= np.add.reduce(heights, 2, keepdims=True) / np.add.reduce(inside, 2)[..., None]
        return self._sites - 2 * normals * (heights * inside)

    def moved(self, count: int, random: Random) -> Array:
        """Send an object, or a region, elsewhere."""
        middles, inside = self._regions(count, -0.1, 0.35, random)
        targets = self._centre + random.normal(0.0, self._spread, middles.shape)
        return self._sites + inside * (targets - middles)

    def swapped(self, count: int, random: Random) -> Array:
        """Let an object change places with one nearby."""
        tries, objects = np.tile(self._sites, (count, 1, 1)), self._sites.shape[1]
        for sites in tries:
            nearest = _nearest(sites, int(random.integers(objects)))
            pair = nearest[[0, int(random.integers(1, max(2, objects // 3)))]]
            sites[:, pair] = sites[:, pair[::-1]]
        return tries

    def crossed(self, count: int, random: Random) -> Array:
        """Take a group's places from another minimum, mostly a group on which the two disagree."""
        if not self._others:
            return self.scattered(count, random)
        which, where, size = random.random((3, count))
        others = self._aligned[(which * len(self._aligned)).astype(np.intp)]
        moves = np.cumsum(np.add.reduce((others - self._sites) ** 2, axis=1) + TINY, axis=1)
        chosen = np.argmax(moves >= where[:, None] * moves[:, -1:], axis=1)
        squares = (others - others[np.arange(count), :, chosen][..., None]) ** 2
        squares += (self._sites - self._sites.T[chosen, :, None]) ** 2
        return np.where(_least(squares, 0.5 * size * size), others, self._sites)

    def annealed(self, count: int, random: Random) -> Array:
        """Lift the map into spare dimensions, and press it again."""
        problem, points = self._problem, self._sites
        spare = random.normal(0.0, 0.3 * self._spread, (random.integers(1, 3), points.shape[1]))
        if problem.compiled is None:
            problem = problem.holding(self._best.scaling.disparities)
        return annealed(problem, np.vstack([points, spare]), len(points), random)[None]

    def spliced(self, count: int, random: Random) -> Array:
        """Cut and splice (Deaven and Ho 1995): the side of a cut that another map fits better.

        A long map has several hinges, and few starts get all of them right at once.
        """
        if not self._others:
            return self.folded(count, random)
        points, other = self._sites, self._others[random.integers(len(self._others))]
        order = _along(points, random)
        gains = self._point_stress(points) - self._point_stress(other)
        cut = int(np.argmax(np.cumsum(gains[order])[:-1]))
        seam = _nearest(points, order[cut])[: max(len(order) // 6, len(points) + 1)]
        own_centre, centre = (each[:, seam].mean(axis=1, keepdims=True) for each in (points, other))
        rotation = rotation_onto(other[:, seam] - centre, points[:, seam] - own_centre)
        spliced, side = points.copy(), order[: cut + 1]
        spliced[:, side] = rotation @ (other[:, side] - centre) + own_centre
        return spliced[None]

    def folded(self, count: int, random: Random) -> Array:
        """Mirror one side of a cut in the line of its seam. Only near pairs hold a sparse map."""
        points = self._sites.copy()
        order = _along(points, random)
        cut = int(random.integers(1, len(order)))
        seam = points[:, _nearest(points, order[cut])[: max(len(order) // 8, len(points))]]
        centre = seam.mean(axis=1, keepdims=True)
        normal = principal_axes(seam - centre)[-1:]
        points[:, order[:cut]] -= 2 * normal.T @ (normal @ (points[:, order[:cut]] - centre))
        return points[None]

    @cached_property
    def _aligned(self) -> Array:
        others = centred(np.array(self._others))
        return rotation_onto(others, self._sites - self._centre) @ others + self._centre

    def _noise(self, count: int, size: "Array | float", random: Random) -> Array:
        return size * self._spread * random.standard_normal((count, *self._sites.shape))

    def _regions(self, count: int, low: float, high: float, random: Random) -> tuple[Array, Array]:
        """Random objects' sites, and the objects around each: a share of all between the bounds."""
        where, size = random.random((2, count))
        middles = self._sites.T[(where * self._sites.shape[1]).astype(np.intp), :, None]
        return middles, _least((self._sites - middles) ** 2, low + (high - low) * size)

    def _point_stress(self, points: Array) -> Array:
        """Each point's part of the stress, against the best map's disparities."""
        weighted_pairs, distances = self._problem.weighted_pairs, self._problem.distances(points)
        errors = distances - self._best.scaling.disparities.at(distances)
        squares = weighted(errors * errors, weighted_pairs.weights)
        return weighted_pairs.kernel.multiply(squares, np.ones((1, points.shape[1])))[0]


Perturbation: TypeAlias = Callable[[Perturbations, int, Random], Array]


def kinds_for(plan: Plan) -> list[Perturbation]:
    """Those of one round; the slowest first, for the sake of the threads."""
    problem, of = plan.problem, Perturbations
    if not problem.constraint.unconstrained or problem.distance != Distance() or problem.signed:
        return [of.scattered, of.swapped, of.mirrored, of.scattered, of.moved]
    if plan.surrogate.sparse:
        return [of.annealed, of.folded, of.spliced, of.folded, of.spliced, of.crossed, of.scattered]
    # Annealing would lead back to this map.
    if problem.transform.fixed or problem.weighted_pairs.pairs.count <= FEW_PAIRS:
        return [of.jittered, of.scattered, of.mirrored, of.crossed]
    return [of.annealed, of.jittered, of.scattered, of.moved, of.mirrored, of.crossed]


def _least(squares: Array, shares: Array) -> Array:
    """For each try, marks the objects whose squares sum to least: two, and a share of all."""
    sums = np.add.reduce(squares, axis=1)
    last = np.maximum(1 + shares * (sums.shape[1] - 1), 0).astype(np.intp)
    return (sums <= np.sort(sums)[np.arange(len(sums)), last, None])[:, None]


def _along(points: Array, random: Random) -> Array:
    """The objects' order in a random direction, which is mostly that of the map's length."""
    points = centred(points)
    return np.argsort(random.normal(size=len(points)) @ (points @ points.T) @ points, kind="stable")


def _nearest(sites: Array, chosen: int) -> Array:
    """All objects, by their distance from the chosen one."""
    return np.argsort(np.add.reduce((sites - sites[:, chosen, None]) ** 2), kind="stable")

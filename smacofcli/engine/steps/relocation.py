"""Relocation: points caught on the wrong side of the map jump to where they fit better."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Random, weighted
from ..constraints import Movable
from ..kernels import Kernel, ThreadPool, worth_compiling
from ..pairs import Runs
from ..problem import Problem, State, WeightedPairs

SITES = 128
_RANK, _FEW_POINTS = 32, 4000
_UNSEEN = 0.01  # of the mean squared error
_LANES = 4  # partial sums in a fixed order, so that the number of threads changes no digit


class Relocation:
    def __init__(self, problem: Problem, constraint: Movable, random: Random) -> None:
        self._problem, self._constraint, self._random = problem, constraint, random

    def __call__(self, state: State) -> State:
        """Move every point that would gain if it moved alone; fewer, if together they do not."""
        constraint, parameters = self._constraint, state.parameters
        sites = constraint.sites(parameters)
        trial = constraint.trials(parameters, trial_sites(sites, SITES, self._random))
        gains = self._gains(state, trial.points, sites.shape[1]) * trial.allowed
        choice, best = gains.argmax(axis=1), gains.max(axis=1)
        movers = np.argsort(-best, kind="stable")[: np.count_nonzero(best > 0)]
        targets = trial.sites[:, choice]
        while len(movers):
            moved = sites.copy()
            moved[:, movers] = targets[:, movers]
            proposal = self._problem.move(state, constraint.with_sites(parameters, moved))
            if proposal.loss < state.loss:
                return proposal
            movers = movers[: len(movers) // 3]
        return state

    def _gains(self, state: State, trial: Array, objects: int) -> Array:
        """What each object would gain at each trial site, with everything else held still.

        The stress of i at site c is Σ_j w_ij (f_cj² - 2·dhat_ij·f_cj) plus a constant, so one
        product of the disparities with the distances f gives it for all objects and sites.
        """
        problem, points = self._problem, state.points
        weighted_pairs, distance = problem.weighted_pairs, problem.distance.at(points)
        # Single precision ranks sites well enough and is twice as fast; the move is then checked.
        ordinary = distance.power is None and not distance.logarithm
        kind = np.float32 if ordinary and weighted_pairs.pairs.points > 100 else np.float64
        layers = trial.shape[1] // SITES
        reach = distance.between(
            points.astype(kind).reshape(len(points), layers, -1, 1),
            trial.astype(kind).reshape(len(points), layers, 1, -1),
        ).reshape(-1, SITES)
        basis, mixtures = _compressed(reach, weighted_pairs, state.stress)
        columns = (basis,) if weighted_pairs.weights is None else (reach, reach * reach)
        panels = weighted_pairs.panels
        lanes = min(_LANES, len(panels))
        costs = np.zeros((lanes, *basis.shape), kind)
        present = np.zeros((lanes, len(reach)))

        def work(first: int, stop: int) -> None:
            for lane in range(first, stop):
                for panel, where, kernel in panels[lane::lanes]:
                    distances = kernel.distances(points, distance)
                    pairs = _PanelPairs(
                        distances,
                        state.scaling.disparities.at(distances, where),
                        None if weighted_pairs.weights is None else weighted_pairs.weights[where],
                    )
                    if isinstance(panel, Runs):
                        _add_runs(present[lane], costs[lane], panel, pairs, columns, kernel)
                    else:
                        _add_list(present[lane], costs[lane], pairs, columns, kernel)

        weighted_pairs.thread_pool.share(lanes, work)
        total = np.add.reduce(costs)
        total = total if mixtures is None else total @ mixtures
        if weighted_pairs.weights is None:
            total += weighted_pairs.laplacian.neighbours((reach * reach).T).T
        gains = np.add.reduce(present).astype(kind)[:, None] - total
        return gains if len(gains) == objects else np.add.reduce(gains.reshape(-1, objects, SITES))


def _compressed(
    reach: Array, weighted_pairs: WeightedPairs, stress: float
) -> tuple[Array, Array | None]:
    """A few columns and the mixtures of them that give the distances to all sites, if some do.

    The distances are smooth in the points' positions, and so, but for the errors, are an object's
    disparities. What least squares leaves of the one therefore hardly meets the other.
    """
    pairs = weighted_pairs.pairs
    triangle = pairs.complete and pairs.sources == 1 and not pairs.rows
    if not (triangle and weighted_pairs.weights is None and pairs.points > _FEW_POINTS):
        return reach, None
    basis = np.linalg.qr(reach[:, :: SITES // _RANK].astype(float))[0].astype(reach.dtype)
    mixtures = basis.T @ reach
    left = np.mean((reach[::8] - basis[::8] @ mixtures) ** 2)
    return (basis, mixtures) if left < _UNSEEN * 2 * stress / pairs.count else (reach, None)


def trial_sites(sites: Array, count: int, random: Random) -> Array:
    """Sites near those that are taken, and some anywhere in or just beyond the map."""
    (ndim, taken), far = sites.shape, count // 4
    centre = np.add.reduce(sites, axis=1, keepdims=True) / taken
    apart = sites - centre
    trial = random.standard_normal((ndim, count)) * (
        0.25 * (np.vdot(apart, apart) / sites.size) ** 0.5
    )
    trial += sites[:, (taken * random.random(count)).astype(int)]
    # As far on both sides of the centre, since an outlier may belong opposite where it is.
    reach = np.maximum.reduce(np.abs(apart), axis=1, keepdims=True)
    trial[:, count - far :] = centre + reach * (2.3 * random.random((ndim, far)) - 1.15)
    return trial


class _PanelPairs(NamedTuple):
    distances: Array
    disparities: Array
    weights: Array | None

    def costs(self, kernel: Kernel, points: int) -> Array:
        """Each point's stress where it is, but for the constant."""
        own = weighted(self.distances * (self.distances - 2 * self.disparities), self.weights)
        return kernel.multiply(own, np.ones((1, points)))[0]

    def factors(self) -> list[Array]:
        """What multiplies the distances to the sites, and with weights their squares."""
        pulls = -2 * self.disparities
        return [pulls] if self.weights is None else [pulls * self.weights, self.weights]


def _add_list(
    present: Array, costs: Array, pairs: _PanelPairs, columns: tuple[Array, ...], kernel: Kernel
) -> None:
    present += pairs.costs(kernel, len(present))
    for values, own in zip(pairs.factors(), columns, strict=True):
        costs += kernel.multiply(values, own.T.astype(float)).T


def _add_runs(
    present: Array,
    costs: Array,
    panel: Runs,
    pairs: _PanelPairs,
    columns: tuple[Array, ...],
    kernel: Kernel,
) -> None:
    """Runs fill most of a dense matrix, which BLAS multiplies fastest."""
    owners = np.flatnonzero(panel.lengths)
    begins = panel.first[owners]
    span = slice(int(begins.min()), int((begins + panel.lengths[owners]).max()))
    shape = len(columns), len(owners), span.stop - span.start
    if worth_compiling(panel.count):
        from ..kernels.panel import unpack

        dense = np.empty(shape, costs.dtype)
        unpack(
            ThreadPool(), 1, owners, panel.first, panel.offset, *pairs, span.start, dense, present
        )
    else:
        dense, rows = (
            np.zeros(shape, costs.dtype),
            np.repeat(np.arange(len(owners)), panel.lengths[owners]),
        )
        dense[:, rows, panel.all_ends[1] - span.start] = pairs.factors()
        present += pairs.costs(kernel, len(present))
    for matrix, own in zip(dense, columns, strict=True):
        costs[owners] += matrix @ own[span]
        costs[span] += matrix.T @ own[owners]

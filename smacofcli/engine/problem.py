"""The loss of a model as a function of its parameters, with the disparities minimised out."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .arrays import TINY, Array, spread, weighted
from .constraints import Constraint
from .constraints.free import Free
from .distance import Distance
from .kernels import (
    Disparities,
    Kernel,
    ReferenceKernel,
    Stage,
    Sweep,
    ThreadPool,
    in_single_precision,
    kernel_for,
)
from .laplacian import Laplacian, Reweighted
from .pairs import Pairs, Runs
from .transforms import Scaling, Transform

if TYPE_CHECKING:
    from .kernels.small.kernel import Descent, SmallKernel

# Heiser's ε, relative to the mean squared disparity: well below any gain that ends a fit.
_EPSILON = 1e-12
# As a share of Σ w disparity²: above what Heiser's ε and the kernels' 13 digits can add to a loss.
_ROUNDING = 1e-11
_SINGLE_ROUNDING = 1e-6
_LARGE = 40000  # pairs
# Beyond these, a pass on several threads and in single precision beats the compiled steps. Those
# visit the pairs that a list leaves out, too.
_MOST_SMALL_PAIRS, _MOST_SMALL_PAIRS_IF_LISTED, _MOST_SMALL_POINTS = 250_000, 50_000, 2000


class State(NamedTuple):
    """A configuration and its fit. Never changed, so a step that fails leaves nothing behind."""

    parameters: Array
    points: Array
    scaling: Scaling
    stress: float
    loss: float
    gradient: Array  # of the stress, by the points
    rounding: float  # a rise of the loss up to this is no fault
    middle: float | None = None  # the stress before the disparities were updated
    approximate: bool = False  # in single precision, and perhaps with fewer admissible disparities

    @property
    def resolution(self) -> float:
        """The least gain that shows through the rounding of the sums."""
        return (1e-9 if self.approximate else 1e-15) * self.loss


@dataclass(frozen=True, eq=False)
class WeightedPairs:
    """The pairs, their weights, and the means to pass over them."""

    pairs: Pairs
    weights: Array | None
    thread_pool: ThreadPool
    kernel: Kernel
    laplacian: Laplacian
    fast: bool = False  # the method, which allows compiled steps and rough solutions of V

    @classmethod
    def of(
        cls,
        pairs: Pairs,
        weights: Array | None,
        thread_pool: ThreadPool,
        fast: bool = False,
    ) -> "WeightedPairs":
        kernel = kernel_for(pairs, thread_pool)
        laplacian = Laplacian(pairs, kernel, weights, rough=fast)
        return cls(pairs, weights, thread_pool, kernel, laplacian, fast)

    def in_numpy(self) -> "WeightedPairs":
        """For the few passes beside compiled steps, which would not repay compiling a kernel."""
        if isinstance(self.kernel, ReferenceKernel):
            return self
        kernel = ReferenceKernel(self.pairs)
        laplacian = Laplacian(self.pairs, kernel, self.weights, rough=self.fast)
        return replace(self, kernel=kernel, laplacian=laplacian)

    @property
    def small(self) -> bool:
        """Whether compiled steps may take these pairs."""
        pairs = self.pairs
        most = _MOST_SMALL_PAIRS if pairs.complete else _MOST_SMALL_PAIRS_IF_LISTED
        fits = pairs.possible <= most and pairs.points <= _MOST_SMALL_POINTS
        return self.fast and pairs.sources == 1 and fits

    @property
    def large(self) -> bool:
        """So large that steps in Python take short cuts."""
        return self.pairs.possible > _LARGE

    @cached_property
    def observed(self) -> int:
        """How many pairs have any weight."""
        return self.pairs.count if self.weights is None else int(np.count_nonzero(self.weights))

    @cached_property
    def total_weight(self) -> float:
        return float(self.laplacian.degrees.sum()) / 2

    @cached_property
    def single(self) -> "WeightedPairs":
        """With a kernel whose Euclidean pass is in single precision."""
        from .kernels.single import SingleKernel

        assert isinstance(self.pairs, Runs)
        weights = None if self.weights is None else in_single_precision(self.weights)
        return replace(self, weights=weights, kernel=SingleKernel(self.pairs, self.thread_pool))

    @cached_property
    def panels(self) -> list[tuple[Pairs, slice, Kernel]]:
        """The pairs a few at a time, each panel with a kernel for one thread."""
        if isinstance(self.kernel, ReferenceKernel):
            return [(self.pairs, slice(0, self.pairs.count), self.kernel)]
        alone = self.thread_pool.alone()
        return [
            (panel, where, self.kernel if panel is self.pairs else kernel_for(panel, alone))
            for panel, where in self.pairs.panels()
        ]

    def squares(self, values: Array) -> float:
        """Σ w value², without a copy of the values."""
        if self.weights is None:
            return float(values @ values)
        return float(np.einsum("k,k,k->", self.weights, values, values))

    def reweighted(self, slots: Array, sizes: Array, distances: Array, size: float) -> Reweighted:
        """V(Y) for negative disparities of these sizes: Heiser (1987), equations 31b and 36b."""
        weights = None if self.weights is None else self.weights[slots]
        usable = np.maximum(distances, _EPSILON * size / self.total_weight / sizes)
        return Reweighted(
            self.laplacian, *self.pairs.ends(slots), weighted(sizes / usable, weights)
        )


@dataclass(frozen=True, eq=False)
class Problem:
    weighted_pairs: WeightedPairs
    distance: Distance
    transform: Transform
    constraint: Constraint
    size: float  # Σ w disparity², against which gains are judged
    signed: bool = False  # disparities may be negative

    @cached_property
    def compiled(self) -> "SmallKernel | None":
        """The compiled steps, if they cover this problem."""
        weighted_pairs, rule = self.weighted_pairs, self.transform.rule
        if rule is None or not compilable(
            weighted_pairs, self.distance, self.constraint, self.signed
        ):
            return None
        from .kernels.small.kernel import SmallKernel

        inverse = weighted_pairs.laplacian.dense_preconditioner
        pairs, weights = weighted_pairs.pairs, weighted_pairs.weights
        assert isinstance(self.constraint, Free)
        ndim, thread_pool = self.constraint.ndim, weighted_pairs.thread_pool
        return SmallKernel(pairs, weights, rule, inverse, ndim, self.size, thread_pool)

    def holding(self, disparities: Disparities) -> "Problem":
        """The same, with these disparities or bounds in place of the transformation."""
        if disparities is self.transform.rule:
            return self
        return replace(self, transform=Transform(disparities))

    @property
    def approximable(self) -> bool:
        """Whether approximate states are faster than exact ones."""
        weighted_pairs, transform = self.weighted_pairs, self.transform
        return (
            weighted_pairs.large
            and self.compiled is None
            and isinstance(weighted_pairs.pairs, Runs)
            and self.distance == Distance()
            and not self.signed  # negative disparities draw points closer than seven digits tell
            and (transform.fixed or transform.regresses)
        )

    def evaluate(
        self, parameters: Array, warm_start: Any = None, approximate: bool = False
    ) -> State:
        """With the best disparities for these parameters."""
        if self.compiled is not None:
            points = self.constraint.points(parameters)
            return self.state_after(self.compiled.descend(points, [Stage(len(points))]))
        measure = _Measure(self, parameters, approximate)
        fit = self.transform.approximate if approximate else self.transform.fit
        return measure.state(fit(measure, warm_start))

    def state_after(self, descent: "Descent") -> State:
        """Where compiled steps ended."""
        points, gradient, disparities, loss, _ = descent
        rounding = _ROUNDING * (self.size + loss)
        return State(points.ravel(), points, Scaling(disparities), loss, loss, gradient, rounding)

    def evaluate_at(self, parameters: Array, scaling: Scaling) -> State:
        """With the given disparities."""
        return _Measure(self, parameters).state(scaling)

    def move(self, state: State, parameters: Array) -> State:
        parameters = self.constraint.retract(parameters)
        return self.evaluate(parameters, state.scaling.warm_start, state.approximate)

    def gradient(self, state: State) -> Array:
        """The gradient of the loss by the parameters.

        The disparities are at their minimum, so their own change adds nothing (Danskin's theorem).
        """
        factor = state.scaling.factor
        gradient = state.gradient if factor == 1 else factor * state.gradient
        return self.constraint.pull_back(state.parameters, gradient)

    def distances(self, points: Array) -> Array:
        return self.weighted_pairs.kernel.distances(points, self.distance.at(points))

    def curvature(self, state: State) -> float:
        """About the multiple of V that matches the curvature; it makes steps free of the unit."""
        distance = self.distance
        if distance.power is None and not distance.logarithm:
            return 1.0
        return (
            distance.degree**2
            * self.size
            / self.weighted_pairs.total_weight
            / (2 * spread(state.points) ** 2 + TINY)
        )

    def metric(self, state: State) -> Laplacian:
        """The quadratic part of the function that majorizes stress at this state."""
        disparities = state.scaling.disparities
        if not (self.signed and self.distance.euclidean):
            return self.weighted_pairs.laplacian
        ceilings = disparities.lower if disparities.upper is None else disparities.upper
        slots = np.flatnonzero(ceilings < -(disparities.shift or 0.0))
        if not len(slots):
            return self.weighted_pairs.laplacian
        sizes = -(ceilings[slots] + (disparities.shift or 0.0))
        return self.weighted_pairs.reweighted(
            slots, sizes, self.distances(state.points)[slots], self.size
        )


def compilable(
    weighted_pairs: WeightedPairs, distance: Distance, constraint: Constraint, signed: bool
) -> bool:
    """Whether the compiled steps cover a problem, if they cover its transformation."""
    return (
        weighted_pairs.small and distance == Distance() and constraint.unconstrained and not signed
    )


class _Measure:
    """One configuration's passes. The last sweep is kept: a transformation may have made it."""

    __slots__ = ("_approximate", "_distance", "_last", "_parameters", "_points", "_problem")

    def __init__(self, problem: Problem, parameters: Array, approximate: bool = False) -> None:
        self._problem, self._parameters, self._approximate = problem, parameters, approximate
        self._points = problem.constraint.points(parameters)
        self._distance = problem.distance.at(self._points)
        self._last: tuple[Disparities, Sweep] | None = None

    def distances(self) -> Array:
        return self._problem.weighted_pairs.kernel.distances(self._points, self._distance)

    def sweep(self, disparities: Disparities) -> Sweep:
        if self._last is None or self._last[0] is not disparities:
            weighted_pairs = self._problem.weighted_pairs
            if self._approximate:
                weighted_pairs = weighted_pairs.single
            self._last = (
                disparities,
                weighted_pairs.kernel.sweep(
                    self._points, self._distance, disparities, weighted_pairs.weights
                ),
            )
        return self._last[1]

    def state(self, scaling: Scaling) -> State:
        sweep, points = self.sweep(scaling.disparities), self._points
        gradient = sweep.gradient
        if self._distance.radius is not None:
            # Arcs are homogeneous in the points and the radius together, so Euler's theorem
            # gives the derivative by the radius, which is itself a function of the points.
            by_radius = sweep.moment - np.vdot(gradient, points)
            gradient = gradient + points * (by_radius / np.vdot(points, points))
        stress = sweep.stress + scaling.scatter
        loss = scaling.factor * stress + scaling.offset
        loss += self._problem.constraint.penalty(self._parameters)
        share = _SINGLE_ROUNDING if self._approximate else _ROUNDING
        rounding = share * (scaling.factor * self._problem.size + loss)
        figures = stress, loss, gradient, rounding
        return State(self._parameters, points, scaling, *figures, None, self._approximate)

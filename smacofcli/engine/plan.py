"""A fit, assembled from its recipe and ready to run."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Array, centred
from .comparisons import Comparisons
from .kernels import ThreadPool
from .models import RECIPES, Recipe
from .problem import Problem, WeightedPairs, compilable
from .search.surrogate import MetricSurrogate
from .settings import Data, Settings
from .sparse import as_list
from .transforms import Margins, Transform, transform_for
from .units import Observations, observe


@dataclass(frozen=True, eq=False)
class Plan:
    data: Data
    settings: Settings
    recipe: Recipe
    observations: Observations
    problem: Problem

    @classmethod
    def of(cls, data: Data, settings: Settings, thread_pool: ThreadPool) -> "Plan":
        recipe = RECIPES[settings.model]
        data = as_list(data) if settings.method == "fast" else data
        pairs, distance = data.stored.pairs, recipe.distance(settings)
        observations = observe(data.stored, pairs, distance, settings.power_delta)
        weighted_pairs = WeightedPairs.of(
            pairs, observations.weights, thread_pool, settings.method == "fast" and recipe.iterates
        )
        constraint = recipe.constraint(data, settings, weighted_pairs.laplacian, observations.units)
        small = compilable(weighted_pairs, distance, constraint, settings.negative)
        transform: Transform
        if isinstance(data.stored, Comparisons):
            transform = Margins(data.stored)
        else:
            transform = transform_of(observations, weighted_pairs, settings, small)
        if small and transform.rule is not None:
            weighted_pairs = weighted_pairs.in_numpy()
        start = transform.initial.disparities.lower
        size = weighted_pairs.squares(start)
        if distance.logarithm:  # their sum of squares changes with the unit
            size = weighted_pairs.total_weight
        elif settings.constant:  # and this one with an origin that the fit will discard
            counted = True if observations.weights is None else observations.weights > 0
            size = min(
                size,
                weighted_pairs.squares(start - start.min(where=counted, initial=np.inf)) or size,
            )
        problem = Problem(
            weighted_pairs, distance, transform, constraint, size or 1.0, settings.negative
        )
        return cls(data, settings, recipe, observations, problem)

    @property
    def fast(self) -> bool:
        return self.settings.method == "fast"

    @property
    def large(self) -> bool:
        return self.problem.weighted_pairs.large and self.problem.compiled is None

    @property
    def screens(self) -> bool:
        """Whether several starts would be too costly to carry each to its minimum."""
        return self.fast and self.large

    @property
    def large_network(self) -> bool:
        """So many objects with few pairs each that no random site, or start, would suit one."""
        pairs = self.problem.weighted_pairs.pairs
        return pairs.points > 5000 and not pairs.complete

    @cached_property
    def surrogate(self) -> MetricSurrogate:
        return MetricSurrogate.behind(self.problem, self.settings.ndim)

    @cached_property
    def rooted_surrogate(self) -> MetricSurrogate:
        """With the distance's power undone: right for exact data, but it can magnify noise."""
        values = self.surrogate.values / (self.surrogate.values.max() or 1.0)
        return replace(self.surrogate, values=values ** (1 / self.problem.distance.degree))

    @cached_property
    def given_start(self) -> Array | None:
        start = self.data.start
        return (
            None
            if start is None
            else centred(np.ldexp(start.T.copy(), -self.observations.units.length))
        )

    def gain(self, tolerance: float) -> float:
        """A tolerance as the least gain in stress that keeps an iteration going."""
        settings = self.settings
        classic = settings.transform == "ratio" and settings.constraint == "none"
        if self.recipe.raw_gain and classic and not (self.fast or settings.unique):
            return tolerance / self.observations.units.writable().stress
        return tolerance * self.problem.size / 2


def transform_of(
    observations: Observations,
    weighted_pairs: WeightedPairs,
    settings: Settings,
    small: bool = False,
) -> Transform:
    def metric_fit(values: Array) -> tuple[Array, float]:
        surrogate = MetricSurrogate(weighted_pairs, values, settings.ndim)
        state = surrogate.relaxed(surrogate.classical(1e-3))
        return state.points, 2 * state.stress / surrogate.problem.size

    pairs, thread_pool = weighted_pairs.pairs, weighted_pairs.thread_pool
    return transform_for(observations, pairs, settings, thread_pool, metric_fit, small)

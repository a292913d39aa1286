"""Where each start begins: its kind, which the result records, and its first parameters."""

import math
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from ..arrays import Array, Random, spread
from ..constraints.free import Free
from ..distance import Distance
from ..kernels import Disparities
from ..plan import Plan
from ..problem import compilable
from . import seriation
from .annealing import MOST_SPARE, annealed
from .surrogate import MetricSurrogate, smoothed

# `sources` is each source's own best map, which the search itself supplies.
Kind: TypeAlias = Literal[
    "file", "torgerson", "torgerson-rooted", "seriation", "random", "annealed", "sample", "paths",
    "sources",
]  # fmt: skip
# (up to so many points, every so-manyth start is random): the more points, the less those find
_RANDOM_EVERY = ((30, 2), (240, 3), (math.inf, 5))


def start_kind(plan: Plan, number: int) -> Kind:
    """The kind of start `number`, counted from 0."""
    if number == 0:
        return _first_kind(plan)
    if not plan.fast:
        return "random"
    complete = plan.problem.weighted_pairs.pairs.complete
    if number == 1 and complete and _is_powered(plan) and not _rooted_first(plan):
        return "torgerson-rooted"
    return _further_kind(plan, number)


def _first_kind(plan: Plan) -> Kind:
    if plan.given_start is not None:
        return "file"
    if plan.fast and _is_seriation(plan):
        return "seriation"
    if plan.settings.init == "random":
        return "random"
    if plan.fast and not plan.problem.weighted_pairs.pairs.complete:
        return "paths"
    return "torgerson-rooted" if _is_powered(plan) and _rooted_first(plan) else "torgerson"


def _further_kind(plan: Plan, number: int) -> Kind:
    """Annealed starts are the best, but they tend to agree, so others keep the evidence honest."""
    problem, surrogate, odd = plan.problem, plan.surrogate, number % 2 == 1
    if not surrogate.weighted_pairs.small:
        if surrogate.sparse:
            return "paths" if odd else "random"
        return "sample"
    if surrogate.sparse and number == 1 and not surrogate.weighted_pairs.pairs.rows:
        return "paths"
    if problem.constraint.unconstrained and problem.distance.euclidean:
        period = next(
            every for most, every in _RANDOM_EVERY if surrogate.weighted_pairs.pairs.points <= most
        )
        return "random" if number % period == 0 else "annealed"
    return "annealed" if odd else "random"  # the metric map says less about this model's


def _is_powered(plan: Plan) -> bool:
    """One start then undoes the power, which is right for exact data but can magnify noise."""
    return plan.fast and plan.problem.distance.degree != 1


def _rooted_first(plan: Plan) -> bool:
    """With `powerdelta`, undoing the power only gives back the data."""
    return plan.settings.power_delta and plan.given_start is None


def _is_seriation(plan: Plan) -> bool:
    problem = plan.problem
    pairs, weights = problem.weighted_pairs.pairs, problem.weighted_pairs.weights
    return bool(
        plan.settings.ndim == 1
        and pairs.points <= seriation.MOST_OBJECTS
        and (pairs.sources, pairs.rows, pairs.complete) == (1, 0, True)
        and isinstance(problem.constraint, Free)
        and (weights is None or np.ptp(weights) == 0)
        and problem.transform.initial.disparities.lower.min() >= 0
        and problem.distance in (Distance(), Distance(smoothing=0.0))
    )


def is_smoothed(plan: Plan) -> bool:
    """Whether starts first descend on distances whose kinks are smoothed."""
    distance = plan.problem.distance
    line = plan.settings.ndim == 1 and distance == Distance()
    return plan.fast and (line or distance.smoothing is not None)


def initial_parameters(plan: Plan, kind: Kind, number: int, random: Callable[[], Random]) -> Array:
    """`random` gives the start's generator. A textbook run draws nothing, and saves its import."""
    problem = plan.problem
    if kind == "seriation":
        square = problem.weighted_pairs.pairs.square(problem.transform.initial.disparities.lower)
        return seriation.best_line(square).ravel()
    layout = _layout(plan, kind, number, random)
    if (
        plan.problem.compiled is not None
        and kind in ("annealed", "random")
        and not is_smoothed(plan)
    ):
        return layout.ravel()  # at its scale already, and never symmetric
    if plan.fast:
        # No step leaves a flat or symmetric layout, so break the symmetry, invisibly.
        layout = layout + 1e-7 * (spread(layout) or 1.0) * random().normal(size=layout.shape)
    parameters = _admissible(plan, _scaled(plan, layout), number, random)
    if is_smoothed(plan) and kind != "file":
        return smoothed(problem, parameters, random())
    return parameters


def _layout(plan: Plan, kind: Kind, number: int, random: Callable[[], Random]) -> Array:
    """A configuration that knows nothing of the model's constraint."""
    if kind == "file":
        assert plan.given_start is not None
        return plan.given_start
    rooted = kind == "torgerson-rooted" or (
        number > 0 and _is_powered(plan) and plan.settings.power_delta
    )
    if not plan.problem.weighted_pairs.pairs.complete:  # paths add lengths, not their powers
        rooted = _is_powered(plan) and (plan.settings.power_delta or number % 4 < 3)
    surrogate: MetricSurrogate = plan.rooted_surrogate if rooted else plan.surrogate
    if kind in ("torgerson", "torgerson-rooted"):
        return surrogate.classical(1e-3 if plan.fast else 1e-9)
    if kind == "paths":
        from .paths import along_paths

        return along_paths(surrogate, random())
    if kind == "sample":
        return surrogate.from_sample(random(), tries=3 if number % 2 else 1)
    if kind == "annealed":
        return _annealed(plan, surrogate, number, random())
    return surrogate.random(random())


def _annealed(plan: Plan, surrogate: MetricSurrogate, number: int, random: Random) -> Array:
    """Some data do best with one spare dimension and some with three, so that is drawn."""
    problem, ndim = plan.problem, surrogate.ndim
    lifted = surrogate.random(random, spare=1 + int(random.integers(MOST_SPARE)))
    if not compilable(problem.weighted_pairs, problem.distance, problem.constraint, problem.signed):
        layout = annealed(surrogate.problem, lifted, ndim, random)
        return surrogate.relaxed(layout, random).points
    if isinstance(problem.transform.rule, Disparities):  # so that bounds stay bounds
        return annealed(problem, lifted, ndim, random)
    # With many ties the model's own disparities do best. The data are quicker, and else as good.
    if number % 4 < 2:
        return annealed(surrogate.problem, lifted, ndim, random)
    if problem.compiled is not None:
        return annealed(problem, lifted, ndim, random)
    return annealed(surrogate.problem, lifted, ndim, random, problem)


def _scaled(plan: Plan, layout: Array) -> Array:
    """At the model's own scale, unless that is the Euclidean one that the layout already has."""
    distance = plan.problem.distance
    if distance.power is not None or distance.logarithm or distance.smoothing is not None:
        return plan.surrogate.scaled(layout, distance)
    return plan.surrogate.scaled(layout) if plan.fast and plan.given_start is None else layout


def _admissible(plan: Plan, layout: Array, number: int, random: Callable[[], Random]) -> Array:
    """Of the ways in which the constraint can take a layout: the best, or for variety any."""
    problem = plan.problem
    if problem.constraint.unconstrained:
        return layout.ravel()
    options = problem.constraint.initial_parameters(layout, random())
    if len(options) > 1 and (number == 0 or number % 4 == 1):
        losses = [problem.evaluate_at(each, problem.transform.initial).loss for each in options]
        return options[np.argmin(np.nan_to_num(losses, nan=np.inf))]
    return options[random().integers(len(options))]

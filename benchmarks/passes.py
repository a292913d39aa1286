"""The cost of one iteration: ours beside scikit-learn's, and other models beside the metric one."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.manifold import smacof

from smacofcli.engine import Data, Observer, Settings, Triangle
from smacofcli.engine.arrays import Array
from smacofcli.engine.dissimilarities import Rectangle
from smacofcli.engine.fitting import planned
from smacofcli.engine.loop import Trace
from smacofcli.engine.search.starts import run_start, step_for

from . import samples
from .bound import bare_passes
from .timing import Row, costlier, faster, race

_STEPS = 20


def iteration() -> Iterator[Row]:
    """From the same start. Each program's set-up is spread over its iterations."""
    square = squareform(samples.digits())
    data, start = (
        Data(Triangle(_lower(square))),
        np.random.default_rng(0).normal(size=(len(square), 2)),
    )
    counts = {"ours": 500, "bound": 500, "peer": 30}  # so that all run for a like time

    def ours() -> None:
        with planned(data, Settings(method="plain"), Observer(), None) as plan:
            step = step_for(plan, plan.problem, Trace(limit=0), None)
            state = plan.problem.evaluate(start.T.ravel())
            for _ in range(counts["ours"]):
                state = step(state)

    ours()
    peer = partial(smacof, square, init=start, max_iter=counts["peer"], eps=0)
    with bare_passes(data.stored.delta, counts["bound"]) as bound:
        seconds = race({"ours": ours, "bound": bound, "peer": peer}, 9)[0]
    own, least, other = (seconds[name] / count for name, count in counts.items())
    yield faster("metric iteration, digits", own, "scikit-learn", other)
    yield faster("a root and a division a pair, alone", least, "scikit-learn", other)


def models() -> Iterator[Row]:
    """Digits, and synthetic data for the last two, whose times are scaled to as many pairs."""
    delta, random = _lower(squareform(samples.digits())), np.random.default_rng(0)
    people, items, objects = (random.normal(size=(count, 3)) for count in (20000, 30, 300))
    sources = np.array(
        [_lower(squareform(pdist(objects * random.uniform(0.3, 1, 3)))) for _ in range(20)]
    )
    cases: dict[str, tuple[Array, dict[str, Any]]] = {
        "metric": (delta, {}),
        "AC2": (delta, {"constant": True}),
        "AC3": (delta, {"bounds": 2}),
        "AC4": (delta, {"constant": True, "bounds": 2}),
        "rStress, r = 0.25": (delta, {"model": "rstress", "r": 0.25}),
        "rStress, r = 1": (delta, {"model": "rstress", "r": 1.0}),
        "sphere, 3 dimensions": (delta, {"model": "sphere", "ndim": 3}),
        "unfolding 20,000 × 30, per pair": (cdist(people, items), {"model": "unfolding"}),
        "INDSCAL 20 × 300, per pair": (sources, {"model": "indiff", "conditional": True}),
    }
    with ExitStack() as stack:
        rivals = {
            name: stack.enter_context(passing(data, **keys)) for name, (data, keys) in cases.items()
        }
        seconds = race(rivals, 9)[0]
    each = {name: seconds[name] / _STEPS * delta.size / cases[name][0].size for name in cases}
    for name in list(cases)[1:]:
        yield costlier(f"pass, {name}", each[name], "metric", each["metric"])


@contextmanager
def passing(delta: Array, steps: int = _STEPS, **keys: Any) -> Iterator[Callable[[], None]]:
    """Passes that give the stress and its gradient, a few iterations into a fit."""
    settings = Settings(max_iterations=3, **keys)
    stored = Rectangle(delta) if settings.model == "unfolding" else Triangle(delta)
    with planned(Data(stored), settings, Observer(), None) as plan:
        outcome = run_start(plan, 0, 1, Observer())
        state = plan.problem.evaluate(outcome.parameters, outcome.warm_start)

        def passes() -> None:
            for _ in range(steps):
                plan.problem.gradient(plan.problem.evaluate_at(state.parameters, state.scaling))

        yield passes


def _lower(square: Array) -> Array:
    return square[np.tril_indices(len(square), -1)]

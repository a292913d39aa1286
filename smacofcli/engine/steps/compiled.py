"""The fast method's step for a small problem: a whole descent in one compiled call."""

import math

from ..arrays import Random
from ..kernels import Stage
from ..loop import Trace
from ..problem import Problem, State
from .accelerated import ESCAPES

_ROUGH = 1e-4  # points are relocated once steps gain less than this share of the loss
_MOST_VISITS = 50_000_000  # of pairs in one call, which cannot be interrupted
_MOST_STEPS = 1000


def draw_sites(random: Random) -> int:
    """The number by which a compiled descent chooses its sites of relocation."""
    return int(2**30 * random.random())


def relocating(ndim: int, steps: int, ceiling: float = math.inf) -> Stage:
    """Rough descents and relocation in turn."""
    return Stage(ndim, steps=steps, least_share=_ROUGH, relocations=ESCAPES, ceiling=ceiling)


class CompiledSteps:
    """Given a source of randomness, it also relocates points.

    Every step counts as an iteration: the loop records the last one, and this records the others.
    """

    def __init__(
        self,
        problem: Problem,
        trace: Trace,
        least_gain: float,
        least_share: float = 0.0,
        random: "Random | None" = None,
    ) -> None:
        assert problem.compiled is not None
        self._problem, self._kernel, self._trace = problem, problem.compiled, trace
        self._least_gain, self._least_share, self._random = least_gain, least_share, random
        self._most = min(_MOST_STEPS, _MOST_VISITS // problem.weighted_pairs.pairs.possible)
        self._ended: State | None = None

    def __call__(self, state: State) -> State:
        if state is self._ended:
            return state
        steps = min(self._trace.limit - self._trace.iterations, self._most)
        ndim, draw = len(state.points), 0
        stages = [Stage(ndim, 0.0, steps, self._least_gain, self._least_share)]
        if self._random is not None:
            stages, draw = [relocating(ndim, steps), *stages], draw_sites(self._random)
        descent = self._kernel.descend(state.points, stages, draw, steps)
        losses = descent.step_losses
        moved = self._problem.state_after(descent)
        if state.loss <= moved.loss <= state.loss + state.rounding:
            return state
        self._trace.extend([loss for loss in losses[:-1] if moved.loss < loss < state.loss])
        self._ended = moved if len(losses) < steps else None
        return moved

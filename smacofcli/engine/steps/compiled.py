"""The fast method's step for a small problem: a whole descent in a few compiled calls."""

from typing import TYPE_CHECKING

from ..arrays import Array, Random
from ..loop import Trace
from ..problem import Problem, State
from .accelerated import ESCAPES
from .relocation import trial_sites

if TYPE_CHECKING:
    from ..kernels.small_kernel import SmallKernel

_ROUGH = 1e-4  # points are relocated once steps gain less than this share of the loss
_MOST_VISITS = 50_000_000  # of pairs in one call, which cannot be interrupted
_MOST_STEPS = 1000
_SITES = 64


def relocated(
    kernel: "SmallKernel", points: Array, steps: int, random: Random
) -> tuple[Array, list[float], float]:
    """Rough descents and relocation in turn: the points, the loss after each step, and the last."""
    losses: list[float] = []
    for _ in range(ESCAPES):
        descent = kernel.descend(points, steps - len(losses), 0.0, _ROUGH)
        losses += descent.losses[1:]
        points, gain = kernel.relocate(descent, trial_sites(descent.points, _SITES, random))
        if len(losses) == steps or not gain > _ROUGH * descent.losses[-1]:
            break
    return points, losses, descent.losses[-1] - gain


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
        points = state.points
        losses: list[float] = []
        if self._random is not None:
            points, losses, _ = relocated(self._kernel, points, steps, self._random)
        least = self._least_gain, self._least_share
        descent = self._kernel.descend(points, steps - len(losses), *least)
        losses += descent.losses[1:]
        moved = self._problem.state_after(descent)
        if state.loss <= moved.loss <= state.loss + state.rounding:
            return state
        self._trace.extend([loss for loss in losses[:-1] if moved.loss < loss < state.loss])
        self._ended = moved if len(losses) < steps else None
        return moved

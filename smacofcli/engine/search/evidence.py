"""What the starts say together: which of them found the best map, and whether that is enough."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, centred, rotation_onto
from ..loop import Status
from ..plan import Plan
from ..units import Units
from .starts import Outcome

FEW_PAIRS = 5000
MOST_STARTS = 64
_FEWEST_STARTS = 4
# A map that one start in five finds is easily missed, so cheap starts are made however they agree.
_CHEAP_STARTS = ((1300, 14), (30000, 8))  # (up to so many pairs, starts)
_FINDS = 5  # of the best map, unless all the starts found it
# With few pairs, annealed starts agree even where they are wrong, so their finds count for less.
_ANNEALED_FIND = 0.4

# A start found the best map if its loss is within the first share of the best, or within the
# second and its map is alike: they then differ in a few points, which perturbation sorts out.
_EQUAL, _CLOSE = 1e-4, 2e-3
_CLOSE_IF_SCREENED = 2e-2
_ALIKE = 0.25  # Procrustes difference
# A rival is a clearly different map whose loss is within this share of the best.
DIFFERENT, AS_GOOD = 0.3, 0.01

_PASSES = 40000  # divided by the fourth root of the observed pairs
_MOST_VISITS = 6e8  # of pairs, in all the passes
_PREPARATION = 100  # about the passes of a start that are no iteration: annealing, and relocation


class Evidence:
    """It depends on the outcomes alone, so `starts` = the number of them repeats a search."""

    def __init__(self, plan: Plan, outcomes: Sequence[Outcome] = ()) -> None:
        self._plan, self.outcomes = plan, list(outcomes)
        self._maps: dict[int, Array] = {}
        self._differences: dict[tuple[int, int], float] = {}

    def enough(self) -> bool:
        problem, count = self._plan.problem, len(self.outcomes)
        pairs = problem.weighted_pairs.pairs.count
        cheap = next((starts for most, starts in _CHEAP_STARTS if pairs <= most), 0)
        if count < max(cheap / problem.transform.effort, _FEWEST_STARTS):
            return False
        best = self.best()
        finds = [self.outcomes[number].kind for number in self.finds(best)]
        weights = {"annealed": _ANNEALED_FIND} if pairs <= FEW_PAIRS else {}
        found = sum(weights.get(kind, 1.0) for kind in finds)
        # Where one layout comes close, a third may be better than both.
        needed = 2 * _FINDS if pairs > FEW_PAIRS and self.rivals(best) else _FINDS
        return len(finds) == count or found >= needed or self.exhausted()

    def exhausted(self) -> bool:
        """Whether the starts have used up the budget, which is counted in passes over the pairs."""
        problem, outcomes = self._plan.problem, self.outcomes
        pairs = problem.weighted_pairs.pairs.count
        budget = (
            min(_PASSES / problem.weighted_pairs.observed**0.25, _MOST_VISITS / pairs)
            / problem.transform.effort
        )
        passes = sum(len(outcome.rows) + _PREPARATION for outcome in outcomes)
        return len(outcomes) >= MOST_STARTS or (
            len(outcomes) >= _FEWEST_STARTS and passes >= budget
        )

    def best(self) -> int:
        """Of starts that agree to the tolerance the first wins, lest rounding choose."""
        plan, losses = self._plan, [outcome.loss for outcome in self.outcomes]
        least = min(losses)
        slack = min(plan.gain(plan.settings.tolerance), 1e-7 * least + 1e-24 * plan.problem.size)
        return next(number for number, loss in enumerate(losses) if loss <= least + slack)

    def finds(self, best: int) -> list[int]:
        """The starts that found the map of this one."""
        close = _CLOSE_IF_SCREENED if self._plan.screens else _CLOSE
        equal = self.within(best, _EQUAL)
        return [
            number
            for number in self.within(best, close)
            if number in equal or self.difference(number, best) < _ALIKE
        ]

    def rivals(self, best: int) -> list[int]:
        """The clearly different minima whose loss is nearly as low as this one's.

        A screened start is none: its misplaced points alone can make it look different.
        """
        return [
            number
            for number in self.within(best, AS_GOOD)
            if self.outcomes[number].status is not Status.SCREENED
            and self.difference(number, best) > DIFFERENT
        ]

    def within(self, best: int, share: float) -> list[int]:
        highest = self.outcomes[best].loss * (1 + share) + 1e-9 * self._plan.problem.size
        return [number for number, outcome in enumerate(self.outcomes) if outcome.loss <= highest]

    def difference(self, number: int, best: int) -> float:
        """Procrustes difference √(1 - r²), from 0 to 1."""
        if number == best:
            return 0.0
        if (number, best) not in self._differences:
            self._differences[number, best] = float(np.linalg.norm(self.residuals(number, best)))
        return self._differences[number, best]

    def residuals(self, number: int, best: int) -> Array:
        """What is left of the best map once the other is rotated and scaled to match it."""
        points, target = self._map(number), self._map(best)
        points = rotation_onto(points, target) @ points
        return target - np.vdot(points, target) * points

    def _map(self, number: int) -> Array:
        """Centred, with a sum of squares of one; all zero for a start that failed."""
        if number not in self._maps:
            points = centred(self._configuration(self.outcomes[number]))
            self._maps[number] = points / (np.linalg.norm(points) or 1.0)
        return self._maps[number]

    def _configuration(self, outcome: Outcome) -> Array:
        problem = self._plan.problem
        if not np.isfinite(outcome.loss):
            return np.zeros((self._plan.settings.ndim, problem.weighted_pairs.pairs.objects))
        if problem.constraint.unconstrained:
            return problem.constraint.points(outcome.parameters)
        return problem.constraint.canonical_form(outcome.parameters, Units(), None).configuration

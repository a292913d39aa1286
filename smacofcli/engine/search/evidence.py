"""What the starts say together: which of them found the best map, and whether that is enough."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import TINY, Array, centred, rotation_onto
from ..loop import Status
from ..plan import Plan
from ..problem import Problem
from ..units import Units
from .starts import Outcome

FEW_PAIRS = 5000
MOST_STARTS = 64
_FEWEST_STARTS = 4
# A map that one start in five finds is easily missed, so cheap starts are made however they agree.
_CHEAP_STARTS = ((1300, 14), (30000, 8))  # (up to so many pairs, starts)
_COMPILED_STARTS = 10
_FINDS = 5  # of the best map, unless all the starts found it
# With few pairs, annealed starts agree even where they are wrong, so their finds count for less.
_ANNEALED_FIND = 0.4
_SEVERAL = 3  # finds; with fewer, half as many starts again are ample
_AMPLE_STARTS, _POINTS_A_START = 8, 4  # so many, and one more for every few points
_MIDDLE_SIZE = range(3000, 30000)  # pairs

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


def fewest_starts(problem: Problem) -> int:
    if problem.compiled is not None:
        return _COMPILED_STARTS
    pairs = problem.weighted_pairs.pairs.count
    cheap = next((starts for most, starts in _CHEAP_STARTS if pairs <= most), 0)
    return max(math.ceil(cheap / problem.transform.effort), _FEWEST_STARTS)


def has_few_minima(plan: Plan) -> bool:
    """Free disparities and gaps each add many."""
    return plan.problem.transform.fixed and not plan.surrogate.sparse


def searches_briefly(plan: Plan) -> bool:
    """A map of middle size with few minima gains little from a long search."""
    problem = plan.problem
    middle = problem.compiled is not None and problem.weighted_pairs.pairs.count in _MIDDLE_SIZE
    return middle and has_few_minima(plan)


class Evidence:
    """It depends on the outcomes alone, so `starts` = the number of them repeats a search."""

    def __init__(self, plan: Plan, outcomes: Sequence[Outcome] = ()) -> None:
        self.plan, self.outcomes = plan, list(outcomes)
        self._maps: dict[int, Array] = {}
        self._differences: dict[int, dict[int, float]] = {}

    def enough(self) -> bool:
        problem, count = self.plan.problem, len(self.outcomes)
        pairs = problem.weighted_pairs.pairs.count
        if count < fewest_starts(problem):
            return False
        best = self.best()
        finds = [self.outcomes[number].kind for number in self.finds(best)]
        weights = {"annealed": _ANNEALED_FIND} if pairs <= FEW_PAIRS else {}
        found = sum(weights.get(kind, 1.0) for kind in finds)
        # Where one layout comes close, a third may be better than both.
        needed = 2 * _FINDS if pairs > FEW_PAIRS and self.rivals(best) else _FINDS
        if len(finds) == count or found >= needed or self.exhausted():
            return True
        return count >= self._ample(len(finds)) and not self.alone(best)

    def _ample(self, finds: int) -> float:
        """The starts after which compiled perturbations lead to the best map sooner than more."""
        problem = self.plan.problem
        if problem.compiled is None:
            return math.inf
        ample = _AMPLE_STARTS + problem.weighted_pairs.pairs.points // _POINTS_A_START
        if searches_briefly(self.plan):
            ample = _COMPILED_STARTS
        return ample if finds >= _SEVERAL else 1.5 * ample

    def exhausted(self) -> bool:
        """Whether the starts have used up the budget, which is counted in passes over the pairs."""
        problem, outcomes = self.plan.problem, self.outcomes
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
        plan, losses = self.plan, [outcome.loss for outcome in self.outcomes]
        least = min(losses)
        slack = min(plan.gain(plan.settings.tolerance), 1e-7 * least + 1e-24 * plan.problem.size)
        return next(number for number, loss in enumerate(losses) if loss <= least + slack)

    def finds(self, best: int) -> list[int]:
        """The starts that found the map of this one."""
        equal = self.within(best, _EQUAL)
        close = self.within(best, _CLOSE_IF_SCREENED if self.plan.screens else _CLOSE)
        others = [number for number in close if number not in equal]
        apart = zip(others, self.differences(others, best), strict=True)
        return sorted(equal + [number for number, difference in apart if difference < _ALIKE])

    def rivals(self, best: int) -> list[int]:
        """The clearly different minima whose loss is nearly as low as this one's.

        A screened start is none: its misplaced points alone can make it look different.
        """
        close = self.within(best, AS_GOOD)
        minima = [each for each in close if self.outcomes[each].status is not Status.SCREENED]
        apart = zip(minima, self.differences(minima, best), strict=True)
        return [number for number, difference in apart if difference > DIFFERENT]

    def most_different_rival(self, best: int) -> int | None:
        rivals = self.rivals(best)
        return rivals[np.argmax(self.differences(rivals, best))] if rivals else None

    def alone(self, best: int) -> bool:
        """Whether every other start ended in a map that is unlike this one."""
        differences = self.differences(range(len(self.outcomes)), best)
        return sum(difference <= DIFFERENT for difference in differences) == 1

    def within(self, best: int, share: float) -> list[int]:
        highest = self.outcomes[best].loss * (1 + share) + 1e-9 * self.plan.problem.size
        return [number for number, outcome in enumerate(self.outcomes) if outcome.loss <= highest]

    def differences(self, numbers: Sequence[int], best: int) -> list[float]:
        """Procrustes differences √(1 - r²), from 0 to 1."""
        known = self._differences.setdefault(best, {best: 0.0})
        if unknown := [number for number in numbers if number not in known]:
            squares = np.add.reduce(self.residuals(unknown, best) ** 2, axis=(1, 2))
            known.update(zip(unknown, np.sqrt(squares).tolist(), strict=True))
        return [known[number] for number in numbers]

    def residuals(self, numbers: Sequence[int], best: int) -> Array:
        """What is left of the best map once each other is rotated and scaled to match it."""
        maps = centred(np.array([self._map(number) for number in (best, *numbers)]))
        maps /= np.sqrt(np.add.reduce(maps * maps, axis=(1, 2), keepdims=True)) + TINY
        target, others = maps[0], maps[1:]
        others = rotation_onto(others, target) @ others
        return target - np.add.reduce(others * target, axis=(1, 2), keepdims=True) * others

    def _map(self, number: int) -> Array:
        """All zero for a start that failed."""
        if number not in self._maps:
            self._maps[number] = self._configuration(self.outcomes[number])
        return self._maps[number]

    def _configuration(self, outcome: Outcome) -> Array:
        problem = self.plan.problem
        if not np.isfinite(outcome.loss):
            return np.zeros((self.plan.settings.ndim, problem.weighted_pairs.pairs.objects))
        if problem.constraint.unconstrained:
            return problem.constraint.points(outcome.parameters)
        return problem.constraint.canonical_form(outcome.parameters, Units(), None).configuration

"""What a fit returns, in the units of the data."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .arrays import Array


class FitWarning(NamedTuple):
    """A warning: a stable code, and a sentence that says what to do."""

    code: str
    message: str
    objects: tuple[int, ...] = ()  # those concerned, by number, since the engine knows no labels
    paired: bool = False  # `objects` are the ends of pairs, two at a time
    to_drop: bool = False  # the remedy is to leave `objects` out

    def entry(self, labels: Sequence[str] = (), dropped: Sequence[str] = ()) -> dict[str, str]:
        """As the summary lists it. `dropped` is what the key drop holds already."""
        names = [labels[number] for number in self.objects] if labels else []
        message = self.message
        if names and self.paired:
            pairs = (f"{one} – {other}" for one, other in zip(names[::2], names[1::2], strict=True))
            message += f" It concerns {', '.join(pairs)}."
        elif names and self.to_drop:
            drop = [*dropped, *names]
            value = drop if "," in "".join(drop) else ",".join(drop)
            message += (
                f" Fit again without {', '.join(names)}, by setting drop = "
                f"{json.dumps(value, ensure_ascii=False)}; or use transform ratio."
            )
        elif names:
            message += f" It concerns {', '.join(names)} most."
        return {"code": self.code, "message": message}


class StartRecord(NamedTuple):
    stress: float
    loss: float
    iterations: int
    status: str
    kind: str
    procrustes: float  # its map's difference from the winner's, from 0 to 1


@dataclass(frozen=True, eq=False)
class Shepard:
    """Observed pairs, or a sample of them. `row` and `column` index the configuration."""

    row: Array
    column: Array
    source: Array
    delta: Array
    weight: Array
    disparity: Array
    distance: Array
    lower: Array | None  # the bounds on the disparity, with any constant added
    upper: Array | None
    robust_weight: Array | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    configuration: Array  # (objects, ndim); for unfolding the rows, then the columns
    statistics: dict[str, Any]  # status, iterations, stress, stress1 and whatever the model adds
    warnings: tuple[FitWarning, ...]
    trace: Array  # (iterations + 1, 2): stress and loss
    starts: tuple[StartRecord, ...]
    shares: Array  # each object's percentage of the stress
    shepard: Shepard
    worst: Shepard  # the ten pairs, of all, that add most to the stress
    curves: list[tuple[Array, Array]]  # (delta, disparity) corners: one curve, or one a source
    arrays: dict[str, Array]  # what the constraint adds, and `source_shares`

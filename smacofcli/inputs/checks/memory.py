"""How much memory a fit will take, so that a job without room is refused before it starts.

A job may be read here and fitted elsewhere. Then the check is made where the memory is needed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from ...parameters import Parameters
from ...readers.limits import require_memory, require_objects
from ...readers.matrix import pairs_of
from ..chunks import extremes, has_gaps
from ..inputs import Inputs


class MemoryCheck(NamedTuple):
    size: float
    place: str
    purpose: str
    remedy: str

    def run(self, where: str = "") -> None:
        require_memory(self.size, self.place, f"{self.purpose} {where}".strip(), self.remedy)


_postponed: ContextVar[list[MemoryCheck] | None] = ContextVar("postponed", default=None)


@contextmanager
def fitting_elsewhere(remote: bool = True) -> Iterator[list[MemoryCheck]]:
    """Inside, only the data must fit here. Yields the checks for the machine that fits them."""
    checks: list[MemoryCheck] = []
    token = _postponed.set(checks if remote else None)
    try:
        yield checks
    finally:
        _postponed.reset(token)


def require_room_for_triangle(keys: Parameters, objects: int, origin: str) -> None:
    """Before the dissimilarities are computed: room for them, their weights and their fit."""
    require_objects(objects, origin)
    to_compute = 2 if keys.weightpower else 1
    _require_room(pairs_of(objects), to_compute, _working_copies(keys), origin)


def check_memory(inputs: Inputs, keys: Parameters) -> None:
    delta, copies = inputs.stored.delta, _working_copies(keys)
    if has_gaps(delta):
        copies += 3
    if keys.negative and extremes(delta)[0] < 0:
        copies += 2
    _require_room(delta.size, 0, copies, inputs.origin)


def _working_copies(keys: Parameters) -> float:
    """What the engine allocates, in multiples of the dissimilarities, as tracemalloc measures."""
    transforms = {
        "ratio": 0,
        "interval": 7,
        "ordinal": 12.5,
        "spline": 11 + keys.degree + keys.ninner + 1,
    }
    copies = 0.15 + transforms[keys.transform]
    if keys.constant:
        copies += 1
    if keys.loss != "squares":
        copies += 9
    if keys.bounds:
        copies += 4
    if keys.model == "rstress" and keys.r != 0.5:
        copies += 2.5
    return copies


def _require_room(pairs: int, to_compute: int, working: float, origin: str) -> None:
    """`to_compute` and `working` count arrays of all the pairs: of loading, and of the fit."""
    remedy = "Use a machine with more memory, or a sample of the objects."
    if pairs > 2000**2:
        remedy += " A metric or nonmetric fit with landmarks 2000 needs far less."
    if working > 2:
        remedy += " Model metric with transform ratio needs the least."
    purpose = f"fitting {pairs:,} pairs"
    if (postponed := _postponed.get()) is None:
        require_memory(8 * pairs * (to_compute + working), origin, purpose, remedy)
    else:
        require_memory(8 * pairs * to_compute, origin, f"holding {pairs:,} pairs")
        postponed.append(MemoryCheck(8 * pairs * working, origin, purpose, remedy))

"""Placing objects on landmarks, spread over a cluster. Each block gives the same points anywhere.

A block travels with its task, so the workers need no access to the file and none holds the table.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ..engine import Observer
from ..engine.fitting import threads_of_a_fit
from ..parameters import Parameters
from .executors.tasks import Executor

if TYPE_CHECKING:
    from ..engine.landmarks.placing import Block, Placed, Placer


def may_use_landmarks(parameters: Parameters) -> bool:
    """With `auto`, only the data can tell."""
    if parameters.landmarks is None:
        return parameters.paths or parameters.features
    return parameters.landmarks > 0


def distribute_blocks(
    executor: Executor, placer: "Placer", blocks: Iterable["Block"]
) -> Iterator["Placed"]:
    return executor.map(_place, placer, blocks)


def _place(placer: "Placer", block: "Block", threads: int | None) -> "Placed":
    with threads_of_a_fit(Observer(), threads) as thread_pool:
        return placer(block, thread_pool)

"""The declaration of a key, and the scopes in which keys have an effect."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from ..values import Kind, Number

T = TypeVar("T")
# A Path (`-` is standard input), a tuple of Paths for several sources, None, or from Python the
# array, frame or function itself.
Source: TypeAlias = Any


class Scope(NamedTuple):
    """When a key has an effect."""

    text: str
    holds: Callable[[Mapping[str, Any]], bool]


def when(key: str, *values: Any) -> Scope:
    *others, last = map(str, values)
    listed = f"{', '.join(others)} or {last}" if others else last
    return Scope(f"with {key} {listed}", lambda keys: keys[key] in values)


def unless(key: str, value: Any) -> Scope:
    return Scope(f"with any {key} but {value}", lambda keys: keys[key] != value)


ALWAYS = Scope("", lambda keys: True)
ITERATIVE = unless("model", "classical")
UNFOLDING = when("model", "unfolding")
SQUARE = unless("model", "unfolding")
PLAIN = when("method", "plain")
FEATURE_LAYOUTS = ("features", "long")
COMPARISON_LAYOUTS = ("triplets", "oddoneout")
FEATURES = when("layout", *FEATURE_LAYOUTS)
TABLE = Scope(
    f"{FEATURES.text}, or model unfolding",
    lambda keys: FEATURES.holds(keys) or UNFOLDING.holds(keys),
)
COLUMNS = Scope(
    "with layout features, long or napping, or model unfolding",
    lambda keys: TABLE.holds(keys) or keys["layout"] == "napping",
)


@dataclass(eq=False)
class Key(Generic[T]):
    """Declared as an attribute of a section. On a job's keys, that attribute is a `T`."""

    kind: Kind
    default: Any  # as a user would write it; None: not set, or it follows from other keys
    meaning: str
    scope: Scope = ALWAYS
    example: str | None = None  # for `smacof new`, where there is no default
    name: str = field(init=False)

    def __set_name__(self, section: type, name: str) -> None:
        self.name = name.rstrip("_")  # lambda_

    def __get__(self, keys: Any, section: type) -> T:
        return self.kind.typed(keys.values[self.name])


def whole_number(least: int, most: float = math.inf, unset: str | None = None) -> Number:
    return Number(least, most, whole=True, unset=unset)

"""The kinds of value that a key can take. Each turns text, TOML or Python into one form."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from numbers import Real
from typing import Any, Protocol


class Kind(Protocol):
    @property
    def wanted(self) -> str:
        """What a value must be, to finish the sentence "It must be ..."."""
        ...

    def parse(self, value: Any) -> Any:
        """As `parameters.toml` holds it. Raises ValueError, perhaps with a hint, if it is wrong."""
        ...

    def typed(self, value: Any) -> Any:
        """A parsed value as the code uses it."""
        ...


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError
    if isinstance(value, str) and re.fullmatch(r"[+-]?\d+,\d+", value):
        raise ValueError("Write it with a decimal point and no thousands separator.")
    try:
        number = float(value.replace("−", "-") if isinstance(value, str) else value)
    except (ValueError, OverflowError):
        raise ValueError from None
    if not math.isfinite(number):
        raise ValueError
    return number


@dataclass(frozen=True)
class Number:
    least: float = -math.inf
    most: float = math.inf
    whole: bool = False
    above: bool = False  # `least` itself is not allowed
    words: tuple[str, ...] = ()
    unset: str | None = None  # a word such as auto, which the code sees as None

    @property
    def all_words(self) -> tuple[str, ...]:
        return (*self.words, self.unset) if self.unset else self.words

    @property
    def wanted(self) -> str:
        text = "a whole number" if self.whole else "a number"
        if self.most < math.inf:
            text += f" from {self.least:g} to {self.most:.10g}"
        elif self.least > -math.inf:
            text += f" above {self.least:g}" if self.above else f", {self.least:g} or more"
        return text + (f", or {', '.join(self.all_words)}" if self.all_words else "")

    def parse(self, value: Any) -> Any:
        if isinstance(value, str) and value.lower() in self.all_words:
            return value.lower()
        try:
            number = _number(value)
        except ValueError as error:
            raise ValueError(str(error) or _hint(value, self.all_words)) from None
        outside = not self.least <= number <= self.most or (self.above and number == self.least)
        if outside or (self.whole and not number.is_integer()):
            raise ValueError
        return int(number) if self.whole else number

    def typed(self, value: Any) -> float | str | None:
        return None if value == self.unset else value


@dataclass(frozen=True)
class Choice:
    options: tuple[Any, ...]
    aliases: Mapping[str, Any] = field(default_factory=dict)

    @property
    def wanted(self) -> str:
        *others, last = map(str, self.options)
        return f"{', '.join(others)} or {last}"

    def parse(self, value: Any) -> Any:
        known = {str(option).lower(): option for option in self.options} | dict(self.aliases)
        text = str(value).lower().removesuffix(".0")
        if text not in known:
            raise ValueError(_hint(text, tuple(known)))
        return known[text]

    def typed(self, value: Any) -> Any:
        return value


class _Switch(Choice):
    def typed(self, value: Any) -> bool | None:
        return None if value == "auto" else bool(value)


SWITCH = _Switch((0, 1), {"false": 0, "true": 1, "no": 0, "yes": 1})
AUTO_SWITCH = _Switch(("auto", 0, 1), SWITCH.aliases)


@dataclass(frozen=True)
class Text:
    wanted: str = "text"
    several: bool = False  # a list stands for its members, separated by commas

    def parse(self, value: Any) -> Any:
        if self.several and isinstance(value, list | tuple) and value:
            return ", ".join(map(Text().parse, value))
        if not isinstance(value, str | Real) or isinstance(value, bool) or value == "":
            raise ValueError
        return value if isinstance(value, str) else str(value)

    def typed(self, value: Any) -> str | None:
        return value


@dataclass(frozen=True)
class Names:
    """Text is split at its commas. A name that holds a comma needs a list."""

    wanted: str = "names or patterns such as Otu*, separated by commas"

    def parse(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            value = [name for part in value.split(",") if (name := part.strip().strip("\"'"))]
        listed = isinstance(value, Iterable) and not isinstance(value, Mapping)
        if not (names := tuple(map(Text().parse, value if listed else [value]))):
            raise ValueError
        return names

    def typed(self, value: Any) -> tuple[str, ...]:
        return tuple(value or ())


@dataclass(frozen=True)
class Steps:
    """Several choices in order, held as text with commas between them."""

    step: Choice

    @property
    def wanted(self) -> str:
        return f"none, or steps in order, separated by commas: {self.step.wanted}"

    def parse(self, value: Any) -> str:
        names = Names().parse(value)
        if [name.lower() for name in names] == ["none"]:
            return "none"
        return ",".join(map(self.step.parse, names))

    def typed(self, value: Any) -> tuple[str, ...]:
        return () if value == "none" else tuple(value.split(","))


@dataclass(frozen=True)
class File:
    """A path, or from Python the thing itself. Paths are resolved once their folder is known."""

    wanted: str = "the name of a file"

    def parse(self, value: Any) -> Any:
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if hasattr(value, "tocoo"):  # one of SciPy's sparse formats is a dict
            return value
        if isinstance(value, Real | dict) or (
            isinstance(value, str) and (not value or "\0" in value)
        ):
            raise ValueError
        return value

    def typed(self, value: Any) -> Any:
        return value


def _hint(value: Any, words: tuple[str, ...]) -> str:
    near = get_close_matches(str(value).lower(), words, n=1)
    return f"Did you mean {near[0]}?" if near and not near[0].isdigit() else ""

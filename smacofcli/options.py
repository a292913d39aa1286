"""Options that the command line and Python share, each declared once, on a parameter.

    replicates: Annotated[int, Option("Permutations.", "N", least=1)] = 99

gives `--replicates N` and the argument `replicates`, with one default and one check.
"""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from .errors import InputError

FORMATS = ("png", "svg", "pdf")


class UsageError(InputError):
    """Wrong use of an option, for which the command line exits with 2."""


@dataclass(frozen=True)
class Option:
    help: str
    metavar: str | None = None
    flag: str | None = None  # where the parameter's name does not give it
    aliases: tuple[str, ...] = ()  # further flags
    typed_as: Any = None  # its type on the command line, where that is not Python's
    least: int | None = None  # of a whole number
    choices: tuple[str, ...] = ()
    parse: Callable[[Any], Any] | None = None  # takes both forms, and raises `UsageError`

    def checked(self, value: Any) -> Any:
        if self.parse:
            return self.parse(value)
        if self.least is not None and not (
            isinstance(value, Integral) and int(value) >= self.least
        ):
            raise UsageError(f"Give a whole number, {self.least} or more.")
        if self.choices and value not in self.choices:
            raise UsageError(f"Choose one of {', '.join(self.choices)}.")
        return value


class Declared(NamedTuple):
    """A parameter that carries an `Option`."""

    parameter: inspect.Parameter  # with the annotation that Python sees
    option: Option

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def positional(self) -> bool:
        return self.parameter.kind is not self.parameter.KEYWORD_ONLY

    @property
    def flag(self) -> str:
        return self.option.flag or f"--{self.name.replace('_', '-')}"

    def from_python(self, value: Any) -> Any:
        if value is self.parameter.default:
            return value
        try:
            return self.option.checked(value)
        except UsageError as error:
            raise InputError(f"{self.name} cannot be {value!r}. {error}") from None


def declared(function: Callable[..., Any]) -> list[Declared]:
    """The options of a function or a dataclass, in order."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        if get_origin(parameter.annotation) is Annotated:
            kind, *_, option = get_args(parameter.annotation)
            found.append(Declared(parameter.replace(annotation=kind), option))
    return found


def dimensions(value: str | Iterable[int] | int, least: int = 1, most: int = 3) -> tuple[int, ...]:
    """Different dimensions counted from 1, written as `1,3` or `(1, 3)`."""
    if isinstance(value, str):
        parts: list[Any] = [
            int(part) if re.fullmatch(r" *[0-9]{1,6} *", part) else part
            for part in value.split(",")
        ]
    else:
        parts = list(value) if isinstance(value, Iterable) else [value]
    numbers = tuple(int(part) for part in parts if isinstance(part, Integral) and int(part) > 0)
    if not least <= len(set(numbers)) == len(parts) <= most:
        count = str(least) if least == most else f"{least} to {most}"
        raise UsageError(f"Give {count} different dimensions, counted from 1, such as 1,3.")
    return numbers


def names(value: str | Iterable[str]) -> tuple[str, ...]:
    """From Python, one name may stand for a list of one."""
    return (value,) if isinstance(value, str) else tuple(map(str, value))


def words_among(allowed: tuple[str, ...]) -> Callable[[str | Iterable[str]], tuple[str, ...]]:
    """A parser of words that are repeated, or separated by commas."""

    def parse(value: str | Iterable[str]) -> tuple[str, ...]:
        words = [word.strip().lower() for each in names(value) for word in each.split(",")]
        if not set(words) <= set(allowed):
            raise UsageError(f"Choose among {', '.join(allowed)}.")
        return tuple(dict.fromkeys(words))

    return parse


Formats = Annotated[
    tuple[str, ...],
    Option(
        "Of the pictures: png (the default), svg or pdf. Repeatable.",
        "KIND",
        flag="--format",
        typed_as=list[str],
        choices=FORMATS,
        parse=words_among(FORMATS),
    ),
]

"""The options with which a command reads sample data."""

from collections.abc import Iterable
from typing import Annotated

from ..options import Option, UsageError

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|", "auto": None}


def missing_codes(value: str | float | Iterable[str | float]) -> tuple[str, ...]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return (str(value),)
    return tuple(map(str, value))


def _separator(value: str) -> str:
    for name, sign in _SEPARATORS.items():
        if value in (name, sign):
            return name
    raise UsageError(f"Choose one of {', '.join(_SEPARATORS)}.")


Missing = Annotated[
    str | float | Iterable[str | float],
    Option(
        "Stands for a missing value in the sample data. Repeatable.",
        "CODE",
        typed_as=list[str],
        parse=missing_codes,
    ),
]
Sheet = Annotated[str | None, Option("Of a workbook of sample data.", "NAME", parse=str)]
Separator = Annotated[
    str,
    Option(
        "Between the cells of the sample data: comma, semicolon, tab, space or bar.",
        "KIND",
        parse=_separator,
    ),
]

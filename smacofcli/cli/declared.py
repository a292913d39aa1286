"""Declared options as typer's parameters."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any

import typer

from ..options import Declared, UsageError
from .options import completing
from .terminal import printable

_KEYWORD = inspect.Parameter.KEYWORD_ONLY


def typer_parameter(declared: Declared, positional: bool = False) -> inspect.Parameter:
    option, kind, default = (
        declared.option,
        declared.parameter.annotation,
        declared.parameter.default,
    )
    if option.typed_as is not None and default is inspect.Parameter.empty:
        kind = option.typed_as
    elif option.typed_as is not None:
        kind, default = option.typed_as | None, None
    # A file that cannot be read is bad input, not wrong use of the command.
    common: dict[str, Any] = {"help": option.help, "metavar": option.metavar, "readable": False}
    if option.choices:
        common["autocompletion"] = completing(option.choices)
    if positional:
        how = typer.Argument(**common)
    else:
        flags = [declared.flag, *option.aliases] if option.flag or option.aliases else []
        how = typer.Option(*flags, min=option.least, **common)
    annotation: Any = Annotated[kind, how]
    return inspect.Parameter(declared.name, _KEYWORD, default=default, annotation=annotation)


def parsed(options: Iterable[Declared], typed: Mapping[str, Any]) -> dict[str, Any]:
    """What was typed for these options, as the arguments that they declare."""
    arguments = {}
    for each in options:
        value = typed[each.name]
        try:
            arguments[each.name] = (
                each.parameter.default if value is None else each.option.checked(value)
            )
        except UsageError as error:
            shown = ", ".join(map(repr, value)) if isinstance(value, list) else repr(value)
            message = printable(f"{shown}. {error}")
            raise typer.BadParameter(message, param_hint=f"'{each.flag}'") from None
    return arguments


def with_parameters(
    function: Callable[..., None], parameters: Sequence[inspect.Parameter]
) -> Callable[..., None]:
    """The function, with the signature from which typer reads the options."""
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {each.name: each.annotation for each in parameters}
    return function

"""The options of every command that fits, declared once."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..jobs.sweeps import combinations
from ..parameters import KEYS
from .terminal import printable, reporting_errors


def _assignments(values: list[str] | None) -> list[str] | None:
    for value in values or ():
        if not value.partition("=")[0].strip() or "=" not in value:
            raise typer.BadParameter(f"{value!r} is not KEY=VALUE, such as ndim=3.")
    return values


def _sweeps(values: list[str] | None) -> list[str] | None:
    try:
        combinations(_assignments(values))
    except InputError as error:
        raise typer.BadParameter(printable(str(error))) from None
    return values


def _address(value: str | None) -> str | None:
    if value is not None and not value.strip():  # as from an unset variable; Dask would guess
        raise typer.BadParameter("it is empty. Give an address, such as tcp://HOST:8786.")
    return value


def completing(words: Iterable[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


_keys = completing([f"{key}=" for key in KEYS])

# A file that cannot be read is bad input for its own job, not wrong use of the command.
Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE", readable=False, help="Parameter files, or folders of them."),
]
Out = Annotated[Path, typer.Option(metavar="DIR", readable=False, help="Results go to DIR/NAME/.")]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        callback=_assignments,
        autocompletion=_keys,
        help="Set a key, beating the file. Repeatable.",
    ),
]
Sweep = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=A,B,C",
        callback=_sweeps,
        autocompletion=_keys,
        help="A job for every combination of these values. Repeatable.",
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", help="Print only warnings and errors.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if there are warnings.")]
Resume = Annotated[bool, typer.Option("--resume", help="Skip results that are up to date.")]
AllowCode = Annotated[
    bool, typer.Option("--allow-code", help="Run the Python file that the key projection names.")
]


@dataclass(frozen=True)
class Options:
    out: Out = Path("results")
    assignments: Set = None
    sweep: Sweep = None
    json: Annotated[
        bool,
        typer.Option("--json", help="Print each summary as one line of JSON, and nothing else."),
    ] = False
    quiet: Quiet = False
    strict: Strict = False
    resume: Resume = False
    threads: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Threads for each fit; by default the cores are shared among the jobs.",
        ),
    ] = None
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="Processes that work at once.")] = 1
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            callback=_address,
            help="Work on the Dask cluster with this scheduler.",
        ),
    ] = None
    allow_code: AllowCode = False


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the fields of `Options` in place of a command's argument `options`."""
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    shared = [
        inspect.Parameter(
            field.name, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type
        )
        for field in fields(Options)
    ]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        options = Options(**{parameter.name: arguments.pop(parameter.name) for parameter in shared})
        with reporting_errors():
            command(**arguments, options=options)

    wrapper.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {
        parameter.name: parameter.annotation for parameter in (*own, *shared)
    }
    return wrapper

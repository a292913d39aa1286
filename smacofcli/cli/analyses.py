"""Typer commands for the analyses, built from what each of them declares."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from ..analyses.command import Command, Subject, command_named
from ..options import Declared, Formats, Option, UsageError, declared
from ..parameters.resolve import can_name_a_folder
from .declared import parsed, typer_parameter, with_parameters
from .options import Files, Options
from .terminal import reporting_errors

_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_WITHOUT_FITTING = ("json", "quiet", "strict", "threads", "jobs", "scheduler")


def register(app: typer.Typer, name: str) -> None:
    command = command_named(name)
    purpose = (inspect.getdoc(command.function) or "").partition("\n\n")[0]
    examples = "".join(f"  {line}\n" for line in command.examples)
    app.command(name, help=f"{purpose}\n\n\b\nExamples:\n{examples}")(_function(command))


def _function(command: Command) -> Callable[..., None]:
    own, destination, common = command.options, _destination(command), _common(command)
    parameters = [typer_parameter(each, each.positional) for each in (*own, *destination)]
    if command.subject is Subject.JOB:
        parameters.insert(0, inspect.Parameter("files", _KEYWORD, annotation=Files))

    def function(**typed: Any) -> None:
        options = Options(**{each.name: typed[each.name] for each in common})
        arguments, where = parsed(own, typed), parsed(destination, typed)
        where["formats"] = tuple(sorted(where["formats"]))
        with reporting_errors():
            from .analyses_running import run_on_jobs, run_on_results

            if command.subject is Subject.JOB:
                run_on_jobs(command, arguments, options, typed["files"], **where)
            else:
                run_on_results(command, arguments, options, **where)

    return with_parameters(function, [*parameters, *common])


def _common(command: Command) -> list[inspect.Parameter]:
    """Those of the options of `smacof run` that this analysis has a use for."""
    used = (*_WITHOUT_FITTING, "assignments") if command.takes_keys else _WITHOUT_FITTING
    return [
        inspect.Parameter(field.name, _KEYWORD, default=field.default, annotation=field.type)
        for field in fields(Options)
        if command.subject is Subject.JOB or field.name in used
    ]


def _destination(command: Command) -> list[Declared]:
    """The options that say where and how the files are written."""
    usual = "RESULT" if command.subject is Subject.FIT else "results/"

    def of_jobs(*, formats: Formats = ("png",)) -> None: ...

    def of_results(
        *,
        formats: Formats = ("png",),
        out: Annotated[Path | None, Option(f"Write under DIR, not in {usual}.", "DIR")] = None,
        name: Annotated[
            str, Option("Names the folder.", "NAME", flag="--name", parse=_folder_name)
        ] = command.folder,
    ) -> None: ...

    return declared(of_jobs if command.subject is Subject.JOB else of_results)


def _folder_name(value: str) -> str:
    if not can_name_a_folder(value):
        raise UsageError("It cannot name a folder. Choose one without slashes.")
    return value

"""The command line. Nothing else prints."""

from collections.abc import Callable
from typing import Annotated

import typer

from ..version import __version__
from . import checking, compiling, fitting, scaffolding
from .terminal import reporting_errors, say

_COMMANDS: dict[str, Callable[..., None]] = {
    "run": fitting.run,
    "fit": fitting.fit,
    "check": checking.check,
    "new": scaffolding.new,
    "examples": scaffolding.examples,
    "deps": checking.deps,
    "compile": compiling.compile_kernels,
}


def application(wanted: str) -> typer.Typer:
    """With only the wanted command if it is one of those above: typer is slow to build each."""
    # Plain help: it is the same in a pipe, needs no rich, and leaves brackets in users' text alone.
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_smacof)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        app.command(name)(_COMMANDS[name])
    if wanted not in _COMMANDS:
        from ..analyses.command import analysis_names
        from . import analyses, pictures

        pictures.register(app)
        for name in [wanted] if wanted in analysis_names() else analysis_names():
            analyses.register(app, name)
    return app


def _version(wanted: bool) -> None:
    if wanted:
        with reporting_errors():
            say(f"smacof {__version__}")
        raise typer.Exit


def _smacof(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Multidimensional scaling by majorization: maps from dissimilarities.

    \b
    Examples:
      smacof fit distances.csv --model nonmetric
      smacof examples demo
      smacof run demo/params/gruijterParameters.txt
      smacof report results/gruijter

    Exit codes: 0 done, 1 bad input or a failed fit, 2 wrong use, 3 warnings under --strict,
    130 interrupted.
    """

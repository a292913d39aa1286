"""The commands `run` and `fit`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..jobs.discovery import is_parameter_file
from ..jobs.planning import data_jobs, file_jobs, parameter_files
from ..jobs.sweeps import combinations
from ..parameters import MODELS, Entry, option_entries
from .options import Files, Options, completing, with_options
from .running import run_and_report
from .terminal import note


@with_options
def run(files: Files, *, options: Options) -> None:
    """Fit each parameter file, or all those in a folder.

    \b
    Examples:
      smacof run params/gruijterParameters.txt
      smacof run params/gruijter-best.toml --set ndim=3
      smacof run params/gruijter-rstress.toml --sweep r=0.25,0.5,1
      smacof run params/ --jobs 4 --resume
    """
    found = parameter_files(files, (lambda text: None) if options.quiet else note)
    jobs = file_jobs(found, option_entries(options.assignments or ()), combinations(options.sweep))
    batch = len(files) > 1 or os.path.isdir(files[0]) or bool(options.sweep)
    run_and_report(jobs, options, batch)


@with_options
def fit(
    data: Annotated[
        list[Path],
        typer.Argument(
            metavar="DATA",
            readable=False,
            help="A data file, or - for standard input; for indiff, one for each source.",
        ),
    ],
    model: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=", ".join(MODELS) + ".", autocompletion=completing(MODELS)
        ),
    ] = None,
    ndim: Annotated[str | None, typer.Option(metavar="N", help="Dimensions; 2 by default.")] = None,
    transform: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="ratio, interval, ordinal, spline.",
            autocompletion=completing(("ratio", "interval", "ordinal", "spline")),
        ),
    ] = None,
    starts: Annotated[
        str | None, typer.Option(metavar="N", help="Starts; by default until several agree.")
    ] = None,
    *,
    options: Options,
) -> None:
    """Fit a data file with no parameter file.

    \b
    Examples:
      smacof fit distances.csv
      smacof fit distances.csv --model nonmetric --ndim 3
      smacof fit correlations.csv --set similarity=corr
      smacof fit ann.csv bob.csv eve.csv --model indiff
      gunzip -c distances.gz | smacof fit - --set name=survey --json
    """
    for path in data:
        if os.path.isdir(path) or is_parameter_file(path):
            raise InputError(f"{path} is not a data file. For parameter files, use `smacof run`.")
    short = {"model": model, "ndim": ndim, "transform": transform, "starts": starts}
    fixed = [
        Entry(key, value, f"--{key} {value}", Path())
        for key, value in short.items()
        if value is not None
    ]
    fixed += option_entries(options.assignments or ())
    run_and_report(
        data_jobs(data, fixed, combinations(options.sweep)), options, bool(options.sweep)
    )

"""Analyses as their user follows them: progress, the summary and the exit code."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import typer

from ..analyses.command import Command, Invocation
from ..analyses.output import Written
from ..analyses.running import analyse_job, analyse_results
from ..analyses.workers import Workers
from ..errors import InputError, SmacofError
from ..jobs import stopping
from ..jobs.batch import RunOptions
from ..jobs.executors import open_executor
from ..jobs.executors.tasks import attempt
from ..jobs.planning import Job, file_jobs, parameter_files
from ..jobs.sweeps import combinations
from ..options import UsageError
from ..parameters import option_entries
from .options import Options
from .progress import ProgressBar, show_progress
from .tables import aligned
from .terminal import heading, note, say


def run_on_results(
    command: Command,
    arguments: Mapping[str, Any],
    options: Options,
    out: Path | None,
    name: str,
    formats: tuple[str, ...],
) -> None:
    try:
        with _invocation(command, options) as invocation:
            written = analyse_results(command, invocation, arguments, out, name, formats)
    except UsageError as error:
        raise typer.BadParameter(str(error)) from None
    _announce(command, written, options)
    if stopping.requested():
        raise KeyboardInterrupt
    if options.strict and written.summary["warnings"]:
        raise typer.Exit(3)


def run_on_jobs(
    command: Command,
    arguments: Mapping[str, Any],
    options: Options,
    files: list[Path],
    formats: tuple[str, ...],
) -> None:
    """One job after another, each with all the workers. No failure costs another job."""
    notify = _notifier(options.quiet)
    fixed = option_entries(options.assignments or ())
    jobs = file_jobs(parameter_files(files, notify), fixed, combinations(options.sweep))
    run = RunOptions(options.out, options.resume, options.allow_code)
    failed = warned = False

    def one(job: Job, invocation: Invocation) -> Written:
        return analyse_job(command, invocation, arguments, job.parameters(), run, formats)

    with _invocation(command, options) as invocation:
        for job in jobs:
            about = f"{job.name}: " if len(jobs) > 1 else ""
            written = attempt(one, job, invocation)
            if isinstance(written, SmacofError):
                placed = isinstance(written, InputError) or job.origin in str(written)
                note(f"error: {about}{'' if placed else f'{job.origin}: '}{written}")
                failed = True
            else:
                _announce(command, written, options, about)
                warned |= bool(written.summary["warnings"])
            if stopping.requested():
                raise KeyboardInterrupt
    if failed or (warned and options.strict):
        raise typer.Exit(1 if failed else 3)


def _notifier(quiet: bool) -> Callable[[str], None]:
    return (lambda text: None) if quiet else note


@contextmanager
def _invocation(command: Command, options: Options) -> Iterator[Invocation]:
    meter, notify = ProgressBar(command.name), _notifier(options.quiet)
    with (
        open_executor(options.jobs, options.scheduler, options.threads, notify) as executor,
        show_progress(meter, options.quiet),
    ):
        overrides = option_entries(options.assignments or ())
        yield Invocation(
            command.name, Workers(executor, meter), notify, Path(), overrides, options.allow_code
        )


def _announce(command: Command, written: Written, options: Options, about: str = "") -> None:
    summary = written.summary
    for warning in summary["warnings"]:
        note(f"warning: {about}{warning['message']}")
    if options.json:
        say(json.dumps(summary))
    elif not options.quiet:
        state = " (up to date)" if written.skipped else ""
        heading(f"{summary['name']}: {summary['analysis']}{state}")
        codes = ", ".join(warning["code"] for warning in summary["warnings"]) or "none"
        lines = [*_in_two_columns(command.summary_lines(summary)), ("warnings", codes)]
        for line in aligned([*lines, ("files", f"{written.folder}/")]):
            say(f"  {line}")


def _in_two_columns(lines: Iterable[Sequence[str]]) -> Iterator[tuple[str, str]]:
    """The first column of a table stands among the names of the other lines."""
    for _, group in groupby(lines, key=len):
        rows = list(group)
        yield from zip((row[0] for row in rows), aligned([row[1:] for row in rows]), strict=True)

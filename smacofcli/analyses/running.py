"""An analysis from the files that its command names to its folder."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from ..errors import SmacofError
from ..inputs import load_inputs
from ..jobs.batch import RunOptions
from ..jobs.executors.tasks import attempt
from ..jobs.input_paths import relative_keys
from ..jobs.job import current_summary, fingerprint
from ..parameters import Parameters
from ..results import PARAMETERS, load, result_folder
from .command import Command, Invocation, Subject
from .output import Destination, Written, digest


def analyse_job(
    command: Command,
    invocation: Invocation,
    arguments: Mapping[str, Any],
    keys: Parameters,
    run: RunOptions,
    formats: tuple[str, ...],
) -> Written:
    destination = Destination(command.name, keys.name, run.out / keys.name / command.name, formats)
    destination.check(PARAMETERS, *command.further_files)
    fit = attempt(fingerprint, keys)
    if isinstance(fit, SmacofError):
        load_inputs(keys, run.allow_code)  # the reader explains a missing file best
        raise fit
    job = destination.fingerprint(fit, arguments)
    if run.resume and (summary := current_summary(keys, destination.folder, job)):
        return Written(summary, destination.folder, skipped=True)
    found = command.run(invocation, {"delta": keys, **arguments})
    written, hidden = relative_keys(keys.in_effect(), destination.folder)
    parameters = tomli_w.dumps(written).encode(errors="replace")
    return destination.write(found, job, {PARAMETERS: parameters, **hidden})


def analyse_results(
    command: Command,
    invocation: Invocation,
    arguments: Mapping[str, Any],
    out: Path | None,
    name: str,
    formats: tuple[str, ...],
) -> Written:
    """Of one fit, in its folder; or of several, in a folder of its own."""
    source = None
    if command.subject is Subject.FIT:
        fit, home = load(arguments["result"]), result_folder(arguments["result"])
        folder = (home if out is None else out / fit.name) / name
        destination, source = Destination(command.name, fit.name, folder, formats), fit.fingerprint
        invocation, arguments = replace(invocation, folder=home), {**arguments, "result": fit}
    else:
        destination = Destination(command.name, name, (out or Path("results")) / name, formats)
    destination.check(*command.further_files)
    found = command.run(invocation, arguments)
    options = [arguments[each.name] for each in command.options if not each.positional]
    tables = [digest(table) for table in found.tables.values()]
    return destination.write(found, destination.fingerprint(source, tables, options))

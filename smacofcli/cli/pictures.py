"""The commands `plot` and `report`, which draw a stored result."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import SmacofError
from ..jobs.input_paths import absolute_keys
from ..options import FORMATS, Formats, Option, UsageError, declared, words_among
from ..report.options import FIGURES, MapOptions, PlotOptions
from ..results import SUMMARY, Result, csv_pieces, load, read_summary, result_folder, store
from ..results.folder import Content
from .declared import parsed, typer_parameter, with_parameters
from .terminal import note, printable, reporting_errors, say

if TYPE_CHECKING:
    from ..report.spec import PlotSpec

_ONE_EACH = ("color", "shape", "facet", "connect", "vectors")


def _folder(path: Path) -> Path:
    if path.suffix[1:].lower() in (*FORMATS, "html") and not path.is_dir():
        raise UsageError("This names a folder, not a file: the files go to DIR/NAME/.")
    return path


def _resolution(dots: int) -> int:
    if not 30 <= dots <= 1200:
        raise UsageError("Give a whole number from 30 to 1200.")
    return dots


@dataclass(frozen=True)
class _Output:
    result: Annotated[Path, Option("A result folder.", "RESULT")]
    out: Annotated[
        Path | None, Option("Write to DIR/NAME/, not into the result folder.", "DIR", parse=_folder)
    ] = None
    quiet: Annotated[bool, Option("Print only warnings and errors.", flag="--quiet")] = False
    strict: Annotated[bool, Option("Exit with 3 if there are warnings.", flag="--strict")] = False


def plot(
    options: PlotOptions,
    output: _Output,
    warnings: list[str],
    figures: Annotated[
        tuple[str, ...],
        Option(
            f"Draw only these: {', '.join(FIGURES)}. Repeatable.",
            "NAME",
            flag="--figure",
            typed_as=list[str],
            choices=FIGURES,
            parse=words_among(FIGURES),
        ),
    ] = (),
    formats: Formats = ("png",),
    dpi: Annotated[int, Option("Dots per inch of images.", "N", parse=_resolution)] = 300,
) -> None:
    """Draw a result's figures, each with a CSV file of its numbers.

    \b
    Examples:
      smacof plot results/gruijter
      smacof plot results/survey --figure map --dims 1,3 --format pdf
      smacof plot results/sites --color sites.csv:habitat --shape sites.csv:year --size 89x89
    """
    from ..report.figures import draw_figures
    from ..report.style import figure_bytes, missing_letters

    spec = _plot_spec(options, output.result, warnings, says_why_untested=bool(options.vectors))
    files: dict[str, Content] = {}
    letters: set[str] = set()
    for drawn in draw_figures(spec, figures):
        for format in formats:
            picture = figure_bytes(drawn.plot.figure, format, dpi, trimmed=options.size is None)
            files[f"plot-{drawn.name}.{format}"] = picture
        files |= {f"plot-{name}.csv": csv_pieces(own) for name, own in drawn.tables.items()}
        letters |= missing_letters(drawn.plot.figure)
        warnings += [warning.message for warning in drawn.warnings]
        if (unlabelled := drawn.plot.unlabelled) and not output.quiet:
            note(f"note: plot-{drawn.name} has no room for {unlabelled:,} of its labels.")
    if letters and formats != ("svg",):
        warnings.append(
            f"no installed font has {' '.join(sorted(letters)[:8])}, so PNG and PDF show "
            "boxes. Install a Noto Sans font for that script, or use --format svg."
        )
    _write(files, spec.result, output, warnings)


def report(options: MapOptions, output: _Output, warnings: list[str]) -> None:
    """Write report.html: the map, the diagnostics of the fit, figures and methods.

    \b
    Examples:
      smacof report results/gruijter
      smacof report results/sites --color sites.csv:habitat --outline hull --vectors sites.csv
    """
    from ..report.html_report import render
    from ..report.methods.resampling import resampling_methods

    spec = _plot_spec(options, output.result, warnings, says_why_untested=True)
    page = render(spec, resampling_methods(result_folder(output.result), spec.result))
    files: dict[str, Content] = {"report.html": page.html.encode()}
    files |= {f"report-{name}.csv": csv_pieces(own) for name, own in page.tables.items()}
    warnings += [warning.message for warning in page.warnings]
    _write(files, spec.result, output, warnings)


def _plot_spec(
    options: MapOptions, path: Path, warnings: list[str], says_why_untested: bool
) -> "PlotSpec":
    from ..report.permutation_tests import read_tests
    from ..report.spec import plot_spec

    stored, folder = load(path), result_folder(path)
    result = replace(stored, parameters=absolute_keys(stored.parameters, folder))  # for metadata
    tests, why_untested = read_tests(folder, result)
    spec, doubts = plot_spec(result, options, tests)
    warnings += why_untested if says_why_untested else []
    warnings += [doubt.message for doubt in doubts]
    return spec


def _write(files: dict[str, Content], result: Result, output: _Output, warnings: list[str]) -> None:
    """Store under the result's fingerprint, so that another fit into the folder removes them."""
    folder = result_folder(output.result)
    if output.out is not None:
        folder = output.out / Path(result.name).name
    holds_a_fit = (folder / SUMMARY).exists()
    if holds_a_fit and read_summary(folder).get("fingerprint") != result.fingerprint:
        raise SmacofError(
            f"{folder} holds another fit than the one that was drawn, so the pictures would "
            "mislead there. Draw again, or choose another place with --out."
        )
    store(folder, files, result.fingerprint)
    for warning in dict.fromkeys(warnings):
        note(f"warning: {warning}")
    for name in files:
        if not output.quiet and not name.endswith(".csv"):
            say(str(folder / name))
    if warnings and output.strict:
        raise typer.Exit(3)


def _keep_the_last(typed: dict[str, Any]) -> list[str]:
    """Of an option that was repeated. Returns the warnings."""
    warnings = []
    for name in _ONE_EACH:
        *dropped, typed[name] = typed[name] or [None]
        remedy = " For a second grouping, use --shape or --facet." if name == "color" else ""
        warnings += [
            f"--{name} {each} is not drawn, since --{name} {typed[name]} replaces it.{remedy}"
            for each in dropped
            if each != typed[name]
        ]
    return warnings


def _command(function: Callable[..., None], kind: type[MapOptions]) -> Callable[..., None]:
    """With the options that `kind`, the function and `_Output` declare."""
    own, shared, common = declared(function), declared(kind), declared(_Output)

    def command(**typed: Any) -> None:
        warnings = _keep_the_last(typed)
        options, output = kind(**parsed(shared, typed)), _Output(**parsed(common, typed))
        arguments = parsed(own, typed)
        with reporting_errors():
            try:
                function(options, output, warnings, **arguments)
            except UsageError as error:
                raise typer.BadParameter(printable(str(error))) from None

    command.__doc__ = inspect.getdoc(function)
    result, *others = common
    parameters = map(typer_parameter, [*own, *shared, *others])
    return with_parameters(command, [typer_parameter(result, positional=True), *parameters])


def register(app: typer.Typer) -> None:
    app.command("report")(_command(report, MapOptions))
    app.command("plot")(_command(plot, PlotOptions))

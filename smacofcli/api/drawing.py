"""The arguments of `Result.plot` and `Result.report`, as the report's own."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ..errors import InputError
from ..jobs.arguments import issue_warnings
from ..options import FORMATS, declared
from ..report.figures import draw_figures
from ..report.html_report import render
from ..report.options import FIGURES, MapOptions, PlotOptions
from ..report.permutation_tests import Explained, tests_in_memory
from ..report.spec import PlotSpec, plot_spec
from ..report.style import figure_bytes, missing_letters
from ..results import Result
from .saving import write_file

SCREEN_DOTS_PER_INCH = 110
_Path = str | os.PathLike[str]


def draw(
    result: Result,
    name: str,
    path: _Path | None,
    tests: Explained | None,
    given: Mapping[str, object],
) -> Figure:
    if name not in FIGURES:
        raise InputError(f"there is no figure {name!r}. Choose one of: {', '.join(FIGURES)}.")
    spec = _plot_spec(result, PlotOptions, given, tests)
    drawn = next(draw_figures(spec, [name]))
    issue_warnings(warning.entry() for warning in drawn.warnings)
    return deliver(drawn.plot.figure, path, trimmed=spec.page.millimetres is None)


def write_report(
    result: Result, path: _Path, tests: Explained | None, given: Mapping[str, object]
) -> None:
    page = render(_plot_spec(result, MapOptions, given, tests))
    issue_warnings(warning.entry() for warning in dict.fromkeys(page.warnings))
    write_file(Path(path), page.html.encode())


def deliver(figure: Figure, path: _Path | None, trimmed: bool = True) -> Figure:
    format = "" if path is None else Path(path).suffix[1:].lower()
    if path is not None and format not in FORMATS:
        remedy = f"Use figure={path!r}." if path in FIGURES else "Name such a file."
        raise InputError(f"{path} does not end in .png, .svg or .pdf. {remedy}")
    if letters := " ".join(sorted(missing_letters(figure))[:8]):
        message = f"No installed font has {letters}. Install a Noto Sans font, or write SVG."
        issue_warnings([{"code": "missing-letters", "message": message}])
    if path is not None:
        write_file(Path(path), figure_bytes(figure, format, trimmed=trimmed))
    # A notebook knows how to show a figure only once pyplot has been used.
    vars(figure)["_repr_png_"] = partial(figure_bytes, figure, "png", SCREEN_DOTS_PER_INCH, trimmed)
    return figure


def _plot_spec(
    result: Result, kind: type[MapOptions], given: Mapping[str, object], tests: Explained | None
) -> PlotSpec:
    known = {each.name: each for each in declared(kind)}
    if unknown := sorted(given.keys() - known.keys()):
        raise TypeError(f"there is no option {unknown[0]!r}. Choose among: {', '.join(known)}.")
    checked = {
        name: known[name].from_python(value) for name, value in given.items() if value is not None
    }
    tested = None if tests is None else tests_in_memory(tests, result)
    spec, warnings = plot_spec(result, kind(**checked), tested)
    # A doubtful match has the code color, as it had when colours alone were matched.
    issue_warnings(
        (warning._replace(code="color") if warning.code == "unmatched" else warning).entry()
        for warning in warnings
    )
    return spec

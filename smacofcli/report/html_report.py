"""The report: one HTML file that holds its script, style and figures, and fetches nothing."""

import hashlib
import threading
from base64 import b64encode
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..engine import FitWarning
from ..results import Table
from . import tables
from .diagnostics import diagnostics
from .figures import NamedPlot, draw_figures
from .file_names import file_paths, without_folders
from .formatting import counted, number
from .interactive import MOST_OBJECTS, map_data, offered_views, view_name
from .markers import SCALE_STEPS
from .methods import cited_in, methods_paragraph, model_name, objects_phrase
from .spec import PlotSpec
from .style import figure_bytes

_GLYPHS = dict(zip("os^DvPX*<>pd.", "●■▲◆▼✚✖★◀▶⬟⧫•", strict=True))
# matplotlib's settings are global, and a cluster's worker has threads.
_matplotlib_lock = threading.Lock()


class Report(NamedTuple):
    html: str
    tables: dict[str, Table]  # the data behind its figures
    warnings: list[FitWarning]


class _Image(NamedTuple):
    name: str
    title: str
    caption: str
    address: str
    inches: float  # its width

    @property
    def is_map(self) -> bool:
        return self.name.split("-")[0] == "map"


def render(spec: PlotSpec, further_methods: Iterable[str] = ()) -> Report:
    result, tests = spec.result, spec.tests
    images, warnings = [], []
    numbers: dict[str, Table] = {}
    with _matplotlib_lock:
        for drawn in draw_figures(spec):
            images.append(_embedded(drawn))
            warnings += drawn.warnings
            numbers |= drawn.tables
    script, methods = (
        _asset("map.js"),
        " ".join([methods_paragraph(result, tests), *further_methods]),
    )
    paths = file_paths(result)
    if tests and tests.summary.get("table"):
        paths.append(tests.summary["table"])
    template = _templates().get_template("report.html")
    html = template.render(
        title=spec.options.title or result.name,
        subtitle=f"{model_name(result).capitalize()} of {objects_phrase(result)} in "
        f"{counted(result.ndim, 'dimension')}",
        style=_asset("report.css"),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        without_folders=lambda message: without_folders(message, paths),
        map=map_data(spec) if len(result.labels) <= MOST_OBJECTS else None,
        options=spec.options,
        facets=[facet.name for facet in spec.facets],
        views=[view_name(view) for view in offered_views(spec)],
        markers=spec.markers,
        glyphs=_GLYPHS,
        colour_scale=spec.markers.palette[:SCALE_STEPS:15],
        diagnostics=diagnostics(result),
        images=images,
        test_tables=tables.permutation_tables(tests) if tests else [],
        test_warnings=tests.warnings if tests else [],
        worst_tables=tables.worst_tables(result),
        fit_tables=tables.fit_tables(result),
        reading=result.input,
        parameter_table=tables.parameter_table(result),
        methods=methods,
        references=cited_in(methods),
    )
    # Half a surrogate pair, from a file name that is not UTF-8, could not be written.
    return Report(html.encode(errors="replace").decode(), numbers, warnings)


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number)
    environment.policies["json.dumps_kwargs"] = {"sort_keys": True, "separators": (",", ":")}
    return environment


def _asset(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


def _embedded(drawn: NamedPlot) -> _Image:
    figure = drawn.plot.figure
    address = f"data:image/svg+xml;base64,{b64encode(figure_bytes(figure, 'svg', 180)).decode()}"
    return _Image(drawn.name, drawn.title, drawn.plot.caption, address, figure.get_figwidth())

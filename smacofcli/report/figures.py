"""The figures of a result: their names, when each exists, and the files that they become."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..engine import FitWarning
from ..errors import InputError
from ..parameters import Keys
from ..results import Result, Table
from .convergence import draw_eigenvalues, draw_starts, draw_trace
from .formatting import joined
from .individual_differences import draw_sources, draw_weights
from .maps import draw_drift, draw_map
from .options import Dimensions
from .shepard import draw_fit, draw_residuals, draw_shepard, has_disparities, has_pairs
from .spec import Plot, PlotSpec
from .stress_shares import draw_source_stress, draw_stress
from .style import Page, freeze_layout, overflows, styled


class FigureType(NamedTuple):
    title: str
    draw: Callable[[PlotSpec, Dimensions], Plot]
    exists: Callable[[Result], bool] = lambda result: True
    needs: str = ""
    sizes: tuple[int, ...] = ()  # how many dimensions it can show, if it shows any


class NamedPlot(NamedTuple):
    name: str  # with the dimensions, unless they are the usual ones
    title: str
    plot: Plot
    tables: dict[str, Table]  # by the names of their files
    warnings: list[FitWarning]


def _without_dimensions(
    draw: Callable[[Result, Page], Plot],
) -> Callable[[PlotSpec, Dimensions], Plot]:
    return lambda spec, view: draw(spec.result, spec.page)


def _sources_differ(result: Result) -> bool:
    return result.model == "indiff" and Keys.stored(result.parameters).individual != "identity"


_PAIRS = has_pairs, "pairs in shepard.csv: fit again without shepard 0"
_DISPARITIES = has_disparities, "dissimilarities, and no shepard 0"
FIGURE_TYPES = {
    "map": FigureType("Map", draw_map, sizes=(1, 2, 3)),
    "weights": FigureType(
        "Source weights",
        draw_weights,
        _sources_differ,
        "model indiff with any individual but identity",
        (1, 2, 3),
    ),
    "sources": FigureType(
        "The sources' maps",
        draw_sources,
        _sources_differ,
        "model indiff, any individual but identity, and two dimensions at a time",
        (2,),
    ),
    "drift": FigureType(
        "Drift vectors",
        draw_drift,
        lambda result: "drift" in result.tables,
        "an asymmetric square matrix",
        (1, 2, 3),
    ),
    "shepard": FigureType("Shepard diagram", _without_dimensions(draw_shepard), *_PAIRS),
    "fit": FigureType("Distance against disparity", _without_dimensions(draw_fit), *_DISPARITIES),
    "residuals": FigureType("Residuals", _without_dimensions(draw_residuals), *_DISPARITIES),
    "stress": FigureType("Stress per point", _without_dimensions(draw_stress)),
    "source-stress": FigureType(
        "Stress per source",
        _without_dimensions(draw_source_stress),
        lambda result: "source_stress" in result.tables,
        "model indiff",
    ),
    "trace": FigureType(
        "Trace",
        _without_dimensions(draw_trace),
        lambda result: result.model != "classical",
        "a model that iterates",
    ),
    "starts": FigureType(
        "Starts",
        _without_dimensions(draw_starts),
        lambda result: result.starts > 1,
        "more than one start",
    ),
    "eigenvalues": FigureType(
        "Eigenvalues",
        _without_dimensions(draw_eigenvalues),
        lambda result: "eigenvalues" in result.summary,
        "model classical",
    ),
}


def draw_figures(spec: PlotSpec, names: Sequence[str] = ()) -> Iterator[NamedPlot]:
    """The figures with these names, or all that the result has."""
    for name in names:
        if not _views(spec, FIGURE_TYPES[name]):
            available = [own for own, kind in FIGURE_TYPES.items() if _views(spec, kind)]
            raise InputError(
                f"{spec.result.name} has no figure {name}, which needs "
                f"{FIGURE_TYPES[name].needs}. It has: {', '.join(available)}."
            )
    for name in dict.fromkeys(names or FIGURE_TYPES):
        kind = FIGURE_TYPES[name]
        for view in _views(spec, kind):
            with styled(spec.page.compact):
                plot = kind.draw(spec, view)
                warnings = list(_doubts(spec, name, plot))
            suffix = "" if view == spec.main_view else "".join(f"-{k}" for k in view)
            tables = {name: plot.table, **plot.further_tables}
            if name in ("map", "stress") and not spec.copies_tables:
                del tables[name]
            tables = {own + suffix: table for own, table in tables.items()}
            title = kind.title
            if suffix:
                title += f", dimension{'s' if len(view) > 1 else ''} {joined(view)}"
            yield NamedPlot(name + suffix, title, plot, tables, warnings)


def _doubts(spec: PlotSpec, name: str, plot: Plot) -> Iterator[FitWarning]:
    if name == "map" and spec.columns.vectors and "vectors" not in plot.further_tables:
        message = f"No variable has a p of at most {spec.options.max_p:g}, so there is no arrow."
        yield FitWarning("figure", message)
    if spec.page.inches:
        freeze_layout(plot.figure)
        if overflows(plot.figure):
            message = f"The figure {name} does not fit its --size. Choose a larger one."
            yield FitWarning("figure", message)


def _views(spec: PlotSpec, kind: FigureType) -> list[Dimensions]:
    if not kind.exists(spec.result):
        return []
    return [view for view in spec.views if len(view) in kind.sizes] if kind.sizes else [()]

"""Specifications and figures from the options of `smacof plot`, as they are after parsing."""

from smacofcli.report.figures import draw_figures
from smacofcli.report.options import PlotOptions
from smacofcli.report.spec import plot_spec


def spec_of(result, tests=None, **options):
    return plot_spec(result, PlotOptions(**options), tests)[0]


def warnings_of(result, **options):
    return [warning.message for warning in plot_spec(result, PlotOptions(**options))[1]]


def drawn(result, name="map", **options):
    return next(draw_figures(spec_of(result, **options), [name]))

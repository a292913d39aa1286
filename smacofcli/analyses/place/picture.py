"""New objects among the fitted ones."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...engine.arrays import Array
from ...report.labels import label_points
from ...report.legends import add_legend
from ...report.spec import MOST_POINTS
from ...report.style import BLUE, GREY, INK, MANY_POINTS, VERMILION, literal, styled
from ..map_plot import MapPlot, sampled

_MOST_PLACED = 5000


@styled()
def placed_map(
    fitted: Array,
    sets: Array | None,
    placed: Array,
    labels: Sequence[str],
    plane: Sequence[int],
    title: str,
) -> Figure:
    """`labels` are those of the fitted points, then those of the placed ones."""
    points = np.vstack([fitted, placed])
    plot = MapPlot(points, plane, literal(title, 90))
    positions, old = plot.project(points), len(fitted)
    if len(points) > MOST_POINTS:
        _draw_many(plot, positions, labels, old)
        return plot.figure
    if sets is None:
        handles, names = [plot.marks(positions[:old], BLUE)], ["fitted"]
    else:
        handles = [
            plot.marks(positions[:old][sets == "row"], GREY),
            plot.marks(positions[:old][sets == "column"], BLUE, "s"),
        ]
        names = ["fitted rows", "fitted columns"]
    size = max(1.0, float(np.clip(42 / np.sqrt(len(placed)), 1.0, 5.0)) / plot.size)
    handles.append(plot.marks(positions[old:], VERMILION, "D", size))
    add_legend(plot.figure, handles, [*names, "placed"])
    colours = [INK] * old + [VERMILION] * len(placed)
    first = range(old, len(points)) if len(placed) <= 40 else ()
    label_points(plot.axes, positions, labels, colours=colours, first=first)
    return plot.figure


def _draw_many(plot: MapPlot, positions: Array, labels: Sequence[str], old: int) -> None:
    """The fitted objects as a density, and the placed ones or a sample of them as marks."""
    placed = positions[old:]
    shown = sampled(len(placed), _MOST_PLACED)
    size = float(np.clip(80 / np.sqrt(len(shown)), 1.4, 5.0)) / plot.size
    fitted = (
        plot.density(positions[:old])
        if old > MANY_POINTS
        else plot.marks(positions[:old], BLUE, size=3)
    )
    name = f"placed ({len(shown):,} of {len(placed):,})" if len(shown) < len(placed) else "placed"
    add_legend(
        plot.figure, [fitted, plot.marks(placed[shown], VERMILION, "D", size)], ["fitted", name]
    )
    if len(placed) <= 40:
        label_points(plot.axes, placed, labels[old:], colours=VERMILION)

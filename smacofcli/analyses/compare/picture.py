"""Matched maps, one over the other."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ...engine.arrays import Array
from ...report.labels import label_points
from ...report.legends import add_legend
from ...report.spec import MOST_POINTS
from ...report.style import GREY, group_look, styled
from ..map_plot import MapPlot, obstacles, sampled

_MOST_IN_LEGEND = 16
_SAMPLE = 400


@styled()
def overlay(
    matched: Array,
    labels: Array,
    names: Sequence[str],
    plane: Sequence[int],
    furthest: Array,
    statistics: Mapping[str, float],
) -> Figure:
    """Matched configurations, with each object's positions joined at their mean."""
    mean = np.nanmean(matched, axis=0)
    # Congruence is near 1 even for a badly bent map, so it comes second.
    title = (
        f"{'Procrustes' if len(names) == 2 else 'Mean Procrustes'} difference "
        f"{statistics['procrustes']:.3g} (0 is a perfect match); "
        f"congruence {statistics['congruence']:.3f}"
    )
    plot = MapPlot(mean, plane, title)
    positions, centres = plot.project(matched), plot.project(mean)
    dense, names = len(mean) > MOST_POINTS, [name[-40:] for name in names]
    if dense:
        background, shown = plot.density(centres), sampled(len(mean), _SAMPLE)
        positions, centres, plot.size = positions[:, shown], centres[shown], 2.2
    plot.rays(positions, centres, GREY, 0.5)
    # Each is drawn smaller than the one before, so that a perfect match hides none.
    sizes = np.linspace(1.25, 0.85, len(names))
    handles = [
        plot.marks(own, *group_look(number), size, 0.9)
        for number, (own, size) in enumerate(zip(positions, sizes, strict=True))
    ]
    if dense:
        handles.append(background)
        names.append(f"all {len(mean):,} objects; {_SAMPLE} are marked")
    if len(names) <= _MOST_IN_LEGEND:
        add_legend(plot.figure, handles, names)
    if not dense:
        first, avoid = furthest.tolist(), obstacles(positions)
        label_points(plot.axes, centres, labels.tolist(), first=first, avoid=avoid)
    return plot.figure

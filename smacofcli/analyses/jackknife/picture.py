"""The star plot of a jackknife."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...engine.arrays import Array
from ...report.labels import label_points
from ...report.legends import add_legend
from ...report.style import BLUE, INK, VERMILION, literal, styled
from ..map_plot import MapPlot, obstacles, thinned


@styled()
def star_plot(
    configuration: Array, replicates: Array, labels: Array, plane: Sequence[int], title: str
) -> Figure:
    """De Leeuw and Meulman's plot: an object's jackknife positions, joined to their centroid."""
    plot = MapPlot(configuration, plane, literal(title, 90))
    fitted, centroids = plot.project(configuration), plot.project(replicates.mean(axis=0))
    positions = plot.project(thinned(replicates))
    plot.rays(positions, centroids, BLUE, 0.4)
    plot.rays(fitted, centroids, VERMILION, 0.7)
    handles = [
        plot.marks(positions, BLUE, size=0.4),
        plot.marks(centroids, INK, "P", 0.9),
        plot.marks(fitted, VERMILION, "D", 0.75),
    ]
    add_legend(plot.figure, handles, ["one object left out", "centroid", "full fit"])
    # Names stand outside a typical star; the panel is about 300 printer's points across.
    arms = (
        np.quantile(np.linalg.norm(positions - centroids, axis=2), 0.7)
        / np.ptp(fitted, axis=0).max()
    )
    radius = float(np.clip(300 * arms, 3, 9))
    label_points(plot.axes, fitted, labels.tolist(), radius=radius, avoid=obstacles(positions))
    return plot.figure

"""A map with its confidence ellipses."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...engine.arrays import Array
from ...report.labels import label_points
from ...report.legends import add_legend
from ...report.style import BLUE, GREY, VERMILION, styled
from ..map_plot import MapPlot, thinned

_MOST_ELLIPSES = 100


@styled()
def ellipses(
    configuration: Array,
    replicates: Array,
    shapes: tuple[Array, Array, Array],
    labels: Array,
    plane: Sequence[int],
    title: str,
) -> Figure:
    """`shapes` are the semi-major axes, the semi-minor axes and the angles in degrees."""
    # Such a region may lie wholly off the page, where it could be taken for a tiny one.
    if vast := int(np.sum(2 * shapes[0] > np.ptp(configuration[:, plane], axis=0).max())):
        title += f"\n{vast:,} of the {len(configuration):,} are longer than the map"
    plot = MapPlot(configuration, plane, title)
    fitted, objects = plot.project(configuration), len(configuration)
    shown = np.arange(0, objects, -(-objects // _MOST_ELLIPSES))
    positions = plot.project(thinned(replicates))[:, shown]
    major, minor, angles = (values[shown] for values in shapes)
    alpha = float(np.clip(2500 / positions[..., 0].size, 0.15, 0.5))
    cloud = plot.marks(positions, GREY, size=0.35, alpha=alpha)
    if len(plane) == 1:
        reach = np.column_stack([major, minor])
        plot.rays(fitted[shown] - reach, fitted[shown] + reach, BLUE, 1.0)
        avoid = np.linspace(fitted[shown] - reach, fitted[shown] + reach, 12).reshape(-1, 2)
    else:
        avoid = None
        _add_ellipses(plot.axes, fitted[shown], major, minor, angles)
    handles = [plot.marks(fitted, VERMILION), Line2D([], [], color=BLUE, lw=0.8), cloud]
    some = f" ({len(shown)} of {objects:,})" if len(shown) < objects else ""
    add_legend(plot.figure, handles, ["full fit", f"confidence region{some}", "replicates"])
    label_points(plot.axes, fitted, labels.tolist(), avoid=avoid)
    return plot.figure


def _add_ellipses(axes: Axes, centres: Array, major: Array, minor: Array, angles: Array) -> None:
    rings = EllipseCollection(
        2 * major,
        2 * minor,
        angles,
        units="xy",
        offsets=centres,
        offset_transform=axes.transData,
        facecolors="none",
        edgecolors=BLUE,
        linewidths=0.7 if len(centres) <= 30 else 0.35,
        alpha=1.0 if len(centres) <= 30 else 0.6,
        zorder=2,
    )
    axes.add_collection(rings, autolim=False)
    cosines, sines = np.cos(np.radians(angles)), np.sin(np.radians(angles))
    reach = np.column_stack(
        [np.hypot(major * cosines, minor * sines), np.hypot(major * sines, minor * cosines)]
    )
    # A region far larger than the map runs off the page, rather than shrink the map to a dot.
    room = 0.35 * np.ptp(centres, axis=0).max()
    corners = np.vstack([centres - reach, centres + reach])
    axes.update_datalim(np.clip(corners, centres.min(axis=0) - room, centres.max(axis=0) + room))
    axes.margins(0.04)

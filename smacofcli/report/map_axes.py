"""The empty panels of a map in one, two or three dimensions, with any fitted surface."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from ..engine.arrays import Array
from .captions import axis_title
from .layers import Layers
from .projection import DEFAULT_ANGLES, angles_towards, corners, draw_box, view_rotation
from .spec import PlotSpec
from .style import FAINT, GREY, Page, freeze_layout, literal
from .surfaces import closed_semi_axes, is_globe, surface_name, unit_circle, wireframe

_SURFACE = "#8fb8d1"
_MOST_LISTED = 60


class Panel(NamedTuple):
    axes: Axes
    layers: Layers
    basis: Array  # (dimensions, 2): takes a direction in the map to one on the panel
    positions: Array  # of every object, on the panel
    members: Array  # the numbers of those that it shows
    arrow_ends: Array  # (arrows, 2, 2): from tail to tip
    listed: bool = False  # the labels stand along the axis
    curve: Array | None = None  # points along a line that labels had better not cross

    def project(self, points: Array) -> Array:
        """In one dimension, further points go between the objects of nearest rank."""
        if len(self.basis) > 1:
            return points @ self.basis
        return np.c_[points, np.interp(points[:, 0], *np.sort(self.positions, axis=0).T)]


def panels_for(spec: PlotSpec, facets: Sequence[Layers]) -> list[Panel]:
    """Only a map of two dimensions has several facets."""
    layers = facets[0]
    if len(layers.view) == 1:
        return [_axes_1d(spec, layers)]
    if len(layers.view) == 2:
        return _axes_2d(spec, facets)
    if is_globe(spec.result, layers.view):
        return _axes_globe(spec, layers)
    return [_axes_3d(spec, layers)]


def has_stems(spec: PlotSpec) -> bool:
    """Lines to the floor show depth, but would only clutter a dense map or a surface's mesh."""
    return len(spec.result.labels) <= 100 and "surface" not in spec.result.summary


def set_equal_limits(axes: Axes, low: Array, high: Array) -> None:
    """These limits, with the same scale on both axes."""
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_box_aspect((high[1] - low[1]) / (high[0] - low[0]))
    if max(abs(low[0]), abs(high[0])) >= 1e4:  # matplotlib leaves room for short numbers only
        axes.locator_params(axis="x", nbins=4)


def limits(points: Array, margin: float, least: float) -> tuple[Array, Array]:
    """A box round the points. The margin and its shortest side are shares of its longest."""
    spans, middle = np.ptp(points, axis=0), (points.min(axis=0) + points.max(axis=0)) / 2
    longest = spans.max() or 1.0
    half = np.maximum(spans, least * longest) / 2 + margin * longest
    return middle - half, middle + half


def panel_grid(
    page: Page,
    count: int,
    low: Array,
    high: Array,
    titles: Sequence[str],
    room: tuple[float, float],
) -> list[Axes]:
    """Panels on the same equal axes, arranged so that they are largest in so many inches."""
    (width, height), spans = page.inches or room, high - low

    def scale(columns: int) -> float:
        rows = -(-count // columns)
        return min(((width - 0.5) / columns - 0.1, (height - 0.5) / rows - 0.25) / spans)

    columns = max(
        range(1, count + 1), key=lambda k: scale(k) * (count / (k * -(-count // k))) ** 0.3
    )
    rows, sides = -(-count // columns), scale(columns) * spans
    figure = page.figure(0.5 + columns * (sides[0] + 0.1), 0.5 + rows * (sides[1] + 0.25))
    panels = list(figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat)
    for axes in panels[count:]:
        axes.remove()
    for place, axes in enumerate(panels[:count]):
        set_equal_limits(axes, low, high)
        axes.spines[:].set_visible(True)
        if place + columns >= count:  # the lowest of its column
            axes.set_xlabel(titles[0])
            axes.tick_params(labelbottom=True)
        if place % columns == 0:
            axes.set_ylabel(titles[1])
    return panels[:count]


def fill_page(figure: Figure) -> None:
    """Widen the limits of panels with the same equal axes, until they take all their room."""
    first = figure.axes[0]
    low, high = np.transpose([first.get_xlim(), first.get_ylim()])
    for axes in figure.axes:
        axes.set_box_aspect(None)
    for last in False, True:  # other limits have other ticks, which change the room a little
        if last:
            freeze_layout(figure)
        elif layout := figure.get_layout_engine():
            layout.execute(figure)
        half = first.bbox.size * ((high - low) / first.bbox.size).max() / 2
        xlim, ylim = np.transpose([(low + high) / 2 - half, (low + high) / 2 + half])
        first.set(xlim=xlim, ylim=ylim)


def _equal_axes(spec: PlotSpec, layers: Layers, low: Array, high: Array, border: float) -> Axes:
    """A panel with these limits, in a figure that it fills but for a border for the scales."""
    colour_bar = layers.markers.limits or (spec.as_density and not spec.columns.colour)
    side, beside = (5.7, 0.95) if colour_bar else (6.3, 0.1)
    if len(layers.points) <= 20 and not (layers.arrows or layers.features):
        side = 4.4
    width, height = side * (high - low) / (high - low).max() + border
    axes = spec.page.figure(max(width + beside, 3.6), height).add_subplot()
    set_equal_limits(axes, low, high)
    return axes


def _axes_1d(spec: PlotSpec, layers: Layers) -> Panel:
    values, arrow_ends = layers.points[:, 0], layers.arrow_ends
    count, order = len(values), np.argsort(values, kind="stable")
    most = (spec.page.inches[1] - 0.6) * 72 / 8 if spec.page.inches else _MOST_LISTED
    listed = spec.labelled and count <= most
    step = 1.0 if listed else count / 22  # between arrows
    rows = (count if listed else 22) + 1.5 * len(arrow_ends)
    title = axis_title(spec.result, layers.view[0])
    _, axes = spec.page.axes(title, "", height=max(0.9 + 0.15 * rows, 2.2))
    heights = count + 1.5 * step * np.arange(1, len(arrow_ends) + 1)
    arrow_ends = np.concatenate([arrow_ends, np.repeat(heights, 2).reshape(-1, 2, 1)], axis=2)
    low, high = limits(layers.extent(), 0.06, 1)
    axes.set(xlim=(low[0], high[0]), ylim=(1 - 0.8 * step, max([count, *heights]) + step))
    if listed:
        axes.set_yticks(range(1, count + 1), [literal(spec.labels[k]) for k in order])
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="y")
    else:
        axes.set_ylabel("Rank")
    positions = np.column_stack([values, np.argsort(order) + 1])
    return Panel(axes, layers, np.eye(1, 2), positions, np.arange(count), arrow_ends, listed)


def _axes_2d(spec: PlotSpec, facets: Sequence[Layers]) -> list[Panel]:
    first = facets[0]
    points, arrow_ends = first.points, first.arrow_ends
    lines = wireframe(spec.result, first.view)
    # Room beside the tip of each arrow, for its name.
    beyond = np.sign(arrow_ends[:, 1] - arrow_ends[:, 0]) * (0.17 * np.ptp(points, axis=0).max(), 0)
    everything = np.vstack([*(each.extent() for each in facets), *lines, arrow_ends[:, 1] + beyond])
    labelled = spec.labelled and not spec.as_density
    low, high = limits(everything, 0.09 if labelled else 0.04, 0.3)
    if labelled and len(points) > 20 and not spec.page.inches:
        # Labels are horizontal, so a tall map is widened for them.
        spare = np.array([max((high - low) @ (-1, 1), 0) / 2, 0])
        low, high = low - spare, high + spare
    titles = [axis_title(spec.result, number) for number in first.view]
    if facet := spec.columns.facet:
        room = 7.2, (4.5 if len(facets) <= 3 else 7.2)
        all_axes = panel_grid(spec.page, len(facets), low, high, titles, room)
        for axes, layers in zip(all_axes, facets, strict=True):
            name = literal(layers.facet.name, 30)
            if len(name) <= 3 or not any(map(str.isalpha, name)):  # "yes" or "7" says little
                name = f"{literal(facet.name, 20)}: {name}"
            axes.set_title(name, pad=3)
    else:
        all_axes = [_equal_axes(spec, first, low, high, 0.6)]
        all_axes[0].set(xlabel=titles[0], ylabel=titles[1])
    curve, panels = np.vstack(lines) if lines else None, []
    for axes, layers in zip(all_axes, facets, strict=True):
        axes.spines[:].set_visible(True)
        axes.add_collection(LineCollection(lines, colors=_SURFACE, linewidths=1), autolim=False)
        if spec.options.grid:
            _draw_grid(axes, spec.options.grid)
        members = np.flatnonzero(layers.facet.members)
        panels.append(Panel(axes, layers, np.eye(2), points, members, arrow_ends, curve=curve))
    return panels


def _draw_grid(axes: Axes, spacing: float) -> None:
    """On minor ticks, so that the numbers along the axes stay few."""
    for axis in axes.xaxis, axes.yaxis:
        axis.set_minor_locator(MultipleLocator(spacing))
        axis.remove_overlapping_locs = False
    axes.tick_params(which="minor", length=0)
    axes.grid(which="minor")


def _axes_3d(spec: PlotSpec, layers: Layers) -> Panel:
    points, lines = layers.points, wireframe(spec.result, layers.view)
    rotation = view_rotation(*(spec.options.view or DEFAULT_ANGLES))
    basis = rotation[:, :2]
    low, high = limits(np.vstack([layers.extent(), *lines]), 0.03, 0.25)
    axes = _equal_axes(spec, layers, *limits(corners(low, high) @ basis, 0.02, 0.3), 0.55)
    axes.set_axis_off()
    draw_box(axes, low, high, rotation, [axis_title(spec.result, k) for k in layers.view])
    if has_stems(spec):
        feet = points.copy()
        feet[:, 2] = low[2] if rotation[2, 2] > 0 else high[2]
        stems = list(np.stack([points, feet], axis=1) @ basis)
        axes.add_collection(LineCollection(stems, colors=GREY, linewidths=0.4, alpha=0.7))
        axes.plot(*(feet @ basis).T, ".", color=GREY, markersize=2, zorder=1)
    mesh = [line @ basis for line in lines]
    axes.add_collection(LineCollection(mesh, colors=_SURFACE, linewidths=0.5, zorder=1))
    from_the_back = np.argsort(points @ rotation[:, 2], kind="stable")
    return Panel(axes, layers, basis, points @ basis, from_the_back, layers.arrow_ends @ basis)


def _axes_globe(spec: PlotSpec, layers: Layers) -> list[Panel]:
    points, semi_axes = layers.points, closed_semi_axes(spec.result, layers.view)
    assert semi_axes is not None
    front = view_rotation(*(spec.options.view or angles_towards(points)))
    values, vectors = np.linalg.eigh(front[:, :2].T * semi_axes**2 @ front[:, :2])
    silhouette = unit_circle() * np.sqrt(values) @ vectors.T
    low, high = limits(np.vstack([silhouette, layers.extent() @ front[:, :2]]), 0.07, 0.3)
    high = np.maximum(high, -low)
    width = 7.9 if layers.markers.limits else 7.2
    figure, panels = spec.page.figure(width, min(3.5 * high[1] / high[0], 5.0) + 0.35), []
    facing = points / semi_axes**2 @ front[:, 2] >= 0
    name = surface_name(spec.result)
    for axes, side in zip(figure.subplots(1, 2), (1, -1), strict=True):
        rotation = front * (side, 1, side)
        basis = rotation[:, :2]
        set_equal_limits(axes, -high, high)
        axes.set_axis_off()
        axes.set_title(f"{'Front' if side > 0 else 'Back'} of the {name}", loc="center")
        axes.fill(*(silhouette * (side, 1)).T, facecolor="#f6f8fa", edgecolor=GREY, linewidth=0.7)
        for line in wireframe(spec.result, layers.view):
            visible = (line / semi_axes**2 @ rotation[:, 2] >= 0)[:, None]
            axes.plot(*np.where(visible, line @ basis, np.nan).T, color=FAINT, linewidth=0.5)
        members = np.flatnonzero(facing == (side > 0))
        arrow_ends = layers.arrow_ends @ basis
        panels.append(Panel(axes, layers, basis, points @ basis, members, arrow_ends))
    return panels

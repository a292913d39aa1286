"""Draws the points, outlines and arrows of a printed map, and the legend that explains them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.ticker import LogLocator, NullLocator

from ..engine.arrays import Array
from .layers import MOST_FEATURE_LABELS, Layers
from .legends import Section
from .markers import SCALE_STEPS, LegendEntry, Markers
from .outlines import Outline
from .style import INK, MANY_POINTS, MOST_VECTOR_MARKS, literal

# By these factors the shapes look equally large.
_AREAS = {"s": 0.85, "D": 0.7, "*": 2.2, **dict.fromkeys("^v<>p", 1.2), **dict.fromkeys("PX", 1.3)}
_MOST_HEADS = 150
# Like the shapes, these repeat what the colours say.
_DASHES: tuple[Any, ...] = ("-", (0, (4, 1.6)), (0, (1, 1.3)), (0, (5, 1.3, 1, 1.3)))
_FIXED: dict[str, Any] = {"ls": "", "marker": "s", "fillstyle": "none", "color": INK, "mew": 0.7}
_FEATURE: dict[str, Any] = {"ls": "", "marker": "+", "color": INK, "markersize": 4, "mew": 0.7}
_MINOR_FEATURE: dict[str, Any] = {**_FEATURE, "color": "#c4c4c4", "markersize": 3, "mew": 0.5}


def marker_diameter(count: int, small: bool = False) -> float:
    """In printer's points, in a map of so many objects."""
    return float(np.clip(5.2 * (40 / count) ** 0.22, 1.3, 4.2 if small else 5.2))


def draw_markers(
    axes: Axes, positions: Array, markers: Markers, members: Array, usual_diameter: float
) -> None:
    """Of the (objects, 2) positions, those with the numbers in `members`."""
    palette = to_rgba_array(markers.palette)
    dense = len(positions) > MANY_POINTS
    # In a dense map the shapes take turns, so that the last group does not bury the others.
    turns = np.array_split(np.random.default_rng(0).permutation(members), 8) if dense else [members]
    for outlined in False, True:
        diameter = usual_diameter
        if outlined:
            diameter = 6.0 if markers.outlined.sum() <= 40 else min(1.3 * diameter, 6.0)
        rim = 0.7 if outlined else 0.0 if dense else 0.3
        for turn in turns:
            for shape in sorted(set(markers.shapes[turn])):
                own = turn[(markers.shapes[turn] == shape) & (markers.outlined[turn] == outlined)]
                if len(own):
                    axes.scatter(
                        positions[own, 0],
                        positions[own, 1],
                        s=diameter**2 * _AREAS.get(shape, 1.0),
                        c=palette[markers.colour_of[own]],
                        marker=shape,
                        edgecolors=INK if outlined or markers.limits else "white",
                        linewidths=rim,
                        alpha=0.75 if dense and not outlined else None,
                        zorder=3 + outlined,
                        rasterized=len(positions) > MOST_VECTOR_MARKS,
                    )


def fixed_frame_size(markers: Markers, diameter: float) -> float:
    if markers.fixed.sum() > 100:
        return diameter + 1.5
    return (6.0 if markers.outlined[markers.fixed].any() else diameter) + 3.5


def draw_fixed(axes: Axes, positions: Array, size: float) -> None:
    if len(positions):
        many = len(positions) > MOST_VECTOR_MARKS
        axes.plot(*positions.T, ms=size, zorder=4.2, rasterized=many, **_FIXED)


def draw_centroid(axes: Axes, position: Array, group: LegendEntry, diameter: float) -> None:
    size = (diameter + 4) * _AREAS.get(group.shape, 1.0) ** 0.5
    axes.plot(*position, marker=group.shape, ms=size, mfc=group.colour, mec=INK, mew=1, zorder=2.9)


def draw_trajectories(
    axes: Axes, lines: Sequence[Array], colours: Sequence[str], diameter: float
) -> None:
    """A head on each step if they are few, or else on the last. A filled one would be a shape."""
    steps = sum(len(line) - 1 for line in lines)
    collection = LineCollection(lines, colors=colours, linewidths=0.6, alpha=0.7, zorder=2.4)
    collection.set_rasterized(steps > MOST_VECTOR_MARKS)
    axes.add_collection(collection, autolim=False)
    if len(lines) > _MOST_HEADS:
        return
    for line, colour in zip(lines, colours, strict=True):
        headed = line if steps <= _MOST_HEADS else line[-2:]
        for tail, tip in pairwise(map(tuple, headed)):
            head = FancyArrowPatch(
                tail, tip, arrowstyle="->", shrinkA=0, shrinkB=diameter / 2, mutation_scale=7
            )
            head.set(color=colour, linewidth=0.6, zorder=2.5)
            axes.add_artist(head)


def draw_features(axes: Axes, positions: Array) -> None:
    """Those that never get a label are faint, so that they are not taken for their neighbours."""
    leading, others = np.split(positions, [MOST_FEATURE_LABELS])
    axes.plot(*leading.T, zorder=4.2, **_FEATURE)
    axes.plot(*others.T, zorder=2.1, **_MINOR_FEATURE)


def draw_outlines(axes: Axes, outlines: Sequence[Outline]) -> None:
    for number, (group, lines, filled) in enumerate(outlines):
        options: dict[str, Any] = {"linewidths": 0.5, "alpha": 0.6}
        if filled:
            options = {"linewidths": 0.9, "linestyles": [_DASHES[number % len(_DASHES)]]}
            for line in lines:
                axes.add_artist(Polygon(line, fc=group.colour, ec="none", alpha=0.1, zorder=1))
        collection = LineCollection(lines, colors=group.colour, zorder=2.2, **options)
        axes.add_collection(collection, autolim=False)


def draw_arrow(axes: Axes, tail: Array, tip: Array, colour: str = INK, head: float = 8) -> None:
    options: dict[str, Any] = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "lw": head / 10}
    arrow = FancyArrowPatch(
        tuple(tail), tuple(tip), color=colour, zorder=4.5, mutation_scale=head, **options
    )
    axes.add_artist(arrow)


def draw_colour_bar(axes: Axes, markers: Markers, density: ScalarMappable | None) -> None:
    """Beside this panel, if the colours stand for numbers."""
    scale = density
    if markers.limits:
        steps = ListedColormap(markers.palette[:SCALE_STEPS])
        scale = ScalarMappable(Normalize(*markers.limits), steps)
    if scale is None:
        return
    assert isinstance(axes.figure, Figure)
    bar = axes.figure.colorbar(scale, cax=axes.inset_axes((1.04, 0.1, 0.03, 0.8)))
    bar.set_label(literal(markers.title or "Objects in a cell"))
    bar.ax.spines["outline"].set_visible(False)
    if scale is density:
        bar.ax.yaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_locator=NullLocator())
        bar.ax.yaxis.set_major_formatter("{x:,.0f}")


def legend_sections(layers: Layers) -> list[Section]:
    """Of the colours and of the shapes. Any other marks follow the last."""
    markers = layers.markers
    dashes = {
        outline.group: _DASHES[number % len(_DASHES)]
        for number, outline in enumerate(layers.outlines)
        if outline.filled
    }
    colours = Section(
        [_handle(entry, dashes.get(entry, "")) for entry in markers.legend],
        [literal(entry.name) for entry in markers.legend],
        literal(markers.title) if markers.title and not markers.limits else None,
        handle_length=2.6 if dashes else 1.0,
    )
    shapes = Section(
        [_handle(entry, "") for entry in markers.shape_legend],
        [literal(entry.name) for entry in markers.shape_legend],
        literal(markers.shape_title),
        handle_length=1.0,
    )
    others: dict[str, Artist] = {}
    if layers.centroids:
        others["centroid"] = Line2D([], [], ls="", marker="o", ms=7, mfc="white", mec=INK, mew=1)
    if markers.fixed.any():
        others["fixed"] = Line2D([], [], markersize=7, **_FIXED)
    if layers.features:
        others["feature scores"] = Line2D([], [], **_FEATURE)
    *sections, last = [each for each in (colours, shapes) if each.names] or [Section([], [])]
    last = last._replace(handles=[*last.handles, *others.values()], names=[*last.names, *others])
    return [*sections, last] if last.names else []


def _handle(entry: LegendEntry, dashes: Any) -> Artist:
    return Line2D(
        [],
        [],
        ls=dashes,
        linewidth=0.9,
        color=entry.colour,
        marker=entry.shape,
        markersize=5.2 * _AREAS.get(entry.shape, 1.0) ** 0.5,
        markeredgecolor=INK if entry.outlined else "none",
        markeredgewidth=0.7,
    )

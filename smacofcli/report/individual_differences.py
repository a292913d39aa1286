"""Individual differences: how each source stretches the group space, and its own map."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..engine.arrays import Array
from ..parameters import Keys
from ..results import coordinates
from .labels import label_points
from .layers import Layers, all_objects
from .legends import legends_below
from .map_axes import fill_page, limits, panel_grid, set_equal_limits
from .options import Dimensions
from .spec import Plot, PlotSpec
from .style import GREY, INK, MANY_POINTS, MOST_VECTOR_MARKS, PALETTE, group_look, literal
from .surfaces import unit_circle
from .symbols import draw_colour_bar, draw_markers, legend_sections, marker_diameter

_MOST_MAPS = 12
_TRAIL = "#c3dcee"  # unlike the grey lines that lead to labels


def draw_weights(spec: PlotSpec, view: Dimensions) -> Plot:
    """Source k sees the group space Z as Z·C; dimension s grows by the length of row s of C."""
    result = spec.result
    names, indices = result.tables["source_stress"]["source"], np.array(view) - 1
    maps = coordinates(result.tables["source_weights"]).reshape(len(names), result.ndim, -1)
    weights = np.linalg.norm(maps, axis=2)[:, indices]
    oblique = len(view) == 2 and Keys.stored(result.parameters).individual in ("idioscal", "free")
    figure = spec.page.figure(7.2, 3.7) if oblique else spec.page.figure(4.4, 4.3)
    axes = figure.add_subplot(1, 1 + oblique, 1, xlabel=f"Weight of dimension {view[0]}")
    styles = [group_look(k if len(names) <= len(PALETTE) else 0) for k in range(len(names))]
    top = 1.25 * weights.max() or 1.0
    caption = "A weight is the factor by which a source stretches a dimension of the group space."
    if len(view) == 1:
        positions = np.c_[weights, np.argsort(np.argsort(weights[:, 0])) + 1]
        axes.set(xlim=(0, top), ylim=(0, len(names) + 1), yticks=[], ylabel="Sources, in order")
    elif len(view) == 3:
        positions = np.c_[np.full(len(names), 2), weights[:, -1]]
        axes.set(xlim=(-0.2, 2.9), ylim=(0, top), xlabel="Dimension", ylabel="Weight")
        axes.set_xticks(range(3), list(map(str, view)))
        for own, (colour, shape) in zip(weights, styles, strict=True):
            axes.plot(own, marker=shape, color=colour, linewidth=0.6)
    else:
        positions = weights
        set_equal_limits(axes, np.zeros(2), np.full(2, top))
        axes.set_ylabel(f"Weight of dimension {view[1]}")
        axes.plot([0, top], [0, top], color=GREY, linewidth=0.6, linestyle=(0, (4, 2)))
        caption += " On the dashed line both dimensions count equally."
    for position, (colour, shape) in zip(positions, styles, strict=True):
        axes.plot(*position, shape, color=colour, markersize=5, markeredgecolor="white", mew=0.3)
    if oblique:
        _ellipses(
            figure.add_subplot(1, 2, 2), maps[:, indices], view, [options[0] for options in styles]
        )
        caption += (
            " Sources may also stretch along axes of their own: the ellipses show what each "
            "makes of the dashed circle."
        )
    done = label_points(axes, positions, list(names))
    table = {"source": names} | {f"dim{k}": own for k, own in zip(view, weights.T, strict=True)}
    return Plot(figure, table, caption, len(names) - len(done))


def _ellipses(axes: Axes, maps: Array, view: Dimensions, colours: list[str]) -> None:
    values, vectors = np.linalg.eigh(maps @ maps.transpose(0, 2, 1))
    square_roots = vectors * np.sqrt(np.maximum(values, 0))[:, None] @ vectors.transpose(0, 2, 1)
    ellipses = unit_circle() @ square_roots
    width = 1.0 if len(maps) <= len(PALETTE) else 0.4
    axes.add_collection(LineCollection(list(ellipses), colors=colours, linewidths=width))
    axes.plot(*unit_circle().T, color=INK, linewidth=0.6, linestyle=(0, (4, 2)))
    set_equal_limits(axes, *limits(np.vstack([unit_circle(), *ellipses]), 0.05, 1))
    axes.set(xlabel=f"Dimension {view[0]}", ylabel=f"Dimension {view[1]}")


def draw_sources(spec: PlotSpec, view: Dimensions) -> Plot:
    """Where there are many sources, those that depart most from the group space."""
    result, page = spec.result, spec.page
    whole, names = result.tables["sources"], result.tables["source_stress"]["source"]
    indices = np.array(view) - 1
    group = result.configuration[:, indices]
    each = coordinates(whole).reshape(len(names), -1, result.ndim)[..., indices]
    departures = np.abs(each - group).sum(axis=(1, 2))
    most = _MOST_MAPS if len(group) <= 20 else _MOST_MAPS // 2  # many labels need larger panels
    if page.inches:
        most = int(np.clip(np.prod(page.inches) / 2.5, 2, most))
    shown = np.sort(np.argsort(-departures, kind="stable")[:most])
    low, high = limits(np.vstack([group, *each[shown]]), 0.1, 0.6)
    titles = [f"Dimension {number}" for number in view]
    panels = panel_grid(page, len(shown), low, high, titles, (7.6, 10.0 if len(shown) > 2 else 5.0))
    figure, diameter = panels[0].figure, marker_diameter(len(group), small=True)
    assert isinstance(figure, Figure)
    dense = len(group) * len(shown) > MOST_VECTOR_MARKS
    for axes, source in zip(panels, shown, strict=True):
        axes.set_title(literal(names[source], 30), pad=3)
        moves = list(np.stack([group, each[source]], axis=1))
        axes.add_collection(LineCollection(moves, colors=_TRAIL, linewidths=1.4, rasterized=dense))
        draw_markers(axes, each[source], spec.markers, np.arange(len(group)), diameter)
    rightmost = max(panels, key=lambda axes: axes.get_position(original=True).x0)
    draw_colour_bar(rightmost, spec.markers, None)
    if sections := legend_sections(Layers(view, group, spec.markers, all_objects(spec))):
        legends_below(figure, sections, grow=page.inches is None)
    if page.inches:
        fill_page(figure)
    unlabelled = 0
    if spec.labelled and len(group) <= MANY_POINTS:
        for axes, source in zip(panels, shown, strict=True):
            done = label_points(
                axes, each[source], spec.labels, size=6.5, radius=diameter / 2, longest_leader=18
            )
            unlabelled += len(group) - len(done)
    caption = (
        "Each source's own map. A trail leads to each point from its place in the group space."
    )
    if len(shown) < len(names):
        caption += f" Of {len(names):,} sources, these {len(shown)} depart most from it."
    columns = "source", "label", *(f"dim{number}" for number in view)
    return Plot(figure, {name: whole[name] for name in columns}, caption, unlabelled)

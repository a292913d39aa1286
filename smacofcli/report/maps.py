"""The printed map: the configuration with its outlines, feature scores, arrows and labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..engine.arrays import Array
from ..results import Table, coordinates, text_column
from .captions import map_caption, map_notes
from .density import draw_density
from .layers import Layers, all_objects, layer_tables, layers_for
from .legends import Section, legends_below, legends_beside
from .map_axes import Panel, fill_page, has_stems, panels_for
from .map_labels import label_map
from .options import Dimensions
from .spec import Plot, PlotSpec
from .style import INK, MANY_POINTS, VERMILION, text_width
from .surfaces import is_globe
from .symbols import (
    draw_arrow,
    draw_centroid,
    draw_colour_bar,
    draw_features,
    draw_fixed,
    draw_markers,
    draw_outlines,
    draw_trajectories,
    fixed_frame_size,
    legend_sections,
    marker_diameter,
)

_NOTE = "#555555"


def draw_map(spec: PlotSpec, view: Dimensions) -> Plot:
    facets = layers_for(spec, view, (len(view) == 2 and spec.facets) or [all_objects(spec)])
    figure, remarks, unlabelled = _draw(spec, facets, map_notes(spec))
    caption = map_caption(spec, view) + remarks
    return Plot(figure, _table(spec, view), caption, unlabelled, layer_tables(facets))


def draw_drift(spec: PlotSpec, view: Dimensions) -> Plot:
    """The map with each object's drift vector, magnified by a round factor so that it shows."""
    whole, points = spec.result.tables["drift"], spec.points(view)
    vectors = coordinates(whole)[:, np.array(view) - 1]
    longest, span = np.hypot.reduce(np.abs(vectors), axis=1).max(), np.ptp(points, axis=0).max()
    factor = _round_down(0.25 * span / longest) if longest and span else 1.0
    layers = Layers(view, points, spec.markers, all_objects(spec), drift=points + factor * vectors)
    unfaceted = replace(spec, columns=replace(spec.columns, facet=None))
    figure, remarks, unlabelled = _draw(unfaceted, [layers], [f"Drift vectors × {factor:g}"])
    caption = (
        "The map fits the mean of each pair's two values, and the arrows show how the two differ. "
        "An arrow points towards the objects for which the value in its own object's row is the "
        "smaller dissimilarity. Arrows that point the same way show a systematic asymmetry."
    )
    table = {name: whole[name] for name in ("label", *(f"dim{number}" for number in view))}
    return Plot(figure, table, caption + remarks, unlabelled)


def _round_down(value: float) -> float:
    power = 10 ** np.floor(np.log10(value))
    return float(power * max((step for step in (2, 5) if step * power <= value), default=1))


def _draw(spec: PlotSpec, facets: Sequence[Layers], notes: list[str]) -> tuple[Figure, str, int]:
    """The figure, what its caption must add, and how many labels found no room."""
    panels, layers = panels_for(spec, facets), facets[0]
    figure, count = panels[0].axes.figure, len(layers.points)
    assert isinstance(figure, Figure)
    small = spec.page.narrow or len(facets) > 1
    diameter = marker_diameter(count, small and not spec.columns.shape)
    scales = [_draw_layers(panel, spec, diameter) for panel in panels]
    rightmost = max(panels, key=lambda panel: panel.axes.get_position(original=True).x0)
    draw_colour_bar(rightmost.axes, layers.markers, scales[0] if len(panels) == 1 else None)
    _explain(figure, spec, panels, notes)
    if spec.page.inches and len(layers.view) == 2 and not spec.as_density:
        fill_page(figure)
    counts = np.array([label_map(panel, spec, diameter, small) for panel in panels])
    unlabelled, features = counts[:, 0].sum(), counts[:, 1].max()
    remarks = _how_drawn(spec, layers)
    if count > MANY_POINTS:  # no one expects every label
        unlabelled = 0
    elif unlabelled:
        remarks += f" There is no room for {unlabelled} of the names."
    if layers.features and features < layers.features.available:
        remarks += f" Of {layers.features.available:,} features, {features} are named."
        unlabelled += layers.features.available - features
    return figure, remarks, int(unlabelled)


def _explain(figure: Figure, spec: PlotSpec, panels: Sequence[Panel], notes: list[str]) -> None:
    """The legends, and the notes: in the corner of one panel, or under several."""
    sections, size = legend_sections(panels[0].layers), spec.page.inches
    wide = size is not None and size[0] > 1.35 * size[1]
    beside = wide and len(panels) == 1 and not spec.markers.limits
    font_size = 6.5 if spec.page.compact else 8
    room = 72 * figure.get_figwidth() * (0.7 if beside else 1) - 45
    note = _wrapped(notes, room, font_size + 0.5)
    if note and len(panels) == 1 and not panels[0].layers.facet.name:
        panels[0].axes.set_title(note, loc="right", fontsize=font_size, color=_NOTE, pad=4)
    elif note:
        sections.append(Section([Line2D([], [], ls="")], [note], handle_length=0))
    if sections and beside:
        legends_beside(figure, sections)
    elif sections:
        legends_below(figure, sections, grow=size is None)


def _wrapped(notes: list[str], room: float, font_size: float) -> str:
    lines = notes[:1]
    for note in notes[1:]:
        if text_width(f"{lines[-1]}; {note}", font_size) <= room:
            lines[-1] += f"; {note}"
        else:
            lines.append(note)
    return "\n".join(lines)


def _draw_layers(panel: Panel, spec: PlotSpec, diameter: float) -> ScalarMappable | None:
    """Returns the scale of a density, if it needs one."""
    axes, layers, members, scale = panel.axes, panel.layers, panel.members, None
    markers, single = layers.markers, members
    draw_outlines(axes, layers.outlines)
    if spec.as_density:  # the few columns of an unfolding stay points
        few = markers.outlined[members] & (markers.outlined.sum() <= MANY_POINTS)
        single, scale = members[few], draw_density(axes, panel.positions, markers, members[~few])
    draw_markers(axes, panel.positions, markers, single, diameter)
    fixed = members[markers.fixed[members]]
    draw_fixed(axes, panel.positions[fixed], fixed_frame_size(markers, diameter))
    if layers.trajectories:
        lines = [panel.project(each.line) for each in layers.trajectories]
        draw_trajectories(axes, lines, [each.colour for each in layers.trajectories], diameter)
    for group, point in layers.centroids:
        draw_centroid(axes, panel.project(point), group, diameter)
    for level, point in layers.levels:
        draw_centroid(axes, panel.project(point[None])[0], level, diameter / 2)
    if layers.features:
        draw_features(axes, panel.project(layers.features.points))
    if layers.arrows:
        for (tail, tip), colour in zip(panel.arrow_ends, layers.arrows.colours, strict=True):
            draw_arrow(axes, tail, tip, colour, head=7 if spec.page.compact else 8)
    if layers.drift is not None:
        _draw_drift_vectors(panel, layers.drift - layers.points)
    return scale


def _draw_drift_vectors(panel: Panel, vectors: Array) -> None:
    shifts = vectors @ panel.basis
    members = panel.members[shifts[panel.members].any(axis=1)]
    if len(members) > MANY_POINTS:
        members = np.random.default_rng(0).choice(members, MANY_POINTS, replace=False)
    head = 7 if len(members) <= 60 else 4
    colour = INK if panel.layers.markers.title else VERMILION  # which may be a group's
    for tail, shift in zip(panel.positions[members], shifts[members], strict=True):
        draw_arrow(panel.axes, tail, tail + shift, colour, head)


def _how_drawn(spec: PlotSpec, layers: Layers) -> str:
    text, view = "", layers.view
    if len(view) == 1:
        text = " The objects are listed in their order; height has no other meaning."
    elif is_globe(spec.result, view):
        text = " Each point is on the side that faces you. The grid only shows the shape."
    elif len(view) == 3 and has_stems(spec):
        text = " Lines drop from the points to the floor."
    if len(layers.points) > MANY_POINTS and layers.drift is not None:
        text += f" Only a random sample of {MANY_POINTS} arrows is drawn."
    if spec.as_density:
        text += " The objects are too many to draw, so they are counted in cells."
        if layers.markers.limits:
            return text + " A cell has the colour of its mean value."
        text += " A darker cell holds more objects, on a logarithmic scale."
        if spec.columns.colour:
            text += " Its colour is that of one of them, chosen at random."
        return text
    if len(layers.points) > MANY_POINTS and spec.labelled:
        text += " Names mark a few of the points, or the middle of a group."
    return text


def _table(spec: PlotSpec, view: Dimensions) -> Table:
    whole = spec.result.tables["configuration"]
    names = ["label", *(f"dim{number}" for number in view), "set", "fixed"]
    table = {name: whole[name] for name in names if name in whole}
    columns = spec.columns
    for name, variable in (
        ("color", columns.colour),
        ("shape", columns.shape),
        ("facet", columns.facet),
    ):
        if variable:
            table[name] = text_column(variable.cells())
    return table

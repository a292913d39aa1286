"""Which labels a map gets, and in which order they take its room: arrows, features, objects."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ..engine.arrays import Array
from .labels import label_points
from .layers import MOST_FEATURE_LABELS
from .map_axes import Panel
from .spec import PlotSpec
from .style import GREY, INK, MANY_POINTS, PALETTE, literal
from .symbols import fixed_frame_size

_COLUMN_LABELS = "#9c3f00"  # the columns' vermilion, dark enough for small text
_BACKING = {"boxstyle": "square,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.8}


def label_map(panel: Panel, spec: PlotSpec, diameter: float, small: bool) -> tuple[int, int]:
    """Returns how many objects found no room for their labels, and how many features got one.

    In a `small` panel the arrows have their names alone.
    """
    layers, positions = panel.layers, panel.positions[panel.members]
    obstacles = np.linspace(panel.arrow_ends[:, 0], panel.arrow_ends[:, 1], 30).reshape(-1, 2)
    if layers.drift is not None:
        shift = (layers.drift - layers.points)[panel.members] @ panel.basis
        obstacles = np.r_[obstacles, np.linspace(positions, positions + shift, 12).reshape(-1, 2)]
    obstacles = np.vstack([obstacles, *(panel.project(each.point) for each in layers.centroids)])
    objects = positions if len(positions) <= MANY_POINTS else positions[:0]
    features = panel.project(layers.features.points) if layers.features else positions[:0]
    features, size = features[:MOST_FEATURE_LABELS], 6.5 if small or spec.page.compact else 7.5
    if layers.arrows:
        names = layers.arrows.names if small else layers.arrows.labels
        avoid = np.r_[obstacles, objects, features]
        tips, origin = panel.arrow_ends[:, 1], panel.arrow_ends[0, 0]
        origin = origin if len(layers.view) > 1 else None
        _label_overlay(panel.axes, tips, names, layers.arrows.colours, avoid, size, origin)
    if layers.levels:
        places = panel.project(np.array([point for _, point in layers.levels]))
        names, avoid = [level.name for level, _ in layers.levels], np.r_[obstacles, objects]
        _label_overlay(panel.axes, places, names, [INK] * len(names), avoid, size, radius=3.5)
        obstacles = np.r_[obstacles, places]
    # In a dense map shapes are too small to tell apart, and so are the colours of many outlines.
    dense = spec.labelled and len(positions) > MANY_POINTS and not layers.markers.outlined.any()
    wanted = dense or max(len(layers.outlines), len(layers.centroids)) > len(PALETTE)
    groups_labelled = wanted and _label_groups(panel, obstacles, size)
    labelled_features = 0
    if layers.features:
        names, avoid = layers.features.names[:MOST_FEATURE_LABELS], np.r_[obstacles, objects]
        labelled_features = _label_features(panel.axes, features, names, avoid, size - 0.5)
    if dense and groups_labelled:  # the groups matter more than a few objects
        return len(positions), labelled_features
    unlabelled = _label_objects(panel, spec, np.r_[obstacles, features], diameter, small)
    return unlabelled, labelled_features


def _label_features(
    axes: Axes, positions: Array, names: list[str], avoid: Array, size: float
) -> int:
    before, everyone = len(axes.texts), range(len(names))
    done = label_points(
        axes,
        positions,
        names,
        size=size,
        first=everyone,
        avoid=avoid,
        radius=2.6,
        longest_leader=18 if size > 6 else 9,
    )
    for text in list(axes.texts)[before:]:
        text.set_fontstyle("oblique")
    return len(done)


def _label_objects(panel: Panel, spec: PlotSpec, avoid: Array, diameter: float, small: bool) -> int:
    layers, markers, members = panel.layers, panel.layers.markers, panel.members
    if not spec.labelled or panel.listed or not len(members):
        return 0
    columns, fixed = markers.outlined[members], markers.fixed[members]
    if spec.as_density:  # the few objects at the edge say nothing about the others
        members = members[columns | (fixed & (fixed.sum() <= 40))]
        columns, fixed = markers.outlined[members], markers.fixed[members]
    radius = 3.2 if columns.any() else diameter / 2 + 0.4
    plain = GREY if layers.features or layers.arrows or layers.levels else INK
    done = label_points(
        panel.axes,
        panel.positions[members],
        [spec.labels[number] for number in members],
        size=6.0 if layers.features or small or spec.page.compact else None,
        colours=[
            _COLUMN_LABELS if column and not spec.columns.colour else plain for column in columns
        ],
        first=np.flatnonzero(columns | (fixed & (fixed.sum() <= 40))).tolist(),
        avoid=avoid,
        prefer_away_from=panel.curve,
        radius=fixed_frame_size(markers, diameter) / 2 + 1.2 if fixed.any() else radius,
        longest_leader=18 if small else np.inf,
    )
    return len(members) - len(done)


def _label_groups(panel: Panel, avoid: Array, size: float) -> bool:
    """Names each centroid, or each group that has a region of its own. Returns whether any is."""
    if not panel.layers.markers.groups:
        return False
    positions = panel.positions[panel.members]
    overall = _median_and_spread(positions)[1]
    centres = {}
    for group, members in panel.layers.markers.groups:
        if (own := members[panel.members]).any():
            median, spread = _median_and_spread(positions[own])
            if spread < 0.6 * overall:
                centres[group.name] = median
    centres |= {group.name: panel.project(point) for group, point in panel.layers.centroids}
    if centres:
        before, places = len(panel.axes.texts), np.array(list(centres.values()))
        _label_overlay(panel.axes, places, list(centres), [INK] * len(centres), avoid, size)
        for text in list(panel.axes.texts)[before:]:
            text.set_bbox(_BACKING)
    return bool(centres)


def _median_and_spread(points: Array) -> tuple[Array, float]:
    median = np.median(points, axis=0)
    return median, float(np.median(np.hypot(*(points - median).T)))


def _label_overlay(
    axes: Axes,
    positions: Array,
    names: list[str],
    colours: list[str],
    avoid: Array,
    size: float,
    origin: Array | None = None,
    radius: float = 2.0,
) -> None:
    """Names of arrows or groups. One that finds no free place is written over what is there."""
    label = partial(label_points, axes, size=size, radius=radius, letters=60, outward_from=origin)
    done = label(positions, names, colours=colours, avoid=avoid, longest_leader=28)
    before = len(axes.texts)
    for number in sorted(set(range(len(names))) - set(done)):
        if not label(positions[[number]], [names[number]], colours=colours[number]):
            name = literal(names[number], 60)
            axes.annotate(name, tuple(positions[number]), fontsize=size, ha="center", zorder=6)
    for text in list(axes.texts)[before:]:
        text.set_bbox(_BACKING)

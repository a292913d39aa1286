"""Names beside points: none over another, none outside the panel, and none that does not fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from ..engine.arrays import Array
from .style import GREY, INK, MANY_POINTS, freeze_layout, literal, text_width

# All lengths here are in printer's points. A box is (left, bottom, right, top).
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_OFFSETS = (0.0, 9.0, 18.0, 28.0, 40.0, 54.0)  # beyond the first ring, a line leads to the point
_MOST_TRIED = 400
_LABELS_WHEN_DENSE = 24
_NARROW_PANEL = 245


def label_points(
    axes: Axes,
    points: Array,
    labels: Sequence[str],
    *,
    size: float | None = None,
    colours: str | Sequence[str] = INK,
    first: Sequence[int] = (),
    avoid: Array | None = None,
    radius: float = 3.0,
    prefer_away_from: Array | None = None,
    outward_from: Array | None = None,
    longest_leader: float = np.inf,
    letters: int = 40,
) -> list[int]:
    """Label the (n, 2) points, and return the numbers of those that got their label.

    Call it last, since it fixes the figure's layout. The points numbered in `first` choose their
    places before the others. Labels keep clear of markers of this `radius`, of the further
    points in `avoid` (such as points along an arrow), and of the text that the panel holds.
    Where they have a choice, they also keep away from the points in `prefer_away_from`, and
    lie on the side that is furthest from the point `outward_from`.
    """
    figure = axes.figure
    assert isinstance(figure, Figure)
    freeze_layout(figure)
    scale = 72 / figure.dpi
    positions = axes.transData.transform(points) * scale
    panel = np.array(axes.bbox.extents) * scale
    dense = len(positions) > MANY_POINTS
    size = size or _font_size(len(positions), panel)
    markers = positions[list(first)] if dense else positions
    if avoid is not None and len(avoid):
        markers = np.vstack([markers, axes.transData.transform(avoid) * scale])
    discouraged = (
        np.empty((0, 2))
        if prefer_away_from is None
        else axes.transData.transform(prefer_away_from) * scale
    )
    taken = np.vstack(
        [
            np.hstack([markers - radius, markers + radius]),
            *(np.array(text.get_window_extent().extents) * scale for text in axes.texts),
        ]
    )
    done, leaders = [], []
    for number in _order(positions, first, dense):
        text = literal(labels[number], letters)
        if not text.strip():
            continue
        half = np.array([text_width(text, size) / 2 + 0.8, 0.6 * size])
        usual = 1 if dense else 2 if len(positions) > 150 else 4
        offsets = _OFFSETS if len(positions) <= 80 or number in first else _OFFSETS[:usual]
        offsets = tuple(offset for offset in offsets if offset <= longest_leader)
        heading = np.zeros(2) if outward_from is None else points[number] - outward_from
        place = _place(
            positions[number], half, radius, offsets, taken, panel, positions, discouraged, heading
        )
        if place is None:
            continue
        centre, leader = place
        taken = np.vstack([taken, np.hstack([centre - half, centre + half])])
        if leader is not None:
            leaders.append(axes.transData.inverted().transform(leader / scale))
            along = np.linspace(leader[0], leader[1], 12)
            taken = np.vstack([taken, np.hstack([along - 0.3, along + 0.3])])
        colour = colours if isinstance(colours, str) else colours[number]
        _write(axes, text, points[number], centre - positions[number], size, colour, dense)
        done.append(number)
    if leaders:
        lines = LineCollection(leaders, colors=GREY, linewidths=0.4, zorder=2.5)
        axes.add_collection(lines, autolim=False)
    if dense and done:  # in a cloud, show which point a name belongs to
        circle_points(axes, points[done], 3)
    return done


def _font_size(count: int, panel: Array) -> float:
    if count > 80 or panel[2] - panel[0] < _NARROW_PANEL:
        return 6.0
    return 8.0 if count <= 30 else 7.0


def circle_points(axes: Axes, points: Array, diameter: float) -> None:
    options: dict[str, Any] = {"markersize": diameter, "fillstyle": "none", "markeredgewidth": 0.6}
    axes.plot(*points.T, "o", color=INK, zorder=5, scalex=False, scaley=False, **options)


def _order(positions: Array, first: Sequence[int], dense: bool) -> list[int]:
    """Points with many neighbours are labelled first; in a dense map, just a few far apart."""
    if dense:
        rest, nearest = [], np.linalg.norm(positions - positions.mean(axis=0), axis=1)
        for _ in range(_LABELS_WHEN_DENSE):
            rest.append(int(nearest.argmax()))
            nearest = np.minimum(nearest, np.linalg.norm(positions - positions[rest[-1]], axis=1))
    else:
        neighbours = (np.linalg.norm(positions[:, None] - positions, axis=2) < 25).sum(axis=1)
        rest = np.argsort(-neighbours, kind="stable").tolist()
    return list(dict.fromkeys([*first, *rest]))[:_MOST_TRIED]


def _place(
    position: Array,
    half: Array,
    radius: float,
    offsets: Sequence[float],
    taken: Array,
    panel: Array,
    positions: Array,
    discouraged: Array,
    heading: Array,
) -> tuple[Array, Array | None] | None:
    """The centre of the best free box, and the line to it if it is not next to the point."""
    reach = radius + offsets[-1] + 2 * half + 2
    taken = taken[_overlap(np.hstack([position - reach, position + reach])[None], taken)[0]]
    others = positions[
        (np.abs(positions - position) < reach + 10).all(axis=1)
        & (positions != position).any(axis=1)
    ]
    for offset in offsets:
        slanted = offset / np.linalg.norm(_SIDES, axis=1, keepdims=True)
        corners = position + _SIDES * (radius + 0.3 + slanted)
        centres = corners + _SIDES * half
        boxes = np.hstack([centres - half, centres + half])
        free = (boxes[:, :2] >= panel[:2]).all(axis=1) & (boxes[:, 2:] <= panel[2:]).all(axis=1)
        free &= ~_overlap(boxes, taken).any(axis=1)
        if offset:  # nor may the line run through a name
            along = np.linspace(position, corners, 12).reshape(-1, 2)
            names = taken[taken[:, 2] - taken[:, 0] > 2 * radius + 0.01]
            free &= ~_overlap(np.hstack([along, along]), names).reshape(12, 8, -1).any(axis=(0, 2))
        if free.any():
            # A name that is as near to another point as to its own would mislead.
            clear = _clearance(centres, half, others, 3 * radius + 2)
            clear += 0.3 * _clearance(centres, half, discouraged, radius)
            if heading.any():
                along = _SIDES @ heading / np.linalg.norm(_SIDES, axis=1) / np.linalg.norm(heading)
                clear += 8 * (1 + along)
            best = int(np.where(free, clear, -1).argmax())
            return centres[best], np.array([position, corners[best]]) if offset else None
    return None


def _clearance(centres: Array, half: Array, points: Array, enough: float) -> Array:
    gaps = np.maximum(np.abs(points[:, None] - centres) - half, 0)
    return np.linalg.norm(gaps, axis=2).min(axis=0, initial=enough)


def _overlap(boxes: Array, others: Array) -> Array:
    """(boxes, others): whether the two share any area."""
    one, other = boxes[:, None], others[None]
    shared = (one[..., :2] < other[..., 2:]) & (one[..., 2:] > other[..., :2])
    return shared[..., 0] & shared[..., 1]


def _write(
    axes: Axes, text: str, point: Array, offset: Array, size: float, colour: str, backed: bool
) -> Annotation:
    backing = {"boxstyle": "square,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.8}
    return axes.annotate(
        text,
        tuple(point),
        xytext=(offset[0], offset[1] - 0.28 * size),  # from the middle of a line to its baseline
        textcoords="offset points",
        ha="center",
        va="baseline",
        fontsize=size,
        color=colour,
        bbox=backing if backed else None,
        zorder=6,
        in_layout=False,
    )

"""What the report's script needs to draw the map, as plain lists."""

from itertools import combinations
from typing import Any

import numpy as np

from ..engine.arrays import Array
from .biplot import Arrows
from .captions import axis_title, map_caption
from .formatting import joined
from .layers import feature_scores, layers_for
from .map_axes import is_globe
from .projection import DEFAULT_ANGLES, angles_towards
from .spec import Dimensions, PlotSpec
from .surfaces import closed_semi_axes, wireframe

_MOST_DIMENSIONS = 6  # whose pairs the menu offers
MOST_OBJECTS = 50000  # for more, the file would be large and the script slow


def offered_views(spec: PlotSpec) -> list[Dimensions]:
    """The page opens with the first. A map of exactly three dimensions opens whole.

    Outlines are drawn only in two dimensions, so with them it opens flat.
    """
    ndim = spec.result.ndim
    pairs = combinations(range(1, min(ndim, _MOST_DIMENSIONS) + 1), 2)
    whole = [(1, 2, 3)] if ndim == 3 and not (spec.requested or spec.outline) else []
    return list(dict.fromkeys([*whole, *spec.views, *pairs]))


def map_data(spec: PlotSpec) -> dict[str, Any]:
    """Feature scores follow the objects, as further points."""
    result, views, markers = spec.result, offered_views(spec), spec.markers
    labels, points = list(result.labels), result.configuration
    if features := feature_scores(spec, tuple(range(1, result.ndim + 1))):
        labels, points = labels + features.names, np.vstack([points, features.points])
    values = None
    if colouring := spec.colouring:
        shown = colouring.values if colouring.grouped else [f"{x:.12g}" for x in colouring.values]
        values = [
            f"{colouring.name}: {x}" if known else ""
            for x, known in zip(shown, colouring.known, strict=True)
        ]
    return {
        "labels": labels,
        # Whole, so that the script rounds them once, to the precision that the map's range asks.
        "coordinates": {number: points[:, number - 1].tolist() for number in set().union(*views)},
        "shares": [float(f"{share:.3g}") for share in result.tables["points"]["stress_share"]],
        "styles": markers.styles,
        "styleOf": markers.style_of.tolist(),
        "firstColumn": int((~markers.outlined).sum()),
        "firstFeature": len(result.labels),
        "fixed": np.flatnonzero(markers.fixed).tolist(),
        "values": values,
        "labelled": spec.labelled,
        "views": [_view(spec, view) for view in views],
    }


def view_name(view: Dimensions) -> str:
    return f"Dimension{'s' * (len(view) > 1)} {joined(view)}"


def _view(spec: PlotSpec, view: Dimensions) -> dict[str, Any]:
    layers, semi_axes = layers_for(spec, view), closed_semi_axes(spec.result, view)
    globe = is_globe(spec, view)
    usual = angles_towards(layers.points) if globe else DEFAULT_ANGLES
    return {
        "dimensions": view,
        "titles": [axis_title(spec.result, number) for number in view],
        "caption": map_caption(spec, view),
        "angles": np.radians(spec.angles or usual).tolist(),
        "globe": semi_axes.tolist() if globe and semi_axes is not None else None,
        "wireframe": _polylines(wireframe(spec.result, view)),
        "outlines": [
            {"colour": group.colour, "lines": _polylines(lines), "filled": filled}
            for group, lines, filled in layers.outlines
        ],
        "arrows": _arrows(layers.arrows) if layers.arrows else [],
    }


def _arrows(arrows: Arrows) -> list[dict[str, Any]]:
    return [
        {"name": name, "colour": colour, "tail": arrows.origin.tolist(), "tip": tip.tolist()}
        for name, colour, tip in zip(arrows.names, arrows.colours, arrows.tips, strict=True)
    ]


def _polylines(lines: list[Array]) -> list[list[list[float]]]:
    """To a millionth of each line's own size, however far from the origin it lies."""
    rounded = []
    for line in lines:
        size = np.ptp(line, axis=0).max()
        rounded.append(line.round(6 - int(np.log10(size))) if size > 1e-12 else line)
    return [line.tolist() for line in rounded]

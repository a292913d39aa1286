"""What the report's script needs to draw the map, as plain lists."""

from itertools import combinations
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..readers.variables import Variable
from .biplot import Arrows
from .captions import axis_title, map_caption, map_notes
from .formatting import joined
from .layers import Layers, all_objects, feature_scores, layers_for
from .options import Dimensions
from .projection import DEFAULT_ANGLES, angles_towards
from .spec import PlotSpec
from .surfaces import closed_semi_axes, is_globe, wireframe

_MOST_DIMENSIONS = 6  # whose pairs the menu offers
MOST_OBJECTS = 50000  # for more, the file would be large and the script slow


def offered_views(spec: PlotSpec) -> list[Dimensions]:
    """The page opens with the first. A map of exactly three dimensions opens whole.

    Outlines and a grid are drawn only in two dimensions, so with them it opens flat.
    """
    ndim, options = spec.result.ndim, spec.options
    pairs = combinations(range(1, min(ndim, _MOST_DIMENSIONS) + 1), 2)
    whole = (
        [(1, 2, 3)] if ndim == 3 and not (options.dims or options.outline or options.grid) else []
    )
    return list(dict.fromkeys([*whole, *spec.views, *pairs]))


def map_data(spec: PlotSpec) -> dict[str, Any]:
    """Feature scores follow the objects, as further points."""
    result, views, markers = spec.result, offered_views(spec), spec.markers
    labels, points = list(spec.labels), result.configuration
    if features := feature_scores(spec, tuple(range(1, result.ndim + 1))):
        labels, points = labels + features.names, np.vstack([points, features.points])
    columns = spec.columns
    variables = {each.name: each for each in (columns.colour, columns.shape, columns.facet) if each}
    return {
        "labels": labels,
        # Whole, so that the script rounds them once, to the precision that the map's range asks.
        "coordinates": {number: points[:, number - 1].tolist() for number in set().union(*views)},
        "shares": [float(f"{share:.3g}") for share in result.tables["points"]["stress_share"]],
        "palette": markers.palette,
        "colourOf": markers.colour_of.tolist(),
        "shapes": "".join(markers.shapes.tolist()),
        "firstColumn": int((~markers.outlined).sum()),
        "firstFeature": len(result.labels),
        "fixed": np.flatnonzero(markers.fixed).tolist(),
        "variables": [[name, _cells(each)] for name, each in variables.items()],
        "facets": [np.flatnonzero(facet.members).tolist() for facet in spec.facets],
        "grid": spec.options.grid,
        "labelled": spec.labelled,
        "views": [_view(spec, view) for view in views],
    }


def _cells(variable: Variable) -> list[str | None]:
    return [f"{cell:.12g}" if isinstance(cell, float) else cell for cell in variable.cells()]


def view_name(view: Dimensions) -> str:
    return f"Dimension{'s' if len(view) > 1 else ''} {joined(view)}"


def _view(spec: PlotSpec, view: Dimensions) -> dict[str, Any]:
    facets = layers_for(spec, view, [all_objects(spec), *spec.facets])
    layers, semi_axes = facets[0], closed_semi_axes(spec.result, view)
    globe = is_globe(spec.result, view)
    usual = angles_towards(layers.points) if globe else DEFAULT_ANGLES
    return {
        "dimensions": view,
        "titles": [axis_title(spec.result, number) for number in view],
        "caption": map_caption(spec, view),
        "note": "; ".join(map_notes(spec)),
        "angles": np.radians(spec.options.view or usual).tolist(),
        "globe": semi_axes.tolist() if globe and semi_axes is not None else None,
        "wireframe": _polylines(wireframe(spec.result, view)),
        "arrows": _arrows(layers.arrows) if layers.arrows else [],
        "facets": list(map(_facet, facets)),  # the first has all objects
    }


def _facet(layers: Layers) -> dict[str, Any]:
    return {
        "outlines": [
            {"colour": group.colour, "lines": _polylines(lines), "filled": filled}
            for group, lines, filled in layers.outlines
        ],
        "centroids": [
            {"colour": group.colour, "shape": group.shape, "point": point.tolist(), "name": name}
            for group, point, name in (
                *((*each, None) for each in layers.centroids),
                *((*each, each.group.name) for each in layers.levels if len(layers.view) > 1),
            )
        ],
        "trajectories": [
            {"colour": each.colour, "line": each.line.tolist()} for each in layers.trajectories
        ],
    }


def _arrows(arrows: Arrows) -> list[dict[str, Any]]:
    tail = arrows.origin.tolist()
    return [
        {"name": name, "label": label, "colour": colour, "tail": tail, "tip": tip.tolist()}
        for name, label, colour, tip in zip(
            arrows.names, arrows.labels, arrows.colours, arrows.tips, strict=True
        )
    ]


def _polylines(lines: list[Array]) -> list[list[list[float]]]:
    """To a millionth of each line's own size, however far from the origin it lies."""
    rounded = []
    for line in lines:
        size = np.ptp(line, axis=0).max()
        rounded.append(line.round(6 - int(np.log10(size))) if size > 1e-12 else line)
    return [line.tolist() for line in rounded]

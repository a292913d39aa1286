"""The colours of groups and of a scale: ours, or those of `--palette`."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.colors import (
    Colormap,
    LinearSegmentedColormap,
    ListedColormap,
    is_color_like,
    to_hex,
)

from ..errors import InputError
from .style import COLOUR_SCALE, PALETTE

# Paul Tol's muted scheme, and black. Each further colour lies as far from all before it, in
# CIELAB, as one can that is neither pale nor garish.
_TOL = (
    *("#332288", "#cc6677", "#117733", "#ddcc77", "#88ccee"),
    *("#882255", "#44aa99", "#999933", "#aa4499", "#000000"),
)
MANY_COLOURS = (
    *_TOL,
    *("#0088ff", "#44dd66", "#005577", "#ee7711", "#664411", "#aa0000", "#ff99ff"),
    *("#7788bb", "#777766", "#aacc22", "#ee1177", "#ff9977", "#7755dd", "#eebb11"),
)
_OURS = {"okabe-ito": PALETTE, "tol": _TOL}
_MOST_LISTED = 20  # a colour map of matplotlib's with more colours is a scale


def group_colours(palette: Sequence[str], count: int) -> list[str]:
    if not palette:
        return list(PALETTE if count <= len(PALETTE) else MANY_COLOURS)[:count]
    colours = _resolved(palette)
    if isinstance(colours, Colormap):
        # The ends of a scale are often too pale for a point on white.
        return [to_hex(colour) for colour in colours(np.linspace(0.1, 0.9, count))]
    if len(colours) < count:
        raise InputError(
            f"--palette has too few colours: {len(colours)} for {count} groups. Give one for each."
        )
    return colours[:count]


def colour_scale(steps: int, palette: Sequence[str] = ()) -> list[str]:
    scale = _resolved(palette or [COLOUR_SCALE])
    if not isinstance(scale, Colormap):
        if len(scale) < 2:
            raise InputError("--palette needs two colours or more for a scale of numbers.")
        scale = LinearSegmentedColormap.from_list("palette", scale)
    return [to_hex(colour) for colour in scale(np.linspace(0, 1, steps))]


def _resolved(palette: Sequence[str]) -> list[str] | Colormap:
    name = palette[0].casefold() if len(palette) == 1 else ""
    if name in _OURS:
        return list(_OURS[name])
    maps = {each.casefold(): each for each in matplotlib.colormaps}
    if name in maps:
        scale = matplotlib.colormaps[maps[name]]
        if isinstance(scale, ListedColormap) and scale.N <= _MOST_LISTED:
            return [to_hex(scale(number)) for number in range(scale.N)]
        return scale
    for colour in palette:
        if not is_color_like(colour):
            raise InputError(
                f"--palette: {colour!r} is no colour and no palette. Write colours such as "
                "'#112233,teal', or one of okabe-ito, tol, Dark2, Set2, tab10, viridis and "
                "matplotlib's other colour maps."
            )
    return list(map(to_hex, palette))

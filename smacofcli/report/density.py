"""A map of so many objects that points would blot, drawn as a grid of shaded cells."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgba_array

from ..engine.arrays import Array
from .markers import SCALE_STEPS, Markers

_SHADES = LinearSegmentedColormap.from_list("density", ["#c3dcee", "#0072b2", "#041c30"])


def draw_density(
    axes: Axes, positions: Array, markers: Markers, members: Array
) -> ScalarMappable | None:
    """Returns the scale of the counts, unless the colours stand for something else."""
    extent = (*axes.get_xlim(), *axes.get_ylim())
    cells, shape = _cells(axes, positions[members])
    counts = np.bincount(cells, minlength=shape[0] * shape[1])
    most = max(counts.max(), 2)
    scale = ScalarMappable(LogNorm(1, most), _SHADES)
    if markers.title is None:
        image = scale.to_rgba(np.maximum(counts, 1))
    else:
        colours = markers.colour_of[members]
        palette = to_rgba_array(markers.palette)
        summarise = _mean_step if markers.limits else _one_member
        image = palette[summarise(cells, colours, len(counts))]
        if not markers.limits:  # on a colour scale, a paler cell would read as another value
            image[:, 3] = 0.35 + 0.65 * np.log(np.maximum(counts, 1)) / np.log(most)
    image[counts == 0, 3] = 0
    axes.imshow(
        image.reshape(*shape, 4),
        extent=extent,
        origin="lower",
        aspect="auto",
        interpolation="none",
        zorder=2,
    )
    return scale if markers.title is None else None


def _cells(axes: Axes, positions: Array) -> tuple[Array, tuple[int, int]]:
    """The cell of each position, and the rows and columns of the grid."""
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    longest = np.clip(0.55 * np.sqrt(len(positions)), 100, 320)
    sides = np.array([1, axes.get_box_aspect() or 0.7])
    size = np.maximum(longest * sides / sides.max(), 1).astype(int)
    x, y = np.clip(((positions - low) / (high - low) * size).astype(int), 0, size - 1).T
    return y * size[0] + x, (int(size[1]), int(size[0]))


def _one_member(cells: Array, colours: Array, size: int) -> Array:
    """The colour of a random object in each cell, so that groups which overlap look mixed.

    A blend of two colours could be a third group's, and a majority would draw a false border.
    """
    order, chosen = np.random.default_rng(0).permutation(len(cells)), np.zeros(size, int)
    chosen[cells[order]] = colours[order]
    return chosen


def _mean_step(cells: Array, colours: Array, size: int) -> Array:
    """The first colours are the steps of the colour scale, and later ones mean "no value"."""
    known = colours < SCALE_STEPS
    counts = np.bincount(cells[known], minlength=size)
    steps = np.rint(np.bincount(cells[known], colours[known], size) / np.maximum(counts, 1))
    unknown = colours[~known][0] if not known.all() else 0
    return np.where(counts, steps.astype(int), unknown)

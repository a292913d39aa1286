"""Three dimensions on paper: a parallel projection, and the box that shows where things lie."""

from itertools import product

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from ..engine.arrays import Array
from .style import FAINT, GREY

DEFAULT_ANGLES = (-62.0, 24.0)


def view_rotation(azimuth: float, elevation: float) -> Array:
    """(3, 3), with the directions right, up and towards the viewer as its columns."""
    azimuth_, elevation_ = np.radians([azimuth, elevation])
    right = np.array([-np.sin(azimuth_), np.cos(azimuth_), 0.0])
    towards = np.r_[
        np.cos(elevation_) * np.array([np.cos(azimuth_), np.sin(azimuth_)]), np.sin(elevation_)
    ]
    return np.column_stack([right, np.cross(towards, right), towards])


def angles_towards(points: Array) -> tuple[float, float]:
    """The azimuth and elevation from which the points' side of a globe is in front."""
    x, y, z = points.mean(axis=0)
    return float(np.degrees(np.arctan2(y, x))), float(np.degrees(np.arctan2(z, np.hypot(x, y))))


def corners(low: Array, high: Array) -> Array:
    return np.array(list(product(*zip(low, high, strict=True))))


def draw_box(axes: Axes, low: Array, high: Array, rotation: Array, titles: list[str]) -> None:
    """The three far walls with their grid, and a scale along one outer edge of each dimension."""
    flat, longest = rotation[:, :2], (high - low).max()
    far = np.where(rotation[:, 2] > 0, low, high)
    near, middle = low + high - far, (low + high) / 2
    grid, edges = [], []

    def moved(point: Array, axis: int, value: float) -> Array:
        return np.where(np.arange(3) == axis, value, point)

    for axis in range(3):
        one, other = (each for each in range(3) if each != axis)
        seen = np.linalg.norm(flat[axis]) * (high - low)[axis] / longest
        ticks = MaxNLocator(max(2, int(6 * seen)), steps=[1, 2, 5, 10]).tick_values(
            low[axis], high[axis]
        )
        ticks = [tick for tick in ticks if low[axis] <= tick <= high[axis]]
        bend = np.array([moved(far, one, near[one]), far, moved(far, other, near[other])])
        grid += [moved(bend, axis, tick) @ flat for tick in ticks]
        edges += [
            np.array([moved(end, axis, x) for x in (low[axis], high[axis])]) @ flat for end in bend
        ]
        if seen < 0.05:  # seen end on
            continue
        along = flat[axis] / np.linalg.norm(flat[axis])
        outward = np.array([along[1], -along[0]])
        outward *= -1 if outward @ (0.1, 1) > 0 else 1  # scales go below, or to the left
        edge = max(bend[::2], key=lambda end: (moved(end, axis, middle[axis]) @ flat) @ outward)
        texts = [
            f"{tick + 0.0:.12g}".replace("-", "−")
            for tick in np.round(ticks, 12 - int(np.log10(longest)))
        ]
        half = 2.3 * max(map(len, texts), default=1) * abs(outward[0]) + 4 * abs(outward[1])
        for tick, text in zip(ticks, texts, strict=True):
            _write(axes, text, moved(edge, axis, tick) @ flat, outward * (half + 4), 7, 0)
        angle = (np.degrees(np.arctan2(along[1], along[0])) + 89) % 180 - 89
        place = moved(edge, axis, middle[axis]) @ flat
        _write(
            axes,
            titles[axis],
            place,
            outward * (2 * half + 13),
            matplotlib.rcParams["font.size"],
            angle,
        )
    axes.add_collection(LineCollection(grid, colors=FAINT, linewidths=0.35, zorder=0.5))
    axes.add_collection(LineCollection(edges, colors=GREY, linewidths=0.5, zorder=0.6))


def _write(axes: Axes, text: str, place: Array, offset: Array, size: float, angle: float) -> None:
    axes.annotate(
        text,
        (place[0], place[1]),
        xytext=(offset[0], offset[1]),
        textcoords="offset points",
        ha="center",
        va="center",
        fontsize=size,
        rotation=angle,
    )

"""Lines that show a fitted quadric, Σ quadratic·x² + 2 Σ linear·x + constant = 0."""

from typing import Any

import numpy as np
from contourpy import contour_generator

from ..engine.arrays import Array
from ..parameters import Keys
from ..results import Result
from .options import Dimensions

_CONIC_NAMES = {
    "sphere": "circle",
    "ellipsoid": "ellipse",
    "hyperboloid": "hyperbola",
    "paraboloid": "parabola",
}
_ANGLES = np.linspace(0, 2 * np.pi, 181)
_SLICES = 7


def surface_name(result: Result) -> str:
    kind = result.surface["kind"]
    return _CONIC_NAMES[kind] if result.ndim == 2 else kind


def circle_name(result: Result) -> str:
    return "circle" if result.ndim == 2 else "sphere"


def closed_semi_axes(result: Result, view: Dimensions) -> Array | None:
    """The semi-axes of a closed surface, unless the points take up only a small patch of it."""
    surface = result.summary.get("surface")
    if surface is None or surface["kind"] not in ("sphere", "ellipsoid"):
        return None
    axes = np.array(surface["quadratic"])[np.array(view) - 1] ** -0.5
    return axes if axes.max() <= 1.5 * np.ptp(result.configuration, axis=0).max() else None


def is_globe(result: Result, view: Dimensions) -> bool:
    return len(view) == result.ndim == 3 and closed_semi_axes(result, view) is not None


def wireframe(result: Result, view: Dimensions) -> list[Array]:
    """Lines on the surface, each (vertices, dimensions). In a projection, its outline, if any."""
    if len(view) > 1 and Keys.stored(result.parameters).circle != "none":
        return [
            result.radius * line for line in ([unit_circle()] if len(view) == 2 else _graticule())
        ]
    if "surface" not in result.summary or len(view) == 1:
        return []
    if (axes := closed_semi_axes(result, view)) is not None:
        return [line * axes for line in ([unit_circle()] if len(view) == 2 else _graticule())]
    if len(view) < result.ndim:
        return []
    return [line[:, np.array(view) - 1] for line in _sections(result.surface, result.configuration)]


def unit_circle() -> Array:
    return np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def _graticule() -> list[Array]:
    cosines, sines = unit_circle().T
    meridians = [
        np.column_stack([cosines * np.cos(angle), cosines * np.sin(angle), sines])
        for angle in np.radians(range(0, 180, 30))
    ]
    parallels = [
        np.column_stack([unit_circle() * np.cos(angle), np.full(len(sines), np.sin(angle))])
        for angle in np.radians(range(-60, 90, 30))
    ]
    return meridians + parallels


def _sections(surface: dict[str, Any], points: Array) -> list[Array]:
    """The curve within a box round the points; or the curves in which planes cut the surface."""
    spans = np.ptp(points, axis=0)
    # The vertex, or the centre, is what makes the shape known, so take it in if it is near.
    near = np.abs(points).min(axis=0).max() < 0.5 * spans.max()
    covered = np.vstack([points, np.zeros(len(spans))]) if near else points
    margins = 0.08 * np.maximum(spans, 0.3 * spans.max() or 1.0)
    low, high = covered.min(axis=0) - margins, covered.max(axis=0) + margins
    grids = np.linspace(low, high, 301 if len(low) == 2 else 61).T

    def term(axis: int, values: Array) -> Array:
        return values * (surface["quadratic"][axis] * values + 2 * surface["linear"][axis])

    def curves(one: int, other: int, rest: float) -> list[Array]:
        excess = term(one, grids[one]) + term(other, grids[other])[:, None] + rest
        found = contour_generator(grids[one], grids[other], excess).lines(0.0)
        return [np.asarray(line) for line in found]

    if len(low) == 2:
        return curves(0, 1, surface["constant"])
    lines = []
    # Planes across the axis along which the surface is most nearly a height would only add rings.
    gradient = np.abs(np.array(surface["quadratic"]) * points + surface["linear"]).mean(axis=0)
    for cut in np.argsort(gradient)[:2]:
        one, other = (axis for axis in range(3) if axis != cut)
        for level in np.linspace(low[cut], high[cut], _SLICES):
            rest = float(term(cut, level)) + surface["constant"]
            lines += [np.insert(line, cut, level, axis=1) for line in curves(one, other, rest)]
    return lines

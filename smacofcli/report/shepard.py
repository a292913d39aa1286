"""Figures with a mark for each pair: the Shepard diagram, the fit and the residuals."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..engine.arrays import Array
from ..engine.losses import DISCOUNTED
from ..parameters import Keys
from ..results import Result, Table
from .captions import distance_name
from .labels import circle_points, label_points
from .legends import add_legend
from .map_axes import limits, set_equal_limits
from .spec import Plot
from .style import (
    GREY,
    INK,
    MOST_VECTOR_MARKS,
    PALETTE,
    VERMILION,
    Page,
    group_look,
    literal,
)

_MOST_PAIRS = 100000
_MOST_CURVES = 150
_BOUNDS = "#f3d5bd"
Legend = list[tuple[Artist, str]]


def has_pairs(result: Result) -> bool:
    return bool((result.tables["shepard"]["weight"] > 0).any())


def has_disparities(result: Result) -> bool:
    """In a fit to comparisons they belong to each comparison, and not to the pairs."""
    return has_pairs(result) and "agreement" not in result.summary


def draw_shepard(result: Result, page: Page) -> Plot:
    pairs, remark = _pairs(result)
    figure, axes = page.axes("Dissimilarity", distance_name(result), height=4.2)
    legend = _scatter(axes, result, pairs, pairs["delta"], pairs["distance"])
    caption = "Each mark is a pair: its dissimilarity, and its distance in the map. "
    if "agreement" in result.summary:
        axes.set_xlabel("Share of its comparisons in which the pair was the farther")
        caption = (
            "Each mark is a pair. Those that were more often judged the farther should lie further "
            "apart. The share depends on what a pair was compared with, so expect scatter."
        )
    elif "lower" in pairs:
        legend += _bounds(axes, pairs)
        caption += "A pair adds to the stress only if its distance lies outside its bounds."
    else:
        legend += _transformation(axes, result, pairs, _by_source(result))
        caption += (
            "The line shows the disparities: the data as the model may transform them. The "
            "nearer the marks are to it, the better the fit."
        )
    _finish(figure, legend)
    shown = "delta", "distance", "dhat", "lower", "upper", "robust_weight"
    return Plot(figure, _table(pairs, {k: pairs[k] for k in shown if k in pairs}), caption + remark)


def draw_fit(result: Result, page: Page) -> Plot:
    pairs, remark = _pairs(result)
    figure, axes = page.axes("Disparity", distance_name(result), 4.4, 4.5)
    legend = _scatter(axes, result, pairs, pairs["dhat"], pairs["distance"])
    low, high = limits(np.r_[pairs["dhat"], pairs["distance"]][:, None], 0.04, 1)
    set_equal_limits(axes, low.repeat(2), high.repeat(2))
    [line] = axes.plot(np.r_[low, high], np.r_[low, high], color=INK, linewidth=0.8, zorder=3)
    _finish(figure, [*legend, (line, "perfect fit")])
    caption = "Pairs above the line are too far apart in the map, and pairs below it too close."
    return Plot(
        figure, _table(pairs, {k: pairs[k] for k in ("dhat", "distance")}), caption + remark
    )


def draw_residuals(result: Result, page: Page) -> Plot:
    pairs, remark = _pairs(result)
    residuals = pairs["dhat"] - pairs["distance"]
    figure = page.figure()
    axes, side = figure.subplots(1, 2, sharey=True, width_ratios=(5, 1))
    axes.set(xlabel="Disparity", ylabel="Residual: disparity − distance")
    legend = _scatter(axes, result, pairs, pairs["dhat"], residuals)
    reach = 1.15 * np.abs(residuals).max() or 1.0
    axes.set_ylim(-reach, reach)
    axes.axhline(0, color=INK, linewidth=0.8, zorder=3)
    bins = 2 * int(np.clip(len(residuals) ** 0.4, 5, 40)) + 1  # odd, so that one is centred on zero
    side.hist(
        residuals,
        bins,
        range=(-reach, reach),
        orientation="horizontal",
        color=GREY,
        histtype="stepfilled",
    )
    side.set_xlabel("Pairs")
    side.locator_params(axis="x", nbins=2, integer=True)
    side.tick_params(axis="y", length=0)
    _finish(figure, legend if len(legend) > 1 else [])
    positions = np.column_stack([pairs["dhat"], residuals])
    order = np.argsort(-np.abs(residuals), kind="stable")
    if result.stress1 and result.stress1 > 1e-4:
        names = [
            f"{literal(pairs['row'][k], 18)} – {literal(pairs['column'][k], 18)}" for k in order[:3]
        ]
        done = label_points(
            axes, positions[order[:3]], names, size=6.5, avoid=positions[order[3:2000]]
        )
        circle_points(axes, positions[order[done]], 5.5)
    caption = (
        "Pairs above zero are too close in the map, and pairs below it too far apart. A trend "
        "suggests another transformation or more dimensions."
    )
    table = _table(pairs, {"dhat": pairs["dhat"], "residual": residuals})
    return Plot(figure, table, caption + remark)


def _pairs(result: Result) -> tuple[Table, str]:
    """The pairs that count, or a seeded sample of them, and what the reader should know of it."""
    table, remark = result.tables["shepard"], ""
    kept = np.flatnonzero(table["weight"] > 0)
    if len(kept) > _MOST_PAIRS:
        kept = np.sort(np.random.default_rng(0).choice(kept, _MOST_PAIRS, replace=False))
        remark = f" This is a random sample of {len(kept):,} pairs."
    elif len(table["weight"]) == Keys.stored(result.parameters).shepard:
        remark = f" Only {len(kept):,} pairs were kept, at random; the key shepard sets how many."
    if np.ptp(table["weight"][kept]):
        remark += " The pairs' weights differ, which the marks do not show."
    if _discounted(table)[kept].any():
        remark += " A cross is a pair to which the robust loss gave less than half its weight."
    return {name: column[kept] for name, column in table.items()}, remark


def _discounted(pairs: Table) -> Array:
    return pairs.get("robust_weight", np.ones(len(pairs["delta"]))) < DISCOUNTED


def _by_source(result: Result) -> bool:
    return 1 < result.summary.get("nsources", 0) <= len(PALETTE)


def _table(pairs: Table, values: Table) -> Table:
    return {name: pairs[name] for name in ("source", "row", "column") if name in pairs} | dict(
        values
    )


def _finish(figure: Figure, legend: Legend) -> None:
    if legend:
        add_legend(figure, [handle for handle, _ in legend], [name for _, name in legend])


def _scatter(axes: Axes, result: Result, pairs: Table, x: Array, y: Array) -> Legend:
    """A few sources each get their own colour and shape."""
    count = len(x)
    options: dict[str, Any] = {
        "ls": "",
        "markeredgewidth": 0,
        "markersize": np.clip(4.2 * (40 / count) ** 0.17, 1.1, 4.2),
        "alpha": np.clip(0.85 * (100 / count) ** 0.25, 0.12, 0.85),
        "rasterized": count > MOST_VECTOR_MARKS,
    }
    groups = {"pairs": np.ones(count, bool)}
    if _by_source(result):
        groups = {
            name: pairs["source"] == name for name in result.tables["source_stress"]["source"]
        }
    legend: Legend = []
    discounted = _discounted(pairs)
    for place, (name, own) in enumerate(groups.items()):
        colour, shape = group_look(place)
        axes.plot(x[own & ~discounted], y[own & ~discounted], color=colour, marker=shape, **options)
        legend.append((Line2D([], [], ls="", color=colour, marker=shape, markeredgewidth=0), name))
    if discounted.any():
        size = np.clip(4.5 * (20 / discounted.sum()) ** 0.2, 2, 4.5)
        many = discounted.sum() > MOST_VECTOR_MARKS
        [crosses] = axes.plot(
            x[discounted], y[discounted], "x", color=INK, ms=size, mew=size / 7, rasterized=many
        )
        legend.append((crosses, "discounted"))
    return legend


def _transformation(axes: Axes, result: Result, pairs: Table, by_source: bool) -> Legend:
    keys = Keys.stored(result.parameters)
    stepped = keys.transform == "ordinal" and keys.ties == "primary"
    unit = None
    if keys.conditional and result.model in ("indiff", "unfolding"):
        unit = "source" if "source" in pairs else "row"
    table = result.tables.get("transformation", pairs)
    if stepped:  # the stored curve has only the ties' means
        table = pairs
    owners = table[unit] if unit and unit in table else np.zeros(len(table["delta"]))
    names = list(dict.fromkeys(owners))
    colours = {}
    if by_source and len(names) > 1:
        colours = dict(zip(result.tables["source_stress"]["source"], PALETTE, strict=False))
    plain = INK if by_source else VERMILION
    thin: dict[str, Any] = {"linewidth": 0.5, "alpha": 0.6} if len(names) > len(PALETTE) else {}
    for name in names[:_MOST_CURVES]:
        delta, disparities = table["delta"][owners == name], table["dhat"][owners == name]
        order = np.lexsort((disparities, delta))
        axes.plot(
            delta[order],
            disparities[order],
            color=colours.get(name, plain),
            drawstyle="steps-post" if stepped and not thin else "default",
            zorder=3,
            **thin,
        )
    name = "disparities"
    if len(names) > 1:
        name += f", by {unit}" + (f" (first {_MOST_CURVES})" if len(names) > _MOST_CURVES else "")
    return [(Line2D([], [], color=plain), name)]


def _bounds(axes: Axes, pairs: Table) -> Legend:
    """A band where the bounds rise with the data, and otherwise a bar for each pair."""
    order = np.lexsort((pairs["lower"], pairs["delta"]))
    delta, disparities = pairs["delta"][order], pairs["dhat"][order]
    few = len(delta) <= MOST_VECTOR_MARKS
    # An open or very distant bound runs off the panel, and does not set its scale.
    low, high = limits(np.r_[disparities, pairs["distance"]][:, None], 0.5, 1)
    lower, upper = (np.clip(pairs[side][order], low, high) for side in ("lower", "upper"))
    steps = np.diff([lower, upper])
    if (steps >= 0).all() and not steps[:, np.diff(delta) == 0].any() and np.ptp(delta):
        axes.fill_between(delta, lower, upper, color=_BOUNDS, linewidth=0, rasterized=not few)
    else:
        bars = np.stack([np.c_[delta, lower], np.c_[delta, upper]], axis=1)[
            :: len(delta) // 20000 + 1
        ]
        width = 2.5 if len(delta) <= 300 else 0.6
        axes.add_collection(
            LineCollection(
                list(bars), colors=_BOUNDS, linewidths=width, zorder=1, rasterized=not few
            )
        )
    axes.autoscale_view()
    bottom, top = axes.get_ylim()
    axes.set_ylim(max(bottom, low[0]), min(top, high[0]))
    legend: Legend = [(Line2D([], [], color=_BOUNDS, linewidth=6, solid_capstyle="butt"), "bounds")]
    if few:
        [dashes] = axes.plot(delta, disparities, "_", color=VERMILION, markersize=6, zorder=1.5)
        legend.append((dashes, "disparities"))
    return legend

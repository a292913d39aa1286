"""The share of the stress of each object, and of each source."""

import numpy as np
from matplotlib.axes import Axes

from ..engine.arrays import Array
from ..results import Result, Table
from .legends import add_legend
from .spec import Plot
from .style import BLUE, INK, Page, literal

_MOST_BARS = 30


def comparable_sets(result: Result) -> dict[str, Array]:
    """Sets of points that take part in about equally many pairs, so that their shares compare."""
    table = result.tables["points"]
    if "set" in table:
        return {"rows": table["set"] == "row", "columns": table["set"] == "column"}
    if "landmark" in table and 0 < table["landmark"].sum() < len(table["label"]):
        return {"landmarks": table["landmark"] > 0, "other objects": table["landmark"] == 0}
    return {"objects": np.ones(len(table["label"]), bool)}


def draw_stress(result: Result, page: Page) -> Plot:
    table, sets = result.tables["points"], comparable_sets(result)
    caption = (
        "Each object's share of the stress. One far beyond the dashed line is poorly placed: "
        "check its data, and read its position with care."
    )
    if "landmarks" in sets:
        caption += " Landmarks take part in more pairs, so they are shown apart."
    return _shares(table, "label", sets, caption, page)


def draw_source_stress(result: Result, page: Page) -> Plot:
    table = result.tables["source_stress"]
    caption = "Each source's share of the stress. A large one marks a source that fits poorly."
    return _shares(table, "source", {"sources": np.ones(len(table["source"]), bool)}, caption, page)


def _shares(table: Table, names: str, sets: dict[str, Array], caption: str, page: Page) -> Plot:
    most = _MOST_BARS
    if page.inches:  # a row needs 9 points
        most = int(np.clip(8 * (page.inches[1] - 0.7) / len(sets) - 2, 3, most))
    bars = [min(int(own.sum()), most) + 1 for own in sets.values()]
    figure = page.figure(5.2, 0.75 + 0.4 * len(sets) + 0.14 * sum(bars))
    panels = figure.subplots(len(sets), squeeze=False, height_ratios=bars)[:, 0]
    for axes, (noun, own) in zip(panels, sets.items(), strict=True):
        _bars(axes, table[names][own], table["stress_share"][own], most)
        if own.sum() > most:
            axes.set_title(f"The worst {most} of {own.sum():,} {noun}")
        elif len(sets) > 1:
            axes.set_title(noun.capitalize())
    panels[-1].set_xlabel("Share of stress (%)")
    add_legend(figure, [panels[-1].lines[0]], ["equal shares"])
    order = np.argsort(-table["stress_share"], kind="stable")
    return Plot(figure, {name: column[order] for name, column in table.items()}, caption)


def _bars(axes: Axes, names: Array, shares: Array, most: int) -> None:
    order = np.argsort(-shares, kind="stable")[:most]
    axes.barh(range(len(order)), shares[order], height=0.62, color=BLUE)
    axes.set_yticks(range(len(order)), [literal(name, 30) for name in names[order]])
    axes.set(ylim=(len(order) - 0.3, -0.7), xlim=(0, 1.05 * shares.max() or 1))
    axes.tick_params(axis="y", length=0)
    axes.axvline(shares.mean(), color=INK, linewidth=0.8, linestyle=(0, (4, 2)))

"""How the solution was found: the trace, the starts, or the eigenvalues of classical scaling."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..engine.arrays import Array
from ..results import Result
from .legends import add_legend
from .spec import Plot
from .style import BLUE, GREY, INK, VERMILION, Page


def draw_trace(result: Result, page: Page) -> Plot:
    table = result.tables["trace"]
    figure, axes = page.axes("Iteration", "Stress", height=3.2)
    marker = "o" if len(table["stress"]) <= 40 else ""
    lines = axes.plot(table["iteration"], table["stress"], marker=marker, markersize=2.5)
    caption = "The stress of the winning start, iteration by iteration."
    if _penalised(table["stress"], table["loss"]):
        lines += axes.plot(table["iteration"], table["loss"], "--", color=VERMILION)
        axes.set_ylabel("Stress and loss")
        add_legend(
            figure,
            lines,
            [
                "stress",
                "loss: " + ("robust" if "tuning" in result.summary else "stress with its penalty"),
            ],
        )
        caption += " What is minimised is the loss, so the stress alone may rise."
    _scales(axes, np.r_[table["stress"], table["loss"]])
    return Plot(figure, table, caption)


def draw_starts(result: Result, page: Page) -> Plot:
    starts = result.tables["starts"]
    order = np.lexsort((starts["loss"], starts["start"] != result.best_start))
    table = {name: column[order] for name, column in starts.items()}
    losses, ranks = table["loss"], np.arange(1, len(order) + 1)
    name = "Loss" if _penalised(table["stress"], losses) else "Stress"
    figure, axes = page.axes("Starts, from best to worst", name, height=3.2)
    won, ended = table["start"] == result.best_start, table["status"] == "converged"
    kinds = {
        "the result": (won, "D", VERMILION, VERMILION),
        "other starts": (~won & ended, "o", BLUE, BLUE),
        "not run to the end": (~won & ~ended, "o", BLUE, "white"),
    }
    drawn = {
        kind: axes.plot(ranks[own], losses[own], shape, color=colour, markerfacecolor=face)[0]
        for kind, (own, shape, colour, face) in kinds.items()
        if own.any()
    }
    add_legend(figure, list(drawn.values()), list(drawn))
    _scales(axes, losses)
    caption = (
        "Where each start ended. A level stretch is a minimum that several starts found; a long "
        "one at the far left is reassuring."
    )
    return Plot(figure, table, caption)


def draw_eigenvalues(result: Result, page: Page) -> Plot:
    values = np.array(result.eigenvalues)
    numbers = np.arange(1, len(values) + 1)
    figure, axes = page.axes("Dimension", "Eigenvalue", height=3.2)
    used = numbers <= result.ndim
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.plot(numbers, values, color=GREY, linewidth=0.6)
    lines = axes.plot(numbers[used], values[used], "D", color=VERMILION)
    lines += axes.plot(numbers[~used], values[~used], "o", color=BLUE, markersize=3)
    add_legend(figure, lines, ["in the map", "left out"])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    caption = (
        "The sum of squares along each dimension. Large negative eigenvalues mean that the data "
        "are not Euclidean distances."
    )
    return Plot(figure, {"dimension": numbers, "eigenvalue": values}, caption)


def _penalised(stress: Array, loss: Array) -> bool:
    return not np.allclose(stress, loss, rtol=1e-9, atol=0)


def _scales(axes: Axes, values: Array) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    low, high = values.min(), values.max()
    if 0 < 30 * low < high:
        axes.set(yscale="log", ylabel=f"{axes.get_ylabel()} (logarithmic scale)")
        # The usual labels of a logarithmic axis need mathematical text, which is turned off.
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.minorticks_off()
    elif high - low < 0.01 * high:  # or rounding error would fill the panel
        axes.set_ylim(low - 0.005 * high, 1.005 * high)

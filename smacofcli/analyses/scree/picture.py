"""The scree plot."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ...engine.arrays import Array
from ...report.legends import add_legend
from ...report.style import BLUE, FAINT, GREY, literal, new_axes, styled


@styled()
def scree_plot(name: str, dimensions: Array, observed: Array, permuted: Array) -> Figure:
    """`permuted` has a row for each number of dimensions."""
    figure, axes = new_axes("Dimensions", "Stress-1")
    axes.set_title(literal(name, 70))
    handles: list[Artist] = [
        *axes.plot(dimensions, observed, "o-", color=BLUE, zorder=3, clip_on=False)
    ]
    names = ["data"]
    if permuted.size:
        handles += axes.plot(dimensions, permuted.mean(axis=1), "s--", color=GREY, clip_on=False)
        low, high = permuted.min(axis=1), permuted.max(axis=1)
        handles.append(axes.fill_between(dimensions, low, high, color=FAINT, linewidth=0))
        names += [f"permuted (mean of {permuted.shape[1]})", "permuted (range)"]
        add_legend(figure, handles, names)
    axes.set_xticks(dimensions[:: len(dimensions) // 16 + 1])
    axes.set_ylim(bottom=0)
    axes.grid(axis="y")
    return figure

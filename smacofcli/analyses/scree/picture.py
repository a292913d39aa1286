"""The scree plot."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ...engine.arrays import Array
from ...report.legends import add_legend
from ...report.style import BLUE, FAINT, GREY, VERMILION, literal, new_axes, styled
from ...results import Table


@styled()
def scree_plot(name: str, table: Table, permuted: Array, best_ndim: int | None) -> Figure:
    """`permuted` has a row for each number of dimensions."""
    measure = "agreement" if "agreement" in table else "stress1"
    figure, axes = new_axes("Dimensions", "Agreement" if measure == "agreement" else "Stress-1")
    axes.set_title(literal(name, 70))
    dimensions, names = table["ndim"], ["data"]
    handles: list[Artist] = [
        *axes.plot(dimensions, table[measure], "o-", color=BLUE, zorder=3, clip_on=False)
    ]
    if best_ndim:
        held_out, errors = table[f"heldout_{measure}"], table["heldout_error"]
        handles += axes.plot(dimensions, held_out, "D-", color=VERMILION, zorder=4, clip_on=False)
        axes.vlines(dimensions, held_out - errors, held_out + errors, color=VERMILION)
        handles.append(axes.axvline(best_ndim, color=GREY, linestyle=":"))
        names += ["held out (± standard error)", "best"]
    if permuted.size:
        handles += axes.plot(dimensions, permuted.mean(axis=1), "s--", color=GREY, clip_on=False)
        low, high = permuted.min(axis=1), permuted.max(axis=1)
        handles.append(axes.fill_between(dimensions, low, high, color=FAINT, linewidth=0))
        names += [f"permuted (mean of {permuted.shape[1]})", "permuted (range)"]
    if len(names) > 1:
        add_legend(figure, handles, names)
    axes.set_xticks(dimensions[:: len(dimensions) // 16 + 1])
    if measure == "stress1":
        axes.set_ylim(bottom=0)
    axes.grid(axis="y")
    return figure

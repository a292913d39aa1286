"""The stress of the data among that of the permutations."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...engine.arrays import Array
from ...report.legends import add_legend
from ...report.style import BLUE, VERMILION, literal, new_axes, styled


@styled()
def histogram(name: str, observed: float, permuted: Array, p_value: float) -> Figure:
    figure, axes = new_axes("Stress-1", "Permutations")
    axes.set_title(f"{literal(name, 50)}: p = {p_value:.3g}")
    low, high = permuted.min(), permuted.max()
    span = max(high, observed) - min(low, observed)
    # A bar keeps a width that can be seen, however far away the data's own stress lies.
    width = max((high - low) / min(2 * np.sqrt(len(permuted)), 40), span / 120, 1e-4)
    edges = low + width * np.arange(int((high - low) / width) + 2)
    bars = axes.bar(edges[:-1], np.histogram(permuted, edges)[0], width, align="edge", color=BLUE)
    line = axes.axvline(observed, color=VERMILION)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    names = [f"data ({observed:.4g})", f"{len(permuted)} permutations"]
    add_legend(figure, [line, bars.patches[0]], names)
    return figure

"""Each pair's two dissimilarities."""

from matplotlib.figure import Figure

from ...engine.arrays import Array
from ...report.style import BLUE, literal, new_axes, styled
from ..command import Summary


@styled()
def scatter(one: Array, other: Array, statistics: Summary) -> Figure:
    first, second = (f"Dissimilarity in {literal(statistics[key])}" for key in ("first", "second"))
    figure, axes = new_axes(second, first)
    title = f"Mantel test: {statistics['method'].capitalize()}'s r = {statistics['r']:.3f}"
    if statistics["replicates"]:
        title += f", p = {statistics['p']:.3g}"
    if len(one) < statistics["pairs"]:
        title += f" ({len(one):,} pairs drawn)"
    axes.set_title(title)
    many = len(one) > 2000
    size, opacity = (3, 0.25) if many else (12, 0.7)
    axes.scatter(other, one, size, BLUE, alpha=opacity, linewidths=0, rasterized=many)
    return figure

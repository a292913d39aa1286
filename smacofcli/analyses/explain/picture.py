"""What each variable explains of the map and of the dissimilarities, with its tests."""

import numpy as np
from matplotlib.figure import Figure

from ...report.legends import add_legend
from ...report.style import BLUE, PALETTE, literal, new_axes, styled
from ...results import Table

_MOST_VARIABLES = 25
_SERIES = (
    ("r2", "p", "in the map", BLUE),
    ("permanova_r2", "permanova_p", "in the dissimilarities (PERMANOVA)", PALETTE[4]),
)


@styled()
def explained_shares(name: str, table: Table, replicates: int) -> Figure:
    series = [each for each in _SERIES if np.isfinite(table[each[0]]).any()]
    shares = np.fmax(table["r2"], table["permanova_r2"])
    tested = int(np.isfinite(shares).sum())
    shown = np.argsort(-shares, kind="stable")[: min(tested, _MOST_VARIABLES)]
    figure, axes = new_axes("R²", "", 5.6, 1.3 + (0.12 + 0.16 * len(series)) * len(shown))
    title = literal(name, 30)
    if replicates:
        title += f": {replicates:,} permutations"
    if len(shown) < tested:
        title += f", the first {len(shown)} of {tested} variables"
    axes.set_title(title)
    height, handles = 0.76 / max(len(series), 1), []
    for number, (share, p, _, colour) in enumerate(series):
        rows = np.arange(len(shown)) + height * (number - (len(series) - 1) / 2)
        bars = axes.barh(rows, np.nan_to_num(table[share][shown]), height, color=colour)
        axes.bar_label(bars, [_test(table, p, row) for row in shown], padding=3, fontsize=7)
        handles.append(bars.patches[0])
    axes.set_yticks(range(len(shown)), [literal(each, 30) for each in table["variable"][shown]])
    axes.set(xlim=(0, 1), ylim=(len(shown) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    if series:
        add_legend(figure, handles, [each[2] for each in series])
    return figure


def _test(table: Table, column: str, row: int) -> str:
    text = "" if np.isnan(table[column][row]) else f"p = {table[column][row]:.2g}"
    if column == "permanova_p" and np.isfinite(table["dispersion_p"][row]):
        text += f"; dispersion p = {table['dispersion_p'][row]:.2g}"
    return text

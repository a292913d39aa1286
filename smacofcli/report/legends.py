"""Legends under or beside the panels, where they cover nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from .style import literal, text_width

_COLUMN_GAP, _HANDLE_GAP = 1.0, 0.5  # as a share of the font's size
_MARGIN = 0.03  # inches


class Section(NamedTuple):
    """The legend of one grouping."""

    handles: Sequence[Artist]
    names: Sequence[str]
    title: str | None = None
    handle_length: float = 1.2


def add_legend(figure: Figure, handles: Sequence[Artist], names: Sequence[str]) -> None:
    legends_below(figure, [Section(handles, list(map(literal, names)))])


def legends_below(figure: Figure, sections: Sequence[Section], grow: bool = False) -> None:
    """They take their room from the panels, unless the figure may `grow`."""
    legends = [_in_rows(figure, section) for section in reversed(sections)]
    heights = [legend.get_window_extent().height / figure.dpi for legend in legends]
    bottoms = _MARGIN + np.cumsum([0, *heights])
    if grow:
        figure.set_figheight(figure.get_figheight() + bottoms[-1])
    bottoms /= figure.get_figheight()
    for legend, bottom in zip(legends, bottoms, strict=False):
        legend.set_bbox_to_anchor((0.5, bottom))
    _keep_panels_within(figure, (0, bottoms[-1], 1, 1 - bottoms[-1]))


def legends_beside(figure: Figure, sections: Sequence[Section]) -> None:
    """On the right, in as few columns as the height allows."""
    lines = sum(len(section.names) + 2 for section in sections)
    room = 0.9 * 72 * figure.get_figheight() / (1.5 * _font_size())
    columns = int(np.ceil(lines / room))
    legends = [_legend(figure, section, columns, "upper left") for section in sections]
    sizes = np.array([legend.get_window_extent().size for legend in legends]) / figure.bbox.size
    left, top = 1 - sizes[:, 0].max() - _MARGIN / figure.get_figwidth(), (1 + sizes[:, 1].sum()) / 2
    for legend, height in zip(legends, sizes[:, 1], strict=True):
        legend.set_alignment("left")
        legend.set_bbox_to_anchor((left, top))
        top -= height
    _keep_panels_within(figure, (0, 0, left, 1))


def _keep_panels_within(figure: Figure, box: tuple[float, float, float, float]) -> None:
    layout = figure.get_layout_engine()
    assert isinstance(layout, ConstrainedLayoutEngine)
    layout.set(rect=box)


def _font_size() -> float:
    return float(matplotlib.rcParams["legend.fontsize"])


def _in_rows(figure: Figure, section: Section) -> Legend:
    """As few as the width allows. A title shares a single row with the names if it can."""
    size, room = _font_size(), 72 * figure.get_figwidth() - 8
    around = size * (section.handle_length + _HANDLE_GAP + _COLUMN_GAP)
    widths = np.array([text_width(name, size) + around for name in section.names])
    if section.title and widths.sum() + text_width(f"{section.title}:", size) + around <= room:
        handles = [Line2D([], [], ls=""), *section.handles]
        names = [f"{section.title}:", *section.names]
        row = Section(handles, names, None, section.handle_length)
        return _legend(figure, row, len(names), "lower center")
    for rows in range(1, len(widths) + 1):
        columns = -(-len(widths) // rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= room:
            break
    return _legend(figure, section, columns, "lower center")


def _legend(figure: Figure, section: Section, columns: int, corner: str) -> Legend:
    legend = figure.legend(
        section.handles,
        ["-"] * len(section.names),  # matplotlib may drop a name that starts with an underscore
        loc=corner,  # type: ignore[call-overload]
        ncols=columns,
        title=section.title,
        columnspacing=_COLUMN_GAP,
        handletextpad=_HANDLE_GAP,
        handlelength=section.handle_length,
        labelspacing=0.35,
        borderpad=0.3,
        borderaxespad=0,
    )
    for text, name in zip(legend.get_texts(), section.names, strict=True):
        text.set_text(name)
    return legend

"""The look of every figure, and figures as bytes. Nothing here needs pyplot or a display.

Draw inside `styled()`, which also serves as a decorator:

    @styled()
    def scree(...) -> Figure:
        figure, axes = new_axes("Dimensions", "Stress-1")
        ...
"""

import io
import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import matplotlib
import matplotlib.style
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

DOTS_PER_INCH = 300

# Okabe and Ito's colours for colour-blind readers, without the yellow that paper swallows.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
BLUE, VERMILION, GREEN = PALETTE[:3]
INK, GREY, FAINT = "#222222", "#767676", "#d4d4d4"
# Shapes repeat what colours say, for print in grey. With the palette they make 56 different pairs.
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
COLOUR_SCALE = "viridis"
# Beyond this many marks, SVG and PDF hold them as an image, and stay small.
MOST_VECTOR_MARKS = 3000
# More points than this are drawn as a cloud, with a few names on top of it.
MANY_POINTS = 400

_FONT = "DejaVu Sans"  # ships with matplotlib
_FURTHER_FONTS = (
    *("Noto Sans", "Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans Devanagari"),
    *("Noto Sans Thai", "Droid Sans Fallback", "WenQuanYi Zen Hei", "Arial Unicode MS"),
    *("Hiragino Sans", "Apple SD Gothic Neo", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI"),
)
_SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # a label such as $x_1$ is the user's text
    "text.color": INK,
    "text.hinting": "no_hinting",  # so that text has the same width in every format
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.labelcolor": INK,
    "axes.edgecolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 9),  # UTM metres are written out
    "axes.prop_cycle": cycler(color=PALETTE),
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "grid.color": FAINT,
    "grid.linewidth": 0.4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "image.cmap": COLOUR_SCALE,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "smacof",
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (
        ("labelsize", 8), ("color", INK), ("major.width", 0.6), ("major.size", 3)
    )},
}  # fmt: skip
# Journals ask for 5 to 8 points at the printed size.
_COMPACT: dict[str, Any] = {
    **dict.fromkeys(("font.size", "axes.titlesize", "legend.fontsize", "legend.title_fontsize"), 7),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 6.5),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size", "axes.labelpad"), 2),
    **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 2),
}
_JOURNAL_PAGE, _JOURNAL_COLUMN = 200, 130  # the greatest widths, in millimetres
_MILLIMETRES_PER_INCH = 25.4
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": "smacof"},
}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")


@cache
def _fonts() -> tuple[str, ...]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return (_FONT, *(name for name in _FURTHER_FONTS if name in installed))


@contextmanager
def styled(compact: bool = False) -> Iterator[None]:
    """Our settings in place of the user's matplotlibrc, until the block ends."""
    fonts = {"font.family": [*_fonts(), "sans-serif"]}
    settings = _SETTINGS | fonts | (_COMPACT if compact else {})
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        # `missing_letters` and `overflows` let a command say these once, with their remedies.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        yield


def new_figure(width: float = 5.2, height: float = 3.9) -> Figure:
    """An empty figure; the size is in inches."""
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def new_axes(
    xlabel: str, ylabel: str, width: float = 5.2, height: float = 3.9
) -> tuple[Figure, Axes]:
    """A figure of one panel, with the titles of its axes."""
    figure = new_figure(width, height)
    return figure, figure.add_subplot(xlabel=xlabel, ylabel=ylabel)


class Page(NamedTuple):
    """What the user asks of every figure. Without a size, each chooses its own."""

    millimetres: tuple[float, float] | None = None
    title: str | None = None

    @property
    def inches(self) -> tuple[float, float] | None:
        if self.millimetres is None:
            return None
        width, height = self.millimetres
        return width / _MILLIMETRES_PER_INCH, height / _MILLIMETRES_PER_INCH

    @property
    def compact(self) -> bool:
        """For print in a journal, and not for a slide or a poster."""
        return self.millimetres is not None and self.millimetres[0] <= _JOURNAL_PAGE

    @property
    def narrow(self) -> bool:
        return self.millimetres is not None and self.millimetres[0] <= _JOURNAL_COLUMN

    def figure(self, width: float = 5.2, height: float = 3.9) -> Figure:
        """Of these inches, unless the page has a size."""
        figure = new_figure(*(self.inches or (width, height + (0.3 if self.title else 0))))
        if self.title:
            size, line = 8.5 if self.compact else 11, literal(self.title, 300)
            room = 72 * figure.get_figwidth() / (1.15 * text_width(line, size) or 1)
            lines = textwrap.fill(line, max(int(room * len(line)), 1))
            figure.suptitle(lines, x=0.01, ha="left", fontsize=size)
        return figure

    def axes(
        self, xlabel: str, ylabel: str, width: float = 5.2, height: float = 3.9
    ) -> tuple[Figure, Axes]:
        figure = self.figure(width, height)
        return figure, figure.add_subplot(xlabel=xlabel, ylabel=ylabel)


def text_width(text: str, size: float) -> float:
    """In printer's points."""
    font = font_manager.FontProperties(size=size)
    return RendererAgg(1, 1, 720).get_text_width_height_descent(text, font, False)[0] / 10


def freeze_layout(figure: Figure) -> None:
    """After this the panels stay where they are, so that lengths on paper can be measured."""
    if (layout := figure.get_layout_engine()) is not None and figure.get_constrained_layout():
        for axes in figure.findobj(Axes):  # or the settings when it is saved would choose the ticks
            axes.tick_params(labelsize=matplotlib.rcParams["xtick.labelsize"])
        if any(axes.get_box_aspect() for axes in figure.axes):
            layout.execute(figure)  # one pass leaves such panels' titles over the edge
        layout.execute(figure)
        figure.set_layout_engine("none")
        for axes in figure.axes:
            axes.apply_aspect()


def overflows(figure: Figure) -> bool:
    """Whether anything is cut by the edge of the page, or a panel has shrunk to a strip."""
    (left, bottom), (right, top) = figure.get_tightbbox().get_points()
    width, height = figure.get_size_inches()
    least = min(min(axes.bbox.size) for axes in figure.axes) / figure.dpi
    return min(left, bottom, width - right, height - top) < -0.01 or least < 0.15


def literal(text: object, most: int = 40) -> str:
    """A user's text on one line of at most so many letters, without what XML cannot hold."""
    line = _UNPRINTABLE.sub(" ", str(text))
    return line if len(line) <= most else f"{line[: most - 1].rstrip()}…"


def group_look(number: int) -> tuple[str, str]:
    """The colour and the marker of a group, counted from 0."""
    return PALETTE[number % len(PALETTE)], MARKERS[number % len(MARKERS)]


@styled()
def figure_bytes(
    figure: Figure, format: str, dots_per_inch: int = DOTS_PER_INCH, trimmed: bool = True
) -> bytes:
    """The figure as PNG, SVG or PDF. The same figure always gives the same bytes."""
    file = io.BytesIO()
    margins: dict[str, Any] = {"bbox_inches": "tight", "pad_inches": 0.05} if trimmed else {}
    figure.savefig(file, format=format, dpi=dots_per_inch, metadata=_UNDATED[format], **margins)
    return file.getvalue()


def missing_letters(figure: Figure) -> set[str]:
    """The letters in the figure that no installed font has; PNG and PDF show a box for each."""
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()}
    letters = {letter for letter in letters if not letter.isascii() and letter.isprintable()}
    for name in _fonts() if letters else ():
        path = font_manager.findfont(font_manager.FontProperties(family=[name]))
        known = font_manager.get_font(path).get_charmap()
        letters = {letter for letter in letters if ord(letter) not in known}
    return letters

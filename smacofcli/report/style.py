"""The look of every figure, and figures as bytes. Nothing here needs pyplot or a display.

Draw inside `styled()`, which also serves as a decorator:

    @styled()
    def scree(...) -> Figure:
        figure, axes = new_axes("Dimensions", "Stress-1")
        ...
"""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import matplotlib.style
from cycler import cycler
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

FORMATS = ("png", "svg", "pdf")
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
    "legend.handletextpad": 0.5,
    "image.cmap": COLOUR_SCALE,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "smacof",
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (
        ("labelsize", 8), ("color", INK), ("major.width", 0.6), ("major.size", 3)
    )},
}  # fmt: skip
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
def styled() -> Iterator[None]:
    """Our settings in place of the user's matplotlibrc, until the block ends."""
    fonts = {"font.family": [*_fonts(), "sans-serif"]}
    with matplotlib.style.context(["default", _SETTINGS | fonts]), warnings.catch_warnings():
        # One for each letter otherwise; `missing_letters` lets a command say it once.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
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


def literal(text: object, most: int = 40) -> str:
    """A user's text on one line of at most so many letters, without what XML cannot hold."""
    line = _UNPRINTABLE.sub(" ", str(text))
    return line if len(line) <= most else f"{line[: most - 1].rstrip()}…"


def group_look(number: int) -> tuple[str, str]:
    """The colour and the marker of a group, counted from 0."""
    return PALETTE[number % len(PALETTE)], MARKERS[number % len(MARKERS)]


def add_legend(
    figure: Figure,
    handles: Sequence[Artist],
    names: Sequence[str],
    title: str | None = None,
    handle_length: float = 1.4,
) -> None:
    """A legend under the panels, where it covers nothing."""
    shown = [literal(name) for name in names]
    room = figure.get_figwidth() / (0.55 + (handle_length - 1.4) / 9 + 0.068 * max(map(len, shown)))
    rows = -(-len(shown) // max(int(room), 1))
    legend = figure.legend(
        handles,
        ["-"] * len(shown),  # matplotlib may drop a name that starts with an underscore
        loc="outside lower center",
        ncols=-(-len(shown) // rows),
        title=title and literal(title),
        columnspacing=1.4,
        handlelength=handle_length,
    )
    for text, name in zip(legend.get_texts(), shown, strict=True):
        text.set_text(name)


@styled()
def figure_bytes(figure: Figure, format: str, dots_per_inch: int = DOTS_PER_INCH) -> bytes:
    """The figure as a file of one of `FORMATS`. The same figure always gives the same bytes."""
    file = io.BytesIO()
    # The layout alone may push the title of an axis off the edge of a panel with equal axes.
    trimmed: dict[str, Any] = {"bbox_inches": "tight", "pad_inches": 0.05}
    figure.savefig(file, format=format, dpi=dots_per_inch, metadata=_UNDATED[format], **trimmed)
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

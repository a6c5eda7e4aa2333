"""Charts and diagrams as PNG and SVG, through matplotlib's objects: no pyplot, no global state."""

import io
import textwrap
import threading
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as PlotAxis
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.text import Text as PlotText
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from zipopt.i18n import Language
from zipopt.reports.document import Cell, Document, Figure, walk
from zipopt.reports.drawings import (
    LEVEL_COLOUR,
    PALETTE,
    Axis,
    BarChart,
    Box,
    Diagram,
    Drawing,
    LineChart,
    Link,
)
from zipopt.reports.numbers import GENERAL, PERCENT, NumberFormat, fixed
from zipopt.reports.render.outline import footer, record_line
from zipopt.reports.render.text import Typesetter, shortened

WIDTH_MM = 165
_MM = 1 / 25.4  # inches
_DPI = 200
_FONT = "DejaVu Sans"  # comes with matplotlib, and has Cyrillic
_POINTS = 8.5
_LETTER_MM = 1.95  # the mean width of a letter
_LINE_MM = 3.9
_INK = "#222222"
_LINES = {"line": "-", "marked": "-", "dashed": "--", "points": "none"}
_MARKERS = "Ds^vP*X"
_TICKS = NumberFormat(",.6g", GENERAL.excel)
_POWERS = NumberFormat(".0e", GENERAL.excel)
_BAR_VALUES = NumberFormat(",.4g", GENERAL.excel)
_DRAWING = threading.Lock()  # matplotlib's font and layout caches are shared


def draw(drawing: Drawing, extension: str, language: Language) -> bytes:
    """The drawing alone, as "png" or "svg"."""
    with _DRAWING:
        return _saved(_Painter(language).canvas(drawing), extension, {})


def size_mm(drawing: Drawing) -> tuple[float, float]:
    """Width and height on a page."""
    if isinstance(drawing, Diagram):
        scale = min(1, WIDTH_MM / drawing.width)
        return drawing.width * scale, drawing.height * scale
    if isinstance(drawing, BarChart):
        return WIDTH_MM, 18 + 6 * len(drawing.labels)
    return WIDTH_MM, 78 + 2.5 * (len(drawing.series) + len(drawing.levels))


def render_png(document: Document, language: Language) -> bytes:
    return _titled(document, "png", language)


def render_svg(document: Document, language: Language) -> bytes:
    return _titled(document, "svg", language)


def _titled(document: Document, extension: str, language: Language) -> bytes:
    """The document's first figure, with its caption and origin, to stand on its own."""
    figure = next(block for block in walk(document.sections) if isinstance(block, Figure))
    painter = _Painter(language)
    with _DRAWING:
        canvas = painter.canvas(figure.drawing)
        canvas.set_size_inches(*(canvas.get_size_inches() * 1.15 + (0, 0.5)))
        lines = [painter.label(text, 80) for text in (figure.caption, document.subtitle)]
        canvas.suptitle("\n".join(lines).strip(), fontsize=10)
        origin = painter.label(footer(document.provenance))
        canvas.axes[0].set_title(origin, fontsize=6.5, color="#777777", loc="right")
        record = record_line(document.provenance, painter.typesetter)
        return _saved(canvas, extension, {"Description": record})


def _saved(canvas: Canvas, extension: str, metadata: dict[str, str]) -> bytes:
    for text in canvas.findobj(PlotText):
        text.set_parse_math(False)  # a $ in a name is a dollar
        text.set_fontfamily(_FONT)
    output = io.BytesIO()
    canvas.savefig(output, format=extension, dpi=_DPI, metadata=metadata)
    return output.getvalue()


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(get_font(findfont(FontProperties(family=[_FONT]))).get_charmap())


class _Painter:
    def __init__(self, language: Language) -> None:
        self.typesetter = Typesetter(language)

    def label(self, cell: Cell, most: int = 200) -> str:
        text = shortened(self.typesetter.plain(cell), most)
        return "".join(letter if ord(letter) in _glyphs() else "□" for letter in text)

    def canvas(self, drawing: Drawing) -> Canvas:
        if isinstance(drawing, Diagram):
            canvas = Canvas((drawing.width * _MM, drawing.height * _MM))
            self._diagram(canvas.add_axes((0, 0, 1, 1)), drawing)
            return canvas
        width, height = size_mm(drawing)
        canvas = Canvas((width * _MM, height * _MM), layout="constrained")
        axes = canvas.add_subplot()
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=_POINTS, colors=_INK)
        axes.set_axisbelow(True)
        if isinstance(drawing, BarChart):
            self._bars(axes, drawing)
        else:
            self._legend(canvas, self._lines(axes, drawing))
        return canvas

    def _lines(self, axes: Axes, chart: LineChart) -> list[tuple[Line2D, Cell]]:
        drawn: list[tuple[Line2D, Cell]] = []
        axes.set(xscale=chart.x.scale, yscale=chart.y.scale)
        for index, series in enumerate(chart.series):
            x, y = chart.shown_points(series)
            alone = series.style == "points"
            (line,) = axes.plot(
                x,
                y,
                color=series.ink(index),
                linestyle=_LINES[series.style],
                linewidth=1.1 if series.style == "dashed" else 1.5,
                marker=_MARKERS[index % len(_MARKERS)] if alone else "o",
                markersize={"points": 7, "marked": 3.2}.get(series.style, 0),
                markeredgecolor="white" if alone else series.ink(index),
                markeredgewidth=0.7,
                zorder={"points": 5, "dashed": 4}.get(series.style, 3),
            )
            drawn.append((line, series.name))
        for level in chart.levels:
            across = axes.axhline if level.axis == "y" else axes.axvline
            line = across(level.value, color=LEVEL_COLOUR, linestyle="-.", linewidth=1)
            drawn.append((line, level.name))
        self._axis(axes.xaxis, chart.x)
        self._axis(axes.yaxis, chart.y)
        axes.set_xlim(chart.x.low, chart.x.high)
        axes.set_ylim(chart.y.low, chart.y.high)
        return drawn

    def _legend(self, canvas: Canvas, drawn: list[tuple[Line2D, Cell]]) -> None:
        if len(drawn) > 1:
            canvas.legend(
                [line for line, _name in drawn],
                # A leading space, as matplotlib hides a label that starts with an underscore.
                [" " + self.label(name, 42) for _line, name in drawn],
                loc="outside lower center",
                ncols=2,
                frameon=False,
                fontsize=_POINTS,
                handletextpad=0.4,
            )

    def _bars(self, axes: Axes, chart: BarChart) -> None:
        values = np.asarray(chart.values, dtype=np.float64)
        places = np.arange(len(values))
        bars = axes.barh(places, np.where(np.isfinite(values), values, 0), 0.62, color=PALETTE[0])
        shown = PERCENT if chart.axis.percent else _BAR_VALUES
        texts = [self.typesetter.plain(value, shown) for value in values.tolist()]
        axes.bar_label(bars, texts, padding=3, fontsize=_POINTS)
        axes.set_yticks(places, [self.label(label, 34) for label in chart.labels])
        axes.tick_params(axis="y", length=0)
        axes.set_ylim(len(values) - 0.4, -0.6)
        axes.set_xscale(chart.axis.scale)
        axes.margins(x=0.14)
        axes.set_xlim(chart.axis.low, chart.axis.high)
        self._axis(axes.xaxis, chart.axis)

    def _axis(self, plotted: PlotAxis, axis: Axis) -> None:
        plotted.set_label_text(textwrap.fill(self.label(axis.title), 70), fontsize=_POINTS)
        plotted.grid(color="#DDDDDD", linewidth=0.6)
        if axis.scale == "linear":
            plotted.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        shown = _tick_format(plotted.get_majorticklocs(), axis)
        formatter = FuncFormatter(lambda value, _place: self.typesetter.plain(value, shown))
        plotted.set_major_formatter(formatter)
        # Within one decade a logarithmic axis may have no major tick to read.
        low, high = plotted.get_view_interval()
        narrow = axis.scale == "log" and high < 10 * low
        plotted.set_minor_formatter(formatter if narrow else NullFormatter())
        plotted.set_tick_params(which="minor", labelsize=_POINTS)

    def _diagram(self, axes: Axes, diagram: Diagram) -> None:
        axes.set(xlim=(0, diagram.width), ylim=(diagram.height, 0))
        axes.set_axis_off()
        for link in diagram.links:
            _link(axes, link)
        for box in diagram.boxes:
            self._box(axes, box)

    def _box(self, axes: Axes, box: Box) -> None:
        if box.style != "bare":
            frame = Rectangle(
                (box.x - box.width / 2, box.y - box.height / 2),
                box.width,
                box.height,
                facecolor="#DEE9F5" if box.style == "accent" else "white",
                edgecolor=_INK,
                linestyle="--" if box.style == "dashed" else "-",
                linewidth=0.9,
                zorder=3,
            )
            axes.add_patch(frame)
        letters = max(2, int((box.width - 1) / _LETTER_MM))
        room = max(1, int(box.height / _LINE_MM))
        detail = _wrapped(self.label(box.detail), letters, room - 1)
        title = _wrapped(self.label(box.title), letters, room - len(detail))
        top = box.y - (len(title) + len(detail) - 1) * _LINE_MM / 2
        for index, line in enumerate([*title, *detail]):
            size = _POINTS if index < len(title) and box.style != "bare" else _POINTS - 1
            y = top + index * _LINE_MM
            axes.text(box.x, y, line, ha="center", va="center_baseline", fontsize=size, zorder=4)


def _tick_format(ticks: ArrayLike, axis: Axis) -> NumberFormat:
    """On a linear axis, the same decimals for all."""
    values = np.asarray(ticks, dtype=np.float64) * (100 if axis.percent else 1)
    if axis.scale == "log" and not (values.min() >= 1e-5 and values.max() <= 1e7):
        return _POWERS
    if axis.scale == "log" or not 1e-4 < np.abs(values).max() < 1e9:
        return _TICKS
    slack = np.ptp(values) * 1e-4
    decimals = next((n for n in range(15) if np.abs(values - values.round(n)).max() <= slack), 15)
    return NumberFormat(f".{decimals}%", PERCENT.excel) if axis.percent else fixed(decimals)


def _wrapped(text: str, letters: int, lines: int) -> list[str]:
    return textwrap.wrap(text, letters, max_lines=lines, placeholder="…") if lines > 0 else []


def _link(axes: Axes, link: Link) -> None:
    x, y = zip(*link.points, strict=True)
    axes.plot(x, y, color=_INK, linewidth=0.9, linestyle="--" if link.dashed else "-")
    if link.arrow:
        before, tip = np.array(link.points[-2:], dtype=np.float64)
        neck = tip - (tip - before) / np.hypot(*(tip - before))
        head = FancyArrowPatch(
            tuple(neck), tuple(tip), arrowstyle="-|>", mutation_scale=10, shrinkA=0, shrinkB=0
        )
        head.set(color=_INK, linewidth=0.9)
        axes.add_patch(head)

"""Charts and diagrams as data. Pages draw them with matplotlib; workbooks make charts natively."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from zipopt.arrays import Floats
from zipopt.i18n import Message

Text = Message | str  # a plain string is the user's own text
Values = Sequence[float] | Floats

# Told apart in grey print and by colour-blind readers.
PALETTE = ("#1F4E79", "#D9822B", "#2E8B6B", "#8E5EA2", "#5BA3D9", "#7A6A53", "#C2559C", "#555555")
LEVEL_COLOUR = "#B3261E"


@dataclass(frozen=True)
class Axis:
    title: Text
    scale: Literal["linear", "log"] = "linear"
    percent: bool = False  # the values are shares
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Series:
    """Points that are not finite are left out. "marked" is a line with its points shown."""

    name: Text
    x: Values
    y: Values
    style: Literal["line", "marked", "dashed", "points"] = "line"
    colour: int | None = None  # its place in the palette; else the series' own place

    def ink(self, place: int) -> str:
        return PALETTE[(place if self.colour is None else self.colour) % len(PALETTE)]


@dataclass(frozen=True)
class Level:
    """A line across the chart at a value of one axis, such as a requirement."""

    name: Text
    value: float
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class LineChart:
    x: Axis
    y: Axis
    series: Sequence[Series]
    levels: Sequence[Level] = ()

    def shown_points(self, series: Series) -> tuple[Floats, Floats]:
        """The points that these axes can hold."""
        x, y = np.asarray(series.x, dtype=np.float64), np.asarray(series.y, dtype=np.float64)
        shown = np.isfinite(x) & np.isfinite(y)
        for axis, values in ((self.x, x), (self.y, y)):
            shown &= (values > 0) | (axis.scale == "linear")
        return x[shown], y[shown]


@dataclass(frozen=True, eq=False)
class BarChart:
    """Horizontal bars, the first on top, each with its value written beside it."""

    axis: Axis
    labels: Sequence[Text]
    values: Values


@dataclass(frozen=True)
class Box:
    """Centred on (x, y), in millimetres from the top left corner. Its text wraps to fit."""

    x: float
    y: float
    width: float
    height: float
    title: Text
    detail: Text = ""
    style: Literal["plain", "accent", "dashed", "bare"] = "plain"  # a bare box is only its text


@dataclass(frozen=True)
class Link:
    """A line through these points, with an arrowhead at the last."""

    points: Sequence[tuple[float, float]]
    arrow: bool = True
    dashed: bool = False


@dataclass(frozen=True)
class Diagram:
    """In millimetres. Wider than the page's 170, it is scaled down."""

    width: float
    height: float
    boxes: Sequence[Box]
    links: Sequence[Link] = ()


Drawing = LineChart | BarChart | Diagram

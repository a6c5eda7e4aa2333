"""How much room a column needs, counted in digit widths."""

import math
from typing import NamedTuple

import numpy as np

from zipopt.reports.document import Cell, Column
from zipopt.reports.render.text import Typesetter

WIDEST_LETTER = 1.4
_USUAL_NAME = 26
_SAMPLE = 300
_LONGEST_WORD = 16  # a longer one may break
_NARROW = frozenset(" \xa0.,:;()·'!|ijltfr/")
_BROAD = frozenset("жшщюфмыmw%№")


class Need(NamedTuple):
    least: float  # no figure or word breaks
    full: float  # no cell wraps; the heading may

    @property
    def roomy(self) -> float:
        """Names of usual length stay on one line."""
        return max(self.least, min(self.full, _USUAL_NAME))


def text_width(text: str) -> float:
    return sum(map(_letter_width, text))


def line_count(text: str, width: float) -> int:
    """How many lines the text wraps to."""
    lines, used = 1, 0.0
    for word in text.split(" "):
        size = text_width(word)
        if used and used + size > width:
            lines, used = lines + 1, 0.0
        broken = max(0, math.ceil(size / width) - 1)
        lines, used = lines + broken, used + size - broken * width + 0.55
    return lines


def column_need(column: Column, typesetter: Typesetter, bold: float = 1.1) -> Need:
    heading = typesetter.plain(column.heading)
    total = bold * text_width(typesetter.plain(column.total, column.format))
    texts = {typesetter.plain(cell, column.format) for cell in _widest_cells(column)}
    full = max(total, *map(text_width, texts), 1.5)
    cells = full if column.format else max(map(_longest_word, texts), default=0)
    # A long heading takes a wider column, not a fifth line.
    least = max(
        cells, total, bold * _longest_word(heading), min(text_width(heading) / 3.2, 20), 1.5
    )
    return Need(least, max(least, full))


def _longest_word(text: str) -> float:
    return min(max(map(text_width, text.split(" "))), _LONGEST_WORD)


def _widest_cells(column: Column) -> list[Cell]:
    cells = column.cells
    if isinstance(cells, np.ndarray):
        known = cells[np.isfinite(cells) & (cells != 0)]
        extremes = [known.min(), known.max(), np.abs(known).min()] if len(known) else []
        return [*cells[:_SAMPLE].tolist(), *map(float, extremes)]
    longest = max((cell for cell in cells if isinstance(cell, str)), key=len, default=None)
    return [*cells[:: 1 + len(cells) // _SAMPLE], *cells[-1:], longest]


def _letter_width(letter: str) -> float:
    if letter in _NARROW:
        return 0.58
    if letter.isupper():
        return WIDEST_LETTER
    return 1.35 if letter in _BROAD else 1.0

"""A document's first table as CSV, which Excel of the same language opens by a double click."""

import csv
import io
import math
from collections.abc import Iterator

import numpy as np

from zipopt.i18n import Language, Message
from zipopt.reports.document import Cell, Column, Document, Table, walk
from zipopt.reports.numbers import Number
from zipopt.reports.render.outline import RECORD_TITLE, record_line
from zipopt.reports.render.text import Typesetter

_FORMULA_STARTS = ("=", "+", "-", "@")
_LONGEST_CELL = 32_000


def render_csv(document: Document, language: Language) -> bytes:
    """Plain rows under one heading. The record of the run is the first cell of a last column."""
    table = next(block for block in walk(document.sections) if isinstance(block, Table))
    typesetter = Typesetter(language, longest=_LONGEST_CELL)
    record = [record_line(document.provenance, typesetter), *[""] * (len(table) - 1)]
    columns = [*table.columns, Column(RECORD_TITLE, record[: len(table)])]
    output = io.StringIO()
    writer = csv.writer(output, delimiter=";" if language == "ru" else ",")
    writer.writerow(_text(column.heading, typesetter) for column in columns)
    writer.writerows(zip(*(_cells(column, typesetter) for column in columns), strict=True))
    return output.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes cp1251


def _cells(column: Column, typesetter: Typesetter) -> Iterator[str]:
    if isinstance(column.cells, np.ndarray):
        return (_number(value, typesetter.language) for value in column.cells.tolist())
    return (_text(cell, typesetter) for cell in column.cells)


def _text(cell: Cell, typesetter: Typesetter) -> str:
    if cell is None or isinstance(cell, str | Message):
        text = typesetter.plain(cell)
        return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
    return _number(cell.value if isinstance(cell, Number) else cell, typesetter.language)


def _number(value: float, language: Language) -> str:
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞"
    text = f"{value:.15G}"
    return text.replace(".", ",") if language == "ru" else text

"""A document as a workbook: a sheet for each top section, with real numbers, set up to print."""

import io
import re

from xlsxwriter import Workbook

from zipopt.errors import InputError
from zipopt.i18n import Catalogue, Language
from zipopt.reports.document import Document, Table, walk
from zipopt.reports.render import outline
from zipopt.reports.render.workbook_cells import LONGEST_CELL, Styles
from zipopt.reports.render.workbook_charts import Charts
from zipopt.reports.render.workbook_sheet import Sheet

_ = Catalogue("documents")

_MOST_CELLS_IN_MEMORY = 200_000
_MOST_ROWS = 1_048_000  # Excel's limit, less room for the title and the totals
_LONGEST_SHEET_NAME = 31
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\']")


def render_xlsx(document: Document, language: Language) -> bytes:
    pages = outline.Outline(document, language, LONGEST_CELL)
    tables = [block for block in walk(document.sections) if isinstance(block, Table)]
    if any(len(table) > _MOST_ROWS for table in tables):
        raise InputError(_("this result has more rows than a worksheet holds. Write it as .csv."))
    large = sum(len(table) * len(table.columns) for table in tables) > _MOST_CELLS_IN_MEMORY
    output = io.BytesIO()
    options = {"constant_memory" if large else "in_memory": True, "use_zip64": large}
    font = {"font_name": "Arial", "font_size": 10}
    with Workbook(output, {**options, "default_format_properties": font}) as book:
        book.set_properties({"title": pages.plain(document.title), "author": outline.PROGRAM})
        styles = Styles(book)
        charts = Charts(book, pages, pages.plain(_("Chart data")))
        for index, section in enumerate(pages.sections):
            if document.attach and section is pages.sections[-1]:
                document.attach(book, language)
            name = _free_name(book, pages.plain(section.sheet or section.title))
            Sheet(book.add_worksheet(name), styles, charts, pages, section).fill(first=index == 0)
        charts.write_data()
    return output.getvalue()


def _free_name(book: Workbook, wanted: str) -> str:
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    stem = _NOT_IN_SHEET_NAMES.sub(" ", wanted).strip() or "1"
    name, copy = stem[:_LONGEST_SHEET_NAME], 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem[: _LONGEST_SHEET_NAME - 6]} ({copy})"
    return name

"""One section on one worksheet, written strictly from the top down."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from xlsxwriter.worksheet import Worksheet

from zipopt.i18n import Catalogue, joined
from zipopt.reports.document import (
    Block,
    Bullets,
    Cell,
    Facts,
    Figure,
    Formula,
    Paragraph,
    Section,
    Table,
    walk,
)
from zipopt.reports.render import outline
from zipopt.reports.render.measure import WIDEST_LETTER, column_need, line_count
from zipopt.reports.render.workbook_cells import Cells, Styles
from zipopt.reports.render.workbook_charts import Charts

_ = Catalogue("documents")

_A4 = 9
_PAGE_WIDTH = {False: 96, True: 140}  # in digits, by whether the page is landscape
_WIDEST_PAGE = 230  # shrunk further, the print is too small to read
_PAGE_HEIGHT = {False: 745, True: 500}  # points
_WIDEST_COLUMN = 52
_PADDING = 2.6
_LETTER = 1.07  # a digit of Arial, in Excel's units of width
_LABEL_WIDTH = 34
_ROW_POINTS = 15
_LINE_POINTS = 13
_CHART_ROW_POINTS = 15.75
_TALLEST_ROW = 409
_PIXELS_PER_DIGIT = 7
_LONG_TABLE = 15  # rows; its heading is frozen and repeated in print
_TYPE_SCALE = {
    "title": 1.5,
    "section": 1.3,
    "heading": 1.07,
    "note": 0.9,
    "good": 1.07,
    "bad": 1.07,
}
_TEXT = (Paragraph, Bullets, Formula)  # these follow other text without an empty row
_BLANKS = "______________ / ______________________ / ____________"


class Sheet:
    def __init__(
        self,
        sheet: Worksheet,
        styles: Styles,
        charts: Charts,
        pages: outline.Outline,
        section: Section,
    ) -> None:
        self.sheet, self.charts, self.pages, self.section = sheet, charts, pages, section
        self.cells = Cells(sheet, styles, pages)
        self.tables = [block for block in walk(section.blocks) if isinstance(block, Table)]
        self.widths = self._column_widths()
        self.landscape = section.landscape or sum(self.widths) > 1.25 * _PAGE_WIDTH[False]
        self.pages_across = math.ceil(sum(self.widths) / _WIDEST_PAGE)
        self.row = 0
        self.extra_points = 0.0  # of the rows so far, beyond the usual height
        self.page_top = 0.0
        self.breaks: list[int] = []

    def fill(self, first: bool) -> None:
        document = self.pages.document
        self._set_up()
        self._line(document.title if first else self.section.title, "title")
        self._line(document.subtitle, "subtitle")
        blocks = list(walk(self.section.blocks))
        for before, block in zip([None, *blocks], blocks, strict=False):
            self.row += not (isinstance(before, Paragraph | Section) and isinstance(block, _TEXT))
            self._block(block)
        if first and document.signed:
            self._signatures()
        if self._points_so_far < 1.3 * self._page_points:
            self.sheet.fit_to_pages(
                self.pages_across, 1
            )  # slightly smaller, rather than a nearly empty page
        else:
            self.sheet.set_h_pagebreaks(self.breaks)

    @property
    def _points_so_far(self) -> float:
        return self.row * _ROW_POINTS + self.extra_points

    @property
    def _page_points(self) -> float:
        """A sheet that is shrunk to the page's width has more rows on each page."""
        shrink = sum(self.widths) / self.pages_across / _PAGE_WIDTH[self.landscape]
        return _PAGE_HEIGHT[self.landscape] * max(1, shrink)

    def _column_widths(self) -> list[float]:
        widths = [0.0] * max([2, *(len(table.columns) for table in self.tables)])
        for table in self.tables:
            for index, column in enumerate(table.columns):
                need = column_need(column, self.pages, bold=1.08)
                wanted = _LETTER * max(need.least, min(need.full, _WIDEST_COLUMN)) + _PADDING
                widths[index] = max(widths[index], wanted)
        widths = [width or _LABEL_WIDTH for width in widths]
        # What is left of the page goes to the columns whose text wraps, or else to all.
        shares = [width * (width > _WIDEST_COLUMN) for width in widths]
        shares = shares if any(shares) else widths
        spare = max(0, _PAGE_WIDTH[self.section.landscape] - sum(widths)) / sum(shares)
        return [round(own + spare * share, 1) for own, share in zip(widths, shares, strict=True)]

    def _set_up(self) -> None:
        sheet = self.sheet
        for index, width in enumerate(self.widths):
            sheet.set_column(index, index, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.8, right=0.45, top=0.6, bottom=0.75)
        sheet.fit_to_pages(self.pages_across, 0)
        if self.pages_across > 1:
            sheet.repeat_columns(0, self.tables[0].key_columns - 1)
        if self.landscape:
            sheet.set_landscape()
        origin = self.pages.plain(outline.footer(self.pages.document.provenance))
        page = self.pages.plain(_("Page {page} of {pages}", page="&P", pages="&N"))
        sheet.set_footer(f"&L&8 {origin.replace('&', '&&')}&R&8 {page}")

    def _block(self, block: Block) -> None:
        match block:
            case Section():
                self._line(block.title, "section")
            case Paragraph():
                self._line(block.text, block.tone)
            case Bullets():
                for item in block.items:
                    self._line(joined(["–", item], " "), "plain")
            case Formula():
                self._line(block.text, "formula")
                for definition in outline.legend_lines(block):
                    self._line(definition, "plain")
            case Facts():
                self._facts(block)
            case Table():
                self._table(block)
            case Figure():
                self._figure(block)

    def _line(self, text: Cell, look: str) -> None:
        in_view = sum(edge <= _WIDEST_PAGE for edge in accumulate(self.widths))
        lines = self._span(0, in_view, text, look)
        padding = 9 if look in ("good", "bad") else 5
        self._end_row(lines * _LINE_POINTS * _TYPE_SCALE.get(look, 1) + padding)

    def _span(self, start: int, stop: int, cell: Cell, look: str) -> int:
        """Write a cell across columns, and say how many lines it needs."""
        if stop - start > 1:
            style = self.cells.styles.get(look)
            self.sheet.merge_range(self.row, start, self.row, stop - 1, "", style)
        self.cells.write(self.row, start, cell, look)
        room = self._room(sum(self.widths[start:stop])) / _TYPE_SCALE.get(look, 1)
        return line_count(self.pages.plain(cell), room)

    def _end_row(self, points: float) -> None:
        """Merged cells do not size their row themselves."""
        points = min(points, _TALLEST_ROW)
        self.sheet.set_row(self.row, points)
        self.extra_points += points - _ROW_POINTS
        self.row += 1

    def _facts(self, facts: Facts) -> None:
        edges = list(accumulate(self.widths[:-1]))
        split = min(len(edges), 1 + sum(edge < _LABEL_WIDTH for edge in edges))
        for label, value in facts.rows:
            lines = self._span(0, split, label, "label")
            lines = max(lines, self._span(split, len(self.widths), value, "value"))
            self._end_row(lines * _LINE_POINTS + 3)

    def _table(self, table: Table) -> None:
        if len(self.section.blocks) > 1 or table.caption != self.section.title:
            self._keep_together(min(len(table), _LONG_TABLE) + 4)
            self._line(table.caption, "caption")
        if len(table) > _LONG_TABLE and len(self.tables) == 1:
            self._pin_heading(table)
        headings = enumerate(column.heading for column in table.columns)
        lines = max(self._span(index, index + 1, text, "heading") for index, text in headings)
        self._end_row(lines * _LINE_POINTS + 8)
        self._rows(table)
        if table.has_totals:
            for index, column in enumerate(table.columns):
                self.cells.write(self.row, index, column.total, "total", column)
            self.row += 1
        if table.note:
            self._line(table.note, "note")

    def _pin_heading(self, table: Table) -> None:
        self.sheet.repeat_rows(self.row)
        if self.row < 8:  # lower down, the frozen rows would fill the window
            wide = sum(self.widths) > _PAGE_WIDTH[True]
            self.sheet.freeze_panes(self.row + 1, table.key_columns if wide else 0)

    def _rows(self, table: Table) -> None:
        writers = [self.cells.column_writer(*item) for item in enumerate(table.columns)]
        columns = [
            column.cells.tolist() if isinstance(column.cells, np.ndarray) else column.cells
            for column in table.columns
        ]
        texts = [index for index, column in enumerate(table.columns) if not column.format]
        for line, cells in enumerate(zip(*columns, strict=True)):
            row = self.row + line
            if (lines := self._lines_of_row(cells, texts)) > 1:
                points = min(lines * _LINE_POINTS + 3, _TALLEST_ROW)
                self.sheet.set_row(row, points)
                self.extra_points += points - _ROW_POINTS
            if line in table.strong_rows:
                for index, cell in enumerate(cells):
                    self.cells.write(row, index, cell, "strong", table.columns[index])
            else:
                for write, cell in zip(writers, cells, strict=True):
                    write(row, cell)
        self.row += len(table)

    def _lines_of_row(self, cells: Sequence[Cell], texts: list[int]) -> int:
        """LibreOffice does not size a row to its wrapped text, as Excel does."""
        lines = 1
        for index in texts:
            text, room = self.cells.plain(cells[index]), self._room(self.widths[index])
            if len(text) * WIDEST_LETTER > room:
                lines = max(lines, line_count(text, room))
        return lines

    @staticmethod
    def _room(width: float) -> float:
        """The digits that fit across a cell."""
        return (width - 2) / _LETTER

    def _figure(self, figure: Figure) -> None:
        width = round(min(sum(self.widths), _PAGE_WIDTH[True]) * _PIXELS_PER_DIGIT)
        height = self.charts.height(figure.drawing, width)
        rows = math.ceil(height * 0.75 / _CHART_ROW_POINTS)
        self._keep_together(rows + 1)
        self._line(figure.caption, "caption")
        self.charts.insert(self.sheet, self.row, figure.drawing, width)
        for _row in range(rows):  # of a set height, so that what follows starts below the chart
            self.cells.write(self.row, 0, None, "plain")
            self._end_row(_CHART_ROW_POINTS)

    def _keep_together(self, rows: int) -> None:
        """Start a new printed page here, if so many rows would not fit on this one."""
        page, top = self._page_points, self._points_so_far
        turned, used = divmod(top - self.page_top, page)
        at_the_edge = turned and used < 4 * _ROW_POINTS  # the page's height is only an estimate
        if (at_the_edge or used + rows * _ROW_POINTS > page) and self.row > 4:
            self.breaks.append(self.row)
            self.page_top = top

    def _signatures(self) -> None:
        self.row += 1
        self._keep_together(2 * len(outline.SIGNERS))
        for signer in outline.SIGNERS:
            self._span(0, 1, signer, "signer")
            self._span(1, len(self.widths), _BLANKS, "signer")
            self._end_row(26)

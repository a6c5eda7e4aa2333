"""Paragraphs and tables as WordprocessingML. python-docx's cells are too slow for long tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.sax.saxutils import escape

from zipopt.reports.document import Cell, Facts, Table
from zipopt.reports.numbers import NumberFormat
from zipopt.reports.render.measure import Need, column_need
from zipopt.reports.render.outline import SIGNATURE_HINTS
from zipopt.reports.render.text import Run, Typesetter
from zipopt.reports.render.word_styles import CELL_MARGIN, TABLE_STYLES, TWIPS_PER_POINT

TAB = "<w:r><w:tab/></w:r>"
KEEP_WITH_NEXT = "<w:keepNext/>"
_SCRIPTS = {"sub": "subscript", "sup": "superscript"}
_HEADING_FILL = '<w:shd w:val="clear" w:color="auto" w:fill="EDEDED"/>'
_MOST_ROWS_KEPT_TOGETHER = 12


def runs(pieces: Sequence[Run], bold: bool = False) -> str:
    markup = []
    for text, script in pieces:
        look = "<w:b/>" if bold else ""
        look += f'<w:vertAlign w:val="{_SCRIPTS[script]}"/>' if script else ""
        look = f"<w:rPr>{look}</w:rPr>" if look else ""
        markup.append(f'<w:r>{look}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>')
    return "".join(markup)


def paragraph(style: str, content: str = "", properties: str = "") -> str:
    style_id = style.replace(" ", "")
    return f'<w:p><w:pPr><w:pStyle w:val="{style_id}"/>{properties}</w:pPr>{content}</w:p>'


def aligned(side: str) -> str:
    return f'<w:jc w:val="{side}"/>'


class Tables:
    """Lays tables out across a text width, given in twips."""

    def __init__(self, typesetter: Typesetter, width: int) -> None:
        self.typesetter = typesetter
        self.width = width

    def parts(self, table: Table) -> Iterator[str]:
        """One table or, if no readable type makes it fit, several with the same key columns."""
        needs = [column_need(column, self.typesetter) for column in table.columns]
        keys = list(range(min(table.key_columns, len(needs))))
        smallest = min(TABLE_STYLES.values())
        sizes = [need.roomy if i in keys else need.least for i, need in enumerate(needs)]
        groups = [keys.copy()]
        for index in range(len(keys), len(needs)):
            trial = sum(_twips(sizes[column], smallest) for column in (*groups[-1], index))
            if groups[-1] != keys and trial > self.width:
                groups.append(keys.copy())
            groups[-1].append(index)
        for group in groups:
            part = replace(table, columns=[table.columns[index] for index in group])
            yield self._grid(part, [needs[index] for index in group])

    def fits(self, table: Table) -> bool:
        """Whether it sets in readable type with few wrapped cells."""
        _full, small, _tiny = TABLE_STYLES.values()
        needs = (column_need(column, self.typesetter) for column in table.columns)
        return sum(_twips(need.roomy, small) for need in needs) <= 1.15 * self.width

    def facts(self, facts: Facts) -> str:
        widths = [round(self.width * 0.45), round(self.width * 0.55)]
        style, last = next(iter(TABLE_STYLES)), len(facts.rows) - 1
        rows = []
        for index, fact in enumerate(facts.rows):
            keep = KEEP_WITH_NEXT if index < last <= _MOST_ROWS_KEPT_TOGETHER else ""
            cells = [paragraph(style, self._runs(cell), keep) for cell in fact]
            rows.append(_row(cells, widths))
        return _table(rows, widths, "TableGrid")

    def signatures(self, signers: Sequence[Cell]) -> str:
        widths = [round(self.width * share) for share in (0.22, 0.26, 0.32, 0.2)]
        hints = [paragraph("Signature Hint", self._runs(hint)) for hint in SIGNATURE_HINTS]
        rows = [_row([paragraph("Signer", self._runs(name)), *hints], widths) for name in signers]
        return _table(rows, widths, "TableNormal")

    def _grid(self, table: Table, needs: list[Need]) -> str:
        style, widths = self._fit(needs)
        centred = KEEP_WITH_NEXT + aligned("center")
        headings = [
            paragraph(style, self._runs(c.heading, bold=True), centred) for c in table.columns
        ]
        rows = [_row(headings, widths, heading=True)]
        body: list[Sequence[Cell]] = list(zip(*(c.cells for c in table.columns), strict=True))
        body += [[column.total for column in table.columns]] if table.has_totals else []
        for index, cells in enumerate(body):
            bold = index in table.strong_rows or index == len(table)
            keep = KEEP_WITH_NEXT if _stays_with_next(index, len(body), table) else ""
            texts = [
                paragraph(
                    style,
                    self._runs(cell, column.format, bold),
                    keep + aligned(column.side),
                )
                for cell, column in zip(cells, table.columns, strict=True)
            ]
            rows.append(_row(texts, widths))
        return _table(rows, widths, "TableGrid")

    def _fit(self, needs: list[Need]) -> tuple[str, list[int]]:
        """The style and the widths. Spare room goes first to text that wraps."""
        style = self._type_for(needs)
        points = TABLE_STYLES[style]
        least = [_twips(need.least, points) for need in needs]
        wanted = [_twips(min(n.full, 90), points) - _twips(n.least, points) for n in needs]
        share = min(1, max(0, self.width - sum(least)) / (sum(wanted) or 1))
        widths = [size + more * share for size, more in zip(least, wanted, strict=True)]
        return style, [round(size * self.width / sum(widths)) for size in widths]

    def _type_for(self, needs: list[Need]) -> str:
        """Full size if names of usual length stay on one line; the least only as a last resort."""
        full, small, tiny = TABLE_STYLES
        roomy = [need.roomy for need in needs]
        for style, sizes in ((full, roomy), (small, [need.least for need in needs])):
            if sum(_twips(size, TABLE_STYLES[style]) for size in sizes) <= self.width:
                return style
        return tiny

    def _runs(self, cell: Cell, shown: NumberFormat | None = None, bold: bool = False) -> str:
        return runs(self.typesetter.runs(cell, shown), bold)


def _stays_with_next(index: int, rows: int, table: Table) -> bool:
    """A short table stays whole; a long one leaves no lone row at either end."""
    if index == rows - 1:
        return table.note is not None
    return rows <= _MOST_ROWS_KEPT_TOGETHER or index < 2 or index >= rows - 3


def _twips(digits: float, points: int) -> float:
    return digits * points * TWIPS_PER_POINT * 0.52 + 2 * CELL_MARGIN + 20


def _row(paragraphs: Sequence[str], widths: Sequence[int], heading: bool = False) -> str:
    look = (_HEADING_FILL if heading else "") + '<w:vAlign w:val="center"/>'
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{look}</w:tcPr>{content}</w:tc>'
        for content, width in zip(paragraphs, widths, strict=True)
    )
    repeated = "<w:tblHeader/>" if heading else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{cells}</w:tr>"


def _table(rows: Sequence[str], widths: Sequence[int], style: str) -> str:
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    margins = "".join(f'<w:{side} w:w="{CELL_MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )

"""A document as a Word file on A4, laid out as Russian technical documents are."""

import io
from datetime import UTC, datetime

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.section import Section as PageSetup
from docx.shared import Mm

from zipopt.i18n import Catalogue, Language
from zipopt.reports.document import (
    Block,
    Bullets,
    Cell,
    Document,
    Facts,
    Figure,
    Formula,
    Paragraph,
    Section,
    Table,
)
from zipopt.reports.render import outline, picture
from zipopt.reports.render.text import shortened
from zipopt.reports.render.word_markup import KEEP_WITH_NEXT, TAB, Tables, paragraph, runs
from zipopt.reports.render.word_styles import apply_styles

_ = Catalogue("documents")

_TONES = {"plain": "Body Text", "note": "Note", "good": "Verdict", "bad": "Verdict"}
_NEW_PAGE = "<w:pageBreakBefore/>"
_CENTRED = '<w:spacing w:before="0"/><w:ind w:left="0"/><w:jc w:val="center"/>'
_PAGE_NUMBER = f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
_SHORT_TABLE = 12  # rows
_UPRIGHT_TEXT_MM = 170
_LONGEST_PROPERTY = 255


def render_docx(document: Document, language: Language) -> bytes:
    return _Writer(document, language).content()


class _Writer:
    def __init__(self, document: Document, language: Language) -> None:
        self.document = document
        self.pages = outline.Outline(document, language)
        self.file = docx.Document()
        apply_styles(self.file, language)
        self._set_page(self.file.sections[0], self.pages.sections[0].landscape)

    def content(self) -> bytes:
        self._describe()
        self._title()
        for index, section in enumerate(self.pages.body):
            self._top_section(section, new_page=self.document.signed and index == 0)
        if self.document.signed:
            self._add(paragraph("After Table", properties=KEEP_WITH_NEXT))
            self._add(self.tables.signatures(outline.AUTHORS), paragraph("After Table"))
        for section in self.pages.appendices:
            self._top_section(section, new_page=True)
        output = io.BytesIO()
        self.file.save(output)
        return output.getvalue()

    def _describe(self) -> None:
        properties = self.file.core_properties
        properties.title = shortened(self.pages.plain(self.document.title), _LONGEST_PROPERTY)
        properties.subject = shortened(self.pages.plain(self.document.subtitle), _LONGEST_PROPERTY)
        properties.author = properties.last_modified_by = outline.PROGRAM
        properties.comments = ""
        properties.created = properties.modified = datetime.now(UTC)

    def _set_page(self, page: PageSetup, landscape: bool) -> None:
        self.landscape = landscape
        width, height = (297, 210) if landscape else (210, 297)
        left, top = (15, 25) if landscape else (25, 20)  # the wide margin is for binding
        page.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = Mm(width), Mm(height)
        page.left_margin, page.right_margin = Mm(left), Mm(15)
        page.top_margin, page.bottom_margin, page.footer_distance = Mm(top), Mm(20), Mm(10)
        text_width = Mm(width - left - 15)
        self.tables = Tables(self.pages, text_width.twips)
        page.different_first_page_header_footer = False
        page.footer.is_linked_to_previous = False
        line = page.footer.paragraphs[0]
        line.text = self.pages.plain(outline.footer(self.document.provenance)) + "\t"
        line.paragraph_format.tab_stops.add_tab_stop(text_width, WD_TAB_ALIGNMENT.RIGHT)
        line._p.append(parse_xml(_PAGE_NUMBER))

    def _title(self) -> None:
        if self.document.signed:
            self.file.sections[0].different_first_page_header_footer = True
            rule = "_" * 30
            for line in (_("APPROVED"), rule, f"{rule[:12]} / {rule[:16]}", _blank_date()):
                self._text("Approval", line)
        lowered = '<w:spacing w:before="3400"/>' if self.document.signed else ""
        self._text("Title", self.document.title, lowered)
        self._text("Subtitle", self.document.subtitle)

    def _top_section(self, section: Section, new_page: bool) -> None:
        landscape = section.landscape or (section.appendix and not self._fits_upright(section))
        if landscape != self.landscape:
            self._set_page(self.file.add_section(), landscape)
            # The break lives in an empty paragraph, which must not spill onto a page of its own.
            self.file.paragraphs[-1].style = "After Table"
            new_page = False
        layout = _CENTRED if section.appendix else ""
        self._section(section, 1, (_NEW_PAGE if new_page else "") + layout)

    def _fits_upright(self, section: Section) -> bool:
        upright = Tables(self.pages, Mm(_UPRIGHT_TEXT_MM).twips)
        return all(upright.fits(block) for block in section.blocks if isinstance(block, Table))

    def _section(self, section: Section, depth: int, properties: str = "") -> None:
        self._text(f"Heading {min(depth, 3)}", self.pages.heading(section), properties)
        padded = [None, *section.blocks, None]
        for before, block, after in zip(padded, section.blocks, padded[2:], strict=False):
            if isinstance(block, Section):
                self._section(block, depth + 1)
            elif isinstance(block, Table):
                # Each long form of an appendix can be handed in on its own.
                apart = section.appendix and isinstance(before, Table) and len(block) > _SHORT_TABLE
                self._table(block, _NEW_PAGE if apart else "")
            else:
                self._block(block, leads=isinstance(after, Formula | Bullets | Table | Facts))

    def _block(self, block: Block, leads: bool) -> None:
        match block:
            case Paragraph():
                self._text(_TONES[block.tone], block.text, KEEP_WITH_NEXT if leads else "")
            case Bullets():
                for item in block.items:
                    self._text("List Bullet", item)
            case Formula():
                self._formula(block)
            case Facts():
                self._add(self.tables.facts(block), paragraph("After Table"))
            case Figure():
                self._figure(block)

    def _formula(self, formula: Formula) -> None:
        width = self.tables.width
        stops = (
            f'<w:tabs><w:tab w:val="center" w:pos="{width // 2}"/>'
            f'<w:tab w:val="right" w:pos="{width}"/></w:tabs>'
        )
        number = runs(self.pages.runs(f"({self.pages.labels[formula]})"))
        line = TAB + runs(self.pages.runs(formula.text)) + TAB + number
        self._add(paragraph("Formula", line, (KEEP_WITH_NEXT if formula.legend else "") + stops))
        for index, definition in enumerate(outline.legend_lines(formula)):
            self._text("Legend Next" if index else "Legend", definition)

    def _table(self, whole: Table, properties: str) -> None:
        table = outline.for_pages(whole)
        continued = _("Table {number}, continued", number=whole)
        for index, part in enumerate(self.tables.parts(table)):
            self._text("Caption", continued if index else self.pages.caption(whole), properties)
            self._add(part)
        self._text("Note" if table.note else "After Table", table.note)

    def _figure(self, figure: Figure) -> None:
        image = io.BytesIO(picture.draw(figure.drawing, "png", self.pages.language))
        width, height = picture.size_mm(figure.drawing)
        scale = min(1, (140 if self.landscape else 225) / height)
        run = self.file.add_paragraph(style="Picture").add_run()
        shape = run.add_picture(image, width=Mm(width * scale))
        shape._inline.docPr.set("descr", self.pages.plain(figure.caption))
        self._text("Figure Caption", self.pages.caption(figure))

    def _text(self, style: str, text: Cell, properties: str = "") -> None:
        self._add(paragraph(style, runs(self.pages.runs(text)), properties))

    def _add(self, *markup: str) -> None:
        end = self.file.element.body.sectPr
        for element in parse_xml(f"<w:body {nsdecls('w')}>{''.join(markup)}</w:body>"):
            # lxml takes quadratic time to move a large tree, so a table goes row by row.
            placed = element.makeelement(element.tag)
            end.addprevious(placed)
            placed.extend(list(element))


def _blank_date() -> Cell:
    return _("{day} {month} 20{year}", day="____", month="______________", year="___")

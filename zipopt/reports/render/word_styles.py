"""The look of a Word document, all in named styles so that a user can change it in one place."""

from dataclasses import dataclass
from typing import cast

from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt
from docx.styles.style import ParagraphStyle

from zipopt.i18n import Language

TWIPS_PER_POINT = 20
CELL_MARGIN = 70  # twips
TABLE_STYLES = {"Table Text": 10, "Table Text Small": 9, "Table Text Tiny": 8}  # points
_FONT = "Times New Roman"
_INDENT = 12.5  # mm
_LOCALES = {"en": "en-GB", "ru": "ru-RU"}
_DASH_LIST = "900"  # an id that python-docx's template does not use


@dataclass(frozen=True)
class _Look:
    points: float = 12
    before: float = 0
    after: float = 0
    align: Align = Align.LEFT
    first_line: float = 0
    left: float = 0
    spacing: float = 1
    bold: bool = False
    keep_with_next: bool = False


_LOOKS = {
    "Normal": _Look(),
    "Body Text": _Look(before=3, after=3, align=Align.JUSTIFY, first_line=_INDENT, spacing=1.15),
    "Verdict": _Look(12, 6, 6, Align.JUSTIFY, _INDENT, spacing=1.15, bold=True),
    "List Bullet": _Look(12, 0, 3, Align.JUSTIFY, first_line=-5, left=_INDENT + 5, spacing=1.15),
    "Note": _Look(10, before=4, after=8, align=Align.JUSTIFY),
    "Formula": _Look(before=6, after=6),
    "Legend": _Look(after=2, left=_INDENT + 5, first_line=-_INDENT - 5, spacing=1.1),
    "Legend Next": _Look(after=2, left=_INDENT + 5, first_line=-10.7, spacing=1.1),
    "Title": _Look(18, after=10, align=Align.CENTER, bold=True),
    "Subtitle": _Look(14, after=12, align=Align.CENTER),
    "Heading 1": _Look(14, 16, 6, left=_INDENT, bold=True, keep_with_next=True),
    "Heading 2": _Look(12, 12, 4, left=_INDENT, bold=True, keep_with_next=True),
    "Heading 3": _Look(12, 8, 4, left=_INDENT, bold=True, keep_with_next=True),
    "Caption": _Look(11, before=8, after=4, keep_with_next=True),
    "Picture": _Look(before=8, align=Align.CENTER, keep_with_next=True),
    "Figure Caption": _Look(11, before=4, after=10, align=Align.CENTER),
    "After Table": _Look(5),
    "Approval": _Look(after=9, left=95),
    "Signer": _Look(before=8, keep_with_next=True),
    "Signature Hint": _Look(8, before=26, align=Align.CENTER, left=3, keep_with_next=True),
    "Footer": _Look(9),
    **{name: _Look(points, before=1.5, after=1.5) for name, points in TABLE_STYLES.items()},
}


def apply_styles(file: WordFile, language: Language) -> None:
    """Replace the template's theme fonts and colours with those of a technical document."""
    for fonts in file.styles.element.xpath("w:docDefaults//w:rFonts"):
        fonts.attrib.clear()
        fonts.attrib.update({qn(f"w:{kind}"): _FONT for kind in ("ascii", "hAnsi", "cs")})
    for locale in file.styles.element.xpath("w:docDefaults//w:lang"):
        locale.set(qn("w:val"), _LOCALES[language])
    for mode in file.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    styles = {name: _define(file, name, look) for name, look in _LOOKS.items()}
    _make_dash_list(file, styles["List Bullet"])
    rule = f'<w:pBdr {nsdecls("w")}><w:top w:val="single" w:sz="4" w:space="1"/></w:pBdr>'
    styles["Signature Hint"].element.pPr.find(qn("w:spacing")).addprevious(parse_xml(rule))


def _define(file: WordFile, name: str, look: _Look) -> ParagraphStyle:
    known = name in file.styles
    found = file.styles[name] if known else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    style = cast(ParagraphStyle, found)
    for inherited in style.element.xpath("w:rPr | w:pPr/*[not(self::w:outlineLvl)]"):
        inherited.getparent().remove(inherited)
    style.font.size, style.font.bold = Pt(look.points), look.bold or None
    layout = style.paragraph_format
    layout.space_before, layout.space_after = Pt(look.before), Pt(look.after)
    layout.first_line_indent, layout.left_indent = Mm(look.first_line), Mm(look.left)
    layout.alignment, layout.line_spacing = look.align, look.spacing
    layout.keep_with_next, layout.widow_control = look.keep_with_next, True
    return style


def _make_dash_list(file: WordFile, style: ParagraphStyle) -> None:
    numbering = file.part.numbering_part.element
    definition = (
        f'<w:abstractNum {nsdecls("w")} w:abstractNumId="{_DASH_LIST}"><w:lvl w:ilvl="0">'
        '<w:start w:val="1"/><w:numFmt w:val="bullet"/><w:lvlText w:val="–"/></w:lvl>'
        "</w:abstractNum>"
    )
    numbering.insert(0, parse_xml(definition))
    number = numbering.add_num(int(_DASH_LIST))
    style.element.pPr.get_or_add_numPr().get_or_add_numId().val = number.numId

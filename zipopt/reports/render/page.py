"""A document as one HTML file that needs nothing else: no scripts, fonts or linked pictures."""

import base64
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from zipopt.i18n import Catalogue, Language
from zipopt.reports.document import Cell, Document, Figure
from zipopt.reports.numbers import NumberFormat
from zipopt.reports.render import outline, picture
from zipopt.reports.render.measure import column_need

_ = Catalogue("documents")


def render_html(document: Document, language: Language) -> bytes:
    pages = outline.Outline(document, language)

    def text(cell: Cell, number_format: NumberFormat | None = None) -> Markup:
        return Markup("").join(
            Markup("<{0}>{1}</{0}>").format(run.script, run.text) if run.script else run.text
            for run in pages.runs(cell, number_format)
        )

    def image(figure: Figure) -> str:
        content = base64.b64encode(picture.draw(figure.drawing, "svg", language))
        return f"data:image/svg+xml;base64,{content.decode('ascii')}"

    html = _template().render(
        document=document,
        pages=pages,
        outline=outline,
        text=text,
        image=image,
        roomy=lambda column: round(column_need(column, pages).roomy),
        size_mm=picture.size_mm,
        kind=lambda block: type(block).__name__,
        contents=_("Contents"),
    )
    return html.encode("utf-8")


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("zipopt.reports.render"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("document.html")

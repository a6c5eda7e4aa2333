"""The formats, on documents that know nothing of kits."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import docx
import numpy as np
import pytest
from lxml import html

from tests.reports.readers import WORD, csv_rows, member, table_under, texts, workbook
from zipopt.errors import InputError
from zipopt.i18n import Message
from zipopt.reports.document import Column, Document, Figure, Paragraph, Section, Table
from zipopt.reports.drawings import Axis, BarChart, LineChart, Series
from zipopt.reports.formats import require_format
from zipopt.reports.numbers import COUNT, GENERAL
from zipopt.reports.output import Report
from zipopt.reports.render import outline, picture
from zipopt.reports.render import workbook as workbook_renderer

AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "<r><t>x</t></r>",
    "$a_1$ \\frac",
    "{0} {x}",
    "@SUM(A1)",
    "&amp; 零件",
]


@dataclass
class Sample(Report):
    sections: list

    def document(self, extension):
        return Document("Title", "", self.sections)


def one_table(*columns):
    return Sample([Section("Part", [Table("Table", columns)])])


@pytest.mark.parametrize("extension", ["xlsx", "docx", "html"])
def test_awkward_names_stay_text_in_tables_and_charts(extension):
    blocks = [
        Table("Table", [Column("Name", AWKWARD)]),
        Figure("Bars", BarChart(Axis("x"), AWKWARD, np.arange(len(AWKWARD)))),
        Figure("Lines", LineChart(Axis("x"), Axis("y"), [Series(n, [1], [2]) for n in AWKWARD])),
    ]
    content = Sample([Section("Part", blocks)]).render(extension, "en")
    assert set(AWKWARD) <= set(texts(content, extension))
    if extension == "xlsx":
        cells = (cell for sheet in workbook(content) for row in sheet.iter_rows() for cell in row)
        assert not [cell for cell in cells if cell.data_type == "f"]


@pytest.mark.parametrize("extension", Report.formats)
def test_control_characters_and_endless_names_do_no_harm(extension):
    report = one_table(Column("Name", ["a\x00\x1b\nb", "c\ud800\uffff", "я" * 50_000]))
    found = texts(report.render(extension, "en"), extension)
    assert {"a b", "c��"} <= set(found)
    assert any(text.startswith("я" * 250) and text.endswith("…") for text in found)


def test_csv_for_russian_excel():
    names, values = ["=1+1", " -2", "a;b"], np.array([-1.5, 2e-7, np.nan])
    content = one_table(Column("Имя", names), Column("x", values, GENERAL)).render("csv", "ru")
    assert content.startswith(b"\xef\xbb\xbf")
    expected = [["Имя", "x"], ["'=1+1", "-1,5"], ["' -2", "2E-07"], ["a;b", ""], []]
    assert csv_rows(content, ";")[:5] == expected


@pytest.mark.parametrize("extension", ["docx", "html"])
def test_pages_say_what_they_leave_to_the_workbook(extension, monkeypatch):
    monkeypatch.setattr(outline, "MOST_ROWS_ON_PAGES", 3)
    report = one_table(Column("n", np.arange(100, 110), COUNT, total=1045))
    found = texts(report.render(extension, "en"), extension)
    assert {"102", "1,045"} <= set(found)
    assert "103" not in found
    assert any(text.startswith("Only the first 3 rows of 10") for text in found)


def test_a_large_workbook_streams_the_same_cells(monkeypatch):
    report = one_table(
        Column("n", np.arange(40), COUNT, total=780), Column("Name", AWKWARD[:4] * 10)
    )
    in_memory = table_under(workbook(report.render("xlsx", "en")).active, "n")
    monkeypatch.setattr(workbook_renderer, "_MOST_CELLS_IN_MEMORY", 0)
    assert table_under(workbook(report.render("xlsx", "en")).active, "n") == in_memory
    assert len(in_memory) == 40


def test_a_wide_table_is_split_with_its_key_columns_repeated():
    figures = [Column(f"c{index}", [1e6 + index], COUNT) for index in range(30)]
    report = one_table(Column("No.", [1], COUNT), Column("Name", ["relay"]), *figures)
    parts = docx.Document(io.BytesIO(report.render("docx", "en"))).tables[:-1]
    rows = [[cell.text for cell in part.rows[1].cells] for part in parts]
    assert len(rows) > 1
    assert all(row[:2] == ["1", "relay"] for row in rows)
    assert [text for row in rows for text in row[2:]] == [f"{1e6 + i:,.0f}" for i in range(30)]


def test_references_follow_the_numbering():
    first, second = (Table("T", [Column("n", [1], COUNT)]) for _ in range(2))
    text = Message("", "see {a} and {b}", {"a": first, "b": second})
    sections = [
        Section("Body", [Paragraph(text), first]),
        Section("Forms", [second], appendix=True),
    ]
    found = texts(Sample(sections).render("docx", "ru"), "docx")
    assert {"see 1 and А.1", "Таблица А.1 — T", "Приложение Б. Сведения о расчёте"} <= set(found)


def test_word_file_has_real_styles_a4_pages_and_repeated_headings():
    wide = Section("Wide", [Table("T", [Column("n", [1], COUNT)])], landscape=True)
    content = Sample([Section("Text", [Paragraph("x")]), wide]).render("docx", "en")
    file = docx.Document(io.BytesIO(content))
    sizes = [(round(page.page_width.mm), round(page.page_height.mm)) for page in file.sections]
    assert sizes == [(210, 297), (297, 210), (210, 297)]
    assert sum(p.style.name == "Heading 1" for p in file.paragraphs) == 3
    assert all(page.footer._element.xpath(".//w:fldSimple") for page in file.sections)
    body = member(content, "word/document.xml")
    assert len(body.findall(".//w:tblHeader", WORD)) == 1
    used = set(body.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val", namespaces=WORD))
    assert used <= {style.style_id for style in file.styles}


def test_page_needs_nothing_from_outside():
    figure = Figure("Bars", BarChart(Axis("x"), ["a"], [1]))
    page = html.fromstring(Sample([Section("Part", [figure])]).render("html", "en"))
    links = [link for _element, _attribute, link, _place in page.iterlinks()]
    assert links
    assert all(link.startswith(("data:", "#")) for link in links)
    assert not page.xpath("//script | //link")


def test_sheet_names_are_valid_and_distinct():
    sections = [Section("a/b " + "x" * 40, [Paragraph("text")]) for _ in range(2)]
    names = workbook(Sample(sections).render("xlsx", "en")).sheetnames
    assert names[:2] == ["a b " + "x" * 27, "a b " + "x" * 21 + " (2)"]


@pytest.mark.parametrize("extension", ["xlsx", "html"])
def test_charts_leave_out_points_that_their_axes_cannot_hold(extension):
    series = [Series("a", [0, 1, 10], [1, np.inf, 2]), Series("b", [np.nan], [1])]
    chart = LineChart(Axis("x", "log"), Axis("y"), series)
    assert [values.tolist() for values in chart.shown_points(series[0])] == [[10], [2]]
    content = Sample([Section("Part", [Figure("Lines", chart)])]).render(extension, "en")
    if extension == "xlsx":
        plot = zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml")
        assert b"inf" not in plot and b"nan" not in plot
    else:
        assert b"data:image/svg+xml" in content


def test_threads_draw_the_same_picture():
    chart = BarChart(Axis("x"), ["a", "b"], [1, 2])
    with ThreadPoolExecutor(3) as pool:
        pictures = set(pool.map(lambda _: picture.draw(chart, "png", "ru"), range(3)))
    assert len(pictures) == 1


def test_format_comes_from_the_extension():
    assert require_format(Path("Kit.XLSX"), Sample.formats) == "xlsx"
    assert require_format(Path("kit.htm"), Sample.formats) == "html"
    with pytest.raises(InputError, match=r"kit\.png: .*\.xlsx, \.docx, \.html, \.csv"):
        require_format(Path("kit.png"), Sample.formats)


def test_an_output_never_replaces_its_input(tmp_path):
    source = tmp_path / "form.csv"
    source.write_bytes(b"mine")
    with pytest.raises(InputError, match="overwrite the input"):
        one_table(Column("n", [1])).write(source, "en", [source])
    assert source.read_bytes() == b"mine"


def test_a_row_is_as_high_as_its_wrapped_text():
    sheet = workbook(one_table(Column("Text", ["short", "word " * 70])).render("xlsx", "en")).active
    short, long = (sheet.row_dimensions[sheet.max_row - back].height for back in (1, 0))
    assert short is None
    assert long >= 3 * 12.75


def test_a_table_too_long_for_excel_is_refused_not_cut():
    with pytest.raises(InputError, match=r"Write it as \.csv"):
        one_table(Column("n", np.zeros(2**20), COUNT)).render("xlsx", "en")

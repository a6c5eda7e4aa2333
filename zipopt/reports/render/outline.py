"""What all formats share: numbering, captions, the record of the run, and signatures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import count, product

from zipopt.i18n import Catalogue, Language, Message, joined
from zipopt.reports.document import (
    Block,
    Document,
    Fact,
    Facts,
    Figure,
    Formula,
    Provenance,
    Section,
    Table,
    walk,
)
from zipopt.reports.drawings import Text
from zipopt.reports.render.text import Typesetter, shortened
from zipopt.version import __version__

_ = Catalogue("documents")

PROGRAM = f"zipopt {__version__}"
RECORD_TITLE = _("Record of the calculation")
AUTHORS = (_("Prepared by"), _("Checked by"))
SIGNERS = (*AUTHORS, _("Approved by"))
SIGNATURE_HINTS = (_("signature"), _("name"), _("date"))
MOST_ROWS_ON_PAGES = 2000
_MOST_CELLS_ON_PAGES = 40_000  # of one table

# Russian documents skip the letters that are easily misread.
_APPENDIX_LETTERS = {"en": "ABCDEFGHJKLMNPQRSTUVWXYZ", "ru": "АБВГДЕЖИКЛМНПРСТУФХЦШЩЭЮЯ"}


class Outline(Typesetter):
    """A document in one language, with its sections, tables, figures and formulas numbered."""

    def __init__(self, document: Document, language: Language, longest: int = 300) -> None:
        self.document = document
        self.body = [section for section in document.sections if not section.appendix]
        self.appendices = [section for section in document.sections if section.appendix]
        record = record_section(document.provenance, appendix=bool(self.appendices))
        (self.appendices or self.body).append(record)
        labels = dict(_section_numbers(self.body, "")) | dict(_block_numbers(self.body, ""))
        for section, letter in zip(self.appendices, _letters(language), strict=False):
            labels[section] = letter
            labels.update(_section_numbers(section.blocks, f"{letter}."))
            labels.update(_block_numbers(section.blocks, f"{letter}."))
        super().__init__(language, labels, longest)

    @property
    def sections(self) -> list[Section]:
        return [*self.body, *self.appendices]

    def heading(self, section: Section) -> Message:
        label = self.labels[section]
        if section.appendix:
            return _("Appendix {letter}. {title}", letter=label, title=section.title)
        return joined([label, section.title], "\N{NO-BREAK SPACE} ")

    def caption(self, block: Table | Figure) -> Message:
        if isinstance(block, Table):
            return _("Table {number} — {caption}", number=block, caption=block.caption)
        return _("Figure {number} — {caption}", number=block, caption=block.caption)


def footer(provenance: Provenance) -> str:
    """One line that ties a loose page or picture to the program and its input."""
    pieces = [PROGRAM]
    for source in provenance.sources[:1] if len(provenance.sources) == 1 else ():
        pieces += [shortened(source.name, 40)] if source.name else []
        pieces += [f"SHA-256 {source.sha256[:12]}…"] if source.sha256 else []
    return " · ".join(pieces)


def record_facts(provenance: Provenance) -> list[Fact]:
    made = datetime.now()
    date = _("{year}-{month}-{day} {time}", **_date_parts(made))
    facts: list[Fact] = [(_("Program"), PROGRAM), (_("Date"), date)]
    for source in provenance.sources:
        facts.append((_("Input"), source.name or _("a table that is not from a file")))
        facts += [(_("Checksum SHA-256"), source.sha256)] if source.sha256 else []
    return [*facts, *provenance.settings]


def record_line(provenance: Provenance, typesetter: Typesetter) -> str:
    """The same facts, for a file that has room for one string."""
    facts = record_facts(provenance)
    return " | ".join(f"{typesetter.plain(name)}: {typesetter.plain(cell)}" for name, cell in facts)


def record_section(provenance: Provenance, appendix: bool) -> Section:
    blocks = [Facts(record_facts(provenance)), *provenance.blocks]
    return Section(RECORD_TITLE, blocks, appendix=appendix, sheet=_("Record"))


def for_pages(table: Table) -> Table:
    """The table as docx and html show it: past a limit, only its first rows, and it says so."""
    most = max(1, min(MOST_ROWS_ON_PAGES, _MOST_CELLS_ON_PAGES // len(table.columns)))
    if len(table) <= most:
        return table
    note = _(
        "Only the first {shown:,} rows of {rows:,} are shown; totals cover them all. "
        "The whole table is in the xlsx workbook of this result.",
        shown=most,
        rows=len(table),
    )
    columns = [replace(c, cells=c.cells[:most]) for c in table.columns]
    return replace(
        table, columns=columns, note=joined([note, table.note], " ") if table.note else note
    )


def legend_lines(formula: Formula) -> list[Text]:
    """«where x — …;» and so on, a line for each symbol."""
    lines: list[Text] = []
    for index, (sign, meaning) in enumerate(formula.legend):
        end = "." if index == len(formula.legend) - 1 else ";"
        line = joined([joined([sign, meaning], " — "), end], "")
        lines.append(line if index else _("where {definition}", definition=line))
    return lines


def _date_parts(moment: datetime) -> dict[str, str]:
    patterns = {"year": "%Y", "month": "%m", "day": "%d", "time": "%H:%M"}
    return {name: moment.strftime(pattern) for name, pattern in patterns.items()}


def _letters(language: Language) -> Iterator[str]:
    for length in count(1):
        yield from map("".join, product(_APPENDIX_LETTERS[language], repeat=length))


def _section_numbers(blocks: Sequence[Block], prefix: str) -> Iterator[tuple[object, str]]:
    sections = [block for block in blocks if isinstance(block, Section)]
    for number, section in enumerate(sections, 1):
        yield section, f"{prefix}{number}"
        yield from _section_numbers(section.blocks, f"{prefix}{number}.")


def _block_numbers(blocks: Sequence[Block], prefix: str) -> Iterator[tuple[object, str]]:
    seen: Counter[type] = Counter()
    for block in walk(blocks):
        if isinstance(block, Table | Figure | Formula):
            seen[type(block)] += 1
            yield block, f"{prefix}{seen[type(block)]}"

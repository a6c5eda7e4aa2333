"""The summary of an evaluated or optimised kit. The verdict comes last, and stays on the screen."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from zipopt.i18n import Catalogue, joined
from zipopt.model.result import KitResult
from zipopt.model.two_level.couplings import COUPLING_NAMES
from zipopt.reports.document import Block, Column, Paragraph, Section, Table
from zipopt.reports.findings import common
from zipopt.reports.findings.verdict import conclusions
from zipopt.reports.kit.indicators import indicator_table
from zipopt.reports.numbers import COUNT, GENERAL, PERCENT, measured, money
from zipopt.reports.terminal import outline

_ = Catalogue("terminal")


def kit_summary(result: KitResult) -> list[Block]:
    blocks: list[Block] = [
        *outline.input_notes(result.form),
        *_top_up_note(result),
        *_kit_table(result),
        *_limiting_lines(result),
        indicator_table(result),
        *_couplings(result),
        *conclusions(result),
    ]
    return [Section(outline.title(result.form), blocks)]


def _top_up_note(result: KitResult) -> Iterator[Paragraph]:
    """A result workbook carries the setting into later runs, where the user may not expect it."""
    if result.search and result.form.settings.top_up:
        yield Paragraph(
            _(
                "Top-up: the form's stock is kept, and budgets and limits count only the "
                "purchase. To choose the whole kit anew, give --no-top-up."
            )
        )


def _kit_table(result: KitResult) -> Iterator[Table]:
    parts, settings = result.form.parts, result.form.settings
    buying = settings.top_up and result.search is not None
    pieces = result.purchase if buying else result.pieces
    cost, note = parts["unit_cost"] * pieces, None
    lines = np.flatnonzero(pieces) if buying else np.arange(len(parts))
    if len(lines) > outline.MOST_ROWS:
        note = _(
            "These are the {shown} costliest lines of {count:,}. "
            "For all of them, add -o kit.xlsx or --json.",
            shown=outline.ABRIDGED_ROWS,
            count=len(lines),
        )
        lines = lines[np.argsort(-cost[lines], kind="stable")[: outline.ABRIDGED_ROWS]]
    if not len(lines):
        return
    columns = common.line_columns(result.form, lines.tolist())
    headings = (_("Each single kit"), _("Group kit")) if result.group_kit else (_("Spares"),)
    for kit, heading, key in zip(result.kits, headings, ("stock", "group_stock"), strict=False):
        columns.append(Column(heading, kit.stock[lines], COUNT, int(kit.stock.sum())))
        if result.search and parts.has(key):
            own = parts[key]
            columns.append(Column(_("In the form"), own[lines], COUNT, float(np.nansum(own))))
    if buying:
        columns.append(Column(_("To buy"), pieces[lines], COUNT, int(pieces.sum())))
    total = result.amount("cost", pieces)
    columns.append(Column(common.AMOUNT_HEADINGS["cost"], cost[lines], money(cost), total))
    columns[1] = Column(columns[1].heading, columns[1].cells, total=_("All lines"))
    yield Table(_("The purchase") if buying else _("The kit"), columns, note)


def _limiting_lines(result: KitResult) -> Iterator[Table]:
    kit, lines = result.kit, result.limiting_lines()
    if not len(lines):
        return
    total = result.deficiency
    shares = kit.deficiency[lines] / (total if math.isfinite(total) else math.nan)
    columns = [
        *common.line_columns(result.form, lines.tolist()),
        Column(_("Strategy"), kit.strategy[lines], GENERAL),
        Column(_("Spares"), kit.stock[lines], COUNT),
        Column(_("Deficiency"), kit.deficiency[lines], measured(5)),
        Column(_("Share"), shares, PERCENT),
    ]
    yield Table(_("The lines that limit availability most"), columns)


def _couplings(result: KitResult) -> Iterator[Paragraph]:
    if result.coupling:
        used = Counter(result.coupling).most_common()
        counts = joined(
            (joined((COUPLING_NAMES[name], f"({lines})"), " ") for name, lines in used), ", "
        )
        yield Paragraph(
            _("Coupling of the levels (number of lines): {counts}.", counts=counts), "note"
        )

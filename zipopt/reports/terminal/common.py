"""Pieces that the summaries share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from zipopt.i18n import Catalogue, Message, joined
from zipopt.model.form import Form
from zipopt.model.result import KitResult
from zipopt.model.settings import Resource, Settings
from zipopt.reports.document import Cell, Column, Paragraph
from zipopt.reports.numbers import Number, NumberFormat, faithful, measured, probability

_ = Catalogue("terminal")

MOST_ROWS = 40  # a longer table is abridged
ABRIDGED_ROWS = 15
_AS_TYPED = NumberFormat(",.15g", "General")

AMOUNT_HEADINGS: dict[Resource, Message] = {
    "cost": _("Cost, RUB"),
    "mass": _("Mass, kg"),
    "volume": _("Volume, m³"),
    "count": _("Spares, pcs"),
}


def structure_name(settings: Settings) -> Message:
    return {
        "single": _("single kit"),
        "group": _("group kit (products: {count:,})", count=settings.products),
        "two-level": _("two-level system (products: {count:,})", count=settings.products),
    }[settings.structure]


def title(form: Form) -> Message:
    names = [name for name in (form.settings.product, form.name) if name]
    return joined((*names, structure_name(form.settings)))


def input_notes(form: Form) -> Iterator[Paragraph]:
    if form.changes:
        yield Paragraph(_("What if: {changes}.", changes=joined(form.changes, "; ")))
    yield from unit_notes(form)


def unit_notes(form: Form) -> Iterator[Paragraph]:
    """The columns that were converted from other units."""
    for reading in form.readings:
        if reading.key and reading.unit and reading.factor != 1:
            yield Paragraph(
                _(
                    "Column {letter} «{heading}» was read in this unit: {unit}",
                    letter=reading.letter,
                    heading=reading.heading,
                    unit=reading.unit,
                )
            )


def line_columns(form: Form, lines: Sequence[int]) -> list[Column]:
    """The lines' numbers, counted from 1, and their names."""
    return [
        Column(_("No."), [line + 1 for line in lines], NumberFormat(".0f", "0")),
        Column(_("Name"), [form.parts.names[line] for line in lines]),
    ]


def availability_of(result: KitResult) -> Number:
    value = result.availability
    return Number(value, probability([value], result.form.settings.availability))


def delay_format(delays: Sequence[float], required: float | None) -> NumberFormat:
    return measured(3) if required is None else faithful(delays, [required], 3)


def limit(setting: str, required: float) -> Message:
    sign = "≥" if setting == "availability" else "≤"
    return joined((sign, Number(required, _AS_TYPED)), " ")


def verdict(met: bool | None) -> Cell:
    return None if met is None else _("met") if met else _("NOT MET")


def delay_of(result: KitResult) -> Number:
    hours = result.mean_delay_h
    return Number(hours, delay_format([hours], result.form.settings.delay))


def signed(plain: NumberFormat) -> NumberFormat:
    return replace(plain, spec=f"+{plain.spec}")

"""The summary of a simulation."""

from collections.abc import Iterator

import numpy as np

from zipopt.i18n import Catalogue, Message, joined
from zipopt.reports.document import Block, Bullets, Column, Paragraph, Section, Table, Tone
from zipopt.reports.findings import common
from zipopt.reports.numbers import GENERAL, Number, NumberFormat, probability
from zipopt.reports.terminal import outline
from zipopt.simulation.result import DELIVERY_NAMES, Estimate, SimulationResult

_ = Catalogue("terminal")

_LINES_SHOWN = 5
_TONES: dict[str | None, Tone] = {"confirmed": "good", "not-confirmed": "bad"}


def simulation_summary(result: SimulationResult) -> list[Block]:
    blocks = [
        *outline.input_notes(result.form),
        Bullets(result.assumptions),
        _lines(result),
        *verification_summary(result),
    ]
    return [Section(outline.title(result.form), blocks)]


def verification_summary(result: SimulationResult) -> Iterator[Block]:
    labels, calculated, simulated, intervals, required = zip(*_rows(result), strict=True)
    columns = [
        Column(_("Indicator"), labels),
        Column(_("Calculated"), calculated),
        Column(_("Simulated"), simulated),
        Column(_("{confidence:.0%} interval", confidence=result.confidence), intervals, GENERAL),
    ]
    if result.checks:
        columns.append(Column(_("Required"), required, GENERAL))
    note = _(
        "Failures simulated: {failures:,}; seed: {seed}; delivery times: {delivery}.",
        failures=result.failures,
        seed=result.seed,
        delivery=DELIVERY_NAMES[result.delivery],
    )
    yield Table(_("Simulation"), columns, note)
    yield Paragraph(result.conclusion, _TONES.get(result.verdict, "plain"))


def _rows(
    result: SimulationResult,
) -> Iterator[tuple[Message, Number, Number, Message, Message | str]]:
    settings, model = result.form.settings, result.calculated
    availability = Estimate(result.availability, result.availability_low, result.availability_high)
    figures = [
        (_("Availability"), "availability", model.availability, availability),
        (_("Mean delay, h"), "delay", model.mean_delay_h, result.kit.mean_delay_h),
    ]
    if result.group_kit and model.group_kit:
        label, delay = _("Mean delay at the group kit, h"), model.group_kit.mean_delay_h
        figures.append((label, "max_group_delay", delay, result.group_kit.mean_delay_h))
    for label, setting, calculated, estimate in figures:
        required = getattr(settings, setting)
        values = (calculated, estimate.value, estimate.low, estimate.high)
        shown = (
            probability(values, required, 4)
            if setting == "availability"
            else common.delay_format(values, required)
        )
        yield (
            label,
            Number(calculated, shown),
            Number(estimate.value, shown),
            _interval(estimate.low, estimate.high, shown),
            "" if required is None else common.limit(setting, required),
        )


def _lines(result: SimulationResult) -> Table:
    figures = result.line_columns()
    lines = np.argsort(figures["availability"], kind="stable")[:_LINES_SHOWN]
    calculated, simulated, low, high = (
        figures[f"availability{suffix}"][lines] for suffix in ("_calculated", "", "_low", "_high")
    )
    shown = probability([*calculated, *simulated, *low], decimals=4)
    intervals = [_interval(*ends, shown) for ends in zip(low, high, strict=True)]
    columns = [
        *common.line_columns(result.form, lines.tolist()),
        Column(_("Calculated"), calculated, shown),
        Column(_("Simulated"), simulated, shown),
        Column(_("{confidence:.0%} interval", confidence=result.confidence), intervals, GENERAL),
    ]
    return Table(_("The lines of the lowest availability"), columns)


def _interval(low: float, high: float, shown: NumberFormat) -> Message:
    return joined((Number(low, shown), Number(high, shown)), "–")

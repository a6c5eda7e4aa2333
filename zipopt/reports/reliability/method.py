"""The report's sections on what was assumed and how the figures were found."""

from collections.abc import Iterator

import numpy as np

from relcore.quality import PROCESSES
from zipopt.i18n import Catalogue, Message, joined
from zipopt.prediction.result import Prediction
from zipopt.reports.document import (
    Block,
    Bullets,
    Column,
    Fact,
    Facts,
    Formula,
    Paragraph,
    Table,
    symbol,
)
from zipopt.reports.drawings import Text
from zipopt.reports.numbers import GENERAL, Number, fixed
from zipopt.reports.reliability.modules import model_table

_ = Catalogue("reliability")

_MOST_LISTED = 12


def listed(names: list[str]) -> Message:
    return joined(names[:_MOST_LISTED] + ["…"] * (len(names) > _MOST_LISTED))


def conditions(prediction: Prediction) -> Iterator[Block]:
    columns, parts = prediction.columns, prediction.bill.tree.is_part
    facts: list[Fact] = []
    for key, title in (("environment", _("Environment")), ("quality", _("Quality levels"))):
        labels = columns.label(key)
        if used := [f"«{labels.values[code]}»" for code in np.unique(labels.codes[parts]) if code]:
            facts.append((title, listed(used)))
    for title, values in (
        (_("Temperature at the parts, °C"), columns.number("temperature_c")[parts]),
        (_("Load ratios"), columns.number("load")[parts]),
        (_("Usage factor K_u"), prediction.usage[parts]),
    ):
        if (known := values[~np.isnan(values)]).size:
            low, high = Number(known.min(), GENERAL), Number(known.max(), GENERAL)
            facts.append((title, low if low == high else _("{low} to {high}", low=low, high=high)))
    yield Facts(facts)
    if any(block.model == "given" for block in prediction.rates.blocks):
        yield Paragraph(_("Rates that the parts list gives are taken to hold in these conditions."))


def documents(prediction: Prediction) -> Iterator[Block]:
    models = {block.model for block in prediction.rates.blocks}
    items: list[Text] = [
        _("Input file {name}.", name=file.name) for file in prediction.inputs if file.name
    ]
    if models & {"mil217-stress", "mil217-count"}:
        items.append(
            _(
                "MIL-HDBK-217F Notice 2, «Reliability Prediction of Electronic Equipment». Its "
                "figures are second-hand: they come from transcriptions that were compared with "
                "each other, not from the document itself."
            )
        )
    if "eri" in models:
        items.append(
            _(
                "Models in the form of the handbook «Надёжность ЭРИ». Their figures are "
                "second-hand, and the handbook's edition is unknown."
            )
        )
    if "factors" in models:
        items.append(_("Textbook correction factors, where the parts list gives none of its own."))
    used = {block.part_type for block in prediction.rates.blocks if block.model == "user"}
    if used:
        sources = {entry.source for entry in prediction.library.handbook if entry.key in used}
        own = [_("The user's own handbook"), *sorted(filter(None, sources))[:_MOST_LISTED]]
        items.append(joined([joined(own, "; "), ""], "."))
    if prediction.grades:
        items.append(_("The process grades of 217Plus, from a second-hand account."))
    items.append(_("The general formulas of reliability theory, given below."))
    yield Bullets(items)
    yield Paragraph(_("This calculation does not claim certified conformance to any standard."))


def criterion(prediction: Prediction) -> Iterator[Block]:
    bill = prediction.bill
    if own := prediction.settings.failure_criterion:
        yield Paragraph(own)
    yield Paragraph(
        _(
            "In the calculation, the product fails when any essential part that has no reserve "
            "fails, or when a redundant group has fewer working units than it needs."
        )
    )
    if rows := np.flatnonzero(~bill.tree.essential).tolist():
        names = listed([bill.label(row) for row in rows[: _MOST_LISTED + 1]])
        yield Paragraph(_("Failures of these do not count: {names}.", names=names))


def failures_counted() -> Iterator[Block]:
    yield Bullets(
        [
            _("Sudden, independent failures of parts are counted, each at a constant rate."),
            _("Wear enters only through life limits and planned replacements."),
            _(
                "Failures of software, operators' errors, common-cause failures and damage from "
                "conditions beyond those stated are not counted."
            ),
        ]
    )


def formulas(prediction: Prediction) -> Iterator[Block]:
    yield Paragraph(_("The failure rate of parts in series is"))
    yield Formula(
        symbol("λ = K_А·Σ n_i·λ_i"),
        [
            (symbol("K_А"), _("the production quality factor, applied once")),
            (symbol("n_i"), _("the number of parts of kind i")),
            (symbol("λ_i"), _("the failure rate of one of them")),
        ],
    )
    yield Paragraph(_("Its probability of no failure, mean life and γ-percent life are"))
    yield Formula(symbol("P(t) = exp(−λt);   T_0 = 1/λ;   T_γ = −ln(γ/100)/λ"))
    if "calendar" in prediction.modes:
        yield Paragraph(_("Over calendar time, a part's rate in both modes together is"))
        if prediction.settings.combine_modes == "sum":
            yield Formula(_("λ = λ_op + λ_standby"))
        else:
            legend = [(_("K_u"), _("the share of time in operation"))]
            yield Formula(_("λ = K_u·λ_op + (1 − K_u)·λ_standby"), legend)
    yield from _redundancy(prediction)
    if prediction.restoration_h is not None:
        yield Paragraph(_("With spares at hand, the restoration time and the availability are"))
        legend = [(symbol("t_i"), _("the time to find, replace and check a part of kind i"))]
        yield Formula(_("T_r = Σ λ_i·t_i / Σ λ_i;   A = T_0 / (T_0 + T_r)"), legend)
    lasting = prediction.durability
    if lasting.service_life_years is not None or lasting.planned_rate_per_h.any():
        yield Paragraph(
            _(
                "The operating life is that of the shortest-lived part that is not replaced. The "
                "service life is that life over 8760·K_u, but no more than any calendar limit. A "
                "replaceable unit with a shorter life is replaced each time that it runs out."
            )
        )
    yield from _grades(prediction)
    yield model_table(prediction)


def _redundancy(prediction: Prediction) -> Iterator[Block]:
    if not prediction.has_reserve:
        return
    tree = prediction.bill.tree
    groups = tree.counted & (tree.spare > 0)
    units = [(symbol("n"), _("the working units")), (symbol("m"), _("the reserve units"))]
    if (groups & ~tree.cold & ~tree.repaired).any() or "standby" in prediction.modes:
        yield Paragraph(_("For a hot reserve without repair, summing over k from 0 to m,"))
        legend = [*units, (symbol("p"), _("one unit's probability of no failure"))]
        yield Formula(symbol("P(t) = Σ C(n + m, k)·(1 − p)^k·p^(n+m−k)"), legend)
    if (groups & tree.cold & ~tree.repaired).any():
        yield Paragraph(_("For a cold reserve without repair, summing over k from 0 to m,"))
        yield Formula(symbol("P(t) = exp(−nλt)·Σ (nλt)^k / k!"), units)
    if (groups & tree.repaired).any():
        yield Paragraph(_("For a reserve with repair, summing over s from 0 to m,"))
        legend = [(symbol("Λ_s"), _("(n + m − s)·λ for a hot reserve, and n·λ for a cold one"))]
        legend.append((_("T_r"), _("the repair time; all failed units are repaired at once")))
        yield Formula(_("T_0 = Σ τ_s;   τ_s = (1 + s·τ_(s−1) / T_r) / Λ_s"), legend)
        yield Paragraph(
            _(
                "Such a group's P(t) is approximated by exp(−t/T_0). A repaired unit that is "
                "itself redundant enters with its equivalent rate."
            )
        )
    yield Paragraph(
        _(
            "The mean life of a structure with reserves is the integral of its P(t), found "
            "numerically, and its equivalent rate is 1/T_0. Switching is taken as perfect. A cold "
            "spare does not fail while it waits; but in standby, with the product off, all units "
            "age alike and none is repaired."
        )
    )


def _grades(prediction: Prediction) -> Iterator[Block]:
    if not (grades := prediction.grades):
        return
    yield Paragraph(_("The production quality factor follows from the process grades:"))
    yield Formula(
        symbol("K_А = Π_P·Π_IM·Π_E + Π_D·Π_G + Π_M·Π_IM·Π_E·Π_G + Π_S·Π_G + Π_I + Π_N + Π_W")
    )
    names = PROCESSES | {"infant_mortality": _("infant mortality"), "environment": _("conditions")}
    marks = ("P", "D", "M", "S", "I", "N", "W", "G", "IM", "E")
    columns = [
        Column(_("Process"), list(names.values())),
        Column(_("Symbol"), [symbol(f"Π_{mark}") for mark in marks]),
        Column(_("Score"), [grades.scores.get(key) for key in names], fixed(3)),
        Column(_("Multiplier"), [grades.multipliers[key] for key in names], fixed(4)),
    ]
    yield Table(_("Process grades"), columns, key_columns=1)

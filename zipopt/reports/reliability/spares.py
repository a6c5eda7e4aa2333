"""The spares form of a prediction, as a workbook."""

from dataclasses import replace

from zipopt.forms.writer import form_bytes
from zipopt.i18n import Catalogue, Language
from zipopt.model.form import Form

_ = Catalogue("reliability")

_DIGITS = 8  # of a rate: more would not fit its cell


def spares_bytes(form: Form, source: str, language: Language) -> bytes:
    """`form` comes from `Prediction.spares_form`, and `source` names its parts list."""
    notes = [
        _(
            "Written from the reliability prediction for {source}. The rates are of one "
            "replaceable unit, and include the production quality factor. The quantities count "
            "every installed unit, reserve and non-essential ones too.",
            source=source,
        )
    ]
    if form.parts.has("maintenance_rate_per_1e6h"):
        notes.append(
            _(
                "Planned replacements are given per million calendar hours, so their share of "
                "time in maintenance is 1."
            )
        )
    rates = {
        key: [float(f"{rate:.{_DIGITS}g}") for rate in column.tolist()]
        for key, column in form.parts.numbers.items()
        if key.endswith("rate_per_1e6h")
    }
    return form_bytes(replace(form, parts=form.parts.with_columns(**rates)), language, notes)

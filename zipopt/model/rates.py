"""Each line's replacement rate, from whichever columns the form gives."""

from typing import NamedTuple

import numpy as np

from relcore.replacement import replacement_rate
from zipopt.arrays import Floats
from zipopt.model.form import Form

PER_MILLION = 1e-6
RATE_SOURCES = ("rate_per_1e6h", "mtbf_h", "operating_rate_per_1e6h")


class Rates(NamedTuple):
    """Requests an hour. A kit of n spares that serves S products sees S·installed + n·stored."""

    installed: Floats  # mλ: from one product's installed parts
    stored: Floats  # from each spare that lies in a kit


def line_rates(form: Form) -> Rates:
    """A ready rate or an MTBF is taken as it is: K_ИЭ, δ and maintenance are already in it."""
    parts, settings = form.parts, form.settings

    def share(key: str, default: float) -> Floats:
        for_product = getattr(settings, key)
        return parts.filled(key, default if for_product is None else for_product)

    composed = replacement_rate(
        parts["operating_rate_per_1e6h"],
        standby_rate=parts.filled("standby_rate_per_1e6h", 0),
        usage_factor=share("usage_factor", 1),
        false_removal_share=share("false_removal_share", 0),
        maintenance_rate=parts.filled("maintenance_rate_per_1e6h", 0),
        maintenance_share=share("maintenance_share", 0),
    )
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        from_mtbf = 1e6 / parts["mtbf_h"]
        rate = parts.filled("rate_per_1e6h", np.where(np.isnan(from_mtbf), composed, from_mtbf))
        installed = parts["quantity"] * rate * PER_MILLION
    return Rates(installed, parts.filled("storage_rate_per_1e6h", 0) * PER_MILLION)

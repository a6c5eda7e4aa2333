"""Warnings for optimised stocks that follow from the formulas, and that may surprise a planner."""

from collections.abc import Iterator

import numpy as np

from zipopt.arrays import Bools, Floats
from zipopt.errors import Problem
from zipopt.i18n import Catalogue
from zipopt.model.result import KitResult

_ = Catalogue("planning")

_IDLE_SHARE = 1e-4  # of what one more stored spare adds to the deficiency that a delay allows
_IDLE_SURPLUS = 10  # spares above the demand


def odd_stocks(result: KitResult, unbounded: Bools, stored_rate: Floats) -> Iterator[Problem]:
    """`unbounded` marks the free lines that have no best stock."""
    parts, settings, kit = result.form.parts, result.form.settings, result.kit
    if settings.top_up and not parts.has("stock"):
        message = _("the form has no stock on hand, so the top-up buys the whole kit.")
        yield Problem(message, parts.place())
    message = _(
        "this part uses none of the resource, and each further spare still helps, so it has no "
        "best stock. Give its price or its greatest stock (max_stock)."
    )
    for line in np.flatnonzero(unbounded).tolist():
        yield Problem(message, parts.place(line))
    if settings.delay is not None:
        message = _(
            "the last spares of this line lower the mean delay only by adding requests from "
            "storage. Give its greatest stock (max_stock), or require an availability instead."
        )
        idle = kit.deficiency < _IDLE_SHARE * settings.delay * stored_rate
        surplus = kit.stock > np.maximum(kit.demand + _IDLE_SURPLUS, parts.filled("min_stock", 0))
        for line in np.flatnonzero(idle & surplus).tolist():
            yield Problem(message, parts.place(line))

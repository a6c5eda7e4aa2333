"""Hands a parts list to the rate models, with what each row takes from its assembly."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relcore.findings import ReliabilityError
from relcore.rates.columns import Columns, Labels
from relcore.rates.direct import GIVEN_KEYS
from relcore.rates.engine import PartRates, known_parameters, part_rates
from relcore.rates.library import PartLibrary
from zipopt.arrays import Bools, Floats
from zipopt.errors import InputError, Place, Problem
from zipopt.i18n import Catalogue, joined
from zipopt.prediction.bill import Bill
from zipopt.prediction.settings import PredictionSettings
from zipopt.prediction.tables import at_rows, errors_of, in_rows, require_none

_ = Catalogue("prediction")

_OWN_RATES = (
    *GIVEN_KEYS,
    *("base_rate_per_1e6h", "standby_rate_per_1e6h"),
    *("storage_rate_per_1e6h", "storage_base_rate_per_1e6h"),
)
_INHERITED_TEXTS = ("environment", "quality", "method")
_INHERITED_NUMBERS = (
    *("temperature_c", "standby_ratio", "storage_ratio", "storage_kt", "storage_kpr", "storage_ke"),
    *("k", "k1", "k2", "k3", "k4", "altitude_km", "design_life_h"),
)
_ALWAYS_USED = {"type", *_OWN_RATES, *_INHERITED_TEXTS, *_INHERITED_NUMBERS}
_REMEDIES = {
    "type": _("«zipopt part-types WORDS» searches the types."),
    "environment": _(
        "--environment sets it for the whole list; for two handbooks, as in «GF; 1.2»."
    ),
    "quality": _("A list that mixes handbooks needs a level for each, as in «ВП; commercial»."),
}


def model_columns(
    bill: Bill, settings: PredictionSettings, library: PartLibrary, measured: Floats | None
) -> Columns:
    """`measured` temperatures win over those of the list."""
    rows, known = bill.rows, known_parameters(library)
    numbers = {key: values for key, values in rows.numbers.items() if key in known}
    if measured is not None:
        numbers["temperature_c"] = np.where(
            np.isnan(measured), rows.number("temperature_c"), measured
        )
    defaults = {"temperature_c": settings.temperature, "standby_ratio": settings.standby_ratio}
    for key in _INHERITED_NUMBERS:
        if key in numbers or defaults.get(key) is not None:
            default = defaults.get(key)
            own = numbers.get(key, rows.number(key))
            numbers[key] = bill.tree.inherited(own, np.nan if default is None else default)
    labels = {key: Labels.of(cells) for key, cells in rows.texts.items() if key in known}
    labels |= {key: bill.inherited_text(key, getattr(settings, key)) for key in _INHERITED_TEXTS}
    return Columns(len(rows), numbers, labels)


def rate_parts(
    bill: Bill, columns: Columns, library: PartLibrary
) -> tuple[PartRates, list[Problem]]:
    """The rates, and the warnings about them."""
    require_none(_rated_assemblies(bill, columns, library))
    try:
        rates = part_rates(columns, library, where=bill.tree.is_part)
    except ReliabilityError as error:
        raise InputError(_with_remedies(errors_of(bill.rows, error.findings))) from None
    warnings = [
        warning
        for finding in rates.warnings
        for warning in in_rows(bill.rows, finding.rows, finding.key, finding.message)
    ]
    return rates, [*warnings, *_unused(bill, columns, rates)]


def _with_remedies(error: InputError) -> Iterator[Problem]:
    """The first error in a column also tells what would mend the whole list."""
    remedies = dict(_REMEDIES)
    for problem in error.problems:
        remedy = remedies.pop((problem.place or Place()).field or "", None)
        yield replace(problem, message=joined(filter(None, [problem.message, remedy]), " "))


def _rated_assemblies(bill: Bill, columns: Columns, library: PartLibrary) -> Iterator[Problem]:
    message = _(
        "this row holds other rows, so its rate is theirs. Clear this cell, or put the rate in "
        "a row of its own."
    )
    assembly, types = ~bill.tree.is_part, columns.label("type")
    for key in _OWN_RATES:
        stated = assembly & ~np.isnan(columns.number(key))
        yield from at_rows(bill.rows, np.flatnonzero(stated), key, message)
    typed = [
        row
        for row in np.flatnonzero(assembly).tolist()
        if library.get(types.values[types.codes[row]])
    ]
    yield from at_rows(bill.rows, typed, "type", message)


def _unused(bill: Bill, columns: Columns, rates: PartRates) -> Iterator[Problem]:
    """Parameters that a row gives and its handbook model never looks at."""
    stated: dict[str, Bools] = {key: ~np.isnan(values) for key, values in columns.numbers.items()}
    stated |= {key: labels.codes != 0 for key, labels in columns.labels.items()}
    counted = np.zeros(columns.size, dtype=bool)
    for block in rates.blocks:
        counted[block.rows] = block.model == "mil217-count"
    for key in sorted(stated.keys() - _ALWAYS_USED):
        unused = stated[key].copy()
        for block in rates.blocks:
            # Reports show the load of every part, so it is not idle beside a given rate.
            if key in block.reads or (key == "load" and block.model != "mil217-count"):
                unused[block.rows] = False
        message = _(
            "this row's model does not use {key}. Parts count takes no stresses: for part "
            "stress, give a temperature.",
            key=key,
        )
        yield from in_rows(bill.rows, np.flatnonzero(unused & counted).tolist(), key, message)
        message = _("this row's model does not use {key}.", key=key)
        yield from in_rows(bill.rows, np.flatnonzero(unused & ~counted).tolist(), key, message)

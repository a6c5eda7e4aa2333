"""Section 6: discrete semiconductors, λ = λ_b·π_T·(the section's factors)·π_Q·π_E."""

import numpy as np

from relcore.arrays import Floats
from relcore.rates.batch import Batch, Terms, Values
from relcore.rates.mil217.common import (
    YES_NO,
    Entry,
    StressModel,
    factor_table,
    heat_factor,
    junction,
    product,
)

_RF_POWER_REFERENCE_K = 373


def _heated(entry: Entry, batch: Batch, base: Values | None = None, **factors: Values) -> Terms:
    return product(entry, batch, base, pi_T=heat_factor(entry["c"], junction(batch)), **factors)


def _tabled(entry: Entry, batch: Batch, key: str, factor: str) -> Floats:
    return batch.option(key, factor_table(entry.section, factor))


def _diode(entry: Entry, batch: Batch, base: Values | None = None) -> Terms:
    load = batch.load(batch.voltage_ratio())
    stress = np.where(load <= 0.3, 0.054, load**2.43)
    contact = _tabled(entry, batch, "construction", "pi_C")
    return _heated(entry, batch, base, pi_S=stress, pi_C=contact)


def _diode_stack(entry: Entry, batch: Batch) -> Terms:
    return _diode(entry, batch, entry["base"] * batch.number("junctions"))


def _regulator(entry: Entry, batch: Batch) -> Terms:
    return _heated(entry, batch, pi_S=1.0, pi_C=_tabled(entry, batch, "construction", "pi_C"))


def _pin_diode(entry: Entry, batch: Batch) -> Terms:
    rating = np.maximum(0.5, 0.326 * np.log(batch.number("rated_power_w")) - 0.25)
    return _heated(entry, batch, pi_R=rating)


def _applied(entry: Entry, batch: Batch) -> Terms:
    return _heated(entry, batch, pi_A=_tabled(entry, batch, "application", "pi_A"))


def _rf_bipolar(entry: Entry, batch: Batch, **factors: Values) -> Terms:
    power = batch.number("rated_power_w")
    rating = np.where(power <= 0.1, 0.43, power**0.37)
    stress = 0.045 * np.exp(3.1 * batch.load(batch.voltage_ratio()))
    return _heated(entry, batch, None, **factors, pi_R=rating, pi_S=stress)


def _bipolar(entry: Entry, batch: Batch) -> Terms:
    return _rf_bipolar(entry, batch, pi_A=_tabled(entry, batch, "application", "pi_A"))


def _rf_power(entry: Entry, batch: Batch) -> Terms:
    """6.7. A duty of 1 is continuous operation."""
    gigahertz, watts = batch.number("frequency_mhz") / 1000, batch.number("output_power_w")
    batch.expect("frequency_mhz", gigahertz * 1000, 200, 5000)
    batch.expect("output_power_w", watts, 1, 600)
    load, duty = batch.load(batch.voltage_ratio()), batch.number("duty")
    batch.at_most("load", load, 0.55)
    batch.expect("duty", np.where(duty == 1, np.nan, duty), 0.01, 0.3)
    gold = batch.option("metallization", {"gold": 1, "aluminium|aluminum": 0}) == 1
    by_load = np.where(
        load <= 0.4, np.where(gold, 0.1, 0.38), np.where(gold, 2, 7.55) * (load - 0.35)
    )
    heat = heat_factor(np.where(gold, 2903, 5794), junction(batch, 200), _RF_POWER_REFERENCE_K)
    return product(
        entry,
        batch,
        entry["base"] * np.exp(0.354 * gigahertz + 0.00558 * watts),
        pi_T=by_load * heat,
        pi_A=np.where(duty == 1, 7.6, 6 * duty + 0.4),
        pi_M=_tabled(entry, batch, "matching", "pi_M"),
    )


def _gaas_fet(entry: Entry, batch: Batch, base: Values | None = None) -> Terms:
    application = _tabled(entry, batch, "application", "pi_A")
    matching = _tabled(entry, batch, "matching", "pi_M")
    return _heated(entry, batch, base, pi_A=application, pi_M=matching)


def _gaas_power_fet(entry: Entry, batch: Batch) -> Terms:
    megahertz, watts = batch.number("frequency_mhz"), batch.number("output_power_w")
    batch.expect("frequency_mhz", megahertz, 4000, 10_000)
    batch.expect("output_power_w", watts, 0.1, 6)
    return _gaas_fet(entry, batch, entry["base"] * np.exp(0.429e-3 * megahertz + 0.486 * watts))


def _thyristor(entry: Entry, batch: Batch) -> Terms:
    load = batch.load(batch.voltage_ratio())
    rating = batch.number("rated_current_a") ** 0.4
    return _heated(entry, batch, pi_R=rating, pi_S=np.where(load <= 0.3, 0.1, load**1.9))


def _display(entry: Entry, batch: Batch) -> Terms:
    characters = entry["per_character"] * batch.number("characters")
    logic = entry["logic"] * batch.option("logic_chip", YES_NO)
    return _heated(entry, batch, entry["base"] + characters + logic)


def _laser(entry: Entry, batch: Batch) -> Terms:
    """6.13. The load is the required optical power over the rated one."""
    duty, load = batch.number("duty"), batch.number("load")
    batch.at_most("load", load, 0.95)
    return product(
        entry,
        batch,
        pi_T=heat_factor(entry["c"], junction(batch, 75)),
        pi_I=batch.number("current_a") ** 0.68,
        pi_A=np.where(duty == 1, 4.4, np.sqrt(duty)),
        pi_P=1 / (2 * (1 - load)),
    )


MODELS: dict[str, StressModel] = {
    "junction": _heated,
    "diode": _diode,
    "diode_stack": _diode_stack,
    "regulator": _regulator,
    "pin_diode": _pin_diode,
    "applied": _applied,
    "bipolar": _bipolar,
    "rf_bipolar": _rf_bipolar,
    "rf_power": _rf_power,
    "gaas_fet": _gaas_fet,
    "gaas_power_fet": _gaas_power_fet,
    "thyristor": _thyristor,
    "display": _display,
    "laser": _laser,
}

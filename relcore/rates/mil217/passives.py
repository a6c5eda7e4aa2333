"""Sections 9 to 11 and 18 to 22: resistors, capacitors, inductors and small parts."""

import numpy as np

from relcore.rates.batch import Batch, Terms, Values
from relcore.rates.mil217.common import (
    Entry,
    StressModel,
    ambient,
    arrhenius,
    bands,
    factor_table,
    product,
)


def _resistor(entry: Entry, batch: Batch) -> Terms:
    """π_P takes the dissipated power: as given, or the load times the rated power."""
    load = batch.load(batch.power_ratio())
    watts = batch.number("power_w", derived=load * batch.optional("rated_power_w"))
    return product(
        entry,
        batch,
        pi_T=arrhenius(entry["ea"], ambient(batch, 150)),
        pi_P=watts**0.39,
        pi_S=entry["a"] * np.exp(entry["b"] * load),
    )


def _capacitor(entry: Entry, batch: Batch, **factors: Values) -> Terms:
    microfarads = batch.number("capacitance_uf", derived=batch.capacitance("capacitance_uf"))
    return product(
        entry,
        batch,
        None,
        pi_T=arrhenius(entry["ea"], ambient(batch, 150)),
        pi_C=microfarads ** entry["x"],
        pi_V=(batch.load(batch.voltage_ratio()) / entry["s0"]) ** entry["n"] + 1,
        **factors,
    )


def _tantalum(entry: Entry, batch: Batch) -> Terms:
    by_resistance = bands("10.1", "pi_SR_by_ohm_per_volt_up_to")
    series = batch.band("ohm_per_volt", batch.number("ohm_per_volt"), by_resistance)
    return _capacitor(entry, batch, pi_SR=series)


def _inductive(entry: Entry, batch: Batch) -> Terms:
    """The hot spot is the ambient plus 1.1 times the average rise."""
    hot_spot = ambient(batch, 190) + 1.1 * batch.number("overheating_c")
    batch.expect("temperature_c", np.where(hot_spot > 190, hot_spot, np.nan), 20, 190)
    return product(entry, batch, pi_T=arrhenius(entry["ea"], hot_spot))


def _meter(entry: Entry, batch: Batch) -> Terms:
    current = factor_table("18.1", "pi_A")[entry.constants["current"]]
    function = batch.option("application", factor_table("18.1", "pi_F"))
    return product(entry, batch, pi_A=current, pi_F=function)


def _crystal(entry: Entry, batch: Batch) -> Terms:
    return product(entry, batch, entry["base"] * batch.number("frequency_mhz") ** 0.23)


def _lamp(entry: Entry, batch: Batch) -> Terms:
    rarely, often, always = factor_table("20.1", "pi_U").values()
    duty = batch.number("duty")
    volts = batch.number("rated_voltage_v", derived=batch.optional("voltage_v"))
    return product(
        entry,
        batch,
        entry["base"] * volts**1.29,
        pi_U=np.where(duty < 0.1, rarely, np.where(duty <= 0.9, often, always)),
        pi_A=factor_table("20.1", "pi_A")[entry.constants["current"]],
    )


MODELS: dict[str, StressModel] = {
    "plain": product,
    "resistor": _resistor,
    "capacitor": _capacitor,
    "tantalum": _tantalum,
    "inductive": _inductive,
    "meter": _meter,
    "crystal": _crystal,
    "lamp": _lamp,
}

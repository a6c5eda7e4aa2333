"""Section 5: λ = (C1·π_T + C2·π_E + λ_cyc)·π_Q·π_L."""

from functools import cache

import numpy as np

from relcore.arrays import Floats, filled, given
from relcore.rates.batch import Batch, Terms, Values
from relcore.rates.mil217.common import (
    Entry,
    StressModel,
    arrhenius,
    factor_table,
    junction,
    pi_e,
    quality,
)
from relcore.tables import table

_GAAS_REFERENCE_K, _WEAR_REFERENCE_K = 423, 333
_WEAR_ENERGY_EV = 0.15


@cache
def size_bands(device: str) -> tuple[str, list[tuple[float, float]]]:
    """The parameter that measures a device's complexity, and its bands of C1."""
    rows = [row for row in table("mil217/microcircuit_c1") if row["device"] == device]
    return rows[0]["unit"], [(float(row["up_to"]), float(row["c1"])) for row in rows]


def size(entry: Entry, batch: Batch) -> Floats:
    """As given; a type such as "up to 1000 gates" needs none, and refuses a larger one."""
    key, _bands = size_bands(entry.constants["device"])
    if "size" not in entry.constants:
        return batch.number(key)
    batch.at_most(key, batch.optional(key), entry["size"])
    return np.full(len(batch.rows), entry["size"])


def learning(batch: Batch) -> Floats:
    """π_L = 0.01·exp(5.35 − 0.35·years): 2 up to 0.1 year, and 1 from two years on."""
    years = batch.number("years")
    return np.where(years <= 0.1, 2.0, np.where(years >= 2, 1, 0.01 * np.exp(5.35 - 0.35 * years)))


def screening(batch: Batch) -> Floats:
    """π_Q by the quality level, or 2 + 87 / points for a custom screening."""
    points = batch.optional("screening_points")
    return filled(2 + 87 / points, quality(batch, "microcircuit", "stress", ~given(points)))


def _package(batch: Batch) -> Floats:
    rows = table("mil217/microcircuit_c2")
    index = batch.option("package", {row["package"]: place for place, row in enumerate(rows)})
    place = filled(index, 0).astype(np.int64)
    coefficient, exponent = np.array([[row["coefficient"], row["exponent"]] for row in rows]).T
    return np.asarray(
        coefficient.astype(float)[place] * batch.number("pins") ** exponent.astype(float)[place]
    )


def _assembled(entry: Entry, batch: Batch, **die: Values) -> Terms:
    key, bands = size_bands(entry.constants["device"])
    c1, c2 = batch.band(key, size(entry, batch), bands), _package(batch)
    environment, pi_q, pi_l = pi_e(entry, batch), screening(batch), learning(batch)
    cycling = die.get("lambda_cyc", 0.0)
    base = np.asarray(c1 * die["pi_T"] * die.get("pi_A", 1.0) + c2 * environment + cycling)
    terms = "C1·π_T" + ("·π_A" if "pi_A" in die else "") + " + C2·π_E"
    terms += " + λ_cyc" if "lambda_cyc" in die else ""
    factors = {"C1": c1, **die, "C2": c2, "pi_E": environment, "pi_Q": pi_q, "pi_L": pi_l}
    return Terms(base, factors, base * pi_q * pi_l, f"({terms})·π_Q·π_L")


def _silicon(entry: Entry, batch: Batch) -> Terms:
    return _assembled(entry, batch, pi_T=0.1 * arrhenius(entry["ea"], junction(batch)))


def _logic(entry: Entry, batch: Batch) -> Terms:
    """Digital parts, whose activation energy follows the technology if one is named."""
    energies = {row["technology"]: float(row["ea_ev"]) for row in table("mil217/microcircuit_ea")}
    usual = next(name for name, energy in energies.items() if energy == entry["ea"])
    named = batch.has_text("technology") | (usual != "MOS")
    energy = filled(batch.option("technology", energies, usual, where=named), entry["ea"])
    return _assembled(entry, batch, pi_T=0.1 * arrhenius(energy, junction(batch)))


def _gaas(entry: Entry, batch: Batch) -> Terms:
    heat = 0.1 * arrhenius(entry["ea"], junction(batch), _GAAS_REFERENCE_K)
    application = batch.option("application", factor_table("5.4", "pi_A"))
    return _assembled(entry, batch, pi_T=heat, pi_A=application)


def _eeprom(entry: Entry, batch: Batch) -> Terms:
    """Flotox: λ_cyc = A1·B1·π_ECC, where B1 = (bits / 16000)^0.5·A(0.15, T_j, 333)."""
    celsius = junction(batch)
    rows = table("mil217/microcircuit_eeprom")
    wear = [(float(row["cycles_up_to"]), float(row["a1_flotox"])) for row in rows]
    a1 = batch.band("write_cycles", batch.number("write_cycles"), wear)
    bits = size(entry, batch) * 1024
    b1 = np.sqrt(bits / 16000) * arrhenius(_WEAR_ENERGY_EV, celsius, _WEAR_REFERENCE_K)
    ecc = batch.option("ecc", factor_table("5.2", "pi_ECC"))
    heat = 0.1 * arrhenius(entry["ea"], celsius)
    return _assembled(entry, batch, pi_T=heat, A1=a1, B1=b1, pi_ECC=ecc, lambda_cyc=a1 * b1 * ecc)


MODELS: dict[str, StressModel] = {
    "ic": _silicon,
    "logic_ic": _logic,
    "gaas_ic": _gaas,
    "eeprom": _eeprom,
}

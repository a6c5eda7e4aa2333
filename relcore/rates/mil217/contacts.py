"""Sections 13 to 16: relays, switches, connectors and boards."""

import numpy as np

from relcore.arrays import Floats, filled, given
from relcore.rates.batch import Batch, Terms, Values
from relcore.rates.mil217.common import (
    YES_NO,
    Entry,
    StressModel,
    ambient,
    arrhenius,
    bands,
    environment_default,
    factor_table,
    product,
)
from relcore.tables import table


def _contact_load(entry: Entry, batch: Batch) -> Floats:
    load = batch.load(batch.optional("current_a") / batch.optional("rated_current_a"))
    divisor = batch.option("load_type", factor_table(entry.section, "pi_L_divisor"))
    return np.asarray(np.exp((load / divisor) ** 2))


def _relay(entry: Entry, batch: Batch) -> Terms:
    terms = product(
        entry,
        batch,
        entry["base"] * arrhenius(entry["ea"], ambient(batch, entry["rated_c"])),
        pi_L=_contact_load(entry, batch),
        pi_C=batch.option("contacts", factor_table("13.1", "pi_C")),
        pi_F=batch.option("application", factor_table("13.1", "pi_F")),
    )
    cycles = batch.number("cycles_per_hour")
    worst = max(
        float(row["pi_q"])
        for row in table("mil217/quality_factors")
        if row["table"] == entry.quality_table
    )
    commercial = np.where(cycles <= 1000, np.maximum(cycles / 10, 1), (cycles / 100) ** 2)
    cycling = np.where(terms.factors["pi_Q"] == worst, commercial, np.maximum(cycles, 1) / 10)
    return Terms(terms.base, {"pi_CYC": cycling, **terms.factors})


def _switch(entry: Entry, batch: Batch) -> Terms:
    return product(entry, batch, pi_L=_contact_load(entry, batch))


def _toggle(entry: Entry, batch: Batch) -> Terms:
    contacts = batch.option("contacts", factor_table("14.1", "contacts"))
    return product(entry, batch, pi_L=_contact_load(entry, batch), pi_C=contacts**0.33)


def _breaker(entry: Entry, batch: Batch) -> Terms:
    poles = batch.option("contacts", factor_table("14.2", "pi_C"))
    use = batch.option("application", factor_table("14.2", "pi_U"))
    return product(entry, batch, pi_C=poles, pi_U=use)


def _mated(entry: Entry, batch: Batch, rise: Values) -> Terms:
    """The model is for a mated pair; one half alone has half the rate."""
    by_matings = bands("15.1", "pi_K_by_matings_per_1000h_up_to")
    insert = ambient(batch, 250) + rise
    batch.expect("temperature_c", np.where(insert > 250, insert, np.nan), 20, 250)
    return product(
        entry,
        batch,
        entry["base"] * (1 + batch.option("mated", YES_NO)) / 2,
        pi_T=arrhenius(entry["ea"], insert),
        pi_K=batch.band("matings_per_1000h", batch.number("matings_per_1000h"), by_matings),
    )


def _connector(entry: Entry, batch: Batch) -> Terms:
    """The insert warms by k·I^1.85, with k by the contacts' gauge."""
    amperes = batch.optional("current_a")
    heating = factor_table("15.1", "heating_k_by_gauge")
    rise = batch.option("gauge", heating, where=given(amperes)) * amperes**1.85
    return _mated(entry, batch, batch.number("overheating_c", 0, derived=rise))


def _coaxial(entry: Entry, batch: Batch) -> Terms:
    rise = batch.option("application", factor_table("15.1", "fixed_heating_c"))
    return _mated(entry, batch, filled(batch.optional("overheating_c"), rise))


def _socket(entry: Entry, batch: Batch) -> Terms:
    return product(entry, batch, pi_P=np.exp(((batch.number("pins") - 1) / 10) ** 0.39))


def _board(entry: Entry, batch: Batch) -> Terms:
    planes, by_hand = batch.number("planes"), batch.optional("hand_holes")
    batch.expect("planes", planes, 1, 18)
    by_machine = batch.number("holes", derived=np.where(given(by_hand), 0, np.nan))
    by_hand = filled(by_hand, 0)
    complexity = np.where(planes <= 2, 1, 0.65 * planes**0.63)
    holes = by_machine * complexity + by_hand * (complexity + 13)
    common = product(entry, batch).factors
    rate = entry["base"] * holes * common["pi_Q"] * common["pi_E"]
    factors = {"N1": by_machine, "N2": by_hand, "pi_C": complexity, **common}
    return Terms(entry["base"], factors, rate, "λ_b·(N1·π_C + N2·(π_C + 13))·π_Q·π_E")


def _surface_mount(entry: Entry, batch: Batch) -> Terms:
    """Fatigue of the worst package's joints: λ = ECF / α, with α = N_f / cycles an hour."""

    def tabled(key: str, factor: str, needed: Floats | None = None) -> Floats:
        where = None if needed is None else ~given(needed)
        return batch.option(key, factor_table(entry.section, factor), where=where)

    usual_swing = environment_default(batch, "smt_delta_t_c")
    swing = batch.number("temperature_swing_c", derived=usual_swing)
    heating = batch.optional("theta_jc") * batch.optional("power_w")
    rise = batch.number("overheating_c", 0, derived=heating)
    board, package = tabled("substrate", "alpha_S_ppm"), tabled("package", "alpha_CC_ppm")
    mismatch = np.abs(board * swing - package * (swing + rise)) * 1e-6
    strain = batch.number("distance_mm") / (0.65 * batch.number("joint_height_mm")) * mismatch
    leads, stated = tabled("leads", "pi_LC"), batch.optional("cycles_per_hour")
    cycles = filled(stated, tabled("application", "cycles_per_hour", stated))
    per_hour = cycles * strain**2.26 / (3.5 * leads)
    by_age = bands(entry.section, "ECF_by_life_ratio_up_to")
    failed = batch.band("design_life_h", batch.number("design_life_h") * per_hour, by_age)
    base = 1e6 * per_hour
    return Terms(base, {"ECF": failed, "pi_LC": leads}, base * failed, "λ_b·ECF; λ_b = 10^6/α")


MODELS: dict[str, StressModel] = {
    "relay": _relay,
    "switch": _switch,
    "toggle": _toggle,
    "breaker": _breaker,
    "connector": _connector,
    "coaxial": _coaxial,
    "socket": _socket,
    "board": _board,
    "surface_mount": _surface_mount,
}

"""Given rates, correction factors, «Надёжность ЭРИ» and the user's handbook."""

import doctest
import importlib
import math
import pkgutil
import re
from pathlib import Path

import pytest

import relcore
from relcore import FactorRow, Flag, HandbookEntry, PartLibrary, ReliabilityError, part_rate
from relcore.tables import table


@pytest.mark.parametrize(
    "given", [{"rate_per_1e6h": 2}, {"rate_per_h": 2e-6}, {"rate_fit": 2000}, {"mtbf_h": 5e5}]
)
def test_given_rate_in_any_unit(given):
    part = part_rate("any name", **given)
    assert (part.model, part.flags) == ("given", 0)
    assert part.rate_per_1e6h == pytest.approx(2)


@pytest.mark.parametrize(
    ("kind", "values", "expected"),
    [
        ("конденсатор", {}, 0.6 * 0.7),
        ("transistor", {"a": 0.4}, 0.4 * 0.5),
        (None, {"a": 0.5, "k": 3}, 1.5),
        ("coil", {"environment": "самолетные", "altitude_km": 9, "k3": 2}, 0.9 * 1.46 * 1.13 * 2.5),
        (None, {"environment": "GM; ship", "k1": 2}, 2 * 1.05),
    ],
)
def test_correction_factors(kind, values, expected):
    part = part_rate(kind, base_rate_per_1e6h=0.1, **values)
    assert part.rate_per_1e6h == pytest.approx(0.1 * expected)


def test_standby_rate_comes_from_a_figure_a_model_or_a_ratio():
    def standby(**values):
        return part_rate(rate_per_1e6h=10, **values).standby_rate_per_1e6h

    assert standby() is None
    assert standby(standby_ratio=0.01) == pytest.approx(0.1)
    assert standby(standby_ratio=0.01, standby_rate_per_1e6h=3) == 3
    assert standby(storage_base_rate_per_1e6h=0.5, storage_kt=2, storage_ke=3) == 3
    assert standby(storage_ratio=0.2) == 2


@pytest.mark.parametrize(
    "row", [row for row in table("eri/types") if row["load_model"]], ids=lambda row: row["key"]
)
def test_eri_load_factor_is_near_one_at_rated_load(row):
    part = part_rate(row["key"], environment="1.1", temperature_c=25, load=1)
    expected = 1.2 if row["key"] == "eri_resistor_foil" else 1
    assert part.factors["K_p"] == pytest.approx(expected, abs=0.065)
    assert Flag.SECOND_HAND in part.flags
    assert Flag.OUT_OF_RANGE not in part.flags


def test_eri_resistor_by_hand():
    part = part_rate(
        "Резисторы металлодиэлектрические",
        environment="GM; 1,7",
        quality="ОС",
        temperature_c=50,
        load=0.4,
        resistance_ohm=1000,
        rated_power_w=0.5,
        tolerance_percent=5,
    )
    k_p = 0.26 * math.exp(0.5078 * (323 / 343) ** 9.278 + (0.4 / 0.878 * 323 / 273) ** 0.886)
    assert part.rate_per_1e6h == pytest.approx(0.048 * k_p * 0.7 * 0.7 * 1 * 5 * 0.3)
    assert part.flags == Flag.SECOND_HAND


def test_eri_capacitance_is_converted_and_temperature_counts_once():
    ceramic = part_rate("eri_capacitor_ceramic", environment="1.1", capacitance_uf=0.1)
    assert ceramic.factors["K_C"] == pytest.approx(0.4 * 1e5**0.12)
    hot = part_rate("eri_capacitor_electrolytic", environment="1.1", temperature_c=85, load=1)
    assert list(hot.factors) == ["K_p", "K_C", "K_e", "K_pr"]
    assert hot.factors["K_p"] == pytest.approx(15.04, rel=0.002)  # the table that is left out


def test_gap_in_a_table_is_refused_and_hot_junction_is_flagged():
    with pytest.raises(ReliabilityError, match=r"0\.062…0\.5; 1…2; 5…10"):
        part_rate("eri_resistor_metal_film", environment="1.1", rated_power_w=3)
    part = part_rate("eri_diode", environment="1.1", temperature_c=60, load=0.9)
    assert Flag.OUT_OF_RANGE in part.flags


def test_own_handbook_with_options_curves_powers_and_storage():
    rows = [
        FactorRow("Ke", 4, "environment", "field|поле"),
        FactorRow("Kt", 1, "temperature_c", at=25),
        FactorRow("Kt", 3, "temperature_c", at=65),
        FactorRow("Kn", 0.5, "channels", exponent=2),
        FactorRow("Kx", 3, storage=True),
    ]
    library = PartLibrary([HandbookEntry("bjt", 0.1, rows, storage_base_rate=0.001)])
    values = {"library": library, "environment": "Поле", "channels": 4}
    part = part_rate("bjt", temperature_c=45, **values)
    assert (part.model, part.flags) == ("user", 0)
    assert part.rate_per_1e6h == pytest.approx(0.1 * 4 * 2 * 8)
    assert part.standby_rate_per_1e6h == pytest.approx(0.003)
    with pytest.raises(ReliabilityError, match="25…65"):
        part_rate("bjt", temperature_c=66, **values)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (
            [FactorRow("K", 1, "load", low=0, high=0.6), FactorRow("K", 2, "load", low=0.5)],
            "overlap",
        ),
        ([FactorRow("K", 1, "load", at=0), FactorRow("K", 2, "load", low=0.5)], "mix"),
        ([FactorRow("K", 1, "load", "half")], "does not suit"),
    ],
)
def test_faulty_handbook_is_refused(rows, fault):
    with pytest.raises(ReliabilityError, match=fault):
        HandbookEntry("x", 1, rows)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("resistor_RMM", "resistor_RM"),
        ("zener", "eri_zener"),
        ("конденсатор танталовый чип", "capacitor_CWR"),
    ],
)
def test_unknown_type_suggests_the_nearest(typed, meant):
    with pytest.raises(ReliabilityError, match=meant):
        part_rate(typed)


def test_misspelt_parameter_is_refused():
    with pytest.raises(ReliabilityError, match="temperature_c"):
        part_rate("RM", temperature=40)


def test_every_type_is_found_by_its_key():
    library = PartLibrary()
    assert all(library.get(kind.key.upper()) is kind for kind in library)


def test_public_names_load():
    assert all(getattr(relcore, name).__name__ == name for name in relcore.__all__)


def test_examples_in_docstrings():
    names = [module.name for module in pkgutil.walk_packages(relcore.__path__, "relcore.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 5


def test_every_public_name_is_documented():
    manual = (Path(__file__).parents[2] / "docs" / "reliability.md").read_text(encoding="utf-8")
    assert [name for name in relcore.__all__ if not re.search(f"`{name}[`(]", manual)] == []


@pytest.mark.parametrize(
    ("levels", "factor", "doubted"),
    [("B; JANTX; M", 0.03, True), ("M; B", 1, False), ("ВП; P; commercial", 0.3, False)],
)
def test_a_level_meant_for_another_family_is_not_taken_silently(levels, factor, doubted):
    found = part_rate("capacitor_CK", environment="GB", quality=levels, method="count")
    assert found.factors["pi_Q"] == factor
    assert [True for text in found.warnings if "«B» and «M»" in str(text)] == [True] * doubted

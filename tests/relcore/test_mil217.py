"""MIL-HDBK-217F against its worked examples and its printed parts-count table."""

import math

import pytest

from relcore import Flag, PartLibrary, ReliabilityError, part_rate
from relcore.rates.engine import part_rates
from relcore.rates.library import describe
from relcore.rates.parameters import PARAMETERS
from relcore.tables import table
from tests.support import read_rows

DUAL = {"application": "linear", "rated_power_w": 0.35, "quality": "JAN", "environment": "NS"}
EXAMPLES = {
    "CMOS gate array": [
        ("ic_digital_mos", {"gates": 250, "pins": 24, "package": "dip_glass_seal", "years": 2,
         "temperature_c": 48, "power_w": 0.075, "theta_jc": 28, "environment": "AIC",
         "screening_points": 80})],
    "Flotox EEPROM": [
        ("ic_eeprom_flotox", {"kbit": 128, "write_cycles": 10000, "pins": 28, "years": 3,
         "package": "dip_glass_seal", "junction_c": 80, "environment": "AUC", "quality": "B-1",
         "ecc": "none"})],
    "GaAs MMIC": [
        ("ic_gaas_mmic", {"elements": 4, "application": "mmic_driver_high_power_or_unknown",
         "pins": 16, "package": "flatpack", "junction_c": 145, "environment": "GB",
         "quality": "B-1", "years": 1})],
    "dual bipolar transistor (sum of both sides)": [
        ("bjt", DUAL | {"load": 0.5, "junction_c": 62}),
        ("bjt", DUAL | {"load": 0.3, "junction_c": 59})],
    "CQ capacitor": [
        ("CQ", {"capacitance_uf": 0.015, "rated_voltage_v": 400, "voltage_v": 200,
         "ac_voltage_v": 50, "temperature_c": 50, "quality": "non-ER", "environment": "GF"})],
    "leadless SMT package": [
        ("board_smt", {"distance_mm": 740 * 0.0254, "joint_height_mm": 5 * 0.0254, "theta_jc": 20,
         "power_w": 0.5, "substrate": "epoxy_glass", "package": "plastic", "leads": "leadless",
         "environment": "GF", "cycles_per_hour": 0.03, "design_life_h": 175200})],
}  # fmt: skip
WORKED = read_rows("mil217_worked_examples.csv")
ENVIRONMENTS = table("mil217/environments")
MIL_TYPES = [kind for kind in PartLibrary() if kind.handbook == "mil217"]


@pytest.mark.parametrize("example", WORKED[:6], ids=lambda row: row["case"])
def test_worked_example(example):
    parts = [part_rate(kind, **values) for kind, values in EXAMPLES[example["case"]]]
    total = sum(part.rate_per_1e6h for part in parts)
    # The EEPROM was recomputed with 1000 bits to the kilobit; 1024 gives the printed answer.
    exact = "handbook_answer" if "EEPROM" in example["case"] else "recomputed"
    assert total == pytest.approx(float(example[exact]), rel=0.006)
    assert total == pytest.approx(float(example["handbook_answer"]), rel=0.09)
    assert [part.flags for part in parts] == [Flag.SECOND_HAND] * len(parts)
    for pair in filter(None, example["handbook_factors"].split("; ")):
        name, printed = pair.split("=")
        assert parts[0].factors[name] == pytest.approx(float(printed), rel=0.06), name


@pytest.mark.parametrize("example", WORKED[6:], ids=lambda row: row["inputs"])
def test_custom_screening_example(example):
    points = sum(map(int, example["inputs"].removeprefix("points=").split("+")))
    part = part_rate("ic_linear_100", environment="GB", screening_points=points)
    assert round(part.factors["pi_Q"], 1) == float(example["handbook_answer"])


@pytest.mark.parametrize(
    "row",
    [row for row in table("mil217/parts_count") if not row["key"].startswith("motor")],
    ids=lambda row: row["key"],
)
def test_stress_model_at_the_appendix_defaults_gives_the_parts_count_row(row):
    key = row["key"]
    places = [place for place in ENVIRONMENTS if row[place["env"]]]
    junctions = [float(place["parts_count_junction_c"]) for place in places]
    if key.startswith("laser"):
        junctions = [min(celsius, 75) for celsius in junctions]
    columns = {
        "type": [key] * len(places),
        "environment": [place["env"] for place in places],
        "temperature_c": [float(place["parts_count_ambient_c"]) for place in places],
        "junction_c": [130] * len(places) if key == "bjt_rf_power" else junctions,
        "overheating_c": [0] * len(places),
    }
    rates = part_rates(columns)
    (block,) = rates.blocks
    assert block.model == "mil217-stress"
    printed = [float(row[place["env"]]) for place in places]
    # Two printed digits leave 5 %; GaAs and laser rows are known to print up to 12 % higher.
    tolerance = 0.13 if "gaas" in key else 0.065
    assert rates.operating / block.factors.get("pi_Q", 1) == pytest.approx(printed, rel=tolerance)


@pytest.mark.parametrize("kind", MIL_TYPES, ids=lambda kind: kind.key)
def test_every_model_reads_only_declared_parameters_and_gives_a_rate(kind):
    for method in kind.models:
        _terms, needs = describe(kind, method)
        assert needs.keys() <= PARAMETERS.keys()
        values = {
            key: need.options[0] if need.options else 8
            for key, need in needs.items()
            if need.required
        }
        part = part_rate(kind.key, **values | {"method": method, "environment": "GF"})
        assert 0 < part.rate_per_1e6h < 1000
        assert Flag.SECOND_HAND in part.flags


def test_parts_count_picks_the_band_and_applies_quality_and_learning():
    part = part_rate("ic_digital_bipolar", gates=101, environment="GM", quality="B-1", years=0.1)
    assert (part.model, part.rate_per_1e6h) == ("mil217-count", pytest.approx(0.038 * 2 * 2))


@pytest.mark.parametrize(
    ("key", "flag"),
    [
        ("resistor_RM", Flag.RECOMPUTED),
        ("bjt", Flag.EARLIER_EDITION),
        ("motor_servo", Flag.SINGLE_SOURCE),
    ],
)
def test_parts_count_flags_its_basis(key, flag):
    assert flag in part_rate(key, environment="GB").flags


def test_suspect_parts_count_rows_are_left_out():
    library = PartLibrary()
    assert library.get("transformer_switching") is None
    assert list(library.get("diode_varactor").models) == ["stress"]
    assert list(library.get("board_smt").models) == ["stress"]


def test_relay_cycling_depends_on_the_quality_level():
    def cycling(quality, cycles):
        values = {"environment": "GF", "temperature_c": 40, "cycles_per_hour": cycles}
        return part_rate("relay_dry_reed", quality=quality, **values).factors["pi_CYC"]

    assert [cycling("M", n) for n in (0.5, 5, 2000)] == [0.1, 0.5, 200]
    assert [cycling("commercial", n) for n in (5, 500, 2000)] == [1, 50, 400]


def test_connector_heating_and_half_pair():
    values = {"environment": "GB", "quality": "MIL-SPEC", "temperature_c": 25, "gauge": "20"}
    part = part_rate("connector_circular", current_a=5, mated="no", matings_per_1000h=5, **values)
    insert = 298 + 0.64 * 5**1.85
    heat = math.exp(-0.14 / 8.617e-5 * (1 / insert - 1 / 298))
    assert part.rate_per_1e6h == pytest.approx(0.001 / 2 * heat * 2)


def test_hand_soldered_board_has_no_assumed_machine_holes():
    values = {"environment": "GB", "quality": "MIL-SPEC", "method": "stress"}
    part = part_rate("board_pth", hand_holes=100, planes=2, **values)
    assert part.rate_per_1e6h == pytest.approx(0.000017 * 100 * 14)


@pytest.mark.parametrize(
    ("kind", "values", "key"),
    [
        ("ic_digital_mos", {"gates": 60001}, "gates"),
        ("ic_digital_mos_100", {"gates": 101}, "gates"),
        ("ic_digital_mos", {}, "gates"),
        ("bjt_rf_power", {"load": 0.6, "temperature_c": 50}, "load"),
        ("CK", {"voltage_v": 60, "rated_voltage_v": 50, "temperature_c": 50}, "load"),
        ("CK", {"load": 1.2}, "load"),
        ("CK", {"quality": "ВП"}, "quality"),
        ("relay_contactor", {"environment": "CL"}, "environment"),
    ],
)
def test_values_without_figures_are_refused(kind, values, key):
    with pytest.raises(ReliabilityError) as error:
        part_rate(kind, **{"environment": "GB"} | values)
    assert [finding.key for finding in error.value.findings] == [key]


def test_extrapolation_and_assumptions_are_stated():
    part = part_rate("RM", environment="GB", temperature_c=170, load=0.5, rated_power_w=0.25)
    assert part.flags == Flag.SECOND_HAND | Flag.OUT_OF_RANGE | Flag.ASSUMED
    assert part.factors["pi_P"] == pytest.approx(0.125**0.39)
    extrapolated, assumed = map(str, part.warnings)
    assert "extrapolated" in extrapolated
    assert "taken: commercial" in assumed

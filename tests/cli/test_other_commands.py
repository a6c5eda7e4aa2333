"""`curve`, `compare`, `simulate`, `template` and `example`."""

import shutil
from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest

from tests.support import DATA

DEPOT = {"time_h": 48, "group_strategy": 3, "group_time_h": 2000, "stock": 1, "group_stock": 2}


def test_every_point_of_a_curve_is_the_optimal_kit(zipopt):
    curve = zipopt("curve pamir1.csv --from 0,9 --to 0,99 --json").json
    points = curve["points"]
    assert len(points) >= 20
    assert all(point["optimal"] for point in points)
    assert points[0]["availability"] >= 0.9
    assert points[-1]["availability"] >= 0.99
    assert all(
        a["cost"] < b["cost"] and a["availability"] < b["availability"] for a, b in pairwise(points)
    )
    best = zipopt(f"optimize pamir1.csv --json --availability {points[7]['availability']!r}").json
    assert best["cost"] == points[7]["cost"]
    assert curve["present"]["cost"] == 1_937_650
    assert curve["marginal_path"]


def test_one_point_of_a_curve_can_be_listed_and_saved(zipopt):
    command = "curve pamir1.csv --from 0.95 --to 0.97 --points 3"
    assert "1 1,914,000 166 0.950001" in zipopt(command).text
    assert "19 Реле РЭС-49 40" in zipopt(f"{command} --point 1 -o kit.xlsx").text
    assert zipopt("evaluate kit.xlsx --json").json["cost"] == 1_914_000
    kit = zipopt(f"{command} --point 2 --json").json
    required = kit["settings"]["availability"]
    assert len(str(required)) < 10
    assert (
        zipopt(f"optimize pamir1.csv --json --availability {required}").json["cost"] == kit["cost"]
    )
    assert "from 1 to 3" in zipopt(f"{command} --point 4", status=2).err
    assert "kit.png" in zipopt(f"{command} --point 1 -o kit.png", status=2).err


def test_a_curve_is_drawn(zipopt):
    zipopt("curve pamir1.csv --points 3 -o curve.svg -o curve.xlsx")
    assert b"<svg" in Path("curve.svg").read_bytes()
    assert any(sheet._charts for sheet in openpyxl.load_workbook("curve.xlsx"))


def test_a_result_workbook_is_compared_as_it_stands(zipopt):
    zipopt("optimize pamir1.csv --availability 0.95 --method marginal -o kit.xlsx")
    found = zipopt("compare kit.xlsx --json", str(DATA / "pamir1_rd_kit.csv")).json
    assert [(one["label"], one["cost"], one["curve"]) for one in found["variants"]] == [
        ("kit.xlsx", 1_937_650, None),
        ("pamir1_rd_kit.csv", 3_395_650, None),
    ]
    assert [sum(line["stock"][i] for line in found["lines"]) for i in (0, 1)] == [164, 245]


def test_one_form_and_a_change_are_compared_before_and_after(zipopt):
    flags = "pamir1.csv --availability 0.95 --scale-periods 0.5"
    before, after = zipopt(f"compare {flags} --json").json["variants"]
    assert before["cost"] == 1_914_000
    assert after["cost"] == zipopt(f"optimize {flags} --json").json["cost"]
    assert "pamir1.csv, replenishment periods × 0.5" in zipopt(f"compare {flags}").text
    assert "two forms or more" in zipopt("compare pamir1.csv", status=2).err


def test_namesakes_in_two_folders_with_their_curves(zipopt, write_form):
    write_form("a/form.csv", {"stock": 1}, {"stock": 1})
    write_form("b/form.csv", {"stock": 2})
    found = zipopt("compare */form.csv --json -o both.xlsx").json
    assert [Path(one["label"]).parent.name for one in found["variants"]] == ["a", "b"]
    assert [line["stock"] for line in found["lines"]] == [[1, 2], [1, None]]
    assert all(one["curve"]["points"] for one in found["variants"])


def test_compare_lists_the_errors_of_all_forms(zipopt):
    assert len(zipopt("compare a.csv b.csv --json", status=2).json["problems"]) == 2


def test_a_simulation_is_seeded_and_brackets_the_calculation(zipopt):
    command = "simulate pamir1.csv --precision 0.01 --json --seed"
    first, again, other = (zipopt(command, seed).json for seed in "112")
    assert first == again != other
    assert first["availability_low"] < 0.951033 < first["availability_high"]
    assert len(first["lines"]) == 30


def test_a_requirement_that_is_not_confirmed_is_said_plainly(zipopt):
    run = zipopt("simulate pamir1.csv --availability 0.99 --precision 0.01 -o check.xlsx")
    assert "NOT confirmed" in run.text
    assert Path("check.xlsx").exists()


@pytest.mark.parametrize("structure", ["group", "two-level"])
def test_every_command_takes_every_structure(zipopt, write_form, structure):
    write_form("form.csv", DEPOT, DEPOT | {"unit_cost": 900})
    flags = f"form.csv --structure {structure} --products 8 --json"
    kit = zipopt(f"optimize {flags} --availability 0.999 -o kit.xlsx").json
    assert ("group_stock" in kit["lines"][0]) == (structure == "two-level")
    assert zipopt("evaluate kit.xlsx --json").json["availability"] == kit["availability"]
    curve = zipopt(f"curve {flags} --from 0.999 --to 0.9999 --points 2").json
    assert curve["points"][0]["cost"] == kit["cost"]
    assert zipopt("compare form.csv kit.xlsx --json").json["variants"][1]["cost"] == kit["cost"]
    per_product = f"{kit['cost']:,.0f} {kit['cost'] / 8:,.0f}"
    assert per_product in zipopt("compare form.csv kit.xlsx").text
    simulated = zipopt("simulate kit.xlsx --precision 0.001 --json").json
    assert simulated["availability"] == pytest.approx(kit["availability"], abs=0.002)


def test_the_main_job_from_the_example(zipopt):
    assert "pamir1" in zipopt("example --json").json["examples"]
    zipopt("example pamir1")
    assert "1 914 000" in zipopt("optimize pamir1.xlsx --availability 0.95").text


def test_a_users_file_is_never_replaced_silently(zipopt):
    zipopt("example pamir1")
    zipopt("example pamir1")
    shutil.copy("pamir1.csv", "pamir1.xlsx")
    assert "--force" in zipopt("example pamir1", status=2).err
    assert "--force" in zipopt("template -o pamir1.xlsx", status=2).err
    assert Path("pamir1.xlsx").read_bytes() == Path("pamir1.csv").read_bytes()
    zipopt("example pamir1 --force")
    assert zipopt("evaluate pamir1.xlsx --json").json["spares"] == 164


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("", "form.xlsx"),
        ("--structure two-level", "form-two-level.xlsx"),
        ("parts", "parts.xlsx"),
        ("handbook", "handbook.xlsx"),
        ("grades", "grades.xlsx"),
        ("tests", "tests.xlsx"),
    ],
)
def test_templates(zipopt, words, name):
    assert zipopt(f"template {words} --json").json == {"file": name}
    assert any(sheet.data_validations.count for sheet in openpyxl.load_workbook(name))

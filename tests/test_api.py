"""The public interface, used as a notebook would use it."""

import shutil

import pandas as pd
import pytest

import zipopt
from tests.support import DATA, ROOT

PAMIR = ROOT / "datasets" / "pamir1.xlsx"


@pytest.fixture
def frame():
    return pd.read_csv(DATA / "pamir1.csv")


def test_released_names_are_all_there():
    functions = "read_form evaluate optimize frontier simulate compare what_if sensitivity advise"
    others = "predict save Form KitResult ZipoptError InputError GoalError"
    for name in f"{functions} {others}".split():
        assert callable(getattr(zipopt, name)), name
        assert name in zipopt.__all__


def test_a_path_a_form_and_a_frame_are_alike(frame):
    for source in (PAMIR, str(PAMIR), zipopt.read_form(PAMIR), frame):
        assert zipopt.evaluate(source).availability == pytest.approx(0.951032785566505, rel=1e-12)
        assert zipopt.optimize(source, availability=0.95).cost == 1_914_000


def test_the_callers_frame_is_left_alone(frame):
    before = frame.copy()
    zipopt.optimize(zipopt.what_if(frame, rates=2), availability=0.95)
    pd.testing.assert_frame_equal(frame, before)


def test_a_result_and_its_frame_are_forms(frame):
    kit = zipopt.optimize(frame, budget=1_500_000)
    assert zipopt.evaluate(kit).availability == kit.availability
    assert zipopt.evaluate(kit.to_frame()).availability == kit.availability


def test_results_are_brief_in_a_notebook(frame):
    kit = zipopt.optimize(frame, availability=0.95)
    assert "cost=1914000" in repr(kit) and len(repr(kit)) < 250
    assert kit.to_frame()[["quantity", "strategy", "stock"]].dtypes.eq("int64").all()


def test_curve_simulation_and_comparison(frame):
    curve = zipopt.frontier(frame, 0.95, 0.96, points=5)
    assert curve.to_frame().cost[0] == 1_914_000
    check = zipopt.simulate(curve.points[0], seed=1, precision=0.01)
    assert check.availability_low < 0.955 and check.availability_high > 0.95
    compared = zipopt.compare(frame, zipopt.what_if(frame, prices=2), availability=0.95)
    assert [variant.result.cost for variant in compared.variants] == [1_914_000, 3_828_000]


def test_errors_carry_their_places(frame):
    frame.loc[3, "quantity"] = -1
    with pytest.raises(zipopt.InputError) as raised:
        zipopt.evaluate(frame)
    assert raised.value.problems[0].place.field == "quantity"
    assert "столбец" in raised.value.text("ru")


def test_save_writes_a_form_and_spares_the_input(tmp_path):
    source = shutil.copy(PAMIR, tmp_path)
    kit = zipopt.optimize(source, availability=0.95)
    zipopt.save(kit, tmp_path / "kit.xlsx")
    assert zipopt.evaluate(tmp_path / "kit.xlsx").availability == kit.availability
    with pytest.raises(zipopt.InputError, match="overwrite"):
        zipopt.save(kit, source)
    assert zipopt.evaluate(source).cost == 1_937_650


def test_every_kind_of_result_can_be_saved(tmp_path, frame):
    results = {
        "Памир": zipopt.frontier(PAMIR, points=3),
        "СН-152": zipopt.simulate(frame, precision=0.02),
        "pamir1.xlsx": zipopt.compare(PAMIR, zipopt.optimize(frame, budget=1e6)),
        "controller.xlsx": zipopt.predict(ROOT / "datasets" / "controller.xlsx"),
    }
    for expected, result in results.items():
        zipopt.save(result, tmp_path / "result.html", "en")
        assert expected in (tmp_path / "result.html").read_text(encoding="utf-8")

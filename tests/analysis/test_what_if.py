import numpy as np
import pytest

from tests.support import make_form, pamir
from zipopt.analysis.selection import select_lines
from zipopt.analysis.what_if import what_if
from zipopt.errors import InputError
from zipopt.model.parts import PartsList
from zipopt.model.rates import line_rates

LINE = {"quantity": 2, "rate_per_1e6h": 50, "unit_cost": 100, "stock": 3}
GROUP = {"group_strategy": 2, "group_time_h": 4000, "group_second_parameter": 200}


def mixed(**settings):
    lines = [
        {"strategy": 1, "time_h": 8000, "group_strategy": 3, "group_time_h": 700},
        {"strategy": 2, "time_h": 6000, "second_parameter": 60},
        {"strategy": 3, "time_h": 300, **GROUP},
        {"strategy": 4, "time_h": 500, "second_parameter": 1},
    ]
    return make_form([LINE | line for line in lines], **settings)


def column(form, key):
    return np.nan_to_num(form.parts[key]).tolist()


def test_periods_are_the_times_of_periodic_strategies_on_both_levels():
    form = what_if(mixed(structure="two-level", products=3), periods=0.5)
    assert column(form, "time_h") == [4000, 3000, 300, 500]
    assert column(form, "group_time_h") == [700, 0, 2000, 0]
    assert column(form, "second_parameter") == [0, 60, 0, 1]


def test_deliveries_include_emergency_ones_but_not_a_minimum_level():
    form = what_if(mixed(structure="two-level", products=3), deliveries=2)
    assert column(form, "time_h") == [8000, 6000, 600, 1000]
    assert column(form, "second_parameter") == [0, 120, 0, 1]
    assert column(form, "group_time_h") == [1400, 0, 4000, 0]
    assert column(form, "group_second_parameter") == [0, 0, 400, 0]


def test_rates_scale_the_demand_whichever_way_they_are_given():
    base = {"quantity": 2, "unit_cost": 1, "strategy": 3, "time_h": 10}
    components = {
        "operating_rate_per_1e6h": 9,
        "standby_rate_per_1e6h": 2,
        "storage_rate_per_1e6h": 1,
        "maintenance_rate_per_1e6h": 30,
        "maintenance_share": 0.1,
        "usage_factor": 0.6,
    }
    form = make_form([base | {"rate_per_1e6h": 5}, base | {"mtbf_h": 4e4}, base | components])
    before, after = line_rates(form), line_rates(what_if(form, rates=1.5))
    assert np.allclose(after, 1.5 * np.array(before), rtol=1e-14, atol=0)


def test_a_change_is_recorded_and_leaves_the_original_alone():
    form = mixed()
    changed = what_if(form, prices=1.25, lines="2-3")
    assert column(changed, "unit_cost") == [100, 125, 125, 100]
    assert list(map(str, changed.changes)) == ["prices × 1.25 for 2-3"]
    assert column(form, "unit_cost") == [100] * 4


def test_a_change_that_touches_nothing_is_a_warning():
    (warning,) = what_if(mixed(), periods=0.5, lines="strategy=3").warnings
    assert "changes nothing" in str(warning)


@pytest.mark.parametrize("factor", [0, -1, float("nan"), float("inf"), "2"])
def test_a_factor_must_be_a_positive_number(factor):
    with pytest.raises(InputError, match="--scale-rates must be a factor"):
        what_if(mixed(), rates=factor)


def test_lines_need_a_change():
    with pytest.raises(InputError, match="--lines only says where"):
        what_if(mixed(), lines=["1"])


@pytest.mark.parametrize(
    ("selectors", "numbers"),
    [
        (["реле  рэс-49"], [19]),
        (["Субблок Ф?-1"], [20, 22]),
        (["ВС-5*", "1"], [1, 2, 3, 5, 6]),
        (["2, 5-7"], [2, 5, 6, 7]),
        (["Резистор ОМЛТ-0,125-1,1 кОм"], [28]),
        (["strategy=2"], [19, 20, 21, 22, 23]),
    ],
)
def test_selectors(selectors, numbers):
    assert (np.flatnonzero(select_lines(pamir().parts, selectors)) + 1).tolist() == numbers


def test_a_name_or_part_number_comes_before_its_other_meanings():
    parts = PartsList(["2", "a*", "ab", "c"], {}, part_numbers=["", "", "", "X.1"])
    picked = [select_lines(parts, [text]).nonzero()[0].tolist() for text in ("2", "a*", "x.1")]
    assert picked == [[0], [1], [3]]


def test_every_selector_that_picks_nothing_is_named():
    with pytest.raises(InputError) as caught:
        select_lines(pamir().parts, ["Реле РЭС-94", "1", "29-31"])
    misspelt, outside = map(str, caught.value.problems)
    assert "Did you mean «Реле РЭС-49»?" in misspelt
    assert "from 1 to 30" in outside

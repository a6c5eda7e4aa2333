"""Trees, restoration, durability, the quality factor and estimates."""

import math

import numpy as np
import pytest
from scipy.stats import poisson

import relcore
from relcore import ReliabilityError
from relcore.analyses import contributions, failure_mode_probability
from relcore.lifetime import durability
from relcore.product import Product
from relcore.quality import process_score
from relcore.tree import Tree

NAN = math.nan


def test_series_tree_sums_its_essential_parts():
    tree = Tree([-1, 0, 1, 1, 0], quantity=[1, 2, 3, 1, 5], essential=[1, 1, 1, 1, 0])
    product = Product(tree, [NAN, NAN, 1e-6, 2e-6, 9e-6])
    assert product.life.rate == pytest.approx(1e-5)
    assert tree.installed.tolist() == [1, 2, 6, 2, 5]
    assert contributions(product, "xxaba") == [
        ("a", pytest.approx(0.6)),
        ("b", pytest.approx(0.4)),
    ]


def test_restoration_time_is_weighted_by_rate_and_inherited():
    tree = Tree([-1, 0, 0, -1], repair_h=[NAN, 1, 4, 10])
    assert Product(tree, [0, 3, 1, 1]).restoration_h[-1] == pytest.approx((3 + 4 + 10) / 5)
    tree = Tree([-1, 0, 0], repair_h=[2, NAN, NAN])
    assert Product(tree, [0, 3, 1]).restoration_h.tolist() == [2, 2, 2, 2]
    assert relcore.availability(990, 10) == pytest.approx(0.99)


def test_each_cycle_is_found_once_without_the_rows_that_hang_from_it():
    with pytest.raises(ReliabilityError) as error:
        Tree([-1, 2, 3, 1, 3, 5])
    assert [finding.rows for finding in error.value.findings] == [(1, 2, 3), (5,)]


def test_failure_mode_probability():
    product = Product(Tree([-1, 0, 0], quantity=[2, 3, 1]), [0, 1e-6, 5e-6])
    expected = (1 - math.exp(-6e-6 * 1e4)) * 0.3 * math.exp(-1e-5 * 1e4)
    assert failure_mode_probability(product, 1, 0.3, 1e4) == pytest.approx(expected)


def test_part_of_an_absent_assembly_has_no_failure_mode():
    product = Product(Tree([-1, 0], quantity=[0, 1], spare=[0, 1]), [0, 100])
    assert failure_mode_probability(product, 1, 0.3, 1e4) == 0


def test_durability_and_planned_replacements():
    """A fan of 20,000 h and a battery of 3 years in a frame of 43,800 h, used half the time."""
    arguments = {
        "life_h": [43_800, NAN, 20_000, NAN],
        "life_years": [12, NAN, NAN, 2.5],
        "replaceable": [0, 1, 0, 1],
        "usage_factor": 0.5,
    }
    tree = Tree([-1, 0, 1, 0])
    found = durability(tree, **arguments)
    assert (found.resource_h, found.service_life_years) == (43_800, 10)
    assert found.replacements.tolist() == [0, 2, 0, 3]  # none on the last day
    assert found.planned_rate_per_h[1] == pytest.approx(2 / 87_600)
    assert durability(tree, **arguments, planned_years=4).replacements[1] == 0
    endless = durability(Tree([-1]), life_h=1000, replaceable=True)
    assert (endless.service_life_years, endless.planned_rate_per_h[0]) == (None, 1e-3)


def test_process_grades_at_average_scores():
    grades = relcore.process_grades({}, years=2, temperature_swing_c=20, vibration_g=1)
    published = [0.2393, 0.0903, 0.1434, 0.0338, 0.1427, 0.2396, 0.1045]
    assert list(grades.multipliers.values())[:7] == pytest.approx(published, abs=6e-5)
    p, d, m, s, *rest = published
    thermal, shaking = 1 - math.exp(-0.065 * 20.6**0.6), 1 - math.exp(-0.046)
    early = 2**-0.62 / 1.77 * 0.855 * (0.8 * thermal + 0.2 * shaking) / 0.205
    growth = 1.12 * 4**-0.5 / 2**-0.5
    expected = p * early + d * growth + m * early * growth + s * growth + sum(rest)
    assert grades.factor == pytest.approx(expected, rel=3e-4)
    assert len(grades.warnings) == 8


def test_perfect_scores_are_not_credible():
    from relcore.quality import PROCESSES

    scores = dict.fromkeys(PROCESSES, process_score([(1, 3), (1, 5)]))
    grades = relcore.process_grades(scores, years=0.5, temperature_swing_c=0, vibration_g=0)
    assert grades.factor == 0
    assert "not credible" in str(grades.warnings[0])


@pytest.mark.parametrize("failures", [1, 7, 5000])
def test_confidence_bounds_leave_the_stated_poisson_tails(failures):
    found = relcore.estimate_rate(failures, 1e5, confidence=0.9)
    assert poisson.cdf(failures, found.rate_high * 1e5) == pytest.approx(0.05)
    assert poisson.sf(failures - 1, found.rate_low * 1e5) == pytest.approx(0.05)
    stopped = relcore.estimate_rate(failures, 1e5, failure_terminated=True)
    assert poisson.cdf(failures - 1, stopped.rate_high * 1e5) == pytest.approx(0.05)


def test_life_table_with_and_without_withdrawals():
    whole = relcore.life_table([10, 30, 30, 40], intervals=2)
    assert whole.reliability.tolist() == [0.75, 0]
    assert whole.rate_per_h == pytest.approx([1 / 70, 3 / 40])
    censored = relcore.life_table([10, 15, 30, 40], [1, 0, 1, 0], [1, 1, 1, 2], intervals=2)
    assert censored.reliability == pytest.approx([4 / 5, 4 / 5 * 2 / 3])
    assert censored.at_risk.tolist() == [5, 3]


def test_random_tree_against_simulation():
    random = np.random.default_rng(6)
    parent = [-1, 0, 0, 1, 1, 3, 3, 2]
    quantity, spare = [1, 2, 1, 1, 2, 1, 1, 3], [0, 1, 2, 1, 0, 0, 1, 1]
    cold, rates = [0, 0, 1, 0, 0, 0, 1, 0], random.uniform(1e-4, 1e-3, 8)

    def unit(row):
        inside = [group(child) for child, above in enumerate(parent) if above == row]
        return np.min(inside, axis=0) if inside else random.exponential(1 / rates[row], 100_000)

    def group(row):
        lives = np.sort([unit(row) for _ in range(quantity[row] + spare[row])], axis=0)
        return lives.sum(axis=0) if cold[row] else lives[spare[row]]

    sample = group(0)
    life = Product(Tree(parent, quantity=quantity, spare=spare, cold=cold), rates).life
    assert life.mean == pytest.approx(sample.mean(), abs=4 * sample.std() / 316)
    assert life.reliability(life.mean) == pytest.approx((sample > life.mean).mean(), abs=0.007)

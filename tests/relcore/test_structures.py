"""Redundancy against Markov chains, numerical integration and simulation."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

from relcore import ReliabilityError, exponential, redundant, series
from relcore.product import Product
from relcore.tree import Tree


def chain_mean(rate, working, spare, cold, repair_h):
    """Mean time to absorption of the birth-and-death chain, by a linear solve at 400 digits."""
    with mp.workdps(400):
        generator = mp.zeros(spare + 1)
        for failed in range(spare + 1):
            up = mp.mpf(rate) * (working if cold else working + spare - failed)
            down = failed / mp.mpf(repair_h) if repair_h else 0
            generator[failed, failed] = up + down
            if failed < spare:
                generator[failed, failed + 1] = -up
            if failed:
                generator[failed, failed - 1] = -down
        return float(mp.lu_solve(generator, mp.ones(spare + 1, 1))[0])


@pytest.mark.parametrize("cold", [False, True])
@pytest.mark.parametrize("repair_h", [None, 20])
@pytest.mark.parametrize(
    ("rate", "working", "spare"),
    [(1e-3, 1, 1), (1e-3, 3, 2), (1e-12, 1, 4), (1e-9, 5000, 12), (0.5, 2, 30)],
)
def test_mean_life_against_a_markov_chain(rate, working, spare, cold, repair_h):
    group = redundant(exponential(rate), working=working, spare=spare, cold=cold, repair_h=repair_h)
    assert group.mean == pytest.approx(chain_mean(rate, working, spare, cold, repair_h), rel=1e-12)


def test_published_means_with_repair():
    unit, gamma = exponential(1e-3), 0.02
    assert redundant(unit, working=3, spare=2, repair_h=20).mean == pytest.approx(94_950)
    cold = redundant(unit, working=3, spare=2, cold=True, repair_h=20)
    assert cold.mean == pytest.approx(202_851.85, abs=0.005)
    assert redundant(unit, repair_h=20).mean == pytest.approx((1 + 3 * gamma) / (2 * gamma * 1e-3))
    assert redundant(unit, cold=True, repair_h=20).mean == pytest.approx((2 + 1 / gamma) / 1e-3)


@pytest.mark.parametrize("cold", [False, True])
@pytest.mark.parametrize(
    ("rate", "working", "spare", "time"),
    [(1e-4, 1, 2, 5e3), (1e-15, 2, 3, 10), (1e-6, 2000, 500, 2.2e5), (1e-3, 4, 1, 5e4)],
)
def test_both_tails_against_exact_sums(rate, working, spare, time, cold):
    with mp.workdps(200):
        x, total = mp.mpf(rate) * time, working + spare
        terms = (
            mp.exp(-working * x) * (working * x) ** k / mp.factorial(k)
            if cold
            else mp.binomial(total, k) * (1 - mp.exp(-x)) ** k * mp.exp(-x * (total - k))
            for k in range(spare + 1)
        )
        alive = mp.fsum(terms)
        expected = [float(alive), float(1 - alive)]
    group = redundant(exponential(rate), working=working, spare=spare, cold=cold)
    found = [group.reliability(time), group.unreliability(time)]
    assert found == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("cold", [False, True])
@pytest.mark.parametrize(
    ("rate", "working", "spare"), [(1e-3, 1, 1), (1e-14, 3, 5), (1e-7, 20_000, 5000)]
)
def test_integration_reproduces_the_closed_forms(rate, working, spare, cold):
    group = redundant(exponential(rate), working=working, spare=spare, cold=cold)
    integrated = series([group, exponential(1e-12 / group.mean)])
    assert integrated.mean == pytest.approx(group.mean, rel=1e-8)


def test_nested_hot_reserve_against_quadrature():
    def survival(t):
        unit = math.exp(-2e-5 * t) * (1 - (1 - math.exp(-1e-4 * t)) ** 2)
        return (3 * unit**2 - 2 * unit**3) * math.exp(-1e-6 * t)

    tree = Tree([-1, 0, 0, -1], quantity=[2, 1, 1, 1], spare=[1, 0, 1, 0])
    life = Product(tree, [0, 2e-5, 1e-4, 1e-6]).life
    assert life.reliability(7000) == pytest.approx(survival(7000), rel=1e-12)
    assert life.mean == pytest.approx(quad(survival, 0, 1e6, limit=200)[0], rel=1e-8)
    assert survival(life.percent_life(90)) == pytest.approx(0.9, rel=1e-9)
    assert quad(life.density, 0, 7000)[0] == pytest.approx(1 - survival(7000), rel=1e-7)


@pytest.mark.parametrize(("working", "spare"), [(1, 1), (1, 4), (3, 2), (6, 3)])
def test_cold_reserve_of_redundant_units_against_a_markov_chain(working, spare):
    """A unit is a hot pair in series with a part. State: (degraded units, spares used)."""
    pair, part = 1e-3, 2e-4
    states = list(itertools.product(range(working + 1), range(spare + 1)))
    generator = np.zeros((len(states) + 1,) * 2)
    for at, (degraded, used) in enumerate(states):
        whole = working - degraded
        for target, rate in (
            ((degraded + 1, used), whole * 2 * pair),
            ((degraded, used + 1), whole * part),
            ((degraded - 1, used + 1), degraded * (pair + part)),
        ):
            generator[at, states.index(target) if target in states else -1] += rate
            generator[at, at] -= rate
    unit = series([redundant(exponential(pair)), exponential(part)])
    group = redundant(unit, working=working, spare=spare, cold=True)
    mean = np.linalg.solve(-generator[:-1, :-1], np.ones(len(states)))[0]
    assert group.mean == pytest.approx(mean, rel=1e-6)
    for time in (mean / 30, mean, 3 * mean):
        assert group.unreliability(time) == pytest.approx(expm(generator * time)[0, -1], rel=1e-5)


@pytest.mark.parametrize(("inner", "outer"), [(1, 1), (30, 3), (2, 50)])
def test_cold_reserve_of_cold_reserves_is_one_long_reserve(inner, outer):
    unit = exponential(1e-11)
    nested = redundant(redundant(unit, spare=inner, cold=True), spare=outer, cold=True)
    flat = redundant(unit, spare=(inner + 1) * (outer + 1) - 1, cold=True)
    times = flat.mean * np.array([0.5, 1, 1.3])
    assert nested.mean == pytest.approx(flat.mean, rel=1e-5)
    assert nested.unreliability(times) == pytest.approx(flat.unreliability(times), rel=1e-3, abs=0)


def test_exponential_approximation_under_repair_errs_on_the_safe_side():
    rate, repair = 1e-3, 1 / 20
    generator = np.array([[-2 * rate, 2 * rate], [repair, -repair - rate]])
    group = redundant(exponential(rate), repair_h=20)
    for time in (10, 1000, 20_000):
        assert 0 <= expm(generator * time)[0].sum() - group.reliability(time) < 1e-3


def test_switched_off_product_has_no_repair_and_no_cold_reserve():
    tree = Tree([-1], spare=1, cold=True, repaired=True, repair_h=1)
    assert Product(tree, [1e-6], idle=True).life.mean == pytest.approx(1.5e6)


def test_what_never_fails():
    life = redundant(exponential(0), spare=2)
    assert (life.mean, life.rate, life.reliability(1e9)) == (math.inf, 0, 1)


@pytest.mark.parametrize("arguments", [{"working": 0}, {"spare": -1}, {"spare": 1.5}])
def test_impossible_group_is_refused(arguments):
    with pytest.raises(ReliabilityError):
        redundant(exponential(1), **arguments)

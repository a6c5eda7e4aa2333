"""Closed forms for a group of equal units: `working` are needed and `spare` are in reserve.

Survival is carried as the cumulative hazard H = −ln P, which keeps its digits both where failure
is almost impossible and where it is almost certain.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Floats


def hazard_from(failed: Floats, survived: Floats) -> Floats:
    """−ln P from whichever of Q and P is the smaller, and so the more accurate."""
    with np.errstate(divide="ignore"):
        return np.where(failed < 0.5, -np.log1p(-np.minimum(failed, 0.5)), -np.log(survived))


def hot_hazard(unit_hazard: Floats, working: ArrayLike, spare: ArrayLike) -> Floats:
    """All units age; the group lives while at most `spare` have failed: a binomial tail."""
    from scipy.special import betainc

    unit, needed, fatal = _columns(unit_hazard, working, np.add(spare, 1))
    failed = np.asarray(betainc(fatal, needed, -np.expm1(-unit)), dtype=np.float64)
    survived, late = 1 - failed, failed >= 0.5
    survived[late] = betainc(needed[late], fatal[late], np.exp(-unit[late]))
    return hazard_from(failed, survived)


def cold_hazard(unit_hazard: Floats, working: ArrayLike, spare: ArrayLike) -> Floats:
    """Exponential units whose spares do not age: P = e^(−nλt)·Σ_{k=0..m} (nλt)^k / k!."""
    from scipy.special import gammainc, gammaincc

    failures, fatal = _columns(unit_hazard * np.asarray(working), np.add(spare, 1))
    failed = gammainc(fatal, failures)
    survived, late = 1 - failed, failed >= 0.5
    survived[late] = gammaincc(fatal[late], failures[late])
    return hazard_from(failed, survived)


def _columns(*values: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.asarray(one, dtype=np.float64) for one in values))


def group_mean_life(
    rate: float, working: int, spare: int, *, cold: bool = False, repair_h: float = math.inf
) -> float:
    """Mean time to the first failure of a group of exponential units that starts whole.

    Every failed unit is under repair at once, for `repair_h` on average; infinity means no repair.
    The mean time to go from s failed units to s + 1 is τ_s = (1 + s·τ_(s−1) / T_в) / Λ_s, where
    Λ_s is nλ for a cold reserve and (n + m − s)·λ for a hot one. Their sum equals the textbook's
    double sums, without their factorials.

    >>> round(group_mean_life(1e-3, 3, 2, repair_h=20))
    94950
    """
    if rate == 0 or (repair_h == 0 and spare):
        return math.inf
    total = step = 0.0
    for failed in range(spare + 1):
        repairs = failed * step / repair_h if failed else 0.0
        step = (1 + repairs) / (rate * (working if cold else working + spare - failed))
        total += step
        if math.isinf(total):
            break
    return total

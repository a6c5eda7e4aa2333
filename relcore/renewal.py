"""A cold reserve of units that are not exponential, by numerical convolution."""

from collections.abc import Callable

import numpy as np

from relcore.arrays import Floats
from relcore.redundancy import hazard_from

Hazard = Callable[[Floats], Floats]

_KNOTS = 300
_LEAST_HAZARD, _MOST_HAZARD = 1e-250, 200.0
_EARLIEST = 1e-7  # of the mean life; before it ln H is a straight line in ln t


class _Curve:
    """ln H as a spline in ln t, continued by straight lines."""

    def __init__(self, hazard: Hazard, mean: float) -> None:
        from scipy.interpolate import CubicSpline

        # Knots crowd around the mean, where the curve bends.
        spread = np.linspace(np.arcsinh(10 * np.log(_EARLIEST)), np.arcsinh(60), _KNOTS)
        log_time = np.log(mean) + np.sinh(spread) / 10
        values = hazard(np.exp(log_time))
        kept = (values > _LEAST_HAZARD) & (values < _MOST_HAZARD)
        self.spline = CubicSpline(log_time[kept], np.log(values[kept]))
        self.steepness = float(self.spline(self.spline.x, 1).max())

    def hazard_and_slope(self, times: Floats) -> tuple[Floats, Floats]:
        """H and d ln H / d ln t."""
        log_time = np.log(np.maximum(times, np.finfo(np.float64).tiny))
        inside = np.clip(log_time, self.spline.x[0], self.spline.x[-1])
        slope = self.spline(inside, 1)
        log_hazard = self.spline(inside) + slope * (log_time - inside)
        return np.exp(np.minimum(log_hazard, 600)), slope

    def __call__(self, times: Floats) -> Floats:
        return self.hazard_and_slope(times)[0]


def _one_more_life(lives: _Curve, unit: _Curve) -> Hazard:
    """The hazard of a sum of lives with one more added, by tanh-sinh quadrature."""
    count = 61 + int(45 * np.sqrt(lives.steepness))  # steeper laws have narrower peaks
    nodes, step = np.linspace(-3, 3, count, retstep=True)
    odds = np.exp(np.pi * np.sinh(nodes))
    early, late = odds / (1 + odds), 1 / (1 + odds)

    def hazard(times: Floats) -> Floats:
        first, slope = unit.hazard_and_slope(np.outer(times, early))
        weights = np.exp(-first) * first * slope * np.pi * np.cosh(nodes) * late * step
        rest = lives(np.outer(times, late))
        failed = (weights * -np.expm1(-rest)).sum(axis=1)
        return hazard_from(failed, np.exp(-unit(times)) + (weights * np.exp(-rest)).sum(axis=1))

    return hazard


class ColdReserve:
    """The hazard of `working` positions that draw on `spare` units, as a function of time."""

    def __init__(self, unit: Hazard, unit_mean: float, working: int, spare: int) -> None:
        self.working = working
        self.sums = [_Curve(unit, unit_mean)]
        for lives in range(2, spare + 2):
            self.sums.append(_Curve(_one_more_life(self.sums[-1], self.sums[0]), lives * unit_mean))

    def __call__(self, times: Floats) -> Floats:
        hazards = np.array([curve(times) for curve in self.sums])
        at_least, fewer = -np.expm1(-hazards), np.exp(-hazards)
        between = np.where(at_least[:-1] < 0.5, -np.diff(at_least, axis=0), np.diff(fewer, axis=0))
        one_position = np.vstack([fewer[:1], np.maximum(between, 0), at_least[-1:]])
        total = one_position
        for bit in f"{self.working:b}"[1:]:
            total = _add_counts(total, total)
            if bit == "1":
                total = _add_counts(total, one_position)
        return np.where(times > 0, hazard_from(total[-1], total[:-1].sum(axis=0)), 0.0)


def _add_counts(first: Floats, second: Floats) -> Floats:
    """The law of a sum of two counts. The last row stands for "this many or more"."""
    total = np.zeros_like(first)
    last = len(first) - 1
    for count, chance in enumerate(first):
        total[count:last] += chance * second[: last - count]
        total[last] += chance * second[last - count :].sum(axis=0)
    return total

"""Confidence intervals for sums of rare shortages.

A normal interval shrinks to nothing when few shortages are seen. These are gamma intervals, after
Fay and Feuer: the upper end allows for one more shortage than was seen, and a large one.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from zipopt.arrays import Floats, Ints
from zipopt.simulation.result import CONFIDENCE, Estimate, Estimates

_TAIL = (1 - CONFIDENCE) / 2
_TINY = 1e-150


class Evidence(NamedTuple):
    """What the trials say of each line. A line with under two trials has `unseen` infinite."""

    mean: Floats
    variance: Floats  # of the mean
    unseen: Floats  # what one more shortage could add to the mean
    trials: Ints

    def by_line(self) -> Estimates:
        freedom = np.maximum(self.trials - 1.0, 1.0)
        return _interval(self.mean, self.variance, self.unseen, freedom)

    def total(self) -> Estimate:
        variance = self.variance.sum(keepdims=True)
        shares = self.variance / np.maximum(variance, _TINY**2)
        # Welch and Satterthwaite's degrees of freedom.
        spread = (shares**2 / np.maximum(self.trials - 1, 1)).sum(keepdims=True)
        bounds = _interval(
            self.mean.sum(keepdims=True),
            variance,
            self.unseen.max(keepdims=True),
            1 / np.maximum(spread, 1e-9),
        )
        return Estimate(bounds.value.item(), bounds.low.item(), bounds.high.item())


def _interval(mean: Floats, variance: Floats, unseen: Floats, freedom: Floats) -> Estimates:
    widened = variance * (special.stdtrit(freedom, _TAIL) / special.ndtri(_TAIL)) ** 2
    known = np.isfinite(unseen)
    # Where the shortages seen are larger than was expected, one more may be as large.
    extra = np.maximum(np.where(known, unseen, 0.0), variance / np.maximum(mean, _TINY))
    low = _gamma_quantile(mean, widened, _TAIL)
    high = _gamma_quantile(mean + extra, widened + extra**2, 1 - _TAIL)
    return Estimates(mean, np.minimum(low, mean), np.where(known, np.maximum(high, mean), np.inf))


def _gamma_quantile(mean: Floats, variance: Floats, share: float) -> Floats:
    shape = np.clip(mean**2 / np.maximum(variance, _TINY**2), 1e-3, 1e12)
    return mean * special.gammaincinv(shape, share) / shape

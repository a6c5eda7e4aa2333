"""Array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

HOURS_PER_YEAR = 8760.0


def filled(values: Floats, default: float | Floats) -> Floats:
    """The values, with a default in place of NaN."""
    return np.where(np.isnan(values), default, values)


def given(values: Floats) -> Bools:
    return ~np.isnan(values)

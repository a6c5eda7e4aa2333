"""The replacement rate: how often an installed part asks for a spare."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def replacement_rate(
    operating_rate: ArrayLike,
    *,
    standby_rate: ArrayLike = 0.0,
    usage_factor: ArrayLike = 1.0,
    false_removal_share: ArrayLike = 0.0,
    maintenance_rate: ArrayLike = 0.0,
    maintenance_share: ArrayLike = 0.0,
    storage_rate: ArrayLike = 0.0,
    spares_per_part: ArrayLike = 0.0,
) -> NDArray[np.float64]:
    """Replacements of one installed part per calendar hour (or whatever unit the rates share).

        λ = [K·λ_op + (1 − K)·λ_standby]·(1 + δ) + (t_maint / T_life)·λ_maint + (n / m)·λ_storage

    `usage_factor` is K_ИЭ, the share of time in operation; `false_removal_share` is δ;
    `maintenance_share` is t_maint / T_life; `spares_per_part` is n / m. Arguments broadcast.

    >>> float(replacement_rate(10, standby_rate=2, usage_factor=0.5, false_removal_share=0.5))
    9.0
    """
    usage = np.asarray(usage_factor, dtype=np.float64)
    failures = usage * np.asarray(operating_rate) + (1 - usage) * np.asarray(standby_rate)
    return np.asarray(
        failures * (1 + np.asarray(false_removal_share))
        + np.multiply(maintenance_share, maintenance_rate)
        + np.multiply(spares_per_part, storage_rate),
        dtype=np.float64,
    )

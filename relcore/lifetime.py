"""Resource, service life and planned replacements, by their general definitions."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import HOURS_PER_YEAR, Floats, filled
from relcore.tree import TOP, Tree


@dataclass(frozen=True, eq=False)
class Durability:
    """None stands for "nothing limits it". Arrays are by row, for one installed unit."""

    resource_h: float | None
    resource_row: int | None  # the part that sets it
    service_life_years: float | None
    service_life_row: int | None
    interval_h: Floats  # calendar hours between planned replacements; infinite without them
    replacements: Floats  # over the service life; NaN if that has no end
    planned_rate_per_h: Floats  # per calendar hour


def durability(
    tree: Tree,
    *,
    life_h: ArrayLike = np.nan,
    life_years: ArrayLike = np.nan,
    replaceable: ArrayLike = False,
    usage_factor: ArrayLike = 1.0,
    planned_years: float | None = None,
) -> Durability:
    """The shortest-lived essential part that is not replaced sets the product's life.

    A replaceable unit is replaced whenever the first limit within it runs out, ⌈L / interval⌉ − 1
    times in a service life L. `planned_years` is L; by default it is the computed service life.
    """
    present = tree.installed > 0
    hours = np.where(present, filled(tree.column(life_h), np.inf), np.inf)
    years = np.where(present, filled(tree.column(life_years), np.inf), np.inf)
    with np.errstate(divide="ignore"):
        calendar = np.minimum(hours / tree.column(usage_factor), years * HOURS_PER_YEAR)
    owner = tree.nearest(tree.column(replaceable) != 0)
    permanent = (owner == TOP) & tree.counted
    resource, resource_row = _least(np.where(permanent, hours, np.inf))
    service, service_row = _least(np.where(permanent, calendar / HOURS_PER_YEAR, np.inf))
    interval = np.full(len(tree), np.inf)
    np.minimum.at(interval, owner[owner != TOP], calendar[owner != TOP])
    if (span_years := planned_years or service) is None:
        count, rate = np.where(np.isinf(interval), 0.0, np.nan), 1 / interval
    else:
        span = span_years * HOURS_PER_YEAR
        count = np.maximum(np.ceil(span / interval - 1e-9) - 1, 0)
        rate = count / span
    interval = np.where(rate > 0, interval, np.inf)
    return Durability(resource, resource_row, service, service_row, interval, count, rate)


def _least(limits: Floats) -> tuple[float | None, int | None]:
    row = int(limits.argmin())
    return (None, None) if math.isinf(limits[row]) else (float(limits[row]), row)

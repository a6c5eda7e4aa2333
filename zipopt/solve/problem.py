"""What is to be minimised, under which limits, and what a solver answers."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from zipopt.arrays import Floats, group_argmin
from zipopt.i18n import Message
from zipopt.model.options import Options
from zipopt.progress import Progress, silent

# Sums of doubles cannot tell kits apart that differ by less than this share.
ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Measure:
    """A figure that adds up over lines, such as cost or deficiency.

    No option's value is below `per_piece·pieces + per_deficiency·deficiency + offset`. That
    floor is how a solver knows which options, not yet computed, could matter.
    """

    values: Callable[[Options], Floats]
    per_piece: Floats  # by line
    per_deficiency: float = 0.0
    offset: Floats | float = 0.0
    is_resource: bool = False  # the value is exactly per_piece·pieces
    whole: bool = False  # every value is a whole number

    def total(self, kit: Options) -> float:
        return math.fsum(self.values(kit).tolist())

    def least_kit(self, options: Options) -> Options:
        """Each line's feasible option of the least value; an infeasible one if it has no other."""
        return options.take(group_argmin(self.feasible(options), options.line, options.starts))

    def feasible(self, options: Options) -> Floats:
        """The values, infinite for infeasible options."""
        return np.where(np.isinf(options.deficiency), np.inf, self.values(options))


def weighted_sum(measures: Sequence[Measure], weights: Sequence[float]) -> Measure:
    terms = [(m, weight) for m, weight in zip(measures, weights, strict=True) if weight]
    return Measure(
        lambda options: np.asarray(sum(weight * m.values(options) for m, weight in terms)),
        np.asarray(sum(weight * m.per_piece for m, weight in terms)),
        sum(weight * m.per_deficiency for m, weight in terms),
        sum(weight * m.offset for m, weight in terms),
    )


@dataclass(frozen=True, eq=False)
class Limit:
    measure: Measure
    capacity: float
    scale: float  # a typical size of the total, above 0

    def holds(self, kit: Options) -> bool:
        return self.measure.total(kit) <= self.capacity and bool(np.isfinite(kit.deficiency).all())


@dataclass(frozen=True, eq=False)
class Problem:
    objective: Measure
    limits: tuple[Limit, ...]

    @property
    def measures(self) -> tuple[Measure, ...]:
        return (self.objective, *(limit.measure for limit in self.limits))

    def admits(self, kit: Options) -> bool:
        return all(limit.holds(kit) for limit in self.limits)

    def least_improvement(self, value: float, multipliers: Sequence[float]) -> float:
        """The least step by which a kit can be better than one of this value."""
        priced = sum(m * limit.scale for m, limit in zip(multipliers, self.limits, strict=True))
        noise = max(ROUNDING * (abs(value) + priced), 1e-300)
        return max(self.objective.whole - noise, noise)


@dataclass(frozen=True, eq=False)
class Solution:
    kit: Options  # one option on each line
    value: float
    bound: float  # no kit has a lower value
    proven: bool


class InfeasibleError(Exception):
    """No kit keeps within `limit` and those before it. `nearest` comes closest."""

    def __init__(self, limit: Limit, nearest: Options, *, proven: bool = True) -> None:
        super().__init__()
        self.limit, self.nearest, self.proven = limit, nearest, proven


class Effort:
    """The time that a search may take, and where it reports."""

    def __init__(self, seconds: float | None = None, progress: Progress = silent) -> None:
        self._deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        self._progress = progress

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def spent(self) -> bool:
        return self.seconds_left <= 0

    def within(self, seconds: float) -> "Effort":
        """A new allowance of time, reported in the same way."""
        return Effort(seconds, self._progress)

    def report(self, stage: Message) -> None:
        self._progress(stage, None)

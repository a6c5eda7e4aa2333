"""The linear relaxation of a multiple-choice knapsack, solved through its one multiplier."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from zipopt.arrays import Floats, Ints, first_where, group_argmin, group_starts, ragged_range
from zipopt.model.options import Options
from zipopt.solve.problem import Problem

_MAX_STEPS = 500
_FIRST_STRIDE = 1.2
_FEW_TIES = 8  # branching on one of many equal lines only passes its part to the next


@dataclass(frozen=True, eq=False)
class Knapsack:
    """Choose one item of each line: the least value with the weight within the capacity.

    Along a line, either the values or the weights never fall.
    """

    options: Options  # the items
    value: Floats
    weight: Floats
    capacity: float

    @classmethod
    def of(cls, options: Options, problem: Problem) -> Self:
        if not (feasible := np.isfinite(options.deficiency)).all():
            options = options.take(feasible)
        (limit,) = problem.limits
        return cls(
            options,
            problem.objective.values(options),
            limit.measure.values(options),
            limit.capacity,
        )

    def slack(self, choice: Ints) -> float:
        return self.capacity - math.fsum(self.weight[choice].tolist())


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`choice` fits, and minimises value + multiplier·weight on every line."""

    knapsack: Knapsack
    multiplier: float
    choice: Ints
    value: float
    slack: float
    fractional: int | None  # the item taken in part, unless there is none or many lines tie

    @property
    def bound(self) -> float:
        return self.value - self.multiplier * self.slack

    @property
    def kit(self) -> Options:
        return self.knapsack.options.take(self.choice)


def relax(knapsack: Knapsack, guess: float = 0.0) -> Relaxation:
    """Solve the relaxation of a knapsack that has a fitting choice. A guess only saves time."""
    value, weight = knapsack.value, knapsack.weight
    cheap = _least_by(value, weight, knapsack.options)
    multiplier, choice, fractional = 0.0, cheap, None
    if weight[cheap].sum() > knapsack.capacity:
        choice = _least_by(weight, value, knapsack.options)
        multiplier, tied = _narrow(knapsack, cheap, choice, guess)
        fitting = np.cumsum(weight[cheap[tied]] - weight[choice[tied]]) <= knapsack.slack(choice)
        choice[tied[fitting]] = cheap[tied[fitting]]
        if len(tied) <= _FEW_TIES and not fitting.all():
            fractional = int(cheap[tied[fitting.argmin()]])
    total, slack = math.fsum(value[choice].tolist()), max(knapsack.slack(choice), 0.0)
    return Relaxation(knapsack, multiplier, choice, total, slack, fractional)


def _least_by(first: Floats, second: Floats, options: Options) -> Ints:
    least = first == np.minimum.reduceat(first, options.starts)[options.line]
    if np.count_nonzero(least) == len(options.starts):
        return first_where(least, options.starts)
    return group_argmin(np.where(least, second, np.inf), options.line, options.starts)


def _narrow(knapsack: Knapsack, cheap: Ints, light: Ints, guess: float) -> tuple[float, Ints]:
    """Move a too heavy choice and a fitting one together, in place, until a multiplier ties them.

    A line's best item moves one way as the multiplier grows, so only the items between its two
    ends are looked at again. Returns the multiplier, and the lines on which the two still differ.
    """
    value, weight = knapsack.value, knapsack.weight
    low, high, stride = 0.0, math.inf, _FIRST_STRIDE
    slack = knapsack.slack(light)
    lines = np.flatnonzero(cheap != light)
    multiplier = guess
    for _step in range(_MAX_STEPS):
        heavy_end, light_end = cheap[lines], light[lines]
        extra_weight = (weight[heavy_end] - weight[light_end]).sum()
        if extra_weight <= 0:
            break
        chord = float((value[light_end] - value[heavy_end]).sum() / extra_weight)
        on_chord = high < 2 * low or not low < multiplier < high
        multiplier = chord if on_chord else multiplier
        best, gain = _best_between(knapsack, heavy_end, light_end, multiplier)
        if on_chord and not gain:
            break
        added = (weight[best] - weight[light_end]).sum()
        if added <= slack:
            light[lines], slack, high = best, slack - added, multiplier
        else:
            cheap[lines], low = best, multiplier
        lines = lines[cheap[lines] != light[lines]]
        if low > 0 and high < math.inf:
            multiplier = math.sqrt(low) * math.sqrt(high)
        else:
            multiplier = low * stride if low > 0 else high / stride
            stride = min(stride**3, 1e4)
    return multiplier, lines


def _best_between(
    knapsack: Knapsack, one: Ints, other: Ints, multiplier: float
) -> tuple[Ints, bool]:
    """Each line's best item between two, and whether the two choices fail to tie with those."""
    value, weight = knapsack.value, knapsack.weight
    group, offset = ragged_range(np.abs(one - other) + 1)
    items = np.minimum(one, other)[group] + offset
    score = value[items] + multiplier * weight[items]
    best = items[group_argmin(score, group, group_starts(group))]
    saved, priced = value[other] - value[best], multiplier * (weight[other] - weight[best])
    return best, bool((saved + priced > 1e-13 * np.abs(priced)).any())

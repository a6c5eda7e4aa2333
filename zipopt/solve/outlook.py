"""The least reduced cost at which the lines still to come can add or shed a weight.

It is the linear relaxation of their moves: each line's convex hull, merged by slope.
"""

from typing import NamedTuple, Self

import numpy as np

from zipopt.arrays import Floats, Ints, group_starts, running_minimum

_HULL_PASSES = 6


class Edges(NamedTuple):
    """Pieces of the lines' hulls in one direction of weight, the least slope first."""

    turn: Ints  # of its line in the search
    length: Floats
    slope: Floats
    entry: Floats  # the reduced cost of its line's cheapest move in this direction

    @classmethod
    def of(cls, turn: Ints, length: Floats, reduced: Floats) -> Self:
        """From moves of a positive length."""
        order = np.lexsort((reduced, length, turn))
        turn, length, reduced = turn[order], length[order], reduced[order]
        starts = group_starts(turn)
        entry = np.repeat(np.minimum.reduceat(reduced, starts), np.diff(starts, append=len(turn)))
        kept = _steps(turn, length) > 0
        for _pass in range(_HULL_PASSES):
            turn, length, reduced, entry = turn[kept], length[kept], reduced[kept], entry[kept]
            step = _steps(turn, length)
            with np.errstate(over="ignore"):
                slope = _steps(turn, reduced) / step
            kept = (slope <= np.roll(slope, -1)) | (turn != np.append(turn[1:], -1))
            if kept.all():
                break
        # Where bends are left, no slope may exceed a later one: that lies below the hull.
        slope = np.clip(running_minimum(slope[::-1], -turn[::-1])[::-1], 0.0, 1e300)
        order = np.argsort(slope)
        return cls(turn[order], step[order], slope[order], entry[order])

    def still_open(self, turn: int, allowance: float) -> "Edges":
        kept = (self.turn >= turn) & (self.entry <= allowance)
        return Edges._make(column[kept] for column in self)


class Outlook:
    """The least that it costs, in reduced cost, to end with a state's slack or excess."""

    def __init__(self, adding: Edges, shedding: Edges, multiplier: float) -> None:
        self._multiplier = multiplier
        # Excess weight has to be shed; the allowance is for rounding in the sums.
        shed = np.cumsum(shedding.length) * (1 + 1e-9)
        with np.errstate(over="ignore"):
            shed_costs = np.minimum(np.cumsum(shedding.length * shedding.slope), 1e300)
        added_costs = np.cumsum(adding.length * np.minimum(adding.slope, multiplier))
        self._slacks = np.concatenate((-shed[::-1], [0.0], np.cumsum(adding.length)))
        self._costs = np.concatenate((shed_costs[::-1], [0.0], added_costs))

    def __call__(self, slack: Floats) -> Floats:
        unused = np.maximum(slack - self._slacks[-1], 0.0)
        costs = np.interp(slack, self._slacks, self._costs, left=np.inf)
        return np.asarray(costs + self._multiplier * unused)


def _steps(turn: Ints, values: Floats) -> Floats:
    """Differences along each line, from zero."""
    steps = np.diff(values, prepend=0.0)
    starts = group_starts(turn)
    steps[starts] = values[starts]
    return steps

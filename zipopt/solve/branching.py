"""Splits a problem at the step that its relaxation takes in part.

Where that step is large, as across a level stretch of strategy 2 or for a dear part among very
cheap ones, the bound is weak and far too many states survive. Each side alone is easy.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from zipopt.arrays import Floats
from zipopt.model.options import Options, OptionTable
from zipopt.solve.problem import Problem
from zipopt.solve.relaxation import Relaxation

_LONG_JUMP = 16  # spares
_DEAR = 100  # times the cheapest spare


class Step(NamedTuple):
    """The step that a relaxation takes in part, between two stocks of a line."""

    line: int
    low: int
    high: int
    dear: bool

    @classmethod
    def of(cls, relaxation: Relaxation, problem: Problem) -> "Step | None":
        if relaxation.fractional is None:
            return None
        options = relaxation.knapsack.options
        line = int(options.line[relaxation.fractional])
        ends = options.take(np.array([relaxation.fractional, relaxation.choice[line]]))
        prices = np.max([measure.per_piece for measure in problem.measures], axis=0)
        outlay = prices[line] * np.ptp(ends.pieces)
        dear = bool(outlay >= _DEAR * prices.min(where=prices > 0, initial=np.inf))
        low, high = sorted(ends.stock.tolist())
        return cls(line, low, high, dear) if low < high else None

    @property
    def long(self) -> bool:
        return self.high - self.low >= _LONG_JUMP


class Side(NamedTuple):
    line: int
    cut: int
    above: bool  # the line's stock is above the cut, or else at most the cut


@dataclass
class Branch:
    """An `OptionTable` that shows another's options on some sides only."""

    table: OptionTable
    sides: tuple[Side, ...] = ()
    _shown: tuple[Options, Options] | None = field(default=None, init=False)

    @property
    def options(self) -> Options:
        source = self.table.options
        if not self.sides:
            return source
        if self._shown is None or self._shown[0] is not source:
            kept = np.ones(len(source), dtype=bool)
            for line, cut, above in self.sides:
                own = slice(source.starts[line], source.ends[line] + 1)
                kept[own] &= (source.stock[own] > cut) == above
            self._shown = source, source.take(kept)
        return self._shown[1]

    def extend(self, piece_price: Floats, ceiling: Floats) -> bool:
        return self.table.extend(piece_price, ceiling)

    def split(self, step: Step) -> list["Branch"]:
        cut = (step.low + step.high) // 2
        return [Branch(self.table, (*self.sides, Side(step.line, cut, up))) for up in (False, True)]

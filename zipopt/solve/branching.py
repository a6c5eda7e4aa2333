"""Splits a problem at a long jump in one line's stock.

Strategy 2 under a large demand has long level stretches. The relaxation then takes part of a jump
across one, its bound is weak, and far too many states survive. Each side alone is easy.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from zipopt.arrays import Floats
from zipopt.model.options import Options, OptionTable
from zipopt.solve.relaxation import Relaxation

_LONG_JUMP = 16  # spares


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

    def split(self, relaxation: Relaxation) -> list["Branch"]:
        """Both sides of the relaxation's long jump; nothing if it has none."""
        if relaxation.fractional is None:
            return []
        options, item = relaxation.knapsack.options, relaxation.fractional
        line = int(options.line[item])
        one, other = int(options.stock[item]), int(options.stock[relaxation.choice[line]])
        if abs(one - other) < _LONG_JUMP:
            return []
        cut = (one + other) // 2
        return [Branch(self.table, (*self.sides, Side(line, cut, up))) for up in (False, True)]

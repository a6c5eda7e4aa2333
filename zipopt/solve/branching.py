"""Splits a problem at the step that its relaxation takes in part.

Where that step is large, the bound is so weak that a proof would need a great many stock levels of
the other lines. It may cross a level stretch of strategy 2, or be a dear part among very cheap
ones. Each side alone is easy.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from zipopt.arrays import Floats
from zipopt.model.options import Options, OptionTable
from zipopt.solve.relaxation import Relaxation


class Side(NamedTuple):
    line: int
    cut: int
    above: bool  # the line has more pieces than the cut, or else at most as many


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
                kept[own] &= (source.pieces[own] > cut) == above
            self._shown = source, source.take(kept)
        return self._shown[1]

    def extend(self, piece_price: Floats, ceiling: Floats) -> bool:
        piece_price, ceiling = piece_price.copy(), ceiling.copy()
        # Tilting the test about the cut keeps all that passes below it, and little above it.
        for line, cut, above in self.sides:
            if (
                not above
                and 0 < ceiling[line] < 1e100
                and piece_price[line] * cut < ceiling[line] / 2
            ):
                piece_price[line] += ceiling[line] / (cut + 1)
                ceiling[line] *= 2
        return self.table.extend(piece_price, ceiling)

    def split(self, relaxation: Relaxation, least_spares: int = 0) -> list["Branch"]:
        """Both sides of the step; nothing if there is none that changes a kit by so many spares."""
        if relaxation.fractional is None:
            return []
        options = relaxation.knapsack.options
        line = int(options.line[relaxation.fractional])
        ends = options.take(np.array([relaxation.fractional, relaxation.choice[line]]))
        if np.ptp(ends.stock) < least_spares or not np.ptp(ends.pieces):
            return []
        cut = int(ends.pieces.sum()) // 2
        return [Branch(self.table, (*self.sides, Side(line, cut, up))) for up in (False, True)]

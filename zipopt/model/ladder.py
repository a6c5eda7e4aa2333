"""The option table of lines that have one stock each.

Low levels are tabulated one by one, high ones sparsely. The levels missing between two rungs
are bounded from below, and filled in only where that bound cannot rule them out. So a demand of
100,000, or the slow 1/n tail of strategy 4, costs a line some hundreds of evaluations.
"""

from collections.abc import Callable

import numpy as np

from zipopt.arrays import Bools, Floats, Ints, ragged_range
from zipopt.model.options import (
    MAX_OPTIONS,
    MAX_STOCK,
    NEGLIGIBLE_DEFICIENCY,
    Options,
    TableFullError,
)

_FIRST_RUNGS = 16  # at most, on a line
_SPLIT = 4  # a gap is cut into this many
_NEW_TOP_RUNGS = 4
# Spares that fail in storage can hold R almost level for ever, where no bound rules out a gap.
_MAX_STORED_SURPLUS = 100_000

Deficiency = Callable[[Ints, Ints, Ints], Floats]
"""R of lines at stock levels, with the storage demand of a given number of spares."""


class Ladder:
    """An `OptionTable`. A gap is the missing levels above a rung, up to the next or the limit."""

    def __init__(
        self,
        deficiency: Deficiency,
        least: Floats,
        most: Floats,
        *,
        demand: Floats,
        convex: Bools,
        stored: Bools,
    ) -> None:
        self._deficiency, self._convex, self._stored = deficiency, convex, stored
        low = least.astype(np.int64)
        limit = np.where(stored, low + demand + _MAX_STORED_SURPLUS, MAX_STOCK)
        self._most = np.maximum(np.minimum(most, limit).astype(np.int64), low)
        guess = np.ceil(demand + 5 * np.sqrt(demand) + 3).astype(np.int64)
        span = np.minimum(np.maximum(guess, low + 3), self._most) - low
        self._first_top = low + span
        steps = np.minimum(span, _FIRST_RUNGS - 1)
        line, rung = ragged_range(steps + 1)
        stock = low[line] + rung * span[line] // np.maximum(steps, 1)[line]
        self._keep(line, stock, deficiency(line, stock, stock))

    def extend(self, piece_price: Floats, ceiling: Floats) -> bool:
        options, rung = self.options, self._gaps
        line = options.line[rung]
        price, first, last = piece_price[line], options.stock[rung] + 1, self._gap_ends
        floor = price * np.where(price < 0, last, first) + self._gap_floors
        wanted = np.flatnonzero(floor <= ceiling[line])
        rung, line = rung[wanted], line[wanted]
        by_convexity = self._convex_floor(rung, price[wanted]) > ceiling[line]
        return self._split(wanted[~(by_convexity & self._convex[line] & ~self._stored[line])])

    def fill_walk(self, start: Ints, stop: Ints) -> bool:
        """Fill the gaps that could change a piece-by-piece walk between two options of each line.

        On a convex line only the gaps beside its ends can: the steps between are all taken.
        """
        rung = self._gaps
        line = self.options.line[rung]
        first, last = start[line], stop[line]
        beside = (rung == first - 1) | (rung == last - 1) | (rung == last)
        return self._split(
            np.flatnonzero(beside | (~self._convex[line] & (first <= rung) & (rung < last)))
        )

    def _convex_floor(self, rung: Ints, price: Floats) -> Floats:
        """A convex score that rises into a gap, or falls out of it, is no lower inside."""
        options = self.options

        def score(offset: int) -> Floats:
            index = np.clip(rung + offset, 0, len(options) - 1)
            inside = (index == rung + offset) & (options.line[index] == options.line[rung])
            return np.where(
                inside, price * options.stock[index] + options.deficiency[index], np.nan
            )

        before, left, right, after = (score(offset) for offset in (-1, 0, 1, 2))
        return np.where(left > before, left, np.where(right > after, right, -np.inf))

    def _split(self, gaps: Ints) -> bool:
        if not len(gaps):
            return False
        options, rung = self.options, self._gaps[gaps]
        base = options.stock[rung]
        width = self._gap_ends[gaps] - base
        top = rung == options.ends[options.line[rung]]
        counts = np.minimum(width, np.where(top, _NEW_TOP_RUNGS, _SPLIT - 1))
        if len(options) + counts.sum() > MAX_OPTIONS:
            raise TableFullError
        gap, nth = ragged_range(counts)
        inside = (nth + 1) * (width + 1)[gap] // (counts + 1)[gap]
        # Above the top rung the steps double. Far past the demand the tail is slow: stride on.
        slow = base > 4 * self._first_top[options.line[rung]]
        above = np.where(slow[gap], base[gap] * 3**nth, np.maximum(base // 8, 1)[gap] << nth)
        above = np.minimum(above, width[gap] - (counts[gap] - 1 - nth))
        line, stock = options.line[rung][gap], base[gap] + np.where(top[gap], above, inside)
        at = rung[gap] + 1
        self._keep(
            np.insert(options.line, at, line),
            np.insert(options.stock, at, stock),
            np.insert(options.deficiency, at, self._deficiency(line, stock, stock)),
        )
        return True

    def _keep(self, line: Ints, stock: Ints, deficiency: Floats) -> None:
        self.options = options = Options(line, stock, stock, deficiency)
        gap_end = np.roll(stock, -1) - 1
        gap_end[options.ends] = self._most
        self._gaps = np.flatnonzero((gap_end > stock) & (deficiency > NEGLIGIBLE_DEFICIENCY))
        self._gap_ends = gap_end[self._gaps]
        gap_line = line[self._gaps]
        top = self._gaps == options.ends[gap_line]
        self._gap_floors = np.where(top, 0.0, deficiency[np.where(top, 0, self._gaps + 1)])
        # With storage, no level of a gap beats its last stock under its first level's demand.
        stored = np.flatnonzero(self._stored[gap_line] & ~top)
        self._gap_floors[stored] = self._deficiency(
            gap_line[stored], self._gap_ends[stored], stock[self._gaps[stored]] + 1
        )

"""Options: all that solvers know of a kit."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from zipopt.arrays import Bools, Floats, Ints, group_starts

MAX_STOCK = 10**9
MAX_OPTIONS = 30_000_000
NEGLIGIBLE_DEFICIENCY = 1e-30  # no stock is added to a line that is already below it


@dataclass(frozen=True, eq=False)
class Options:
    """Ways to stock each line, flat, sorted by line and then by pieces. Every line has one.

    Each resource is the line's unit amount times `pieces`. The `group_` arrays belong to the
    group kit of a two-level system, and are None in other structures.
    """

    line: Ints
    stock: Ints
    pieces: Ints  # in all kits together: S·stock + group_stock with two levels
    deficiency: Floats  # infinite for an infeasible level
    group_stock: Ints | None = None
    group_deficiency: Floats | None = None
    group_rate: Floats | None = None  # requests an hour that reach the group kit

    def __len__(self) -> int:
        return len(self.line)

    @cached_property
    def starts(self) -> Ints:
        """The index of each line's first option."""
        return group_starts(self.line)

    @cached_property
    def ends(self) -> Ints:
        """The index of each line's last option."""
        return np.append(self.starts[1:] - 1, len(self) - 1)

    def take(self, index: Ints | Bools) -> Self:
        columns = (getattr(self, column.name) for column in fields(self))
        return type(self)(*(None if values is None else values[index] for values in columns))  # type: ignore[arg-type]


class TableFullError(Exception):
    """More than `MAX_OPTIONS` options would be needed."""


class OptionTable(Protocol):
    """The options of a structure, computed as far as the search turns out to need them.

    Stock has no natural ceiling, so no fixed table could back a proof. The table starts with a
    useful guess, which includes each line's option of the fewest pieces, and only grows.
    """

    @property
    def options(self) -> Options:
        """Those computed so far."""

    def extend(self, piece_price: Floats, ceiling: Floats) -> bool:
        """Add options that may have `piece_price·pieces + deficiency ≤ ceiling` (both by line).

        One call need not add them all: it is repeated until it returns False, which promises
        that no such option is missing. Left out for good are options outside the form's stock
        limits or `MAX_STOCK`, and options with more pieces than one whose deficiency is
        negligible. A price may be zero or negative; a ceiling of −inf asks for nothing.
        Raises `TableFullError`.
        """

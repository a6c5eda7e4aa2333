"""The lines of a two-level form, and their deficiencies at any pairs of stocks."""

from collections.abc import Iterator

import numpy as np

from zipopt.arrays import Bools, Floats, Ints
from zipopt.model import strategies
from zipopt.model.form import Form
from zipopt.model.rates import line_rates
from zipopt.model.strategies import STRATEGIES, Supply
from zipopt.model.two_level.couplings import COUPLINGS, coupling_of
from zipopt.model.two_level.link import Deficiencies, Link


class Lines:
    """Methods take arrays of one length: a line's index and its stocks for each pair."""

    def __init__(self, form: Form) -> None:
        parts = form.parts
        self.products = int(form.settings.products or 1)
        self.installed_rate, self.stored_rate = line_rates(form)
        self.strategy = parts["strategy"].astype(np.int64)
        self.time = parts["time_h"]
        self.second = parts.filled("second_parameter", 0)
        self.group_strategy = parts.filled("group_strategy", 0).astype(np.int64)
        self.served: Bools = self.group_strategy > 0
        self.group_time = parts.filled("group_time_h", 0)
        self.group_second = parts.filled("group_second_parameter", 0)
        self._setting = form.settings.coupling

    def couplings(self, overruled: Bools) -> tuple[str, ...]:
        """The name of each line's coupling."""
        names = np.full(len(self.strategy), "direct", dtype=object)
        for number, single in STRATEGIES.items():
            for group_number, group in STRATEGIES.items():
                own = (self.strategy == number) & (self.group_strategy == group_number)
                names[own] = coupling_of(single, group, self._setting)
        names[overruled] = "distribution-tail"
        return tuple(names)

    def supply(self, line: Ints, stored: Ints) -> Supply:
        """Of a single kit, with the storage demand of `stored` spares."""
        rate = self.installed_rate[line] + stored * self.stored_rate[line]
        return Supply(rate, self.time[line], self.second[line])

    def group_supply(self, line: Ints, stock: Ints, stored: Ints) -> Supply:
        """Of the group kit, which replaces what fails in storage at both levels."""
        rate = self.products * self.supply(line, stock).rate + stored * self.stored_rate[line]
        return Supply(rate * self.served[line], self.group_time[line], self.group_second[line])

    def unlimited(self, line: Ints, stock: Ints, stored: Ints) -> Floats:
        """A single kit's deficiency if the group kit never ran out."""
        return strategies.deficiency(
            "single", self.strategy[line], stock, self.supply(line, stored)
        )

    def deficiencies(
        self, line: Ints, stock: Ints, group_stock: Ints, group_stored: Ints | None = None
    ) -> Deficiencies:
        """With the storage demand of `group_stored` spares in the group kit, if that is given."""
        found = np.zeros((len(Deficiencies._fields), len(line)))
        direct = ~self.served[line]
        found[0, direct] = self.unlimited(line[direct], stock[direct], stock[direct])
        for pairs, link in self._links(line, stock, group_stock, group_stored):
            couple = COUPLINGS[coupling_of(link.single, link.group, self._setting)]
            found[:, pairs] = couple(link)
        return Deficiencies(*found)

    def _links(
        self, line: Ints, stock: Ints, group_stock: Ints, group_stored: Ints | None
    ) -> Iterator[tuple[Ints, Link]]:
        """The pairs that the group kit serves, by their two strategies."""
        stored = group_stock if group_stored is None else group_stored
        strategy, group_strategy = self.strategy[line], self.group_strategy[line]
        for number, single in STRATEGIES.items():
            for group_number, group in STRATEGIES.items():
                pairs = np.flatnonzero((strategy == number) & (group_strategy == group_number))
                if len(pairs):
                    link = Link(
                        single,
                        group,
                        self.products,
                        stock[pairs].astype(np.float64),
                        self.supply(line[pairs], stock[pairs]),
                        group_stock[pairs].astype(np.float64),
                        self.group_supply(line[pairs], stock[pairs], stored[pairs]),
                    )
                    yield pairs, link

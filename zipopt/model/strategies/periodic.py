"""Strategy 1: the kit is refilled once a period, and a shortage lasts until then."""

from typing import ClassVar

import numpy as np

from zipopt.arrays import Floats
from zipopt.i18n import Catalogue, Message
from zipopt.model import poisson
from zipopt.model.strategies.base import KitKind, Strategy, Supply

_ = Catalogue("strategies")


class Periodic(Strategy):
    number = 1
    name = _("periodic")
    aliases = ("периодическое пополнение", "периодическая", "periodic replenishment")
    time_meaning = _("replenishment period")
    periodic = True
    convex = True
    formulas: ClassVar[dict[KitKind, str]] = {
        "single": "q = E[(N − n − 1)⁺] / a",
        "group": "R = E[(N − n)⁺·(N − n − 1)⁺] / (2a)",
    }
    assumptions: ClassVar[dict[KitKind, Message]] = dict.fromkeys(
        ("single", "group"),
        _("The kit is refilled at the end of each period; a shortage lasts until then."),
    )

    def single(self, stock: Floats, supply: Supply) -> Floats:
        demand = supply.demand
        waiting = poisson.ratio(poisson.loss(stock + 1, demand), demand)
        result = -np.log1p(-np.minimum(waiting, 0.5))
        # Near q = 1 the digits are in 1 − q = E[min(N, n + 1)] / a.
        if (short := waiting > 0.5).any():
            n, a = stock[short], demand[short]
            result[short] = -np.log(poisson.below(n, a) + (n + 1) * poisson.at_least(n + 1, a) / a)
        return result

    def group(self, stock: Floats, supply: Supply) -> Floats:
        return poisson.ratio(poisson.second_loss(stock, supply.demand), supply.demand)

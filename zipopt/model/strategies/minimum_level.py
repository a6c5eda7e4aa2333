"""Strategy 4: when the stock falls to the minimum level k, n − k pieces are ordered."""

from typing import ClassVar

import numpy as np

from zipopt.arrays import Floats
from zipopt.i18n import Catalogue, Message
from zipopt.model import poisson
from zipopt.model.strategies.base import KitKind, Strategy, Supply

_ = Catalogue("strategies")


class MinimumLevel(Strategy):
    number = 4
    name = _("by minimum stock level")
    aliases = (
        "пополнение по уровню неснижаемого запаса",
        "по уровню",
        "по неснижаемому запасу",
        "minimum level",
        "reorder point",
    )
    time_meaning = _("mean delivery time")
    second_unit = "pieces"
    second_meaning = _("minimum stock level in pieces")
    convex = True
    formulas: ClassVar[dict[KitKind, str]] = {
        "single": "q = a^(k+2) / (a^(k+2) + (n − k)·(1 + a)^(k+1)),  k = β,  n ≥ 2k + 1",
        "group": "R = Σ E[(N − y)⁺] / (n − k),  y = k + 1 … n,  k = β",
    }
    assumptions: ClassVar[dict[KitKind, Message]] = {
        "single": _(
            "When the stock falls to k, n − k pieces are ordered. Delivery times are exponential."
        ),
        "group": _(
            "When the stock, with orders and less waiting requests, falls to k, n − k pieces are "
            "ordered. The delivery time is fixed."
        ),
    }

    def single(self, stock: Floats, supply: Supply) -> Floats:
        demand, minimum = supply.demand, supply.second
        return np.log1p(demand * (demand / (1 + demand)) ** (minimum + 1) / (stock - minimum))

    def group(self, stock: Floats, supply: Supply) -> Floats:
        demand, minimum = supply.demand, supply.second
        backorders = poisson.second_loss(minimum, demand) - poisson.second_loss(stock, demand)
        return np.maximum(backorders, 0.0) / (stock - minimum)

    def least_stock(self, second: Floats, kind: KitKind) -> Floats:
        return 2 * second + 1 if kind == "single" else second + 1

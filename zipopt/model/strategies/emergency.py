"""Strategy 2: periodic refilling, with an emergency delivery whenever a request goes unmet."""

from typing import ClassVar

import numpy as np

from zipopt.arrays import Floats
from zipopt.i18n import Catalogue, Message
from zipopt.model import poisson
from zipopt.model.strategies.base import KitKind, Strategy, Supply

_ = Catalogue("strategies")

_SURE_DEVIATIONS = 9  # a count this many deviations below the mean is reached to within 3e-18
_MIXED_EXPONENT = 45  # past it, N modulo a batch is uniform to within e⁻⁴⁵


class Emergency(Strategy):
    number = 2
    name = _("periodic with emergency deliveries")
    aliases = (
        "периодическое пополнение с экстренными доставками",
        "периодическое с эд",
        "с экстренными доставками",
        "экстренное",
        "emergency",
    )
    time_meaning = _("replenishment period")
    periodic = True
    second_unit = "hours"
    second_meaning = _("emergency delivery time in hours")
    formulas: ClassVar[dict[KitKind, str]] = {
        "single": "q = (β/T)·E⌊N / (n + 1)⌋",
        "group": "R = (β/T)·(1 + Λβ/2)·Σⱼ P(Poisson(Λ·(T − (j − 1)β)⁺) ≥ j·(n + 1))",
    }
    assumptions: ClassVar[dict[KitKind, Message]] = dict.fromkeys(
        ("single", "group"),
        _(
            "The kit is refilled each period, and by an emergency delivery whenever a request "
            "goes unmet. The formula is an approximation of first order in β/T, on the safe side."
        ),
    )

    def single(self, stock: Floats, supply: Supply) -> Floats:
        waiting = self._share_in_emergency(stock, supply, "single")
        feasible = waiting < 1
        return np.where(feasible, -np.log1p(-np.where(feasible, waiting, 0.0)), np.inf)

    def group(self, stock: Floats, supply: Supply) -> Floats:
        waiting_requests = 1 + supply.rate * supply.second / 2
        return self._share_in_emergency(stock, supply, "group") * waiting_requests

    def emergency_deliveries(self, stock: Floats, supply: Supply, kind: KitKind) -> Floats:
        batch, demand = stock + 1, supply.demand
        if kind == "group":
            return _batches_reached(batch, demand, supply.rate * supply.second)
        deliveries = (demand - stock / 2) / batch
        uneven = (demand * (1 - np.cos(2 * np.pi / batch)) < _MIXED_EXPONENT) & (batch > 1)
        deliveries[uneven] = _batches_reached(batch[uneven], demand[uneven], np.zeros(uneven.sum()))
        return deliveries

    def _share_in_emergency(self, stock: Floats, supply: Supply, kind: KitKind) -> Floats:
        deliveries = self.emergency_deliveries(stock, supply, kind)
        # As the period tends to zero, only an empty kit still calls for deliveries.
        return supply.second * poisson.ratio(deliveries, supply.time, supply.rate * (stock == 0))


def _batches_reached(batch: Floats, demand: Floats, lost_per_delivery: Floats) -> Floats:
    """Σ over j ≥ 1 of P(Poisson((demand − (j − 1)·lost_per_delivery)⁺) ≥ j·batch)."""
    sure = demand + lost_per_delivery - _SURE_DEVIATIONS * np.sqrt(demand)
    done = np.maximum(np.floor(sure / (batch + lost_per_delivery)) - 1, 0)
    total = done.copy()
    active = np.arange(len(batch))
    while len(active):
        mean = np.maximum(demand[active] - done * lost_per_delivery[active], 0)
        term = poisson.at_least((done + 1) * batch[active], mean)
        total[active] += term
        matters = term > 1e-17 * total[active]
        active, done = active[matters], done[matters] + 1
    return total

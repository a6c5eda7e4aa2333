"""Coupling for single kits that order in batches.

A piece is late by more than w if enough pieces stand ahead of it, and each hour that it is late
does the single kit some harm. So the odds that the product waits grow by ∫ harm(w)·P(W > w) dw.
"""

from dataclasses import replace

import numpy as np

from zipopt.arrays import Floats
from zipopt.model import poisson
from zipopt.model.strategies.lots import Lots, RandomLots
from zipopt.model.strategies.waits import Grid, Harm
from zipopt.model.two_level.link import Deficiencies, Link

_CARRY_OVER_ROUNDS = 3


def by_batches(link: Link) -> Deficiencies:
    """The nodes do not depend on the group stock, so the sum falls with it as each term does."""
    demand = link.products * link.supply.rate * link.longest_wait
    odds, wait = link.over_waits(_on_grid, 10 + np.sqrt(demand)).T
    backlog = np.maximum(wait * link.group_supply.rate, link.poisson_backlog)
    return Deficiencies(link.unlimited + np.log1p(odds), 0 * wait, backlog, 0 * wait)


def _on_grid(link: Link, grid: Grid) -> Floats:
    """Two columns: the added odds, and the mean wait of any piece."""
    harm = link.single.harm(link.stock, link.supply, grid.wait)
    ahead, blocked = _with_carry_over(_orders(link, grid.window), link, grid, harm)

    def late_share(place: Floats) -> Floats:
        def queue(window: Floats) -> Lots:
            return replace(ahead if window is grid.window else _orders(link, window), place=place)

        late = link.depot.late_share(link.group_stock, link.group_supply, grid, queue)
        return late + blocked * (1 - late)

    odds = grid.integral(harm.rate * late_share(harm.place))
    return np.hstack([odds, grid.integral(late_share(ahead.place))])


def _orders(link: Link, window: Floats) -> Lots:
    """The single kits' orders, and what fails in the group kit's own storage."""
    in_storage = np.maximum(link.group_supply.rate - link.products * link.supply.rate, 0.0)
    orders = link.single.orders(link.stock, link.supply, window, link.products)
    return replace(orders, count=orders.count + in_storage * window / orders.size)


def _with_carry_over(orders: Lots, link: Link, grid: Grid, harm: Harm) -> tuple[Lots, Floats]:
    """Add the orders that waiting products held back, and place just after a periodic refill.

    Also gives the share of all orders that come so, find the group kit empty and wait a period.
    """
    holding = link.single.orders_held_back(link.stock, link.supply)
    holding *= link.group.periodic and grid.longest == link.group_supply.time
    if not holding.any():
        return orders, np.zeros_like(link.stock)
    ahead = orders
    for _round in range(_CARRY_OVER_ROUNDS):
        late = replace(ahead, place=harm.place).at_least(link.group_stock)
        held = holding * -np.expm1(-grid.integral(harm.rate * late))  # by each kit, a period
        ahead = replace(orders, count=orders.count + link.products * held)
    lot = orders.size[:, :1]
    share = np.minimum(poisson.ratio(held * lot, link.supply.rate * grid.longest), 1.0)
    pieces_ahead = link.products * held * lot / 2
    held_ahead = RandomLots.fitted(pieces_ahead, pieces_ahead * lot, np.zeros_like(lot))
    return ahead, share * held_ahead.at_least(link.group_stock)

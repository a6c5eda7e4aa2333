"""How the group kit's shortages reach the single kits.

The search relies on two properties of every coupling: more group stock never raises the
deficiency, and no group stock brings it below the single kit's own with an unlimited source.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from zipopt.arrays import Floats, Ints
from zipopt.i18n import Catalogue, Message
from zipopt.model import poisson
from zipopt.model.strategies import KnownWait, Strategy, Supply
from zipopt.model.strategies.lots import Lots
from zipopt.model.strategies.waits import Grid

_ = Catalogue("levels")

CouplingName = Literal["distribution", "batch", "mean-delay", "direct"]

COUPLING_NAMES: dict[str, Message] = {
    "distribution": _("by distribution"),
    "batch": _("by batch orders"),
    "mean-delay": _("by mean delay"),
    "direct": _("direct supply"),
}
COUPLING_TEXTS: dict[str, Message] = {
    "distribution": _(
        "A single kit's outstanding requests are X = Binomial(B, 1/S) + Poisson(ΛT), where B is "
        "the group kit's backlog, and q = P(X = n + 1) / P(X ≤ n + 1). This is an approximation."
    ),
    "batch": _(
        "The single kits order in batches, each at moments of its own. Their demand on the group "
        "kit is fitted by its mean and variance, and the deficiency is averaged over the "
        "distribution of the wait there. This is an approximation."
    ),
    "mean-delay": _(
        "The group kit's mean delay is added to the single kit's time T, or to its emergency "
        "delivery time. This approximation can be checked by hand, and is optimistic."
    ),
    "direct": _("The line has no group strategy, and is replenished straight from the source."),
}

_UNDERFLOW = 1e-200
_CELLS = 200_000  # pairs times nodes in one go


class Deficiencies(NamedTuple):
    single: Floats
    group: Floats


@dataclass(frozen=True, eq=False)
class Link:
    """Pairs of stocks under one pair of strategies."""

    single: Strategy
    group: Strategy
    products: int
    stock: Floats
    supply: Supply
    group_stock: Floats
    group_supply: Supply

    @cached_property
    def unlimited(self) -> Floats:
        """The single kit's deficiency if the group kit never ran out."""
        return self.single.single(self.stock, self.supply)

    @cached_property
    def poisson_backlog(self) -> Floats:
        """The group kit's deficiency if its requests came one by one."""
        return self.group.group(self.group_stock, self.group_supply)

    @property
    def depot(self) -> KnownWait:
        assert isinstance(self.group, KnownWait)
        return self.group

    def take(self, index: Ints) -> Self:
        return replace(
            self,
            stock=self.stock[index],
            supply=self.supply.take(index),
            group_stock=self.group_stock[index],
            group_supply=self.group_supply.take(index),
        )


def coupling_of(single: Strategy, group: Strategy | None, setting: str) -> CouplingName:
    if group is None:
        return "direct"
    if setting == "mean-delay" or not isinstance(group, KnownWait):
        return "mean-delay"
    return "distribution" if single.one_for_one else "batch"


def by_mean_delay(link: Link) -> Deficiencies:
    wait = poisson.ratio(link.poisson_backlog, link.group_supply.rate)
    delayed = link.single.single(link.stock, link.single.delayed(link.supply, wait))
    return Deficiencies(np.maximum(delayed, link.unlimited), link.poisson_backlog)


def by_distribution(link: Link) -> Deficiencies:
    """B is Poisson with the mean Λ_g·W, so X is Poisson with the mean Λ·(T + W).

    Summing over B would take time in proportion to the demand; integrating over W to the same
    twelve digits takes its square root.
    """
    longest = link.depot.longest_wait(link.group_supply)
    demand, own = link.group_supply.rate * longest, link.supply.rate * (link.supply.time + longest)
    # Stocks far above the demand leave so little deficiency that its last digits cannot matter.
    degree = np.minimum(link.group_stock, 4 * demand + 60) + np.minimum(link.stock, 4 * own + 60)
    single = _integrated(_distribution, link, 8 + 3 * np.sqrt(demand + degree))[:, 0]
    if len(starved := np.flatnonzero(np.isnan(single))):
        single[starved] = by_mean_delay(link.take(starved)).single
    return Deficiencies(np.maximum(single, link.unlimited), link.poisson_backlog)


def by_batches(link: Link) -> Deficiencies:
    """The odds that the product waits grow by ∫ harm(w)·P(W > w) dw.

    The nodes do not depend on the group stock, so the sum falls with it as each term does.
    """
    demand = link.products * link.supply.rate * link.depot.longest_wait(link.group_supply)
    odds, wait = _integrated(_batches, link, 10 + np.sqrt(demand)).T
    backlog = np.maximum(wait * link.group_supply.rate, link.poisson_backlog)
    return Deficiencies(link.unlimited + np.log1p(odds), backlog)


COUPLINGS: dict[CouplingName, Callable[[Link], Deficiencies]] = {
    "distribution": by_distribution,
    "batch": by_batches,
    "mean-delay": by_mean_delay,
}


def _distribution(link: Link, grid: Grid) -> Floats:
    """NaN where the demand is so far above the stock that both probabilities underflow."""
    law = link.depot.wait_law(link.group_stock, link.group_supply, grid)
    waits = np.hstack([np.zeros_like(grid.longest), grid.wait, grid.longest])
    weights = np.hstack([law.none, law.density * grid.weight, law.longest])
    places, demand = np.broadcast_arrays(
        link.stock + 1, link.supply.rate * (link.supply.time + waits)
    )
    waiting = (weights * poisson.pmf(places, demand)).sum(axis=1, keepdims=True)
    working = (weights * poisson.below(places, demand)).sum(axis=1, keepdims=True)
    odds = poisson.ratio(np.maximum(waiting, 0.0), working * (working > _UNDERFLOW), np.nan)
    return np.log1p(odds)


def _batches(link: Link, grid: Grid) -> Floats:
    """Two columns: the added odds, and any piece's mean wait."""
    in_storage = np.maximum(link.group_supply.rate - link.products * link.supply.rate, 0.0)
    harm = link.single.harm(link.stock, link.supply, grid.wait)

    def with_storage(window: Floats) -> Lots:
        orders = link.single.orders(link.stock, link.supply, window, link.products)
        return replace(orders, count=orders.count + in_storage * window / orders.size)

    in_window = with_storage(grid.window)

    def any_piece(window: Floats) -> Lots:
        return in_window if window is grid.window else with_storage(window)

    def piece_that_matters(window: Floats) -> Lots:
        return replace(any_piece(window), place=harm.place)

    late, late_that_matters = (
        link.depot.late_share(link.group_stock, link.group_supply, grid, queue)
        for queue in (any_piece, piece_that_matters)
    )
    return np.hstack([grid.integral(harm.rate * late_that_matters), grid.integral(late)])


def _integrated(compute: Callable[[Link, Grid], Floats], link: Link, nodes: Floats) -> Floats:
    """Each pair's row of `compute`, on a grid of at least its own number of nodes."""
    sizes = np.ceil(2 ** (np.ceil(3 * np.log2(nodes)) / 3)).astype(np.int64)
    done, rows = [], []
    for size in np.unique(sizes).tolist():
        pairs = np.flatnonzero(sizes == size)
        for chunk in np.array_split(pairs, min(len(pairs), len(pairs) * size // _CELLS + 1)):
            columns = link.take(chunk[:, np.newaxis])
            grid = Grid.up_to(link.depot.longest_wait(columns.group_supply), size)
            done.append(chunk)
            rows.append(compute(columns, grid))
    return np.concatenate(rows)[np.argsort(np.concatenate(done))]

"""What a replenishment strategy must tell the rest of the program."""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from zipopt.arrays import Bools, Floats, Ints
from zipopt.i18n import Message

KitKind = Literal["single", "group"]


class Supply(NamedTuple):
    """Demand and replenishment, one element for each stock level asked about."""

    rate: Floats  # Λ, requests an hour
    time: Floats  # T, hours
    second: Floats  # β, hours or pieces

    @property
    def demand(self) -> Floats:
        """a = ΛT."""
        return self.rate * self.time

    def take(self, index: Ints | Bools) -> "Supply":
        return Supply(self.rate[index], self.time[index], self.second[index])


class Strategy(ABC):
    """A subclass in a module of this package is found and offered everywhere.

    The solvers' bounds rely on one property: deficiency never rises with the stock and never
    falls with the demand rate.
    """

    number: ClassVar[int]
    name: ClassVar[Message]
    aliases: ClassVar[tuple[str, ...]] = ()  # other names in forms, in lower case
    time_meaning: ClassVar[Message]
    periodic: ClassVar[bool] = False  # T is a period, not a delivery time
    second_unit: ClassVar[Literal["hours", "pieces"] | None] = None
    second_meaning: ClassVar[Message | None] = None
    convex: ClassVar[bool] = False  # deficiency is convex in the stock; only speeds the search
    formulas: ClassVar[dict[KitKind, str]]  # as reports print them
    assumptions: ClassVar[dict[KitKind, Message]]

    @abstractmethod
    def single(self, stock: Floats, supply: Supply) -> Floats:
        """R = −ln(1 − q) of a single kit, where q is the share of time that the product waits."""

    @abstractmethod
    def group(self, stock: Floats, supply: Supply) -> Floats:
        """R of a group kit: the mean number of waiting requests."""

    def least_stock(self, second: Floats, kind: KitKind) -> Floats:
        """The least stock at which the formulas hold."""
        return np.zeros_like(second)

    def emergency_deliveries(self, stock: Floats, supply: Supply, kind: KitKind) -> Floats:
        """Expected emergency deliveries a period; NaN for a strategy that has none."""
        return np.full_like(stock, np.nan)
